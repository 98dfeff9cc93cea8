//! The output formats that could have printed a given range of numbers.

use std::format;
use std::vec;
use std::vec::Vec;

use crate::recover::text::Choice;
use crate::recover::{LogSampler, Reading};
use crate::text::Number;

/// A range is given up if its numbers would keep to so little of it once in 2 to this power.
const SURPRISE_BITS: f64 = 14.0;

/// So many ranges are tried. Those that are this near to the likeliest are tried first.
const RANGES: usize = 5;
const NEAR_BITS: f64 = 2.0;

/// How far a choice's first numbers reach.
#[derive(Clone, Copy)]
pub struct NumberRange {
    count: f64,
    least: f64,
    most: f64,
    places: i32,
    is_integer: bool,
}

impl NumberRange {
    /// `None` if the numbers are not of the kind that `choice` takes them for, or are only an index.
    pub fn of(choice: &Choice) -> Option<Self> {
        let heads =
            choice.layouts.iter().rev().filter_map(|layout| Some(&layout.head().ok()?.numbers));
        let numbers = heads.clone().find(|numbers| numbers.len() > 2).or(heads.clone().next())?;
        let floats = numbers.iter().map(|seen| seen.number.to_f64());
        let least = floats.clone().reduce(f64::min)?;
        let most = floats.reduce(f64::max)?;
        let places = numbers.iter().map(|seen| seen.number.places).max()?;
        let is_integer = numbers.iter().all(|seen| seen.number.as_integer().is_some());
        let count = numbers.len() as f64;
        (is_integer == choice.is_integer && !choice.is_index).then_some(Self {
            count,
            least,
            most,
            places,
            is_integer,
        })
    }

    /// In bits, for numbers from `low` to `high`. Infinite if some are outside.
    fn surprise(&self, low: f64, high: f64) -> f64 {
        let unit = f64::from(self.is_integer);
        // The least and the most of a few numbers are as near as chance has it.
        let share = ((self.most - self.least + unit) / (high - low + unit)).max(1e-300);
        let rarity =
            -(self.count - 1.0) * share.log2() - (self.count - (self.count - 1.0) * share).log2();
        let room = if self.is_integer { 0.0 } else { 10f64.powi(-self.places) };
        if self.least < low - room || self.most > high + room {
            f64::INFINITY
        } else {
            rarity.max(0.0)
        }
    }

    fn fills(&self, low: f64, high: f64) -> bool {
        self.surprise(low, high) < SURPRISE_BITS
    }

    /// Whether the generator's values are of a size to give such numbers.
    pub fn suits(&self, sampler: &LogSampler) -> bool {
        let max = sampler.max() as f64;
        match sampler.base {
            Reading::Value => {
                self.fills(0.0, max) || self.least < 0.0 && self.fills(-max / 2.0 - 1.0, max / 2.0)
            }
            // On Java's generator that is its value.
            Reading::Mrand48 => max < 4e9,
            Reading::Mod(n) => n as f64 <= max,
            _ => true,
        }
    }

    /// Each reading with its rank: 0 for the usual ones, and 1 for the rest.
    pub fn readings(&self) -> Vec<(u64, Reading)> {
        let mut readings = Vec::new();
        if self.is_integer {
            let is_signed = |bits: i32| self.fills(-2f64.powi(bits - 1), 2f64.powi(bits - 1));
            readings.push((0, Reading::Value));
            readings.extend(is_signed(32).then_some((0, Reading::Mrand48)));
            readings.extend(is_signed(64).then_some((0, Reading::JavaLong)));
        }
        let ranges = self.ranges();
        for (place, &(rarity, (low, length))) in ranges.iter().enumerate() {
            let rank = u64::from(rarity > ranges[0].0 + NEAR_BITS);
            let number = |float: f64| Number::parse(&format!("{float}")).unwrap_or(Number::from(0));
            let (bases, scale) = match length as u64 {
                n if self.is_integer => {
                    (vec![Reading::JavaInt(n), Reading::Below(n), Reading::Mod(n)], 1.0)
                }
                _ => (
                    vec![Reading::Float, Reading::JavaDouble, Reading::Float32, Reading::Ratio],
                    length,
                ),
            };
            let bases = bases.into_iter().filter(|base| base.check().is_ok());
            readings.extend(bases.map(|base| (rank, base.scaled(number(scale), number(low)))));
            // As in `rand() % 1000 / 1000.0`.
            if !self.is_integer && place == 0 && self.places <= 6 {
                let n = (length * 10f64.powi(self.places)).round() as u64;
                let unit = Number { places: self.places, ..Number::from(1) };
                readings.extend(
                    Reading::Mod(n).check().map(|base| (1, base.scaled(unit, number(low)))),
                );
            }
        }
        readings
    }

    /// The start and the length of each range that a program might have asked for, after its rarity in bits. The likeliest come first.
    fn ranges(&self) -> Vec<(f64, (f64, f64))> {
        let unit = f64::from(self.is_integer);
        let reach = self.most.abs().max(self.least.abs());
        let power = reach.max(1e-9).log10().floor() as i32;
        let decimal = |digits: f64, power: i32| format!("{digits}e{power}").parse().unwrap_or(1.0);
        // Each end that is round, with the bits by which it is less usual than a power of ten.
        let mut ends = vec![
            (1.0, -4.0),
            (6.0, 0.0),
            (decimal(1.0, power), 0.0),
            (decimal(1.0, power + 1), 0.0),
        ];
        ends.extend([2.0, 5.0].map(|digit| (decimal(digit, power), 2.0)));
        ends.extend(
            [3.0, 4.0, 6.0, 7.0, 8.0, 9.0, 1.5, 2.5].map(|digits| (decimal(digits, power), 4.0)),
        );
        ends.extend(
            [12.0, 26.0, 37.0, 49.0, 52.0, 360.0, 365.0, (reach + unit).log2().ceil().exp2()]
                .map(|end| (end, 3.0)),
        );
        ends.extend(if self.is_integer {
            [(reach, 5.0), (reach + 1.0, 5.0)]
        } else {
            [(core::f64::consts::TAU, 3.0), (core::f64::consts::PI, 4.0)]
        });

        let mut ranges = Vec::new();
        for (end, rarity) in
            ends.into_iter().filter(|&(end, _)| !self.is_integer || end.fract() == 0.0)
        {
            let starts = [
                (0.0, end, 0.0),
                (1.0, end - 1.0 + unit, 3.0 - 2.5 * unit),
                (-end, 2.0 * end + unit, 0.0),
            ];
            let closed = [
                (0.0, end + 1.0, 3.0),
                (-end, 2.0 * end, 2.0),
                (self.least, end + 1.0 - self.least, 6.0),
            ];
            for (low, length, more) in
                starts.into_iter().chain(closed.into_iter().filter(|_| self.is_integer))
            {
                let surprise = self.surprise(low, low + length - unit);
                if surprise < SURPRISE_BITS && length > unit && length < 1e15 {
                    ranges.push((surprise + rarity + more, (low, length)));
                }
            }
        }
        ranges.sort_by(|x, y| x.0.total_cmp(&y.0));
        let mut kept = Vec::<(f64, (f64, f64))>::new();
        for range in ranges {
            kept.extend(
                (kept.len() < RANGES && kept.iter().all(|known| known.1 != range.1))
                    .then_some(range),
            );
        }
        kept
    }
}
