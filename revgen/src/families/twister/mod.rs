//! Mersenne Twisters. The state is a block of the recurrence's words, and a place in it.

pub mod block;
mod polynomial;

pub use block::Twist;

use core::hash::{Hash, Hasher};
use core::marker::PhantomData;

use super::linear::{Linear, StepProperties, cycle_of, power_of_x};
use super::words::{Word, WordCodec, take_words};
use crate::arithmetic::{Unsigned, dispatch};
use crate::cycle::{LONG_PERIOD, Period, StateError};
use crate::engine::{BlockReader, Engine, Family, FillMode, LANES, RecoveryModel};
use crate::output::{Output, OutputShape};
use block::{mend, temper, twist, untemper, untwist};
use polynomial::{DEGREE, Power};

/// The engine of a Mersenne Twister with `N` words.
pub struct MersenneTwister<T: Twist<N>, const N: usize> {
    words: [T::Word; N],
    /// How many of them have been handed out, from 1 to `N`. The last of those is what an output reads.
    used: usize,
    /// Given the position 0, the originals hand out the first word whole, even if no Mersenne Twister could have
    /// made it. This is what it differs by, and it counts while `blocks` is 0.
    stray: T::Word,
    blocks: u128,
}

/// The output of a Mersenne Twister.
pub struct Tempered<T, const N: usize>(PhantomData<T>);

impl<T: Twist<N>, const N: usize> Output for Tempered<T, N> {
    type State = T::Word;
    type Value = T::Word;
    const SHAPE: OutputShape = OutputShape::Mixed;

    #[inline(always)]
    fn value(word: T::Word) -> T::Word {
        temper::<T, N>(word)
    }
}

impl<T: Twist<N>, const N: usize> MersenneTwister<T, N> {
    /// At the end of a block.
    fn after(mut words: [T::Word; N]) -> Self {
        mend::<T, N>(&mut words);
        Self { words, used: N, stray: T::Word::ZERO, blocks: 0 }
    }

    /// From a block, and how many of its words have been handed out.
    pub fn new(words: [T::Word; N], position: u128) -> Result<Self, StateError> {
        let mut twister = Self::after(words);
        if position > N as u128 {
            return Err(StateError::Position { position, max: N });
        } else if twister.words == [T::Word::ZERO; N] {
            return Err(StateError::NeverMoves { state: 0 });
        } else if position == 0 {
            twister.stray = twister.words[0] ^ words[0];
            twister.words = words;
            twister.regenerate(false);
        } else {
            twister.used = position as usize;
        }
        Ok(twister)
    }

    /// Undoes [`new`](Self::new). The position is 0 only where no other would give the same values.
    pub fn block(&self) -> ([T::Word; N], usize) {
        if self.stray != T::Word::ZERO && self.blocks == u128::MAX && self.used == N {
            return (self.neighbour(true), 0);
        }
        (self.words, self.used)
    }

    /// The last `N` words, oldest first.
    pub fn past(&self) -> [T::Word; N] {
        Self::across(&self.neighbour(false), &self.words, self.used)
    }

    fn future(&self) -> [T::Word; N] {
        Self::across(&self.words, &self.neighbour(true), self.used)
    }

    fn across(first: &[T::Word; N], second: &[T::Word; N], start: usize) -> [T::Word; N] {
        let mut words = *second;
        words.copy_within(..start, N - start);
        words[..N - start].copy_from_slice(&first[start..]);
        words
    }

    fn neighbour(&self, forward: bool) -> [T::Word; N] {
        let mut moved = self.clone();
        moved.regenerate(forward);
        moved.words
    }

    /// Moves `count` blocks, which `work` does for words with no stray bits.
    fn by_blocks(&mut self, count: u128, forward: bool, work: impl FnOnce(&mut [T::Word; N])) {
        let toggle = |this: &mut Self| {
            if this.blocks == 0 {
                this.words[0] ^= this.stray;
            }
        };
        toggle(self);
        work(&mut self.words);
        self.blocks = self.blocks.wrapping_add(if forward { count } else { count.wrapping_neg() });
        toggle(self);
    }

    #[cold]
    #[inline(never)]
    fn regenerate(&mut self, forward: bool) {
        self.by_blocks(1, forward, if forward { twist::<T, N> } else { untwist::<T, N> });
    }

    /// Sums the blocks that start at each of the next 19,937 words, as `power` picks them.
    fn combine(words: &mut [T::Word; N], power: &Power<T, N>) {
        let mut pair = [*words; 2];
        words.fill(T::Word::ZERO);
        for first in (0..DEGREE).step_by(N) {
            pair[0] = pair[1];
            twist::<T, N>(&mut pair[1]);
            dispatch(
                words,
                #[inline(always)]
                |sum, _| {
                    for start in (0..N).filter(|start| power.has(first + start)) {
                        let block = &pair.as_flattened()[start..][..N];
                        sum.iter_mut().zip(block).for_each(|(sum, &word)| *sum ^= word);
                    }
                },
            );
        }
    }
}

