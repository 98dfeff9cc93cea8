//! A generator whose numbers come at run time.

mod names;
mod parse;
mod power_of_two;
#[cfg(feature = "serde")]
mod save;
#[cfg(feature = "recover")]
pub(crate) mod seeds;
mod shared;
mod values;
mod windowed;

pub use parse::ParseError;
#[cfg(feature = "recover")]
pub use {names::PRESETS, names::find_preset, names::letters, parse::declaration_text};

use core::convert::Infallible;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use std::vec::Vec;

use rand_core::{SeedableRng, TryRng};

use crate::arithmetic::Unsigned;
use crate::cycle::{Period, StateError};
use crate::families::lcg::{Lcg, seed};
use crate::generator::Reversible;
use crate::output::OutputShape;
use shared::{Shared, Tables};
use windowed::Windowed;

/// A linear congruential generator whose numbers come at run time. Feature `runtime`.
///
/// It parses from the arguments of [`reversible_lcg`](crate::reversible_lcg), and gives the stream that
/// the attribute would. `^` is a power here, a number with two meanings is an error, and there is no
/// `output`. The name of a preset works too, if its value is a range of its state's bits.
///
/// ```
/// use revgen::RuntimeLcg;
/// use revgen::prelude::*;
///
/// let toy: RuntimeLcg = "mul = 1029, add = 1731, modulus = 2^11".parse()?;
/// let mut rng = toy.with_state(1)?;
/// assert_eq!((rng.inv_mul(), rng.inv_add()), (205, 1497));
/// assert_eq!((rng.next(), rng.prev()), (712, 712));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// `V` is the type of the values. The default holds any, and a narrower one makes
/// [`fill_next`](Reversible::fill_next) quicker. A parsed generator starts at the first state that is on a
/// longest cycle. Clones share their tables, so they are cheap.
///
/// Two are equal if they have the same map, bits and state. It saves as the declared generator does, and
/// either loads what the other saved. That format does not say how the state is cut into words, so a
/// loaded one has a single word. To keep the words, or to check the data against a declaration, load
/// through `&RuntimeLcg`, which is a `DeserializeSeed`.
#[derive(Clone)]
pub struct RuntimeLcg<V = u128> {
    engine: Lcg<Shared>,
    value: PhantomData<V>,
}

impl<V: Unsigned> RuntimeLcg<V> {
    fn assemble(state: u128, increment: u128, shared: Shared) -> Self {
        Self { engine: Lcg::new(state, increment, shared), value: PhantomData }
    }

    fn shared(&self) -> &Shared {
        &self.engine.definition
    }

    /// This generator at `state`, which is all its words as one integer.
    ///
    /// # Errors
    /// If the state is out of range, or is one that never moves.
    pub fn with_state(&self, state: u128) -> Result<Self, StateError> {
        self.with_increment(state, self.increment())
    }

    /// This generator at `state`, on the stream of `increment`.
    ///
    /// # Errors
    /// As for [`with_state`](Self::with_state), and if the increment shares a factor with the modulus.
    /// Without `runtime_add`, it must be the declared one.
    pub fn with_increment(&self, state: u128, increment: u128) -> Result<Self, StateError> {
        let parameters = &self.shared().parameters;
        if !parameters.runtime_add && increment != parameters.add {
            return Err(StateError::FixedIncrement { increment, declared: parameters.add });
        }
        parameters.check(state, increment)?;
        Ok(Self::assemble(state, increment, self.shared().clone()))
    }

    /// This generator at the state with these words, least significant first.
    ///
    /// # Errors
    /// As for [`with_state`](Self::with_state), and if there are too many words or too few.
    pub fn with_words(&self, words: &[u128]) -> Result<Self, StateError> {
        let expected = self.words().len();
        let max = self.shared().parameters.base.max();
        if words.len() != expected {
            return Err(StateError::WordCount { count: words.len(), expected });
        }
        if let Some(&state) = words.iter().find(|&&word| word > max) {
            return Err(StateError::OutOfRange { state, max });
        }
        self.with_state(words.iter().rev().fold(0, |state, word| state * max + state + word))
    }

