//! `full_period` and `min_spectral`.

use super::{Numbers, name};
use crate::numbers::period::{Analysis, Length};
use crate::numbers::spectral::FIRST_DIMENSION;
use crate::numbers::{Map, Ring};
use crate::parse::{Arguments, Spanned};
use crate::{Diagnostic, Result, TokenRange};

/// Why a period is not the longest that its kind of generator can have.
pub struct Shortfall {
    /// Whether `mul` is to blame, and not `add`.
    blames_mul: bool,
    pub cause: String,
    pub help: Vec<String>,
}

pub fn require_full_period(
    request: &TokenRange,
    arguments: &Arguments,
    numbers: &Numbers,
    analysis: Option<&Analysis>,
) -> Result<()> {
    let Some(analysis) = analysis else {
        return Err(Diagnostic::new(
            request,
            format!(
                "the period is unknown: factoring reached its bound on the modulus {}",
                numbers.modulus()
            ),
            "remove `full_period`, or use a modulus up to 2^64, or a power of two",
        ));
    };
    let Some(Shortfall { blames_mul, cause, help }) = shortfall(numbers, analysis) else {
        return Ok(());
    };
    let at_fault = if blames_mul { &arguments.mul } else { &arguments.add };
    Err(Diagnostic {
        place: at_fault.as_ref().map_or(0..0, |given| given.place.clone()),
        cause,
        help,
    })
}

pub fn shortfall(numbers: &Numbers, analysis: &Analysis) -> Option<Shortfall> {
    let Map { mul, add } = numbers.map;
    let period = analysis.period(numbers.map);
    if period == analysis.modulus {
        return None;
    }
    let compared = |longest: &Length| {
        let show = |length: &Length| name(Ring { max: length.max() });
        format!("the period is {}, and could be {}", show(&period), show(longest))
    };

    // Modulo a prime, only a counter reaches every state. Any other map has one that stands still.
    if add == 0 || analysis.is_prime() {
        let largest = analysis.largest_order();
        if period == largest {
            return None;
        }
        let rule = match numbers.ring.is_power_of_two() {
            true if numbers.ring.max > 7 => {
                "`mul` is no primitive root: with no `add` it must be 3 or 5 modulo 8".to_owned()
            }
            _ => format!("`mul` is no primitive root modulo {}", numbers.modulus()),
        };
        let help = vec![numbers.suggest("multiplier", mul, |mul| analysis.has_largest_order(mul))];
        return Some(Shortfall {
            blames_mul: true,
            cause: format!("{}: {rule}", compared(&largest)),
            help,
        });
    }

    let step = analysis.hull_dobell_step();
    let mut help = Vec::new();
    let excess = (mul - 1) % step;
    if excess != 0 {
        let below = mul - excess;
        let above = (mul - excess).checked_add(step).filter(|&n| n <= numbers.ring.max);
        // A multiplier of 1 passes, but makes a mere counter.
        help.push(numbers.name_nearest(
            "multiplier",
            (below > 1 || above.is_none()).then_some(below),
            above,
        ));
    }
    if !numbers.ring.is_unit(add) {
        let also = if help.is_empty() { "" } else { "also, " };
        help.push(
            also.to_owned() + &numbers.suggest("increment", add, |add| numbers.ring.is_unit(add)),
        );
    }
    let condition = if excess != 0 {
        format!(
            "`mul` − 1 to be a multiple of {step} (of each prime in the modulus, and of 4 if the modulus is)"
        )
    } else {
        format!(
            "`add` to share no factor with the modulus, and it shares {}",
            numbers.ring.common_factor(add)
        )
    };
    let cause =
        format!("{}: Hull and Dobell's theorem needs {condition}", compared(&analysis.modulus));
    Some(Shortfall { blames_mul: excess != 0, cause, help })
}

pub fn require_scores(minimum: &Spanned<f64>, scores: &[f64; 7]) -> Result<()> {
    let worst = (FIRST_DIMENSION..).zip(scores).min_by(|x, y| x.1.total_cmp(y.1));
    match worst {
        Some((dimension, score)) if *score < minimum.value => Err(Diagnostic::new(
            &minimum.place,
            format!(
                "the spectral test scores {score:.4} in {dimension} dimensions, below the minimum of {}",
                minimum.value
            ),
            format!(
                "choose another multiplier, or lower `min_spectral`; dimensions 2 to 8 score {scores:.4?}"
            ),
        )),
        _ => Ok(()),
    }
}
