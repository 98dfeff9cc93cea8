//! Generators whose step is not linear over GF(2), such as SFC64, xorwow and mulberry32.
//!
//! The macro sorts the state's words into a [`Structure`]. If each is in a part that is affine, over GF(2) or
//! modulo 2^w, a jump takes logarithmic time. Any other generator jumps by single steps.

mod affine;
mod binary;
mod distance;
mod step_count;
mod strided;

use core::array::from_fn;
use core::marker::PhantomData;

use super::Described;
use super::linear::StepProperties;
use super::step::{Step, take_state};
use super::words::{Word, WordCodec, hashed_state};
use crate::arithmetic::InstructionSet;
use crate::cycle::{DistanceError, Period, StateError, period_above};
use crate::engine::{BlockReader, Declared, Engine, Family, FillMode, Jump, LANES, fill_by_steps};
use step_count::StepCount;
use strided::Strided;

/// The most single steps that a jump takes. That is some seconds of work.
pub const MAX_SINGLE_STEPS: u128 = 1 << 32;

/// Sets of a state's words, as one bit for each.
#[derive(Clone, Copy)]
pub struct Structure {
    /// Those that never change. The other sets may use them as constants.
    pub fixed: u64,
    /// Those that follow from each other by a map that is affine over GF(2).
    pub linear: u64,
    /// Those that follow from each other by a map that is affine modulo 2^w.
    pub affine: u64,
    /// Those to which each step adds a constant.
    pub counters: u64,
}

/// A [`Step`] that is not linear over GF(2).
pub trait NonlinearStep<W, const K: usize>: Step<W, K> {
    /// What the macro found out about the words.
    const STRUCTURE: Structure;
}

/// The engine of such a step, on `K` words of the type `W`. They make `N` words of 64 bits.
pub struct Nonlinear<D, W, const K: usize, const N: usize> {
    /// The state.
    pub words: [W; K],
    declaration: PhantomData<fn() -> D>,
}

/// The indices of the words in a set.
fn members(set: u64) -> impl Iterator<Item = usize> + Clone {
    (0..(u64::BITS - set.leading_zeros()) as usize).filter(move |word| set >> word & 1 == 1)
}

impl<D: NonlinearStep<W, K>, W: Word, const K: usize, const N: usize> Nonlinear<D, W, K, N> {
    const CHANGING: u64 = u64::MAX >> (64 - K) & !D::STRUCTURE.fixed;
    const IS_COUNTER_BASED: bool = Self::CHANGING & !D::STRUCTURE.counters == 0;
    const JUMPS_AHEAD: bool = Self::CHANGING & !(D::STRUCTURE.linear | D::STRUCTURE.affine) == 0;

    /// From words that are valid.
    #[inline(always)]
    pub fn new(words: [W; K]) -> Self {
        Self { words, declaration: PhantomData }
    }

    /// What a step adds to each word. For a counter that is the same at every state.
    #[inline(always)]
    fn increments(&self) -> [W; K] {
        let next = D::following(self.words);
        from_fn(|word| next[word].minus(self.words[word]))
    }

    /// The words that a counter-based generator has after `steps`, which count modulo 2^w.
    #[inline(always)]
    fn counted(&self, increments: [W; K], steps: W) -> [W; K] {
        from_fn(|word| self.words[word].plus(increments[word].times(steps)))
    }

    /// # Panics
    /// If that would take more than [`MAX_SINGLE_STEPS`]. The state is then unchanged.
    #[inline]
    fn jump(&mut self, steps: u128, forward: bool) {
        if const { Self::IS_COUNTER_BASED } {
            let steps = W::truncate(if forward { steps } else { steps.wrapping_neg() });
            self.words = self.counted(self.increments(), steps);
        } else if const { Self::JUMPS_AHEAD } && steps >= Self::JUMP_COST as u128 {
            self.jump_ahead(&StepCount::from(steps), forward);
        } else {
            assert!(steps <= MAX_SINGLE_STEPS, "{TOO_FAR}");
            let steps = 0..steps as u64;
            self.words = if forward {
                steps.fold(self.words, |words, _| D::following(words))
            } else {
                steps.fold(self.words, |words, _| D::preceding(words))
            };
        }
    }

    /// Moves each affine part on its own.
    fn jump_ahead(&mut self, steps: &StepCount, forward: bool) {
        assert!(Self::JUMPS_AHEAD, "{TOO_FAR}");
        let step = if forward { D::following } else { D::preceding };
        let Structure { linear, affine, .. } = D::STRUCTURE;
        let start = self.words;
        if const { D::STRUCTURE.linear != 0 } {
            let end = binary::jump::<W, K, N>(step, start, linear, steps);
            members(linear).for_each(|word| self.words[word] = end[word]);
        }
        if const { D::STRUCTURE.affine != 0 } {
            let end = affine::jump(step, start, affine, steps);
            members(affine).for_each(|word| self.words[word] = end[word]);
        }
    }
}

