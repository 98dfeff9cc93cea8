//! An MRG's coefficients, and polynomials modulo its characteristic polynomial.

use core::marker::PhantomData;

use super::MrgStep;
use crate::arithmetic::{Factor, Modulus};
use crate::cycle::StateError;
use crate::families::linear::Polynomial;
use crate::families::linear::lanes::WIDTH;

/// The numbers of an MRG of order `K`.
pub struct Coefficients<const K: usize> {
    pub(super) modulus: Modulus,
    /// x^K and x^−1, lowest term first.
    wraps: [[u64; K]; 2],
}

impl<const K: usize> Coefficients<K> {
    /// For the modulus `max` + 1. The others are the constants `MUL` and `INV_MUL`.
    pub const fn new(max: u64, mul: [u64; K], inv_mul: [u64; K]) -> Self {
        let mut top = [0; K];
        let mut term = 0;
        while term < K {
            (top[term], term) = (mul[K - 1 - term], term + 1);
        }
        Self { modulus: Modulus::above(max as u128), wraps: [top, inv_mul] }
    }

    /// How far back the newest number lies that a step reads.
    pub(super) const fn shortest_lag(&self) -> usize {
        let mut lag = 1;
        while lag < K && self.wraps[0][K - lag] == 0 {
            lag += 1;
        }
        lag
    }

    /// Whether a generator can start from `state`.
    pub const fn check(&self, state: [u64; K]) -> Result<(), StateError> {
        let modulus = &self.modulus;
        let max = self.modulus.max();
        let mut next = 0;
        let mut is_flat = true;
        let mut index = 0;
        while index < K {
            let word = state[index] as u128;
            if word > max {
                return Err(StateError::OutOfRange { state: word, max });
            }
            next = modulus.add(next, modulus.mul(self.wraps[0][index] as u128, word));
            (is_flat, index) = (is_flat && state[index] == state[0], index + 1);
        }
        if is_flat && next == state[0] as u128 {
            Err(StateError::NeverMoves { state: next })
        } else {
            Ok(())
        }
    }

    /// Adds `factor` times `terms` to `sum`.
    #[inline(always)]
    pub(super) const fn add(&self, sum: &mut [u64; K], factor: u64, terms: &[u64; K]) {
        let modulus = &self.modulus;
        let mut term = 0;
        while term < K {
            let product = modulus.mul(factor as u128, terms[term] as u128);
            (sum[term], term) = (modulus.add(sum[term] as u128, product) as u64, term + 1);
        }
    }

    #[inline(always)]
    const fn shifted(&self, terms: &[u64; K], forward: bool) -> [u64; K] {
        let mut result = [0; K];
        let mut term = 1;
        while term < K {
            if forward {
                result[term] = terms[term - 1];
            } else {
                result[term - 1] = terms[term];
            }
            term += 1;
        }
        self.add(
            &mut result,
            terms[if forward { K - 1 } else { 0 }],
            &self.wraps[!forward as usize],
        );
        result
    }

    #[inline(always)]
    const fn times(&self, a: &[u64; K], b: &[u64; K]) -> [u64; K] {
        let mut product = [0; K];
        let mut term = K - 1;
        self.add(&mut product, b[term], a);
        while term > 0 {
            (product, term) = (self.shifted(&product, true), term - 1);
            self.add(&mut product, b[term], a);
        }
        product
    }

    /// For each term and lane, its coefficient in x^(n·`stripe`), for n from 0 or else for n below 0. `stripe` is a
    /// power of two, or 0 for no table.
    pub(super) const fn lanes(&self, mut stripe: usize, forward: bool) -> [[Factor; WIDTH]; K] {
        let mut table = [[self.modulus.factor(0); WIDTH]; K];
        let mut one_stripe = self.shifted(&one(), forward);
        let mut count = if stripe == 0 { WIDTH } else { 0 };
        while stripe > 1 {
            (one_stripe, stripe) = (self.times(&one_stripe, &one_stripe), stripe / 2);
        }
        let mut power = if forward { one() } else { one_stripe };
        while count < WIDTH {
            let lane = if forward { count } else { WIDTH - 1 - count };
            let mut term = 0;
            while term < K {
                (table[term][lane], term) = (self.modulus.factor(power[term] as u128), term + 1);
            }
            (power, count) = (self.times(&power, &one_stripe), count + 1);
        }
        table
    }
}

const fn one<const K: usize>() -> [u64; K] {
    let mut terms = [0; K];
    terms[0] = 1;
    terms
}

/// A power of an MRG's step, as a polynomial modulo the characteristic polynomial.
pub struct Power<D, W, const K: usize> {
    /// The lowest is first.
    pub terms: [u64; K],
    declaration: PhantomData<fn(W) -> D>,
}

impl<D, W, const K: usize> Clone for Power<D, W, K> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<D: MrgStep<W, K>, W, const K: usize> Polynomial for Power<D, W, K> {
    fn one() -> Self {
        Self { terms: one(), declaration: PhantomData }
    }

    fn shift(&mut self, forward: bool) {
        self.terms = D::COEFFICIENTS.shifted(&self.terms, forward);
    }

    fn times(&self, other: &Self) -> Self {
        Self { terms: D::COEFFICIENTS.times(&self.terms, &other.terms), ..*self }
    }
}
