//! From a value to floats, and to the bits of rand_core's words.
//!
//! AVX2 converts only 32-bit integers to floats, so the forms for vector lanes write wider ones into
//! a float's bits. They give what single calls give, by a way that would be slower there.

use crate::arithmetic::Modulus;

const SINGLE_BITS: u32 = 24;
const SINGLE_UNIT: f32 = 1.0 / (1 << SINGLE_BITS) as f32;

/// The range that an output's values are spread over, and what follows from it.
#[derive(Clone, Copy)]
pub struct Scale {
    pub range: Modulus,
    /// Whether the value is a whole `u32` or `u64`, which rand_pcg hands out from the low end.
    whole: bool,
    /// Whether there are 2^31 − 1 values, whose floats need no division.
    pub is_minstd: bool,
    /// How many bits a step gives to a `u64`: a power of two up to 64. A word is made of such pieces,
    /// least significant first.
    pub piece_bits: u32,
}

impl Scale {
    pub const fn new(max: u128) -> Self {
        let range = Modulus::above(max);
        let whole = max == u32::MAX as u128 || max == u64::MAX as u128;
        // The low third of a value is left out: modulo 2^k it has a short period, and modulo
        // anything else it would make some pieces likelier than others.
        let usable = if whole { range.bits() } else { max.saturating_add(1).ilog2() * 2 / 3 };
        let piece_bits = match usable {
            0 => 1,
            64.. => 64,
            _ => 1 << usable.ilog2(),
        };
        Self { range, whole, is_minstd: max == (1 << 31) - 2, piece_bits }
    }

    /// With `high`, a whole `u64` gives its high half to a `u32`.
    pub const fn halved_at(self, high: bool) -> Self {
        Self { whole: self.whole && !high, ..self }
    }

    /// As [`Modulus::unswitch`], for a range that works in the word `W`. It leaves out the shortcuts of
    /// `is_minstd`: with one more case, the compiler gives up on splitting the loop for the others.
    #[cfg(feature = "runtime")]
    #[inline(always)]
    pub fn unswitch<W: crate::arithmetic::Unsigned>(&self, mut work: impl FnMut(&Self)) {
        let scale = *self;
        self.range.unswitch::<W>(
            #[inline(always)]
            |&range| work(&Self { range, is_minstd: false, ..scale }),
        );
    }

    /// This scale, whose range is a power of two that works in the word `W`, in a form that tells the compiler so.
    #[cfg(feature = "runtime")]
    #[inline(always)]
    pub fn as_power_of_two<W: crate::arithmetic::Unsigned>(&self) -> Self {
        Self { range: self.range.as_power_of_two::<W>(), is_minstd: false, ..*self }
    }

    /// The `bits` bits that `value` gives to a word.
    #[inline(always)]
    pub fn piece(&self, value: u128, bits: u32) -> u64 {
        (if self.whole { value } else { self.range.leading_bits(value, bits) }) as u64
    }

    /// The steps that a `u64` takes.
    #[inline(always)]
    pub fn steps_per_key(&self) -> u32 {
        64 >> self.piece_bits.trailing_zeros()
    }

    /// `value` over the number of values, in [0, 1).
    #[inline(always)]
    pub fn float(&self, value: u128) -> f64 {
        let range = &self.range;
        let count = (range.max() as u64).wrapping_add(1) as f64;
        // `unit` times a number below 2^52.
        let scaled = |number: u64, unit: f64| {
            let offset = (1u64 << 52) as f64 * unit;
            f64::from_bits(offset.to_bits() | number) - offset
        };
        match range.bits() {
            ..=31 if range.is_power_of_two() => f64::from(value as i32) * (1.0 / count),
            ..=31 => f64::from(value as i32) / count,
            32..=52 if range.is_power_of_two() => scaled(value as u64, 1.0 / count),
            32..=52 => scaled(value as u64, 1.0) / count,
            53 => value as u64 as f64 / count,
            _ => range.leading_bits(value, 53) as u64 as f64 / (1u64 << 53) as f64,
        }
    }

