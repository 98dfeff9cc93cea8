//! What a printed number tells of the value behind it, whatever the generator.

use super::programs::FloatRule;
use super::text::LoggedDraw;
use super::{LogSampler, Reading};
use crate::text::Number;

/// No float is further than this from its leading value over the count of values, even in single precision.
const FLOAT_ERROR: f64 = 1.0 / (1 << 21) as f64;

impl LogSampler<'_> {
    /// The reading's scale and offset.
    pub(super) fn scaling(&self) -> [f64; 2] {
        match self.reading {
            Reading::Scaled(scaled) => [scaled.scale, scaled.offset].map(Number::to_f64),
            _ => [1.0, 0.0],
        }
    }

    /// A range that holds the residue, or else the leading value from 0 to `max`, behind a number that the reading has admitted.
    pub(super) fn value_range(&self, number: Number, max: u128) -> [u64; 2] {
        let [least, most] = if self.reading.is_integer() {
            [number.digits as f64; 2]
        } else {
            let [scale, offset] = self.scaling();
            let error =
                (10f64.powi(-number.places) + number.to_f64().abs() * FLOAT_ERROR) / scale.abs();
            [-error, error].map(|error| (number.to_f64() - offset) / scale + error)
        };
        let floats = match self.base {
            Reading::Value | Reading::Mod(_) if self.reading.is_integer() => {
                return [number.digits as u64; 2];
            }
            Reading::Value | Reading::Mod(_) => return [least as u64, most as u64],
            Reading::Below(n) => [least / n as f64, (most + 1.0) / n as f64],
            _ => [least, most],
        };
        let count = max as f64 + 1.0;
        [(floats[0] - FLOAT_ERROR) * count - 2.0, (floats[1] + FLOAT_ERROR) * count + 2.0]
            .map(|end| (end as u64).min(max as u64))
    }

    /// The bits that the numbers tell: chance would give them at most once in 2 to this power.
    pub(super) fn information(&self, numbers: &[LoggedDraw]) -> f64 {
        let values = self.max() as f64 + 1.0;
        let floats = match (self.base, self.conventions.float) {
            (Reading::Float32 | Reading::Ratio, _)
            | (_, FloatRule::Gfortran | FloatRule::LowBits) => 1.0 / FLOAT_ERROR,
            (_, rule) => values.powi(rule.steps(self.max()) as i32).min(2f64.powi(50)),
        };
        // How many different numbers there are, and how far they reach before they are scaled.
        let (outcomes, span) = match self.base {
            Reading::Value => (values, values),
            Reading::Mod(n) => (values.min(n as f64), n as f64),
            Reading::Below(n) => (floats.min(n as f64), n as f64),
            _ => (floats.min(if self.base == Reading::Ratio { values } else { floats }), 1.0),
        };
        // A number can be rounded or cut, and so stands for one and a half units of its last place.
        let printable =
            |number: Number| span * self.scaling()[0].abs() * 10f64.powi(number.places) / 1.5;
        let told = |seen: &LoggedDraw| {
            if self.reading.is_integer() { outcomes } else { outcomes.min(printable(seen.number)) }
        };
        numbers.iter().map(|seen| told(seen).log2().max(0.0)).sum()
    }
}
