//! Multiple recursive generators (MRGs), modulo any number up to 2^64.

mod polynomial;
mod sum;
mod weyl;

pub use polynomial::Coefficients;
pub use sum::Sum;
pub use weyl::{Weyl, WithWeyl};

use core::array::from_fn;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;

use super::Part;
use super::linear::lanes::{self, Lanes, WIDTH};
use super::linear::{Combined, Linear, StepProperties, cycle_of};
use super::words::{Word, WordCodec, take_words};
use crate::arithmetic::{gcd, in_scalar_register};
use crate::cycle::{Period, StateError};
use crate::engine::{BlockReader, Engine, Family, FillMode, LANES};
use polynomial::Power;

/// The macro refuses a longer lag.
const MAX_ORDER: usize = 128;
/// The steps of a long MRG that a fill takes in one round.
const GROUP: usize = 16;

/// Ties a user's struct to its MRG, on `K` words of the type `W`.
#[expect(missing_docs, reason = "it is hidden")]
pub trait MrgStep<W, const K: usize>: 'static {
    const COEFFICIENTS: &'static Coefficients<K>;
    const PROPERTIES: &'static StepProperties;

    /// The number after these, which are oldest first.
    fn following(words: &[W; K]) -> W;
    /// The number before them.
    fn preceding(words: &[W; K]) -> W;
}

/// The engine of an MRG.
///
/// A short one moves its words along, in registers. A long one keeps a ring, and keeps it twice over so
/// that the state is always in one piece.
pub struct Mrg<D, W, const K: usize> {
    ring: [[W; K]; 2],
    oldest: usize,
    declaration: PhantomData<fn() -> D>,
}

impl<D, W: Copy, const K: usize> Mrg<D, W, K> {
    const IS_SHORT: bool = K <= 8;

    /// From words that are valid.
    #[inline(always)]
    pub const fn new(words: [W; K]) -> Self {
        Self { ring: [words; 2], oldest: 0, declaration: PhantomData }
    }

    /// The state, oldest first.
    #[inline(always)]
    pub const fn words(&self) -> &[W; K] {
        if Self::IS_SHORT || self.oldest >= K {
            return &self.ring[0];
        }
        match self.ring.as_flattened().split_at(self.oldest).1.first_chunk() {
            Some(words) => words,
            None => &self.ring[0],
        }
    }

    #[inline(always)]
    fn set(&mut self, place: usize, word: W) {
        (self.ring[0][place], self.ring[1][place]) = (word, word);
    }
}

impl<D, W: Copy, const K: usize> Copy for Mrg<D, W, K> {}

impl<D, W: Copy, const K: usize> Clone for Mrg<D, W, K> {
    #[inline(always)]
    fn clone(&self) -> Self {
        *self
    }
}

impl<D, W: Word, const K: usize> PartialEq for Mrg<D, W, K> {
    fn eq(&self, other: &Self) -> bool {
        self.words() == other.words()
    }
}

impl<D, W: Word, const K: usize> Eq for Mrg<D, W, K> {}

impl<D, W: Word, const K: usize> Hash for Mrg<D, W, K> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.words().hash(hasher);
    }
}

impl<D, W: Word, const K: usize> fmt::Debug for Mrg<D, W, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.words().fmt(f)
    }
}

impl<D: MrgStep<W, K>, W: Word, const K: usize> Engine for Mrg<D, W, K> {
    type State = [W; K];

    const FAMILY: Family = Family::Mrg;
    const SHORTEST_FILL: [usize; 2] =
        [if Self::IS_SHORT { lanes::shortest(Self::STRIPE) } else { 4 * K }; 2];
    const FILLS_BACKWARD: bool = true;

    #[inline(always)]
    fn state(&self) -> [W; K] {
        *self.words()
    }

    #[inline(always)]
    fn forward(&mut self) {
        let word = D::following(self.words());
        if Self::IS_SHORT {
            self.ring[0] = from_fn(|index| self.ring[0].get(index + 1).copied().unwrap_or(word));
        } else {
            self.set(self.oldest, word);
            self.oldest = if self.oldest + 1 < K { self.oldest + 1 } else { 0 };
        }
    }

    #[inline(always)]
    fn backward(&mut self) {
        let word = D::preceding(self.words());
        if Self::IS_SHORT {
            self.ring[0] =
                from_fn(|index| index.checked_sub(1).map_or(word, |older| self.ring[0][older]));
        } else {
            self.oldest = self.oldest.checked_sub(1).unwrap_or(K - 1);
            self.set(self.oldest, word);
        }
    }