    /// [`float`](Self::float), for vector lanes.
    #[inline(always)]
    pub fn float_in_lane(&self, value: u128) -> f64 {
        if self.range.is_power_of_two() && self.range.bits() >= 53 {
            fraction_in_lane(self.range.leading_bits(value, 53) as u64)
        } else if self.is_minstd {
            // The quotient's digits are the value's, again and again, and three copies are enough.
            // Rounding twice could err only for a value with a lone 1 or 0, and the tests try those.
            const UNIT: f64 = 1.0 / (1u64 << 31) as f64;
            let value = f64::from(value as i32);
            value * UNIT + value * (UNIT * UNIT * (1.0 + UNIT))
        } else {
            self.float(value)
        }
    }

    /// The `f32` for a float. Rounding a finer float could give 1.0, so that is cut to 24 bits instead.
    #[inline(always)]
    pub fn single(&self, float: f64) -> f32 {
        let single = if self.range.bits() <= SINGLE_BITS {
            float as f32
        } else {
            (float / f64::from(SINGLE_UNIT)) as u32 as f32 * SINGLE_UNIT
        };
        single.min(1.0f32.next_down())
    }

    /// [`single`](Self::single), for vector lanes, which have no saturating cast.
    #[inline(always)]
    pub fn single_in_lane(&self, float: f64) -> f32 {
        /// Adding it rounds to a multiple of the unit, and leaves that multiple in the low bits.
        const OFFSET: f64 = (3u64 << 51) as f64 * SINGLE_UNIT as f64;
        const BELOW_ONE: f32 = 1.0f32.next_down();

        if self.range.bits() <= SINGLE_BITS {
            return if (float as f32) < BELOW_ONE { float as f32 } else { BELOW_ONE };
        }
        let float = if float > 0.0 { float } else { 0.0 };
        let float = if float < BELOW_ONE.into() { float } else { BELOW_ONE.into() };
        // Half a unit less rounds down, once an odd last bit has ruled out a tie.
        let odd = f64::from_bits(float.to_bits() | 1);
        (odd - f64::from(SINGLE_UNIT) / 2.0 + OFFSET).to_bits() as i32 as f32 * SINGLE_UNIT
    }

    /// The `f32` for a value whose float is its share of the range, for vector lanes.
    #[inline(always)]
    pub fn single_of_value(&self, value: u128) -> f32 {
        let range = &self.range;
        if range.is_power_of_two() {
            range.leading_bits(value, SINGLE_BITS) as i32 as f32 * SINGLE_UNIT
        } else if self.is_minstd {
            // The quotient's digits are the value's, again and again. Only one value has 30 ones
            // after the first 24, so that its float is rounded up past them.
            let rounds_up = value as u32 == (1 << 31) - 129;
            ((value as i32 >> 7) + i32::from(rounds_up)) as f32 * SINGLE_UNIT
        } else {
            self.single_in_lane(self.float(value))
        }
    }
}

/// A number below 2^53, over 2^53, for vector lanes.
#[inline(always)]
pub fn fraction_in_lane(number: u64) -> f64 {
    // The floats from 0.5 up are 2^−53 apart until 1, and 2^−52 apart from there. So this is the
    // fraction plus 0.5, or else twice the fraction, and the right one is always the smaller.
    let float = f64::from_bits(0.5f64.to_bits() + number);
    let less = float - 0.5;
    let half = float * 0.5;
    if less < half { less } else { half }
}

#[cfg(test)]
mod tests {
    use super::Scale;

    #[test]
    fn lanes_give_what_single_calls_do_at_the_edges() {
        for max in [(1 << 31) - 2, 2147483562, (1 << 40) - 2, (1 << 53) - 1, u64::MAX.into()] {
            let scale = Scale::new(max);
            let lone_bits = (0..31).flat_map(|bit| [1 << bit, (1 << 31) - 1 - (1 << bit)]);
            let ends = (0..600).flat_map(|gap| [gap, max - gap, max / 2 - 300 + gap]);
            for value in ends.chain(lone_bits.filter(|&value| value <= max)) {
                let float = scale.float(value);
                assert_eq!(scale.float_in_lane(value), float);
                assert_eq!(scale.single_of_value(value), scale.single(float), "{value} of {max}");
            }
        }
        let scale = Scale::new(u64::MAX.into());
        for units in [0, 1, 2, 3, 1 << 23, (1 << 24) - 1, 1 << 24, 1 << 30, -1] {
            let float = f64::from(units) / f64::from(1 << 24);
            for float in [float.next_down(), float, float.next_up()] {
                assert_eq!(scale.single_in_lane(float).to_bits(), scale.single(float).to_bits());
            }
        }
    }
}
