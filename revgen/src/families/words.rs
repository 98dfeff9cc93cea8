//! States that are a list of machine words, as all are but an LCG's.

use core::ops::{BitAnd, BitOr, BitXor, BitXorAssign, Not, Shl, Shr};

use crate::arithmetic::{Unsigned, hash};
use crate::cycle::StateError;

/// An unsigned integer type, with the bit operators that generic code needs.
pub trait Word:
    Unsigned
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + BitXorAssign
    + Not<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const ZERO: Self;
    const BITS: u32 = 8 * size_of::<Self>() as u32;

    /// Itself if `bit` is 1, and 0 if that is 0.
    #[inline(always)]
    fn times_bit(self, bit: Self) -> Self {
        self & Self::truncate(bit.into().wrapping_neg())
    }

    /// The sum modulo 2^w.
    fn plus(self, other: Self) -> Self;
    /// The difference modulo 2^w.
    fn minus(self, other: Self) -> Self;
    /// The product modulo 2^w.
    fn times(self, other: Self) -> Self;
}

macro_rules! words {
    ($($type:ty),+) => {$(
        impl Word for $type {
            const ZERO: Self = 0;

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }
        }
    )+};
}

words!(u8, u16, u32, u64, u128);

/// Converts an engine to and from the numbers of its state, with no allocation. Serde saves these.
pub trait WordCodec: Sized {
    /// How many numbers there are.
    const COUNT: usize;
    /// Whether the last of them is a position in a block of words, as a Mersenne Twister has.
    const HAS_POSITION: bool = false;

    fn to_words(&self) -> impl Iterator<Item = u128>;
    /// Undoes [`to_words`](Self::to_words). It asks for all of the numbers, even if one is refused.
    fn from_words(next: &mut dyn FnMut() -> u128) -> Result<Self, StateError>;
    /// Some state that depends on the `random` numbers, unless that state never moves.
    fn from_random(random: &mut dyn FnMut() -> u128) -> Option<Self>;
}

/// Takes `K` words from `next`, each of which must be at most `max`.
pub fn take_words<W: Word, const K: usize>(
    next: &mut dyn FnMut() -> u128,
    max: u128,
) -> Result<[W; K], StateError> {
    let mut words = [W::ZERO; K];
    let mut outcome = Ok(());
    for word in &mut words {
        let state = next();
        if state > max {
            outcome = outcome.and(Err(StateError::OutOfRange { state, max }));
        }
        *word = W::truncate(state);
    }
    outcome.map(|()| words)
}

/// The first state that `seed` hashes to and that `accept` takes.
///
/// # Panics
/// If nearly no state moves. Only a nonlinear step can be so: a linear one moves at least half of them.
pub fn hashed_state<E: WordCodec>(seed: &[u8], mut accept: impl FnMut(&E) -> bool) -> E {
    let mut part = 0;
    let mut random = || {
        part += 1;
        hash(seed, part)
    };
    let found = (0..1 << 16).find_map(|_| E::from_random(&mut random).filter(&mut accept));
    found.expect("this generator cannot be seeded: its step leaves nearly every state as it was")
}