    /// This generator where the declared one's `seed_from_u64` would start.
    #[must_use]
    pub fn with_seed(&self, seed: u64) -> Self {
        /// rand_core stretches a `u64` for a type, and a shorter seed is the start of a longer one.
        struct Bytes([u8; 32]);

        impl SeedableRng for Bytes {
            type Seed = [u8; 32];

            fn from_seed(seed: [u8; 32]) -> Self {
                Self(seed)
            }
        }
        self.with_seed_bytes(&Bytes::seed_from_u64(seed).0)
    }

    /// The declared one's `from_seed`, of as many of these bytes as that takes.
    #[doc(hidden)]
    #[must_use]
    pub fn with_seed_bytes(&self, seed: &[u8; 32]) -> Self {
        let parameters = &self.shared().parameters;
        let length = (parameters.modulus.word_bits().max(64) as usize / 8)
            << u8::from(parameters.runtime_add);
        let (state, increment) = seed::state_and_increment(&seed[..length], parameters);
        Self::assemble(state, increment, self.shared().clone())
    }

    /// The present state, with all its words as one integer. So are the other numbers.
    #[must_use]
    pub fn state(&self) -> u128 {
        self.engine.state
    }

    /// The present state's words, least significant first.
    #[must_use]
    pub fn words(&self) -> Vec<u128> {
        self.shared().numbers.split(self.state())
    }

    /// The multiplier.
    #[must_use]
    pub fn multiplier(&self) -> u128 {
        self.shared().parameters.mul.value
    }

    /// This instance's increment.
    #[must_use]
    pub fn increment(&self) -> u128 {
        self.engine.increment()
    }

    /// The multiplier of a step back.
    #[must_use]
    pub fn inv_mul(&self) -> u128 {
        self.shared().parameters.inv_mul.value
    }

    /// The increment of a step back.
    #[must_use]
    pub fn inv_add(&self) -> u128 {
        self.shared().parameters.backward(0, self.increment())
    }

    /// The modulus of all words together, unless that is 2^128.
    #[must_use]
    pub fn modulus(&self) -> Option<u128> {
        self.shared().parameters.modulus.max().checked_add(1)
    }

    /// The longest cycle, which a declared generator has as `PERIOD`.
    #[must_use]
    pub fn longest_period(&self) -> Period {
        self.shared().parameters.period
    }

    fn identity(&self) -> impl Eq + Hash {
        (self.state(), self.multiplier(), self.increment(), self.modulus(), self.shared().window)
    }
}

impl<V: Unsigned> Reversible for RuntimeLcg<V> {
    type Value = V;
    type Engine = Lcg<Shared>;
    type OutputRule = Windowed<V>;

    #[inline]
    fn to_engine(&self) -> Lcg<Shared> {
        self.engine.clone()
    }

    #[inline(always)]
    fn drive<T>(&mut self, work: impl FnOnce(&mut Lcg<Shared>) -> T) -> T {
        work(&mut self.engine)
    }
}

impl<V: Unsigned> TryRng for RuntimeLcg<V> {
    type Error = Infallible;

    crate::__revgen_rng_methods!();
}

impl<V: Unsigned> PartialEq for RuntimeLcg<V> {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl<V: Unsigned> Eq for RuntimeLcg<V> {}

impl<V: Unsigned> Hash for RuntimeLcg<V> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.identity().hash(hasher);
    }
}

/// The declaration, with this instance's increment and no state. It parses again.
impl<V: Unsigned> fmt::Display for RuntimeLcg<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Tables { parameters, window, .. } = &**self.shared();
        f.pad(&parse::declaration_text(
            parameters,
            Some(self.increment()),
            OutputShape::Bits(*window),
        ))
    }
}

impl<V: Unsigned> fmt::Debug for RuntimeLcg<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RuntimeLcg({self}; state = {})", self.state())
    }
}
