//! One printed number, and whether a float could have been printed so.

use core::cmp::Ordering;
use core::fmt;
use std::format;
use std::string::{String, ToString};

/// No float that a generator gives differs from the next only past this many decimals, and with no more
/// the arithmetic below fits in 128 bits.
const MAX_PLACES: i32 = 31;

/// ±`digits` / 10^`places`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Number {
    pub digits: u128,
    pub places: i32,
    pub is_negative: bool,
}

impl Number {
    /// Reads a decimal with any of the exponents `e`, `E`, `d` and `D`, or a hexadecimal integer.
    pub fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
        let is_negative = text.starts_with(['-', '−']);
        if let Some(hex) = unsigned.strip_prefix("0x").or_else(|| unsigned.strip_prefix("0X")) {
            return Some(Self {
                digits: u128::from_str_radix(hex, 16).ok()?,
                places: 0,
                is_negative,
            });
        }
        let bytes = unsigned.as_bytes();
        let end = bytes.iter().position(|byte| matches!(byte, b'e' | b'E' | b'd' | b'D'));
        let exponent = end.map_or(Ok(0), |end| unsigned[end + 1..].parse::<i16>()).ok()?;
        let mut digits = 0u128;
        let mut places = -i32::from(exponent);
        let mut has_point = false;
        let mut has_digit = false;
        for &byte in &bytes[..end.unwrap_or(bytes.len())] {
            match byte {
                b'.' if !has_point => has_point = true,
                b'0'..=b'9' if has_point && places >= MAX_PLACES => {}
                b'0'..=b'9' => {
                    digits = digits.checked_mul(10)?.checked_add((byte - b'0').into())?;
                    places += i32::from(has_point);
                }
                _ => return None,
            }
            has_digit |= byte != b'.';
        }
        if places > MAX_PLACES {
            digits =
                10u128.checked_pow((places - MAX_PLACES) as u32).map_or(0, |scale| digits / scale);
            places = MAX_PLACES;
        }
        has_digit.then_some(Self { digits, places, is_negative })
    }

    pub fn is_from_0_to_1(self) -> bool {
        self.places >= 0
            && self.digits <= 10u128.pow(self.places as u32)
            && (!self.is_negative || self.digits == 0)
    }

    /// The same with no decimals, if it is whole and cannot have been rounded on the way.
    pub fn as_integer(self) -> Option<Self> {
        if self.places == 0 {
            return Some(self);
        }
        let scale = 10u128.pow(self.places.try_into().ok()?);
        let digits = self.digits / scale;
        (digits * scale == self.digits && digits < 1 << 53).then_some(Self {
            digits,
            places: 0,
            ..self
        })
    }

    pub fn to_i128(self) -> Option<i128> {
        let digits = i128::try_from(self.as_integer()?.digits).ok()?;
        Some(if self.is_negative { -digits } else { digits })
    }

    pub fn to_f64(self) -> f64 {
        let size = self.digits as f64 / 10f64.powi(self.places);
        if self.is_negative { -size } else { size }
    }

    /// Without the zeros that may only pad it. One with few decimals is not padded.
    pub fn unpadded(mut self) -> Self {
        while self.places > 3 && self.digits.is_multiple_of(10) {
            (self.digits, self.places) = (self.digits / 10, self.places - 1);
        }
        self
    }

    /// Whether `float` is too small to print as this, could, or is too large. Both are from 0 to 1.
    #[inline]
    pub fn order(self, float: f64, is_single: bool) -> Ordering {
        // In halves of the last place, rounding starts at one below the digits, and cutting ends at two above.
        let mantissa = u128::from(float.to_bits() & ((1 << 52) - 1) | 1 << 52);
        let shift = 1075 - (float.to_bits() >> 52) as u32 - 1 - self.places as u32;
        let halves = (mantissa * 5u128.pow(self.places as u32)).unbounded_shr(shift);
        let order = if halves + 1 < 2 * self.digits {
            Ordering::Less
        } else {
            (halves / 2).max(self.digits).cmp(&self.digits)
        };
        if order.is_ne() && self.names(float, is_single) { Ordering::Equal } else { order }
    }

    /// Some programs print digits that only read back as the float, and are not its nearest.
    fn names(self, float: f64, is_single: bool) -> bool {
        (self.to_f64() - float).abs() <= float * f64::from(f32::EPSILON) && {
            let text = format!("{}e-{}", self.digits, self.places);
            if is_single { text.parse() == Ok(float as f32) } else { text.parse() == Ok(float) }
        }
    }
}

impl From<i128> for Number {
    fn from(whole: i128) -> Self {
        Self { digits: whole.unsigned_abs(), places: 0, is_negative: whole < 0 }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_negative { "-" } else { "" })?;
        match self.places {
            0.. => f.write_str(&with_point(&self.digits.to_string(), self.places)),
            _ => write!(f, "{}e{}", self.digits, -self.places),
        }
    }
}

/// The digits of an integer, with a point before the last `places` of them.
pub fn with_point(whole: &str, places: i32) -> String {
    let (sign, digits) = whole.split_at(whole.starts_with('-').into());
    let digits = format!("{digits:0>width$}", width = places as usize + 1);
    let (before, after) = digits.split_at(digits.len() - places as usize);
    format!("{sign}{before}{}{after}", if places > 0 { "." } else { "" })
}