    #[inline(always)]
    fn fill<R: BlockReader<Self>>(&mut self, buffer: &mut [R::Item], mode: FillMode, reader: R) {
        if Self::IS_SHORT {
            return lanes::fill(self, buffer, mode, reader);
        }
        // In a row, each state is a window, and no index wraps round.
        let mut row = [W::ZERO; MAX_ORDER + LANES];
        let mut reader = reader;
        let window =
            |row: &[W], start: usize| *row[start..].first_chunk().expect("the row has room");
        let mut rest = buffer;
        while !rest.is_empty() {
            let length = rest.len().min(LANES);
            let block;
            if mode.forward {
                (block, rest) = rest.split_at_mut(length);
                row[..K].copy_from_slice(self.words());
                // Within a group, which is unrolled, a short lag stays in registers. The last one may run past the block.
                for group in 0..length.div_ceil(GROUP).min(LANES / GROUP) {
                    for lane in 0..GROUP {
                        let place = group * GROUP + lane;
                        let mut word = D::following(&window(&row, place));
                        if const { D::COEFFICIENTS.shortest_lag() < GROUP } {
                            // A vector that is loaded from several recent stores would stall.
                            word = W::truncate(in_scalar_register(word.into() as u64).into());
                        }
                        row[place + K] = word;
                    }
                }
            } else {
                (rest, block) = rest.split_at_mut(rest.len() - length);
                row[length..][..K].copy_from_slice(self.words());
                for lane in (0..length).rev() {
                    row[lane] = D::preceding(&window(&row, lane + 1));
                }
            }
            *self = Self::new(window(&row, if mode.forward { length } else { 0 }));
            reader.block(
                self,
                block,
                #[inline(always)]
                |lane| window(&row, lane + 1),
            );
        }
    }
}

impl<D: MrgStep<W, K>, W: Word, const K: usize> Linear for Mrg<D, W, K> {
    type Power = Power<D, W, K>;

    const PARTS: &'static [&'static StepProperties] = &[D::PROPERTIES];
    const APPLY_COST: usize = K * K;
    const SHORTEST_JUMP: usize = 64 + 8 * K * K;

    fn apply(&mut self, power: &Self::Power) {
        let mut sum = [0; K];
        for &coefficient in &power.terms {
            D::COEFFICIENTS.add(
                &mut sum,
                coefficient,
                &self.words().map(|word| word.into() as u64),
            );
            self.forward();
        }
        *self = Self::new(sum.map(|word| W::truncate(word.into())));
    }

    /// Past the lag 64, the newest numbers of 64 steps would not be all of the state.
    #[inline(always)]
    fn digest(&self) -> u64 {
        let word = |index: usize| self.words()[index].into() as u64;
        word(K - 1) ^ if K > 64 { word((K - 1) % 64).rotate_left(32) } else { 0 }
    }

    fn cycle(&self, stride: u128) -> Period {
        let shared = self.to_words().fold(D::COEFFICIENTS.modulus.max() + 1, gcd);
        cycle_of(self, shared == 1, stride)
    }
}

impl<D: MrgStep<W, K>, W: Word, const K: usize> WordCodec for Mrg<D, W, K> {
    const COUNT: usize = K;

    fn to_words(&self) -> impl Iterator<Item = u128> {
        self.words().iter().map(|&word| word.into())
    }

    fn from_words(next: &mut dyn FnMut() -> u128) -> Result<Self, StateError> {
        let words: [W; K] = take_words(next, D::COEFFICIENTS.modulus.max())?;
        D::COEFFICIENTS.check(words.map(|word| word.into() as u64)).map(|()| Self::new(words))
    }

    fn from_random(random: &mut dyn FnMut() -> u128) -> Option<Self> {
        Self::from_words(&mut || D::COEFFICIENTS.modulus.reduce(random())).ok()
    }
}

impl<D: MrgStep<W, K>, W: Word, const K: usize> Lanes for Mrg<D, W, K> {
    /// As wide as the products, so that no lane is packed and unpacked.
    type Columns = [[u64; WIDTH]; K];
    const BLANK: Self::Columns = [[0; WIDTH]; K];
    const STRIPE: usize = if Self::IS_SHORT && W::BITS == 32 { 256 } else { 0 };

    #[inline(always)]
    fn spread(&self, forward: bool) -> Self::Columns {
        let modulus = &D::COEFFICIENTS.modulus;
        let mut walker = *self;
        let mut sums = [[0; WIDTH]; K];
        let tables = const {
            &[D::COEFFICIENTS.lanes(Self::STRIPE, false), D::COEFFICIENTS.lanes(Self::STRIPE, true)]
        };
        for factors in &tables[usize::from(forward)] {
            for (column, &word) in sums.iter_mut().zip(walker.words()) {
                for (sum, &factor) in column.iter_mut().zip(factors) {
                    *sum = modulus.add((*sum).into(), modulus.mul_by(factor, word.into())) as u64;
                }
            }
            walker.forward();
        }
        sums
    }

    #[inline(always)]
    fn gather(columns: &Self::Columns, lane: usize) -> Self {
        let mut words = [W::ZERO; K];
        for index in 0..K {
            words[index] = W::truncate(columns[index][lane].into());
        }
        Self::new(words)
    }

    #[inline(always)]
    fn scatter(&self, columns: &mut Self::Columns, lane: usize) {
        for (column, &word) in columns.iter_mut().zip(self.words()) {
            column[lane] = word.into() as u64;
        }
    }
}

impl<D, W, const K: usize> Part for Mrg<D, W, K> {
    type Joined<Parts> = Combined<Parts>;

    #[inline(always)]
    fn join<Parts>(parts: Parts) -> Combined<Parts> {
        Combined(parts)
    }

    #[inline(always)]
    fn split<Parts>(joined: Combined<Parts>) -> Parts {
        joined.0
    }
}
