//! Where the reverse step's solve does not give the Lagrange multipliers of the step that it undoes.
//!
//! RATTLE is symmetric, so both solves give nearly the same real number, and mostly round to the same integer. If not, the
//! right one is nearly always the second nearest. So what is kept is its *rank*: 0 for the nearest, 1 for the next, and so on.

use crate::dynamics::delta_stack::DeltaStack;
use crate::dynamics::fixed::nearest;

const RANK_BITS: u64 = u64::BITS as u64;

/// The ranks that are not 0, of all the steps so far. A rank's number is (depth − 1) · multipliers + its index in its step.
#[derive(Clone, Default, PartialEq)]
pub struct Corrections {
    /// The numbers of the odd ranks.
    pub odd: DeltaStack,
    /// For each higher bit that is set, 64 · the rank's number + the bit.
    pub higher: DeltaStack,
}

/// The place of `integer` among the integers, by their distance from `estimate`.
#[inline(always)]
pub fn rank(estimate: f64, integer: f64) -> u64 {
    let offset = ((integer - nearest(estimate)) * side(estimate)) as i64;
    (2 * offset.unsigned_abs()) - u64::from(offset > 0)
}

/// Undoes [`rank`].
#[inline(always)]
pub fn ranked(estimate: f64, rank: u64) -> f64 {
    let size = rank.div_ceil(2) as f64;
    nearest(estimate) + side(estimate) * if rank % 2 == 1 { size } else { -size }
}

/// Where the second nearest integer lies.
#[inline(always)]
fn side(estimate: f64) -> f64 {
    if estimate < nearest(estimate) { -1.0 } else { 1.0 }
}

impl Corrections {
    pub fn bytes(&self) -> usize {
        self.odd.bytes().len() + self.higher.bytes().len()
    }

    /// Keeps the ranks of the step that leads to `depth`.
    pub fn push(&mut self, depth: u64, ranks: &[u64]) {
        let first = (depth - 1) * ranks.len() as u64;
        for (number, &rank) in (first..).zip(ranks).filter(|&(_, &rank)| rank != 0) {
            if rank % 2 == 1 {
                self.odd.push(number);
            }
            for bit in (1..=rank.ilog2().into()).filter(|bit: &u64| rank >> bit & 1 == 1) {
                self.higher.push(RANK_BITS * number + bit);
            }
        }
    }

    /// Reads those of the last step, which led to `depth`.
    pub fn read(&self, depth: u64, ranks: &mut [u64]) {
        let first = (depth - 1) * ranks.len() as u64;
        ranks.fill(0);
        self.odd.visit(first, |number| ranks[(number - first) as usize] |= 1);
        self.higher.visit(RANK_BITS * first, |mark| {
            ranks[(mark / RANK_BITS - first) as usize] |= 1 << (mark % RANK_BITS);
        });
    }

    /// Drops them.
    pub fn pop(&mut self, depth: u64, multipliers: usize) {
        let first = (depth - 1) * multipliers as u64;
        self.odd.cut(first);
        self.higher.cut(RANK_BITS * first);
    }
}
