//! Output formats: how a program turned its draws into the numbers that it printed.

use core::fmt;
use core::str::FromStr;
use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

use super::RecoverError;
use crate::text::Number;

/// An output format: the function of each draw that a program printed, such as a float or a die. It parses from, and displays as, the names in brackets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reading {
    /// `next`, also as a signed number (`value`).
    #[default]
    Value,
    /// `next_f64` (`float`).
    Float,
    /// `next_f32`, or in a log also `next_f64` rounded to single precision (`float32`).
    Float32,
    /// ⌊N · `next_f64`⌋, worked out in `f64`, for N from 1 to 2^53 (`below:N`).
    Below(u64),
    /// `next` modulo N, as in C's `rand() % 6` (`mod:N`).
    Mod(u64),
    /// Java's `nextDouble()`, from two values of 32 bits (`java-double`).
    JavaDouble,
    /// Java's `nextInt(N)`, which now and then draws again (`java-int:N`).
    JavaInt(u64),
    /// Java's `nextLong()`, from two values of 32 bits (`java-long`).
    JavaLong,
    /// C's `mrand48()` (`mrand48`).
    Mrand48,
    /// `next` over the largest value, as in C's `rand() / (double)RAND_MAX` (`ratio`).
    Ratio,
    /// Another reading, times a number and then plus one (`mod:6+1`, `float*10`, `float*2-1`). Parse it.
    Scaled(Scaled),
}

/// What [`Reading::Scaled`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scaled {
    /// The other reading's place in [`READINGS`], and its N.
    entry: (usize, u64),
    pub(super) scale: Number,
    pub(super) offset: Number,
}

