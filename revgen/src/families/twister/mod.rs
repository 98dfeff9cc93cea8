//! Mersenne Twisters. The state is a block of the recurrence's words, and a place in it.

mod block;
mod polynomial;

pub use block::Twist;

use core::hash::{Hash, Hasher};
use core::marker::PhantomData;

use super::linear::{Facts, Linear, Word, cycle_of, power_of_x, words_from};
use crate::arithmetic::{Unsigned, dispatch};
use crate::cycle::{LONG_PERIOD, Period, StateError};
use crate::engine::{Family, Insight, LANES, Reader, Way};
use crate::output::{Form, Output};
use block::{mend, temper, twist, untemper, untwist};
use polynomial::{DEGREE, Power};

pub struct Twister<T: Twist<N>, const N: usize> {
    words: [T::Word; N],
    /// How many of them have been handed out, from 1 to `N`. The last of those is what an output reads.
    used: usize,
    /// Given the position 0, the originals hand out the first word whole, even if no Twister could have
    /// made it. This is what it differs by, and it counts while `blocks` is 0.
    stray: T::Word,
    blocks: u128,
}

/// The output of a Twister.
pub struct Tempered<T, const N: usize>(PhantomData<T>);

impl<T: Twist<N>, const N: usize> Output for Tempered<T, N> {
    type State = T::Word;
    type Value = T::Word;
    const FORM: Form = Form::Mixed;

    #[inline(always)]
    fn value(word: T::Word) -> T::Word {
        temper::<T, N>(word)
    }
}

impl<T: Twist<N>, const N: usize> Twister<T, N> {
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
            twister.turn(false);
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
        moved.turn(forward);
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
    fn turn(&mut self, forward: bool) {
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

impl<T: Twist<N>, const N: usize> Clone for Twister<T, N> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<T: Twist<N>, const N: usize> PartialEq for Twister<T, N> {
    fn eq(&self, other: &Self) -> bool {
        self.future() == other.future()
    }
}

impl<T: Twist<N>, const N: usize> Eq for Twister<T, N> {}

impl<T: Twist<N>, const N: usize> Hash for Twister<T, N> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.future().hash(hasher);
    }
}

impl<T: Twist<N>, const N: usize> Linear for Twister<T, N> {
    type Seen = T::Word;
    type Power = Power<T, N>;

    const KIND: Family = Family::Twister;
    const PARTS: &'static [&'static Facts] = &[&Facts {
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
    const NUMBERS: usize = N + 1;
    const COSTS: [usize; 2] = [1 << 18, 1 << 21];
    const SHORTEST: usize = 16;
    const INSIGHT: Insight = Insight::LastValues(N);

    /// With no check that could panic, a reading that is not used costs nothing.
    #[inline(always)]
    fn seen(&self) -> T::Word {
        self.words.get(self.used.wrapping_sub(1)).copied().unwrap_or_default()
    }

    #[inline(always)]
    fn step(&mut self) {
        if self.used >= N {
            self.turn(true);
            self.used = 0;
        }
        self.used += 1;
    }

    #[inline(always)]
    fn step_back(&mut self) {
        self.used -= 1;
        if self.used == 0 {
            self.turn(false);
            self.used = N;
        }
    }

    fn apply(&mut self, power: &Self::Power) {
        mend::<T, N>(&mut self.words);
        self.stray = T::Word::ZERO;
        Self::combine(&mut self.words, power);
    }

    /// It keeps to the blocks, so the position is the one that steps would lead to.
    fn travel(&mut self, steps: u128, forward: bool) {
        let (blocks, rest) = (steps / N as u128, (steps % N as u128) as usize);
        if steps < Self::COSTS[1] as u128 {
            (0..blocks).for_each(|_| self.turn(forward));
        } else {
            let power = power_of_x(steps - rest as u128, forward);
            self.by_blocks(blocks, forward, |words| Self::combine(words, &power));
        }
        let place = if forward { self.used - 1 + rest } else { self.used - 1 + N - rest };
        if (place >= N) == forward {
            self.turn(forward);
        }
        self.used = place % N + 1;
    }

    #[inline(always)]
    fn read<R: Reader<Self>>(&mut self, mut buffer: &mut [R::Item], way: Way, mut reader: R) {
        while !buffer.is_empty() {
            let (start, items);
            if way.forward {
                self.step();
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
            self.used = start + if way.forward { items.len() } else { 1 };
            if !way.forward {
                self.step_back();
            }
        }
    }

    #[inline(always)]
    fn digest(&self) -> u64 {
        self.seen().into() as u64
    }

    fn cycle(&self, stride: u128) -> Period {
        cycle_of(self, true, stride)
    }

    fn numbers(&self) -> impl Iterator<Item = u128> {
        let (words, position) = self.block();
        words.into_iter().map(Into::into).chain([position as u128])
    }

    fn from_numbers(next: &mut dyn FnMut() -> u128) -> Result<Self, StateError> {
        let (words, position) = (words_from(next, T::Word::LARGEST), next());
        Self::new(words?, position)
    }

    fn from_noise(noise: &mut dyn FnMut() -> u128) -> Option<Self> {
        Self::new(core::array::from_fn(|_| T::Word::truncate(noise())), N as u128).ok()
    }

    fn set_last_values(&mut self, values: &[u128]) {
        *self =
            Self::after(core::array::from_fn(|k| untemper::<T, N>(T::Word::truncate(values[k]))));
    }
}
