//! The ways in which programs make a float of their generator's values.

use crate::presets::twister_double;
use crate::recover::DynGenerator;

/// How a program makes a float.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum FloatRule {
    /// As the generator's `next_f64`.
    #[default]
    Own,
    /// The top 27 bits of one value, and the top 26 of the next.
    Twister,
    /// The low 24 bits of a value.
    LowBits,
    /// As `Own`, but with a small number for 0.
    R,
    /// libstdc++'s `generate_canonical`: one value of 64 bits or two narrower ones, the first one low. It has the least value.
    Canonical(u32),
    /// The value over the largest one.
    Ratio,
    /// The top 22 bits of a value of 31, less 1.
    Gfortran,
}

impl FloatRule {
    /// The values in a float, if they are at most `max`.
    pub fn steps(self, max: u128) -> u64 {
        match self {
            Self::Twister => 2,
            Self::Canonical(_) if max <= u32::MAX.into() => 2,
            _ => 1,
        }
    }

    /// Which of those values gives the float's leading digits, and the largest that those bits of it can be.
    pub fn leading(self, max: u128) -> (u64, u128) {
        match self {
            Self::Canonical(_) => (self.steps(max) - 1, max),
            Self::LowBits => (0, (1 << 24) - 1),
            _ => (0, max),
        }
    }

    /// Makes a float, or undoes one. Its values are at most `max` once they have dropped so many bits.
    pub fn draw(
        self,
        generator: &mut dyn DynGenerator,
        forward: bool,
        max: u128,
        dropped_bits: u32,
    ) -> f64 {
        let mut values = [0; 2];
        if self != Self::Own && self != Self::R {
            let drawn = &mut values[..self.steps(max) as usize];
            drawn.fill_with(|| (generator.value(forward) >> dropped_bits) as u64);
            if !forward {
                drawn.reverse();
            }
        }
        let [first, second] = values;
        match self {
            Self::Own => generator.float(forward),
            Self::R => generator.float(forward).max(0.5 * 2.328_306_437_080_797e-10),
            Self::Twister => twister_double([first as u32, second as u32]),
            Self::LowBits => (first & 0xFF_FFFF) as f64 / f64::from(1 << 24),
            Self::Canonical(least) => {
                let range = (max + 1 - u128::from(least)) as f64;
                let digit = |value: u64| (value - u64::from(least)) as f64;
                let float = match self.steps(max) {
                    1 => digit(first) / range,
                    _ => (digit(first) + digit(second) * range) / (range * range),
                };
                float.min(1f64.next_down())
            }
            Self::Ratio => first as f64 / max as f64,
            Self::Gfortran => ((first - 1) >> 9) as f64 / f64::from(1 << 22),
        }
    }
}