type NamedReading = (&'static str, fn(u64) -> Reading);

const READINGS: [NamedReading; 10] = [
    ("value", |_| Reading::Value),
    ("float", |_| Reading::Float),
    ("float32", |_| Reading::Float32),
    ("ratio", |_| Reading::Ratio),
    ("below:N", Reading::Below),
    ("mod:N", Reading::Mod),
    ("java-int:N", Reading::JavaInt),
    ("java-long", |_| Reading::JavaLong),
    ("java-double", |_| Reading::JavaDouble),
    ("mrand48", |_| Reading::Mrand48),
];

impl Reading {
    /// Without any scale or offset.
    pub(super) fn base(self) -> Self {
        match self {
            Self::Scaled(Scaled { entry: (place, n), .. }) => READINGS[place].1(n),
            _ => self,
        }
    }

    pub(super) fn bound(self) -> Option<u64> {
        match self.base() {
            Self::Below(n) | Self::Mod(n) | Self::JavaInt(n) => Some(n),
            _ => None,
        }
    }

    fn entry(self) -> (usize, u64) {
        let n = self.bound().unwrap_or(0);
        (READINGS.iter().position(|(_, make)| make(n) == self.base()).unwrap_or(0), n)
    }

    pub(super) fn scaled(self, scale: Number, offset: Number) -> Self {
        let is_plain = scale.to_f64() == 1.0 && offset.digits == 0;
        if is_plain { self } else { Self::Scaled(Scaled { entry: self.entry(), scale, offset }) }
    }

    /// Whether it prints integers alone.
    pub(super) fn is_integer(self) -> bool {
        match self {
            Self::Float | Self::Float32 | Self::Ratio | Self::JavaDouble => false,
            Self::Scaled(Scaled { scale, offset, .. }) => {
                self.base().is_integer() && scale.to_i128().and(offset.to_i128()).is_some()
            }
            _ => true,
        }
    }

    /// Whether it is none of Java's calls, nor `mrand48`.
    pub(super) fn is_general(self) -> bool {
        !matches!(self.base(), Self::JavaInt(_) | Self::JavaLong | Self::JavaDouble | Self::Mrand48)
    }

    pub(super) fn steps(self) -> u64 {
        if matches!(self.base(), Self::JavaDouble | Self::JavaLong) { 2 } else { 1 }
    }

    pub(super) fn check(self) -> Result<Self, RecoverError> {
        let cause = match self.base() {
            _ if self.bound() == Some(0) => format!("N must be at least 1, and is 0 in `{self}`"),
            Self::Below(n) if n > 1 << 53 => {
                format!("N is above 2^53 in `{self}`, and a float has 53 bits")
            }
            Self::JavaInt(n) if n >> 31 != 0 => {
                format!("N is above 2^31 − 1 in `{self}`, and Java takes no more")
            }
            _ => return Ok(self),
        };
        Err(bad(cause))
    }
}

pub(super) fn bad(cause: String) -> RecoverError {
    RecoverError::BadReading { cause }
}

fn bound(text: &str) -> Result<u64, RecoverError> {
    let numbers = revgen_theory::text::integers(text).map_err(|error| bad(error.to_string()))?;
    let [number] = &numbers[..] else {
        return Err(bad(format!("N must be one number, and is `{text}`")));
    };
    u64::try_from(number).map_err(|_| bad(format!("N must be from 1 to 2^64 − 1, and is {number}")))
}

/// Splits off N from the scale and offset after it.
///
/// In `mod:2^31-1` all of it is N, and in `mod:(2^8)+1` the brackets end it. But `(2^8)-1` and C's
/// `(1<<8)+1` are also how programs write a single number, so those are refused.
fn split_bound(text: &str) -> Result<(&str, &str), RecoverError> {
    let has_power = ["^", "**", "<<"].iter().any(|power| text.contains(power));
    let end = match text.rfind(')') {
        Some(bracket) => Some(bracket + 1),
        None if has_power => None,
        None => text.match_indices(['*', '+', '-']).map(|(end, _)| end).find(|&end| end > 0),
    };
    let (digits, after) = text.split_at(end.unwrap_or(text.len()));
    let is_ambiguous = after.trim_start().starts_with('-') || text.contains("<<");
    if has_power && is_ambiguous && !after.trim().is_empty() {
        return Err(bad(format!(
            "`{text}` is ambiguous: `{after}` could be part of N, or act on each number. Write \
             `({text})` for the first, or `{}{after}` for the second",
            bound(digits)?
        )));
    }
    Ok((digits, after))
}

/// What follows the name and its N.
fn scale_and_offset(text: &str) -> Option<(Number, Number)> {
    let number = |text: &str| {
        let number = Number::parse(&text.replace(' ', ""))?;
        (number.to_f64().abs() < 1e38).then_some(number)
    };
    let offset = |text: &str| match text.trim().chars().next() {
        None => Some(Number::from(0)),
        Some('+' | '-') => number(text),
        _ => None,
    };
    let Some(text) = text.trim().strip_prefix('*') else {
        return Some((Number::from(1), offset(text)?));
    };
    let mut ends = text.match_indices(['+', '-']).map(|(place, _)| place).chain([text.len()]);
    ends.find_map(|end| number(&text[..end]).filter(|x| x.digits != 0).zip(offset(&text[end..])))
}

impl FromStr for Reading {
    type Err = RecoverError;

    fn from_str(text: &str) -> Result<Self, RecoverError> {
        let mut named = READINGS.iter().filter_map(|&(name, make)| {
            let rest = text.strip_prefix(name.trim_end_matches('N'))?;
            let takes_n = name.ends_with('N');
            (takes_n || !rest.starts_with(char::is_alphanumeric)).then_some((takes_n, make, rest))
        });
        let Some((takes_n, make, mut rest)) = named.next_back() else {
            let names = Vec::from_iter(READINGS.map(|(name, _)| name)).join("`, `");
            return Err(bad(format!("`{text}` is not an output format: those are `{names}`")));
        };
        let mut n = 0;
        if takes_n {
            let (digits, after) = split_bound(rest)?;
            n = bound(digits)?;
            rest = after;
        }
        let (scale, offset) = scale_and_offset(rest).ok_or_else(|| {
            bad(format!(
                "`{rest}` in `{text}` is no `*SCALE` and `+OFFSET`, as in `float*2-1`; the scale cannot be 0"
            ))
        })?;
        make(n).scaled(scale, offset).check()
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (place, n) = self.entry();
        f.write_str(&READINGS[place].0.replace('N', &n.to_string()))?;
        if let Self::Scaled(Scaled { scale, offset, .. }) = self {
            if scale.to_f64() != 1.0 {
                write!(f, "*{scale}")?;
            }
            if offset.digits != 0 {
                write!(f, "{}{offset}", if offset.is_negative { "" } else { "+" })?;
            }
        }
        Ok(())
    }
}
