//! A draw as it is printed, and whether it could have been printed as some number.

use core::cmp::Ordering;
use std::format;
use std::string::{String, ToString};

use revgen_theory::BigInt;

use super::Reading;
use super::reading::Scaled;
use crate::text::Number;

/// What a reading gives for one draw, before any scale and offset.
#[derive(Clone, Copy, PartialEq)]
#[expect(missing_docs, reason = "it is hidden")]
pub enum DrawnNumber {
    Integer(u128),
    Signed(i64),
    Double(f64),
    /// A program may have worked it out in single precision.
    Ratio(f64),
    Single {
        cut: f32,
        rounded: f32,
    },
}

impl DrawnNumber {
    fn to_f64(self) -> f64 {
        match self {
            Self::Integer(number) => number as f64,
            Self::Signed(number) => number as f64,
            Self::Double(float) | Self::Ratio(float) => float,
            Self::Single { cut, .. } => cut.into(),
        }
    }
}

impl Reading {
    /// A float has the fewest digits that give it back, and is never rounded further.
    #[doc(hidden)]
    #[must_use]
    pub fn show(self, drawn: DrawnNumber) -> String {
        let Self::Scaled(Scaled { scale, offset, .. }) = self else {
            return match drawn {
                DrawnNumber::Integer(number) => number.to_string(),
                DrawnNumber::Signed(number) => number.to_string(),
                DrawnNumber::Single { cut, .. } => format!("{cut:?}"),
                _ => format!("{:?}", drawn.to_f64()),
            };
        };
        let whole = match drawn {
            DrawnNumber::Integer(number) => BigInt::from(number),
            DrawnNumber::Signed(number) => BigInt::from(number),
            DrawnNumber::Single { cut, .. } => {
                return format!("{:?}", cut * scale.to_f64() as f32 + offset.to_f64() as f32);
            }
            _ => return format!("{:?}", drawn.to_f64() * scale.to_f64() + offset.to_f64()),
        };
        let places = scale.places.max(offset.places).max(0);
        let exact = |number: Number| {
            let digits = BigInt::from(10).pow((places - number.places) as u32) * number.digits;
            if number.is_negative { -digits } else { digits }
        };
        crate::text::with_point(&(whole * exact(scale) + exact(offset)).to_string(), places)
    }

    /// The least and the most that it gives, before any scale and offset, for values up to `max`.
    fn ends(self, max: u128) -> (i128, u128) {
        match self.base() {
            Self::Value => (0, max),
            Self::JavaLong => (i64::MIN.into(), i64::MAX as u128),
            Self::Mrand48 => (i32::MIN.into(), i32::MAX as u128),
            base => (0, base.bound().map_or(1, |n| u128::from(n) - 1)),
        }
    }

    /// `number` as [`order`](Self::order) takes it, or why values up to `max` cannot give it. `None` is any generator.
    pub(super) fn admit(self, number: Number, max: Option<u128>) -> Result<Number, String> {
        let (least, most) = self.ends(max.unwrap_or(u128::MAX));
        let (scale, offset) = match self {
            Self::Scaled(Scaled { scale, offset, .. }) => (scale, offset),
            _ if self.is_integer() => (Number::from(1), Number::from(0)),
            _ if number.is_from_0_to_1() => return Ok(number),
            _ => {
                return Err(format!(
                    "`{number}` is not from 0 to 1, as the reading `{self}` needs"
                ));
            }
        };
        let ends = || [least as f64, most as f64].map(|end| end * scale.to_f64() + offset.to_f64());
        let outside = || {
            let [low, high] = match self {
                Self::Scaled(_) => ends().map(|end| end.to_string()),
                _ => [least.to_string(), most.to_string()],
            };
            format!(
                "no state gives {number}: read as `{self}`, the numbers are from {low} to {high}"
            )
        };
        if !self.is_integer() {
            let [one, other] = ends();
            let room = 10f64.powi(-number.places);
            let is_inside =
                (one.min(other) - room..one.max(other) + room).contains(&number.to_f64());
            return is_inside.then_some(number).ok_or_else(outside);
        }

        let mut whole = number.as_integer().ok_or_else(|| match number.is_from_0_to_1() {
            true => format!("`{number}` is not an integer, as the reading `{self}` needs; try `float`"),
            false => format!("`{number}` is not an integer, or may have lost digits; the reading `{self}` needs them all"),
        })?;
        if let (Self::Scaled(_), Some(scale), Some(offset)) =
            (self, scale.to_i128(), offset.to_i128())
        {
            let shifted = whole.to_i128().and_then(|whole| whole.checked_sub(offset));
            let multiple = shifted.filter(|shifted| shifted.checked_rem(scale) == Some(0));
            whole = Number::from(multiple.ok_or_else(outside)? / scale);
        }
        let can_be_signed = self == Self::Value
            && [8, 16, 32, 64, 128].contains(&most.trailing_ones())
            && most.count_ones() == most.trailing_ones();
        match whole {
            Number { digits: 0, .. } => Ok(Number::from(0)),
            Number { digits, is_negative: false, .. } if digits <= most => Ok(whole),
            Number { digits, is_negative: true, .. } if digits <= least.unsigned_abs() => Ok(whole),
            Number { digits, is_negative: true, .. } if can_be_signed && digits - 1 <= most / 2 => {
                Ok(Number { digits: most - (digits - 1), is_negative: false, ..whole })
            }
            _ => Err(outside()),
        }
    }

    /// Whether `drawn` is too small to print as `number`, could, or is too large.
    #[inline]
    pub(super) fn order(self, number: Number, drawn: DrawnNumber) -> Ordering {
        let either = |first: Ordering, second: Ordering| if first.is_eq() { first } else { second };
        match (drawn, self) {
            (_, Self::Scaled(scaled)) if !self.is_integer() => scaled.order(number, drawn),
            (DrawnNumber::Integer(whole), _) => whole.cmp(&number.digits),
            (DrawnNumber::Signed(whole), _) => Some(i128::from(whole)).cmp(&number.to_i128()),
            (DrawnNumber::Double(float), _) => number.order(float, false),
            (DrawnNumber::Ratio(float), _) => {
                either(number.order((float as f32).into(), true), number.order(float, false))
            }
            (DrawnNumber::Single { cut, rounded }, _) => {
                either(number.order(cut.into(), true), number.order(rounded.into(), true))
            }
        }
    }
}

impl Scaled {
    /// Programs scale in more than one way, so their last bits are left open.
    fn order(self, number: Number, drawn: DrawnNumber) -> Ordering {
        let scale = self.scale.to_f64();
        let unit = 10f64.powi(-number.places);
        let product = drawn.to_f64() * scale;
        let result = product + self.offset.to_f64();
        let single = (scale.abs() + result.abs()) * f64::from(f32::EPSILON);
        let double = (product.abs() + result.abs()) * f64::EPSILON * 2.0;
        let (room, cut) = match drawn {
            DrawnNumber::Integer(_) | DrawnNumber::Signed(_) => (double, unit / 2.0),
            DrawnNumber::Single { .. } => (single, unit),
            DrawnNumber::Ratio(_) if single < unit => (single, unit),
            _ => (double, unit),
        };
        let (below, above) = if number.is_negative { (cut, unit / 2.0) } else { (unit / 2.0, cut) };
        let gap = result - number.to_f64();
        let order = (gap > above + room).cmp(&(gap < -below - room));
        if scale < 0.0 { order.reverse() } else { order }
    }
}
