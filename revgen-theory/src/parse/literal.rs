//! One number, as Rust, C, Java or Fortran spells it.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use crate::{Diagnostic, Result, TokenRange};

/// The numbered kinds that Fortran compilers have.
const KINDS: [&str; 5] = ["1", "2", "4", "8", "16"];

/// The value of `text`, and a doubt if another language would read another.
pub fn read(text: &str, place: &TokenRange) -> Result<(BigInt, Option<Diagnostic>)> {
    // C and C++ group digits with apostrophes.
    let lower = text.to_ascii_lowercase().replace('\'', "");
    let (radix, body) = match lower.split_at_checked(2) {
        Some(("0x", body)) => (16, body),
        Some(("0o", body)) => (8, body),
        Some(("0b", body)) => (2, body),
        _ => (10, &lower[..]),
    };
    let (digits, suffix) = split_digits(body, radix);
    let not_a_number = || {
        let help = "write an integer, such as `16807`, `0x5DEECE66D` or `10**9`";
        Diagnostic::new(place, format!("expected a number, found `{text}`"), help)
    };
    let value = integer(digits, radix).filter(|_| !text.starts_with('\''));
    let value = value.ok_or_else(not_a_number)?;

    let is_c = is_c_suffix(suffix);
    let is_rust =
        matches!(suffix.strip_prefix(['u', 'i']), Some("8" | "16" | "32" | "64" | "128" | "size"));
    if suffix.is_empty() || is_c || is_rust {
        let octal = integer(digits, 8).filter(|_| radix == 10 && digits.starts_with('0'));
        return Ok(match octal {
            // Only C and Java have these suffixes, and in both a leading 0 means octal.
            Some(octal) if is_c => (octal, None),
            Some(octal) if octal != value => {
                let cause = format!(
                    "`{text}` is {value} in Rust and Fortran, but {octal} in C and Java, where it is octal"
                );
                let help = format!(
                    "write `0o{octal:o}` for the octal number, or `{value}` for the decimal one"
                );
                (value, Some(Diagnostic::new(place, cause, help)))
            }
            _ if radix == 10 && suffix.is_empty() => {
                let warning = numbered_kind(text, &value, place);
                (value, warning)
            }
            _ => (value, None),
        });
    }
    if radix == 16
        && let Some(Ok(twos @ ..=1024)) = suffix.strip_prefix('p').map(str::parse::<u32>)
    {
        return Ok((value << twos, None));
    }
    if digits.ends_with('_')
        && is_kind_name(suffix)
        && !suffix.starts_with("f32")
        && !suffix.starts_with("f64")
    {
        return Ok((value, None));
    }
    match Float::read(&lower).filter(|_| radix == 10) {
        Some(float) => float.exact(text, place).map(|value| (value, None)),
        None => Err(Diagnostic::new(
            place,
            format!("`{text}` ends in no suffix that Rust, C, Java or Fortran has"),
            "remove the suffix",
        )),
    }
}

fn split_digits(text: &str, radix: u32) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_digit(radix) && c != '_').unwrap_or(text.len()))
}

fn integer(digits: &str, radix: u32) -> Option<BigInt> {
    BigInt::parse_bytes(digits.replace('_', "").as_bytes(), radix)
}

fn is_c_suffix(suffix: &str) -> bool {
    matches!(suffix, "u" | "l" | "ul" | "lu" | "ll" | "ull" | "llu" | "ui64")
}

/// A kind such as `int64` or `dp`, and not an exponent.
fn is_kind_name(text: &str) -> bool {
    let is_exponent = text.strip_prefix('e').is_some_and(|rest| rest.parse::<u32>().is_ok());
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !is_exponent
}

fn numbered_kind(text: &str, value: &BigInt, place: &TokenRange) -> Option<Diagnostic> {
    let (number, kind) = text.split_once('_').filter(|(_, kind)| KINDS.contains(kind))?;
    Some(Diagnostic::new(
        place,
        format!(
            "`{text}` is {value} in Rust and Java, but {number} in Fortran, where `_{kind}` is a kind suffix"
        ),
        format!("write `{number}` or `{value}`, whichever is meant"),
    ))
}

/// `digits` × 10^`tens`, in a type with `precision` significant bits.
struct Float {
    digits: BigInt,
    tens: i64,
    precision: u64,
}

impl Float {
    fn read(text: &str) -> Option<Self> {
        // No integer has a last decimal of 4 or 8, so after a point that is a kind.
        let (text, kind) = match text.split_once('_') {
            Some((number, kind)) if KINDS.contains(&kind) || is_kind_name(kind) => (number, kind),
            _ => (text, ""),
        };
        let (whole, rest) = split_digits(text, 10);
        let (fraction, rest) =
            rest.strip_prefix('.').map_or(("", rest), |rest| split_digits(rest, 10));
        let (exponent, suffix) = match rest.strip_prefix(['e', 'd']) {
            Some(signed) if !signed.is_empty() => {
                let suffix = split_digits(signed.trim_start_matches(['+', '-']), 10).1;
                (signed[..signed.len() - suffix.len()].parse::<i32>().ok()?, suffix)
            }
            _ => (0, rest),
        };
        let precision = match (suffix, kind) {
            ("f" | "f32", "") | ("", "4" | "sp" | "f32" | "real32") => 24,
            ("" | "d" | "l" | "f64", _) => 53,
            _ => return None,
        };
        let tens = i64::from(exponent) - fraction.replace('_', "").len() as i64;
        Some(Self { digits: integer(&format!("{whole}{fraction}"), 10)?, tens, precision })
    }

    fn exact(self, text: &str, place: &TokenRange) -> Result<BigInt> {
        // Past this, a number is neither whole nor exact, so its true size does not matter.
        let scale = BigInt::from(10).pow(self.tens.unsigned_abs().min(4096) as u32);
        let (value, rest) = if self.tens < 0 {
            self.digits.div_rem(&scale)
        } else {
            (self.digits * scale, BigInt::ZERO)
        };
        let cause = if !rest.is_zero() {
            "is not an integer, and the parameters are exact integers"
        } else if value.bits() - value.trailing_zeros().unwrap_or(0) > self.precision {
            "is too large for its float type to hold exactly, so a program would round it"
        } else {
            return Ok(value);
        };
        let help = "write all the digits of the integer, or a power such as `10**30`";
        Err(Diagnostic::new(place, format!("`{text}` {cause}"), help))
    }
}
