//! `full_period` and `min_spectral`.

use proc_macro2::Ident;
use syn::Result;

use super::{Numbers, name};
use crate::mistake;
use crate::parse::{Arguments, Given};
use crate::theory::period::{Analysis, Length};
use crate::theory::spectral::FIRST_DIMENSION;
use crate::theory::{Map, Ring};

pub fn require_full_period(
    request: &Ident,
    arguments: &Arguments,
    numbers: &Numbers,
    analysis: Option<&Analysis>,
) -> Result<()> {
    let Some(analysis) = analysis else {
        return Err(mistake(
            request,
            format!(
                "the period is unknown: factoring reached its bound on the modulus {}",
                numbers.modulus()
            ),
            "remove `full_period`, or use a modulus up to 2^64, or a power of two",
        ));
    };
    let (Map { mul, add }, period) = (numbers.map, analysis.period(numbers.map));
    if period == analysis.modulus {
        return Ok(());
    }
    let shortfall = |longest: &Length| {
        let show = |length: &Length| name(Ring { max: length.max() });
        format!("the period is {}, and could be {}", show(&period), show(longest))
    };

    // Modulo a prime, only a counter reaches every state. Any other map has one that stands still.
    if add == 0 || analysis.is_prime() {
        let largest = analysis.largest_order();
        if period == largest {
            return Ok(());
        }
        let rule = match numbers.ring.is_power_of_two() {
            true if numbers.ring.max > 7 => {
                "`mul` is no primitive root: with no `add` it must be 3 or 5 modulo 8".to_owned()
            }
            _ => format!("`mul` is no primitive root modulo {}", numbers.modulus()),
        };
        let help = numbers.suggest("multiplier", mul, |mul| analysis.has_largest_order(mul));
        return Err(mistake(&arguments.mul, format!("{}: {rule}", shortfall(&largest)), help));
    }

    let shortfall = shortfall(&analysis.modulus);
    let step = analysis.hull_dobell_step();
    let mut help = Vec::new();
    let excess = (mul - 1) % step;
    if excess != 0 {
        let (below, above) =
            (mul - excess, (mul - excess).checked_add(step).filter(|&n| n <= numbers.ring.max));
        // A multiplier of 1 passes, but makes a mere counter.
        help.push(numbers.name_nearest(
            "multiplier",
            (below > 1 || above.is_none()).then_some(below),
            above,
        ));
    }
    if !numbers.ring.is_unit(add) {
        help.push(numbers.suggest("increment", add, |add| numbers.ring.is_unit(add)));
    }
    let (guilty, condition) = if excess != 0 {
        (
            &arguments.mul,
            format!(
                "`mul` − 1 to be a multiple of {step} (of each prime in the modulus, and of 4 if the modulus is)"
            ),
        )
    } else {
        (
            &arguments.add,
            format!(
                "`add` to share no factor with the modulus, and it shares {}",
                numbers.ring.common_factor(add)
            ),
        )
    };
    Err(mistake(
        guilty,
        format!("{shortfall}: Hull and Dobell's theorem needs {condition}"),
        help.join("\nhelp: also, "),
    ))
}

pub fn require_scores(minimum: &Given<f64>, scores: &[f64; 7]) -> Result<()> {
    let worst = (FIRST_DIMENSION..).zip(scores).min_by(|x, y| x.1.total_cmp(y.1));
    match worst {
        Some((dimension, score)) if *score < minimum.value => Err(mistake(
            minimum,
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
