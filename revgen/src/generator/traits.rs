//! rand_core's traits, for any generator.

use super::Reversible;
use crate::draw::{bytes, single};
use crate::engine::Declared;

/// A generator that a macro declared, and that can therefore be built from its engine alone.
pub trait FromEngine: Reversible<Engine: Declared> {
    /// Undoes `to_engine`.
    fn from_engine(engine: Self::Engine) -> Self;
}

/// `Reversible::drive`, for a struct that holds no engine. It keeps the copy only if `work` returns.
#[inline(always)]
pub fn drive_copy<G: FromEngine, T>(
    generator: &mut G,
    work: impl FnOnce(&mut G::Engine) -> T,
) -> T {
    let mut engine = generator.to_engine();
    let result = work(&mut engine);
    *generator = G::from_engine(engine);
    result
}

/// `Rng::next_u32` or `Rng::next_u64`.
#[inline]
pub fn next_word<G: Reversible, const BITS: u32>(generator: &mut G) -> u64 {
    generator.drive(single::next_word::<_, G::OutputRule, BITS>)
}

/// `Rng::fill_bytes`.
#[inline]
pub fn next_bytes<G: Reversible>(generator: &mut G, buffer: &mut [u8]) {
    generator.drive(|engine| bytes::next::<_, G::OutputRule>(engine, buffer));
}

#[doc(hidden)]
#[macro_export]
macro_rules! __revgen_rng_methods {
    () => {
        #[inline]
        fn try_next_u32(&mut self) -> ::core::result::Result<u32, Self::Error> {
            ::core::result::Result::Ok($crate::__private::next_word::<Self, 32>(self) as u32)
        }

        #[inline]
        fn try_next_u64(&mut self) -> ::core::result::Result<u64, Self::Error> {
            ::core::result::Result::Ok($crate::__private::next_word::<Self, 64>(self))
        }

        #[inline]
        fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> ::core::result::Result<(), Self::Error> {
            ::core::result::Result::Ok($crate::__private::next_bytes(self, bytes))
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __revgen_seeding_methods {
    () => {
        #[inline]
        fn from_seed(seed: Self::Seed) -> Self {
            $crate::__private::from_seed(&seed)
        }

        fn from_rng<__R: $crate::rand_core::Rng + ?::core::marker::Sized>(rng: &mut __R) -> Self {
            let ::core::result::Result::Ok(generator) = $crate::__private::try_from_rng(rng);
            generator
        }

        fn try_from_rng<__R: $crate::rand_core::TryRng + ?::core::marker::Sized>(
            rng: &mut __R,
        ) -> ::core::result::Result<Self, __R::Error> {
            $crate::__private::try_from_rng(rng)
        }
    };
}
