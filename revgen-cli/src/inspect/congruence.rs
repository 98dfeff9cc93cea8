//! `revgen inspect`, for congruences.

use std::io::Write;

use revgen::__private::Form;
use revgen::catalog::{Failure, Kind};
use revgen_theory::BigInt;
use revgen_theory::check::{Declaration, name, shortfall};
use revgen_theory::numbers::period::Analysis;
use revgen_theory::numbers::spectral::{FIRST_DIMENSION, figures_of_merit};
use serde_json::{Value, json};

pub fn inspect(kind: &Kind, json: bool, out: &mut dyn Write) -> Result<(), Failure> {
    let scores = match &kind.parts[..] {
        [part] => Some(figures_of_merit(part.numbers.map, part.numbers.ring)),
        _ => None,
    };
    let verdict = verdict(kind, scores.as_ref());
    if json {
        return Ok(writeln!(out, "{:#}", as_json(kind, scores, &verdict))?);
    }

    let mut row = super::rows(kind, out)?;
    for Declaration { numbers, runtime_add, .. } in &kind.parts {
        row("Forward", &numbers.formula(numbers.map))?;
        row("Backward", &numbers.formula(numbers.inverse))?;
        if let Some(words) = numbers.words {
            let [mul, add] =
                [numbers.inverse.mul, numbers.inverse.add].map(|number| numbers.show(number));
            row(
                "",
                &format!(
                    "in {words} words of base {}, least significant first: mul = {mul}, add = {add}",
                    name(numbers.base)
                ),
            )?;
        }
        if *runtime_add {
            row("", "That increment is the default. Each stream has its own.")?;
        }
    }
    row("Value", &value(kind))?;
    row("Period", &kind.period.to_string())?;
    row("", &why_not_longer(kind))?;
    if let Some(scores) = scores {
        row(
            "Spectral",
            &format!(
                "{} in dimensions 2 to 8; 1 is ideal",
                scores.map(|score| format!("{score:.3}")).join(" ")
            ),
        )?;
    }
    Ok(row("Verdict", &verdict)?)
}

fn as_json(kind: &Kind, scores: Option<[f64; 7]>, verdict: &str) -> Value {
    let each = |number: fn(&Declaration) -> BigInt| {
        Vec::from_iter(kind.parts.iter().map(|part| number(part).to_string())).join(",")
    };
    let period = kind.period.length().map_or(kind.period.to_string(), |length| length.to_string());
    json!({
        "generator": kind.spelling,
        "family": "congruence",
        "mul": each(|part| part.numbers.map.mul.into()),
        "add": each(|part| part.numbers.map.add.into()),
        "modulus": each(|part| part.numbers.ring.modulus().into()),
        "inv_mul": each(|part| part.numbers.inverse.mul.into()),
        "inv_add": each(|part| part.numbers.inverse.add.into()),
        "period": period,
        "spectral": scores,
        "verdict": verdict,
    })
}

fn value(kind: &Kind) -> String {
    match kind.form {
        Form::Bits(_) if kind.parts[0].bits.is_none() => "the state".to_owned(),
        Form::Bits(window) => format!("the state's bits {}..{}", window.low, window.high),
        Form::Ordered(window) => {
            format!("the state's bits {}..{}, with a float of its own", window.low, window.high)
        }
        _ if kind.parts.len() > 1 => "a mix of the parts' states".to_owned(),
        _ => "a hash of the state".to_owned(),
    }
}

fn why_not_longer(kind: &Kind) -> String {
    let [Declaration { numbers, .. }] = &kind.parts[..] else {
        return "That is the least common multiple of the parts' periods.".to_owned();
    };
    let Some(analysis) = Analysis::of(numbers.ring) else {
        return "Factoring reached its bound on this modulus.".to_owned();
    };
    match shortfall(numbers, &analysis) {
        Some(shortfall) => {
            format!("Not the longest: {}; {}.", shortfall.cause, shortfall.help.join("; "))
        }
        None if analysis.period(numbers.map) == analysis.modulus => {
            "It visits every state.".to_owned()
        }
        None if analysis.is_prime() => {
            "It visits every state but one, which never moves.".to_owned()
        }
        None => "No multiplier does better with this modulus and no `add`.".to_owned(),
    }
}

fn verdict(kind: &Kind, scores: Option<&[f64; 7]>) -> String {
    let (mut faults, mut is_poor) = (Vec::new(), false);
    match kind.period.get() {
        Some(steps) if steps >> 60 == 0 => {
            is_poor = steps >> 40 == 0;
            faults.push(
                if is_poor {
                    "a program uses up its period in minutes at most"
                } else {
                    "its period is short for a large run"
                }
                .to_owned(),
            );
        }
        None if kind.parts[0].period.is_none() => faults.push("its period is unknown".to_owned()),
        _ => {}
    }
    // A hash hides the lattice and the low bits.
    if let (Form::Bits(window) | Form::Ordered(window), Some(scores)) = (kind.form, scores) {
        let worst = (FIRST_DIMENSION..).zip(scores).min_by(|x, y| x.1.total_cmp(y.1));
        if let Some((dimension, &score)) = worst.filter(|&(_, &score)| score < 0.6) {
            is_poor |= score < 0.1;
            faults.push(format!(
                "in {dimension} dimensions its points lie on {} planes (score {score:.3})",
                if score < 0.1 { "very few" } else { "rather few" }
            ));
        }
        if window.low < 32 && kind.parts[0].numbers.ring.max.trailing_ones() > window.low {
            faults.push(format!(
                "the value's lowest bit repeats within {} steps",
                2u64 << window.low
            ));
        }
    }
    match (&faults[..], is_poor) {
        ([], _) => {
            "Good: these checks find no fault. They do not replace a test battery.".to_owned()
        }
        (_, false) => format!("Weak: {}. For new work take Pcg64Dxsm.", faults.join("; ")),
        (_, true) => format!("Poor: {}. Use it only to replay old results.", faults.join("; ")),
    }
}