/// What a jump of too many single steps says.
pub const TOO_FAR: &str = "this generator's step is not linear, so it jumps by single steps, and at \
     most 2^32 of them: for independent streams, seed one generator for each";

impl<D, W: Word, const K: usize, const N: usize> Clone for Nonlinear<D, W, K, N> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self { words: self.words, declaration: PhantomData }
    }
}

impl<D: NonlinearStep<W, K>, W: Word, const K: usize, const N: usize> Engine
    for Nonlinear<D, W, K, N>
{
    type State = D::State;

    const FAMILY: Family = Family::Nonlinear;
    const SHORTEST_FILL: [usize; 2] = [if Self::IS_COUNTER_BASED { 32 } else { usize::MAX }; 2];
    const FILLS_BACKWARD: bool = !Self::IS_COUNTER_BASED;

    #[inline(always)]
    fn state(&self) -> D::State {
        D::state(self.words)
    }

    #[inline(always)]
    fn forward(&mut self) {
        self.words = D::following(self.words);
    }

    #[inline(always)]
    fn backward(&mut self) {
        self.words = D::preceding(self.words);
    }

    #[inline(always)]
    fn best_set(&self) -> InstructionSet {
        if Self::IS_COUNTER_BASED { InstructionSet::Avx512 } else { InstructionSet::Portable }
    }

    #[inline(always)]
    fn fill<R: BlockReader<Self>>(
        &mut self,
        buffer: &mut [R::Item],
        mode: FillMode,
        mut reader: R,
    ) {
        if const { !Self::IS_COUNTER_BASED } {
            return fill_by_steps(self, buffer, mode, &reader);
        }
        let increments = self.increments();
        for block in buffer.chunks_mut(LANES) {
            let start = self.clone();
            reader.block(
                &start,
                block,
                #[inline(always)]
                |lane| D::state(start.counted(increments, W::truncate(lane as u128 + 1))),
            );
            self.words = start.counted(increments, W::truncate(block.len() as u128));
        }
    }
}

impl<D: NonlinearStep<W, K>, W: Word, const K: usize, const N: usize> Jump
    for Nonlinear<D, W, K, N>
{
    type Strided = Strided<D, W, K, N>;

    const JUMP_COST: usize = match (Self::IS_COUNTER_BASED, Self::JUMPS_AHEAD) {
        (true, _) => 1,
        (_, true) => 64 * K * K + if D::STRUCTURE.linear == 0 { 0 } else { 2048 * N * N },
        _ => usize::MAX / 2,
    };
    const LONGEST_JUMP: Option<u128> =
        if Self::JUMPS_AHEAD { None } else { Some(MAX_SINGLE_STEPS) };

    #[inline]
    fn advance(&mut self, steps: u128) {
        self.jump(steps, true);
    }

    #[inline]
    fn rewind(&mut self, steps: u128) {
        self.jump(steps, false);
    }

    fn strided(&self, stride: u128) -> Self::Strided {
        Strided { position: self.clone(), stride: stride.into() }
    }

    fn move_to(&mut self, strided: &Self::Strided) {
        self.words = strided.position.words;
    }

    fn period(&self) -> Period {
        period_above(None)
    }

    fn primes(&self) -> impl Iterator<Item = u128> {
        core::iter::empty()
    }

    fn distance_to(&self, other: &Self, reach: u64) -> Result<u128, DistanceError> {
        distance::between(self, other, reach)
    }
}

impl<D: NonlinearStep<W, K>, W: Word, const K: usize, const N: usize> Declared
    for Nonlinear<D, W, K, N>
{
    fn from_seed(seed: &[u8]) -> Self {
        hashed_state(seed, |_| true)
    }
}

impl<D: NonlinearStep<W, K>, W: Word, const K: usize, const N: usize> Described
    for Nonlinear<D, W, K, N>
{
    const STEPS: &'static [&'static StepProperties] = &[D::PROPERTIES];
}

impl<D: NonlinearStep<W, K>, W: Word, const K: usize, const N: usize> WordCodec
    for Nonlinear<D, W, K, N>
{
    const COUNT: usize = K;

    fn to_words(&self) -> impl Iterator<Item = u128> {
        self.words.into_iter().map(W::into)
    }

    fn from_words(next: &mut dyn FnMut() -> u128) -> Result<Self, StateError> {
        take_state::<D, W, K>(next).map(Self::new)
    }

    fn from_random(random: &mut dyn FnMut() -> u128) -> Option<Self> {
        Self::from_words(&mut || random() & W::LARGEST).ok()
    }
}
