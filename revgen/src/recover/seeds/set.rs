//! The seeds that a search tries, and what it costs in evidence to name one of them.

use core::ops::Range;
use std::format;
use std::vec::Vec;

use super::kernels::LANES;
use crate::recover::RecoverError;

const SMALL: Range<i128> = 0..1 << 17;
const YEARS: Range<i128> = 1970..2100;
/// The most that a range can have: days of work.
const MAX_SEEDS: u128 = 1 << 40;

/// A range of seeds, and perhaps dates.
#[derive(Clone)]
pub struct SeedSet {
    range: Range<i128>,
    dates: Vec<i128>,
}

impl SeedSet {
    /// With no range, the small seeds, and dates written as YYYYMMDD.
    pub fn new(range: Option<Range<i128>>) -> Result<Self, RecoverError> {
        let Some(range) = range else {
            let months = YEARS.flat_map(|year| (1..=12).map(move |month| (year, month)));
            let dates = months.flat_map(|(year, month)| {
                (1..=days_in(year, month)).map(move |day| 10_000 * year + 100 * month + day)
            });
            return Ok(Self { range: SMALL, dates: dates.collect() });
        };
        let Range { start, end } = range;
        let cause = match end.abs_diff(start) {
            _ if range.is_empty() => {
                format!("the range of seeds {start}..{end} is empty: its end is left out")
            }
            count if count > MAX_SEEDS => {
                format!("the range has {count} seeds, and the limit is 2^40")
            }
            _ => return Ok(Self { range, dates: Vec::new() }),
        };
        Err(RecoverError::BadSeeds { cause })
    }

    fn in_range(&self) -> u64 {
        self.range.end.abs_diff(self.range.start) as u64
    }

    pub fn count(&self) -> u64 {
        self.in_range() + self.dates.len() as u64
    }

    /// The seeds from the `first` on. The last is repeated to fill the block.
    pub fn block(&self, first: u64) -> [i128; LANES] {
        let (last, in_range) = (self.count() - 1, self.in_range());
        core::array::from_fn(|lane| match (first + lane as u64).min(last) {
            index if index < in_range => self.range.start + i128::from(index),
            index => self.dates[(index - in_range) as usize],
        })
    }

    /// The length in bits of a code for `seed`, in which small ones are short. 0 is a little longer than 1.
    pub fn cost(&self, seed: i128) -> f64 {
        let kind = f64::from(!self.dates.is_empty());
        if !self.range.contains(&seed) {
            return kind + (self.dates.len() as f64).log2();
        }
        // A seed has the weight 1 / size, and an integral bounds the sum of those.
        let size = |seed: i128| (seed.unsigned_abs() as f64).max(1.0) + 1.0 + f64::from(seed == 0);
        let [first, last] = [self.range.start, self.range.end - 1].map(size);
        let total = match self.range.contains(&0) {
            true => 1.0 / 3.0 + first.ln() + last.ln(),
            false => {
                1.0 / first.min(last) + ((self.in_range() - 1) as f64 / first.min(last)).ln_1p()
            }
        };
        kind + (size(seed) * total).log2()
    }
}

fn days_in(year: i128, month: i128) -> i128 {
    match month {
        2 => 28 + i128::from(year % 4 == 0),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}
