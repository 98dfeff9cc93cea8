//! A quick test of a seed's first values against a log's first numbers. It may pass a wrong seed, but never fails the right one.

use std::vec::Vec;

use super::MAX_SKIP;
use super::kernels::{LANES, Row};
use crate::recover::text::LoggedDraw;
use crate::recover::{LogSampler, Reading};

/// Numbers further into a log than this are left to the full check.
const MAX_INDEX: u64 = 40;

/// Ranges in which some of a generator's values must lie.
#[derive(Clone, PartialEq)]
pub struct Filter {
    /// The steps from one number to the next.
    stride: usize,
    /// What is compared of each value: these of its bits once it has dropped some, or their residue.
    dropped_bits: u32,
    mask: u64,
    modulus: Option<u64>,
    /// A step, the least that may be there, and how much more.
    ranges: Vec<(usize, u64, u64)>,
}

impl Filter {
    /// From as many of `numbers` as tell `bits`, with how much they do tell.
    pub fn new(sampler: &LogSampler, numbers: &[LoggedDraw], bits: f64) -> (Self, f64) {
        let is_float = sampler.reads_floats();
        let (lead, max) = if is_float {
            sampler.conventions.float.leading(sampler.max())
        } else {
            (0, sampler.max())
        };
        let modulus = if let Reading::Mod(n) = sampler.base { Some(n) } else { None };
        let count = modulus.map_or(max as f64 + 1.0, |n| n as f64);
        let mut ranges = Vec::new();
        let mut told = 0.0;
        for seen in numbers.iter().filter(|seen| seen.index < MAX_INDEX) {
            let [least, most] = sampler.value_range(seen.number, max);
            ranges.push((
                (seen.index * sampler.stride + lead) as usize,
                least,
                most.saturating_sub(least),
            ));
            told += (count / (most.saturating_sub(least) as f64 + 1.0)).log2().max(0.0);
            if told >= bits {
                break;
            }
        }
        let mask = u64::MAX >> (max as u64).leading_zeros();
        let dropped_bits = sampler.conventions.dropped_bits;
        (Self { stride: sampler.stride as usize, dropped_bits, mask, modulus, ranges }, told)
    }

    /// How many values it reads.
    pub fn reach(&self) -> usize {
        MAX_SKIP as usize * self.stride + self.ranges.last().map_or(0, |range| range.0) + 1
    }

    /// The lanes that pass after some number of skipped draws, as bits. `residues` is working memory.
    #[inline(always)]
    pub fn passing(&self, values: &[Row], residues: &mut [Row]) -> u64 {
        let (values, shift) = match self.modulus {
            Some(modulus) => {
                for (residues, values) in residues.iter_mut().zip(&values[..self.reach()]) {
                    reduce(values, self.dropped_bits, modulus, residues);
                }
                (&*residues, 0)
            }
            None => (values, self.dropped_bits),
        };
        let mut passing = 0;
        for skipped in 0..=MAX_SKIP as usize {
            let mut is_alive = [u64::MAX; LANES];
            let mut any = u64::MAX;
            for &(step, least, width) in &self.ranges {
                any = 0;
                for (is_alive, value) in
                    is_alive.iter_mut().zip(&values[skipped * self.stride + step])
                {
                    *is_alive &=
                        u64::from((value >> shift & self.mask).wrapping_sub(least) <= width)
                            .wrapping_neg();
                    any |= *is_alive;
                }
                if any == 0 {
                    break;
                }
            }
            if any != 0 {
                passing |= (0..LANES).map(|lane| is_alive[lane] & 1 << lane).sum::<u64>();
            }
        }
        passing
    }
}

/// A small modulus is taken in floats, since no vector instruction divides integers.
#[inline(always)]
fn reduce(values: &Row, shift: u32, modulus: u64, residues: &mut Row) {
    const TWO_TO_52: f64 = (1u64 << 52) as f64;

    if modulus >= 1 << 19 {
        return *residues = values.map(|value| (value >> shift) % modulus);
    }
    let (weight, divisor) = ((1u64 << 32) % modulus, modulus as f64);
    for (residue, value) in residues.iter_mut().zip(values) {
        let value = value >> shift;
        let folded = (value >> 32) * u64::from(weight as u32) + u64::from(value as u32);
        let folded = f64::from_bits(TWO_TO_52.to_bits() | folded) - TWO_TO_52;
        let rest = folded - ((folded * (1.0 / divisor) + TWO_TO_52) - TWO_TO_52) * divisor;
        let rest = if rest < 0.0 { rest + divisor } else { rest };
        *residue = (rest + TWO_TO_52).to_bits() - TWO_TO_52.to_bits();
    }
}
