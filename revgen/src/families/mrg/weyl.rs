//! An MRG that steps together with a Weyl sequence, as in RANMAR.

use core::fmt;
use core::marker::PhantomData;

use crate::arithmetic::{InstructionSet, gcd};
use crate::cycle::{Period, StateError, joint_period, period_above};
use crate::engine::{BlockReader, Engine, Family, FillMode, fill_by_steps};
use crate::families::linear::{Linear, Polynomial, StepProperties};
use crate::families::words::{WordCodec, take_words};

/// A counter to which each step adds a constant, modulo a prime below 2^31.
pub trait Weyl: Clone + PartialEq + Send + Sync {
    const INCREMENT: u32;
    const MODULUS: u32;
    const PROPERTIES: &'static StepProperties;
}

/// The engine of an MRG and a Weyl sequence. It is also a power of that step: a polynomial, and what is added.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct WithWeyl<M, C> {
    pub mrg: M,
    pub counter: u32,
    sequence: PhantomData<C>,
}

impl<M, C: Weyl> WithWeyl<M, C> {
    /// From a counter that is below the modulus.
    #[inline(always)]
    pub const fn new(mrg: M, counter: u32) -> Self {
        Self { mrg, counter, sequence: PhantomData }
    }

    #[inline(always)]
    fn sum(counter: u32, amount: u32) -> u32 {
        let sum = counter + amount;
        if sum >= C::MODULUS { sum - C::MODULUS } else { sum }
    }

    #[inline(always)]
    fn count(&mut self, forward: bool) {
        let amount = if forward { C::INCREMENT } else { C::MODULUS - C::INCREMENT };
        self.counter = Self::sum(self.counter, amount);
    }
}

impl<M: fmt::Debug, C> fmt::Debug for WithWeyl<M, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (&self.mrg, self.counter).fmt(f)
    }
}

impl<P: Polynomial, C: Weyl> Polynomial for WithWeyl<P, C> {
    fn one() -> Self {
        Self::new(P::one(), 0)
    }

    fn shift(&mut self, forward: bool) {
        self.mrg.shift(forward);
        self.count(forward);
    }

    fn times(&self, other: &Self) -> Self {
        Self::new(self.mrg.times(&other.mrg), Self::sum(self.counter, other.counter))
    }
}

impl<M: Linear<State = [u32; K]>, C: Weyl, const K: usize> Engine for WithWeyl<M, C> {
    /// The MRG's newest word, and the counter.
    type State = [u32; 2];

    const FAMILY: Family = Family::Mrg;
    const SHORTEST_FILL: [usize; 2] = [usize::MAX; 2];
    const FILLS_BACKWARD: bool = true;

    #[inline(always)]
    fn state(&self) -> [u32; 2] {
        [self.mrg.state()[K - 1], self.counter]
    }

    #[inline(always)]
    fn forward(&mut self) {
        self.mrg.forward();
        self.count(true);
    }

    #[inline(always)]
    fn backward(&mut self) {
        self.mrg.backward();
        self.count(false);
    }

    #[inline(always)]
    fn best_set(&self) -> InstructionSet {
        InstructionSet::Portable
    }

    #[inline(always)]
    fn fill<R: BlockReader<Self>>(&mut self, buffer: &mut [R::Item], mode: FillMode, reader: R) {
        fill_by_steps(self, buffer, mode, &reader);
    }
}

impl<M: Linear<State = [u32; K]>, C: Weyl, const K: usize> Linear for WithWeyl<M, C> {
    type Power = WithWeyl<M::Power, C>;

    const PARTS: &'static [&'static StepProperties] = &[M::PARTS[0], C::PROPERTIES];
    const APPLY_COST: usize = M::APPLY_COST;
    const SHORTEST_JUMP: usize = M::SHORTEST_JUMP;

    fn apply(&mut self, power: &Self::Power) {
        self.mrg.apply(&power.mrg);
        self.counter = Self::sum(self.counter, power.counter);
    }

    #[inline(always)]
    fn digest(&self) -> u64 {
        self.mrg.digest() ^ u64::from(self.counter) << 16
    }

    fn cycle(&self, stride: u128) -> Period {
        let modulus = C::MODULUS.into();
        let counter = period_above(Some(modulus / gcd(modulus, stride) - 1));
        joint_period(&[self.mrg.cycle(stride), counter])
    }
}

impl<M: WordCodec, C: Weyl> WordCodec for WithWeyl<M, C> {
    const COUNT: usize = M::COUNT + 1;

    fn to_words(&self) -> impl Iterator<Item = u128> {
        self.mrg.to_words().chain([self.counter.into()])
    }

    fn from_words(next: &mut dyn FnMut() -> u128) -> Result<Self, StateError> {
        let mrg = M::from_words(next);
        let [counter] = take_words(next, (C::MODULUS - 1).into())?;
        Ok(Self::new(mrg?, counter))
    }

    fn from_random(random: &mut dyn FnMut() -> u128) -> Option<Self> {
        Some(Self::new(M::from_random(random)?, (random() % u128::from(C::MODULUS)) as u32))
    }
}
