//! What the macros' output calls. None of it is public API: the two crates pin each other's version.

use crate::engine::Declared;
use crate::{Reversible, draw, seed};

pub use rand_core::{SeedableRng, TryRng};
#[cfg(feature = "serde")]
pub use serde;

pub use crate::engine::{Declaration, Lcg, Parameters};
pub use crate::output::{Bits, OfSize};
pub use crate::period::{joint_period, period_above};
#[cfg(feature = "serde")]
pub use crate::save::{load, save};
pub use crate::state_error::refuse;
pub use crate::{__revgen_rng_methods as rng_methods, __revgen_serde as serde_impl};

/// Runs `work` on a copy of the engine, and keeps the copy only if `work` returns.
#[inline(always)]
pub(crate) fn drive<G: Reversible, T>(
    generator: &mut G,
    work: impl FnOnce(&mut G::Engine) -> T,
) -> T {
    let mut engine = generator.to_engine();
    let result = work(&mut engine);
    generator.set_engine(engine);
    result
}

/// A generator that a macro declared, and that can therefore be built from its engine alone.
pub trait FromEngine: Reversible<Engine: Declared> {
    /// Undoes `to_engine`.
    fn from_engine(engine: Self::Engine) -> Self;
}

/// `SeedableRng::from_seed`.
pub fn from_seed<G: FromEngine>(seed: &[u8]) -> G {
    G::from_engine(seed::from_seed(seed))
}

/// `Rng::next_u32` or `Rng::next_u64`.
#[inline]
pub fn next_word<G: Reversible, const BITS: u32>(generator: &mut G) -> u64 {
    drive(generator, draw::next_word::<G::Rule, BITS>)
}

/// `Rng::fill_bytes`.
#[inline]
pub fn next_bytes<G: Reversible>(generator: &mut G, bytes: &mut [u8]) {
    drive(generator, |engine| draw::next_bytes::<G::Rule>(engine, bytes));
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

// Whether revgen has the feature must be settled here: in the macro's output, `cfg` would ask about
// the user's crate.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __revgen_serde {
    (Serialize for $name:ident) => {
        impl $crate::__private::serde::Serialize for $name {
            fn serialize<__S: $crate::__private::serde::Serializer>(
                &self,
                serializer: __S,
            ) -> ::core::result::Result<__S::Ok, __S::Error> {
                $crate::__private::save(self, serializer)
            }
        }
    };
    (Deserialize for $name:ident) => {
        impl<'de> $crate::__private::serde::Deserialize<'de> for $name {
            fn deserialize<__D: $crate::__private::serde::Deserializer<'de>>(
                deserializer: __D,
            ) -> ::core::result::Result<Self, __D::Error> {
                $crate::__private::load(deserializer)
            }
        }
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __revgen_serde {
    ($($ignored:tt)*) => {};
}
