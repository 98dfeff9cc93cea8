//! How a program turned its draws into the numbers that it printed.

use core::fmt;
use core::str::FromStr;
use std::format;
use std::string::String;

use super::RecoverError;
use crate::draw::Rule;
use crate::generator::Reversible;
use crate::presets::java_double;

/// What a program printed for each draw. It parses from, and displays as, the names in brackets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reading {
    /// `next`, also as a signed number (`value`).
    #[default]
    Value,
    /// `next_f64` (`float`).
    Float,
    /// `next_f32` (`float32`).
    Float32,
    /// ⌊N · `next_f64`⌋, worked out in `f64`, for N from 1 to 2^53 (`below:N`).
    Below(u64),
    /// `next` modulo N, as in C's `rand() % 6` (`mod:N`).
    Mod(u64),
    /// Java's `nextDouble()`, from two values of 32 bits (`java-double`).
    JavaDouble,
}

/// What a [`Reading`] gives for one draw.
#[derive(Clone, Copy, PartialEq)]
#[expect(missing_docs, reason = "it is hidden")]
pub enum Drawn {
    Whole(u128),
    Double(f64),
    Single(f32),
}

impl Reading {
    pub(super) fn is_float(self) -> bool {
        matches!(self, Self::Float | Self::Float32 | Self::JavaDouble)
    }

    pub(super) fn steps(self) -> usize {
        if self == Self::JavaDouble { 2 } else { 1 }
    }

    fn check(self) -> Result<Self, RecoverError> {
        match self {
            Self::Below(0) | Self::Mod(0) => {
                Err(bad(format!("N must be at least 1, and is 0 in `{self}`")))
            }
            Self::Below(n) if n > 1 << 53 => {
                Err(bad(format!("N is above 2^53 in `{self}`, and a float has 53 bits")))
            }
            _ => Ok(self),
        }
    }

    /// Whether `generator` can be read so.
    pub(crate) fn suit<G: Reversible>(self, generator: &G) -> Result<(), RecoverError> {
        let max = G::Rule::scale_of(&generator.to_engine()).range.max();
        if self.check()? == Self::JavaDouble && max != u32::MAX.into() {
            return Err(bad(format!(
                "`java-double` needs values of 32 bits, and this generator's go up to {max}"
            )));
        }
        Ok(())
    }

    /// Makes or undoes one draw from a generator that this reading [suits](Self::suit).
    #[doc(hidden)]
    #[inline]
    pub fn draw<G: Reversible>(self, generator: &mut G, forward: bool) -> Drawn {
        let mut value = || if forward { generator.next() } else { generator.prev() }.into();
        let float =
            |generator: &mut G| if forward { generator.next_f64() } else { generator.prev_f64() };
        match self {
            Self::Value => Drawn::Whole(value()),
            Self::Mod(n) => Drawn::Whole(value() % u128::from(n)),
            Self::JavaDouble => {
                let (one, other) = (value() as u32, value() as u32);
                Drawn::Double(java_double(if forward { [one, other] } else { [other, one] }))
            }
            Self::Float => Drawn::Double(float(generator)),
            Self::Below(n) => Drawn::Whole(((n as f64 * float(generator)) as u64).into()),
            Self::Float32 => {
                Drawn::Single(if forward { generator.next_f32() } else { generator.prev_f32() })
            }
        }
    }
}

fn bad(cause: String) -> RecoverError {
    RecoverError::BadReading { cause }
}

impl FromStr for Reading {
    type Err = RecoverError;

    fn from_str(text: &str) -> Result<Self, RecoverError> {
        let bound = |text: &str| {
            let numbers =
                revgen_theory::text::integers(text).map_err(|error| bad(format!("{error}")))?;
            let [number] = &numbers[..] else {
                return Err(bad(format!("N must be one number, and is `{text}`")));
            };
            u64::try_from(number)
                .map_err(|_| bad(format!("N must be from 1 to 2^64 − 1, and is {number}")))
        };
        match (text, text.split_once(':')) {
            ("value", _) => Ok(Self::Value),
            ("float", _) => Ok(Self::Float),
            ("float32", _) => Ok(Self::Float32),
            ("java-double", _) => Ok(Self::JavaDouble),
            (_, Some(("below", n))) => Self::Below(bound(n)?).check(),
            (_, Some(("mod", n))) => Self::Mod(bound(n)?).check(),
            _ => Err(bad(format!(
                "`{text}` is no reading: those are `value`, `float`, `float32`, `below:N`, `mod:N` and `java-double`"
            ))),
        }
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value => f.write_str("value"),
            Self::Float => f.write_str("float"),
            Self::Float32 => f.write_str("float32"),
            Self::Below(n) => write!(f, "below:{n}"),
            Self::Mod(n) => write!(f, "mod:{n}"),
            Self::JavaDouble => f.write_str("java-double"),
        }
    }
}

/// A float has the fewest digits that give it back, and is never rounded further.
impl fmt::Display for Drawn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole(number) => number.fmt(f),
            Self::Double(float) => write!(f, "{float:?}"),
            Self::Single(float) => write!(f, "{float:?}"),
        }
    }
}
