//! Generators whose step is linear over GF(2), such as xorshift and xoshiro.

mod polynomial;

use core::array::from_fn;
use core::marker::PhantomData;

use super::linear::lanes::{self, Lanes, WIDTH};
use super::linear::{Linear, StepProperties, cycle_of};
use super::step::{Step, take_state};
use super::words::{Word, WordCodec};
use crate::arithmetic::mix;
use crate::cycle::{Period, StateError};
use crate::engine::{BlockReader, Engine, Family, FillMode};
use polynomial::Power;

/// A [`Step`] that is linear over GF(2). Its words make `N` words of 64 bits.
pub trait XorshiftStep<W, const K: usize, const N: usize>: Step<W, K> {
    /// One that the step satisfies, with the state's bits as its degree. Its top term is left out.
    const POLYNOMIAL: [u64; N];
}

/// The engine of an xorshift.
pub struct Xorshift<D, W, const K: usize, const N: usize> {
    /// The state.
    pub words: [W; K],
    declaration: PhantomData<fn() -> D>,
}

impl<D, W, const K: usize, const N: usize> Xorshift<D, W, K, N> {
    const BITS: usize = 8 * size_of::<[W; K]>();

    /// From words that are valid.
    #[inline(always)]
    pub fn new(words: [W; K]) -> Self {
        Self { words, declaration: PhantomData }
    }
}

impl<D, W: Word, const K: usize, const N: usize> Clone for Xorshift<D, W, K, N> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self::new(self.words)
    }
}

impl<D, W: Word, const K: usize, const N: usize> PartialEq for Xorshift<D, W, K, N> {
    fn eq(&self, other: &Self) -> bool {
        self.words == other.words
    }
}

impl<D: XorshiftStep<W, K, N>, W: Word, const K: usize, const N: usize> Engine
    for Xorshift<D, W, K, N>
{
    type State = D::State;

    const FAMILY: Family = Family::Xorshift;
    const SHORTEST_FILL: [usize; 2] = [lanes::shortest(Self::STRIPE); 2];
    const FILLS_BACKWARD: bool = true;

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
    fn fill<R: BlockReader<Self>>(&mut self, buffer: &mut [R::Item], mode: FillMode, reader: R) {
        lanes::fill(self, buffer, mode, reader);
    }
}

impl<D: XorshiftStep<W, K, N>, W: Word, const K: usize, const N: usize> Linear
    for Xorshift<D, W, K, N>
{
    type Power = Power<Self, N>;

    const PARTS: &'static [&'static StepProperties] = &[D::PROPERTIES];
    const APPLY_COST: usize = 2 * Self::BITS;
    const SHORTEST_JUMP: usize = 4 * Self::BITS;

    fn apply(&mut self, power: &Self::Power) {
        let mut words = self.words;
        let mut sum = [W::ZERO; K];
        for term in 0..Self::BITS {
            let bit = W::truncate((power.terms[term / 64] >> (term % 64) & 1).into());
            sum = from_fn(|index| sum[index] ^ words[index].times_bit(bit));
            words = D::following(words);
        }
        self.words = sum;
    }

    /// Mixed word by word, since a step may leave any linear digest as it was.
    #[inline(always)]
    fn digest(&self) -> u64 {
        let halves = |word: u128| word as u64 ^ mix((word >> 64) as u64);
        self.words.iter().fold(0, |digest, &word| mix(digest) ^ halves(word.into()))
    }

    fn cycle(&self, stride: u128) -> Period {
        cycle_of(self, true, stride)
    }
}

impl<D: XorshiftStep<W, K, N>, W: Word, const K: usize, const N: usize> WordCodec
    for Xorshift<D, W, K, N>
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

impl<D: XorshiftStep<W, K, N>, W: Word, const K: usize, const N: usize> polynomial::Modulus<N>
    for Xorshift<D, W, K, N>
{
    const DEGREE: usize = Self::BITS;
    const TERMS: [u64; N] = D::POLYNOMIAL;
}

impl<D: XorshiftStep<W, K, N>, W: Word, const K: usize, const N: usize> Lanes
    for Xorshift<D, W, K, N>
{
    type Columns = [[W; WIDTH]; K];
    const BLANK: Self::Columns = [[W::ZERO; WIDTH]; K];
    const STRIPE: usize = if K <= 8 && W::BITS <= 64 { 128 * N.next_power_of_two() } else { 0 };

    /// One walk serves all the lanes' polynomials.
    #[inline(always)]
    fn spread(&self, forward: bool) -> Self::Columns {
        let mut words = self.words;
        let mut sums = Self::BLANK;
        let table = &const { &Power::<Self, N>::lanes(Self::STRIPE) }[usize::from(forward)];
        for masks in &table.as_flattened()[..Self::BITS] {
            for index in 0..K {
                for lane in 0..WIDTH {
                    sums[index][lane] ^= words[index] & W::truncate(masks[lane] as u128);
                }
            }
            words = D::following(words);
        }
        sums
    }

    #[inline(always)]
    fn gather(columns: &Self::Columns, lane: usize) -> Self {
        let mut words = [W::ZERO; K];
        for index in 0..K {
            words[index] = columns[index][lane];
        }
        Self::new(words)
    }

    #[inline(always)]
    fn scatter(&self, columns: &mut Self::Columns, lane: usize) {
        for (column, word) in columns.iter_mut().zip(self.words) {
            column[lane] = word;
        }
    }
}