impl<T: Twist<N>, const N: usize> Clone for MersenneTwister<T, N> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<T: Twist<N>, const N: usize> PartialEq for MersenneTwister<T, N> {
    fn eq(&self, other: &Self) -> bool {
        self.future() == other.future()
    }
}

impl<T: Twist<N>, const N: usize> Eq for MersenneTwister<T, N> {}

impl<T: Twist<N>, const N: usize> Hash for MersenneTwister<T, N> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.future().hash(hasher);
    }
}

impl<T: Twist<N>, const N: usize> Engine for MersenneTwister<T, N> {
    type State = T::Word;

    const FAMILY: Family = Family::MersenneTwister;
    const SHORTEST_FILL: [usize; 2] = [16; 2];
    const FILLS_BACKWARD: bool = true;

    /// With no check that could panic, a reading that is not used costs nothing.
    #[inline(always)]
    fn state(&self) -> T::Word {
        self.words.get(self.used.wrapping_sub(1)).copied().unwrap_or_default()
    }

    #[inline(always)]
    fn forward(&mut self) {
        if self.used >= N {
            self.regenerate(true);
            self.used = 0;
        }
        self.used += 1;
    }

    #[inline(always)]
    fn backward(&mut self) {
        self.used -= 1;
        if self.used == 0 {
            self.regenerate(false);
            self.used = N;
        }
    }

    #[inline(always)]
    fn fill<R: BlockReader<Self>>(
        &mut self,
        mut buffer: &mut [R::Item],
        mode: FillMode,
        mut reader: R,
    ) {
        while !buffer.is_empty() {
            let (start, items);
            if mode.forward {
                self.forward();
                start = self.used - 1;
                (items, buffer) = buffer.split_at_mut(buffer.len().min(N - start).min(LANES));
            } else {
                (buffer, items) =
                    buffer.split_at_mut(buffer.len().saturating_sub(self.used.min(LANES)));
                start = self.used - items.len();
            }
            let words = &self.words[start..][..items.len()];
            reader.block(
                self,
                items,
                #[inline(always)]
                |lane| words[lane],
            );
            self.used = start + if mode.forward { items.len() } else { 1 };
            if !mode.forward {
                self.backward();
            }
        }
    }

    fn recovery_model(&self, _: usize) -> RecoveryModel {
        RecoveryModel::LastValues(N)
    }

    fn set_state_unchecked(&mut self, values: &[u128]) {
        *self =
            Self::after(core::array::from_fn(|k| untemper::<T, N>(T::Word::truncate(values[k]))));
    }
}

impl<T: Twist<N>, const N: usize> Linear for MersenneTwister<T, N> {
    type Power = Power<T, N>;

    const PARTS: &'static [&'static StepProperties] = &[&StepProperties {
        formulas: [
            "x[k+n] = x[k+m] ^ A·(the top of x[k], the low 31 bits of x[k+1])",
            "(the top of x[k], the low 31 bits of x[k+1]) = A⁻¹·(x[k+n] ^ x[k+m])",
        ],
        period: LONG_PERIOD,
        period_name: "2^19937 − 1",
        period_bits: DEGREE as u32 - 1,
        primes: &[],
        is_irreducible: true,
    }];
    const APPLY_COST: usize = 1 << 18;
    const SHORTEST_JUMP: usize = 1 << 21;

    fn apply(&mut self, power: &Self::Power) {
        mend::<T, N>(&mut self.words);
        self.stray = T::Word::ZERO;
        Self::combine(&mut self.words, power);
    }

    /// It keeps to the blocks, so the position is the one that steps would lead to.
    fn jump(&mut self, steps: u128, forward: bool) {
        let blocks = steps / N as u128;
        let rest = (steps % N as u128) as usize;
        if steps < Self::SHORTEST_JUMP as u128 {
            (0..blocks).for_each(|_| self.regenerate(forward));
        } else {
            let power = power_of_x(steps - rest as u128, forward);
            self.by_blocks(blocks, forward, |words| Self::combine(words, &power));
        }
        let place = if forward { self.used - 1 + rest } else { self.used - 1 + N - rest };
        if (place >= N) == forward {
            self.regenerate(forward);
        }
        self.used = place % N + 1;
    }

    #[inline(always)]
    fn digest(&self) -> u64 {
        self.state().into() as u64
    }

    fn cycle(&self, stride: u128) -> Period {
        cycle_of(self, true, stride)
    }
}

impl<T: Twist<N>, const N: usize> WordCodec for MersenneTwister<T, N> {
    const COUNT: usize = N + 1;
    const HAS_POSITION: bool = true;

    fn to_words(&self) -> impl Iterator<Item = u128> {
        let (words, position) = self.block();
        words.into_iter().map(Into::into).chain([position as u128])
    }

    fn from_words(next: &mut dyn FnMut() -> u128) -> Result<Self, StateError> {
        let words = take_words(next, T::Word::LARGEST);
        let position = next();
        Self::new(words?, position)
    }

    fn from_random(random: &mut dyn FnMut() -> u128) -> Option<Self> {
        Self::new(core::array::from_fn(|_| T::Word::truncate(random())), N as u128).ok()
    }
}
