//! Polynomials modulo an MRG's characteristic polynomial.

use std::cell::Cell;

use crate::numbers::Ring;
use crate::numbers::order::Quotient;

/// In products of two coefficients, for all the rings of one declaration: about a second, unoptimised.
pub const BUDGET: u64 = 1 << 24;

/// Arithmetic on polynomials modulo an MRG's characteristic polynomial.
pub struct Modulo<'a> {
    /// The coefficients' modulus, at most 2^64.
    modulus: u128,
    /// x^k, lowest term first.
    top: Vec<u128>,
    budget: &'a Cell<u64>,
}

impl<'a> Modulo<'a> {
    /// `mul` has a coefficient for each lag from 1.
    pub fn new(mul: &[u128], modulus: u128, budget: &'a Cell<u64>) -> Self {
        Self { modulus, top: mul.iter().rev().map(|mul| mul % modulus).collect(), budget }
    }

    /// Adds `factor` times `terms` to the front of `sum`.
    fn add(&self, sum: &mut [u128], factor: u128, terms: &[u128]) -> Option<()> {
        self.budget.set(self.budget.get().checked_sub(terms.len() as u64)?);
        let mut index = if factor == 0 { 0 } else { terms.len() };
        while index > 0 {
            index -= 1;
            sum[index] = (sum[index] + factor * terms[index]) % self.modulus;
        }
        Some(())
    }
}

impl Quotient for Modulo<'_> {
    type Element = Vec<u128>;

    fn degree(&self) -> u32 {
        self.top.len() as u32
    }

    fn one(&self) -> Vec<u128> {
        (0..self.top.len()).map(|term| u128::from(term == 0)).collect()
    }

    fn x(&self) -> Vec<u128> {
        let monomial = (0..self.top.len()).map(|term| u128::from(term == 1));
        if self.top.len() == 1 { self.top.clone() } else { monomial.collect() }
    }

    fn times(&self, a: &Vec<u128>, b: &Vec<u128>) -> Option<Vec<u128>> {
        let degree = a.len();
        let mut product = vec![0; 2 * a.len() - 1];
        for (term, &factor) in b.iter().enumerate() {
            self.add(&mut product[term..], factor, a)?;
        }
        for term in (0..degree - 1).rev() {
            let factor = product.pop()?;
            self.add(&mut product[term..], factor, &self.top)?;
        }
        Some(product)
    }

    fn shared_degree(&self, y: &Vec<u128>) -> Option<u32> {
        let ring = Ring { max: self.modulus - 1 };
        let mut smaller = y.clone();
        self.add(&mut smaller, ring.max, &self.x())?;
        let mut larger = Vec::from_iter(self.top.iter().copied().chain([ring.max]));
        while let Some(degree) = smaller.iter().rposition(|&term| term != 0) {
            smaller.truncate(degree + 1);
            let scale = ring.negate(ring.inverse(smaller[degree])?);
            for term in (degree..larger.len()).rev() {
                let factor = ring.mul(larger[term], scale);
                self.add(&mut larger[term - degree..], factor, &smaller)?;
            }
            (larger, smaller) = (smaller, larger);
        }
        Some(larger.len() as u32 - 1)
    }
}
