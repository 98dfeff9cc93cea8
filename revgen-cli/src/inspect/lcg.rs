//! `revgen inspect`, for LCGs.

use std::io::Write;

use revgen::__private::OutputShape;
use revgen_catalog::{Failure, GeneratorInfo};
use revgen_theory::BigInt;
use revgen_theory::lcg::{Declaration, name, shortfall};
use revgen_theory::numbers::period::Analysis;
use revgen_theory::numbers::spectral::{FIRST_DIMENSION, figures_of_merit};
use serde_json::{Value, json};

pub fn inspect(info: &GeneratorInfo, json: bool, out: &mut dyn Write) -> Result<(), Failure> {
    let scores = match &info.parts[..] {
        [part] => Some(figures_of_merit(part.numbers.map, part.numbers.ring)),
        _ => None,
    };
    let verdict = verdict(info, scores.as_ref());
    if json {
        return Ok(writeln!(out, "{:#}", as_json(info, scores, &verdict))?);
    }

    let mut row = super::rows(info, out)?;
    for Declaration { numbers, runtime_add, .. } in &info.parts {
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
    row("Value", &value(info))?;
    row("Period", &info.period.to_string())?;
    row("", &why_not_longer(info))?;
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

fn as_json(info: &GeneratorInfo, scores: Option<[f64; 7]>, verdict: &str) -> Value {
    let each = |number: fn(&Declaration) -> BigInt| {
        Vec::from_iter(info.parts.iter().map(|part| number(part).to_string())).join(",")
    };
    let period = revgen_catalog::period_length(info.period)
        .map_or(info.period.to_string(), |length| length.to_string());
    json!({
        "generator": info.name,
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

fn value(info: &GeneratorInfo) -> String {
    match info.shape {
        OutputShape::Bits(_) if info.parts[0].bits.is_none() => "the state".to_owned(),
        OutputShape::Bits(window) => format!("the state's bits {}..{}", window.low, window.high),
        OutputShape::Ordered(window) => {
            format!("the state's bits {}..{}, with a float of its own", window.low, window.high)
        }
        _ if info.parts.len() > 1 => "a mix of the parts' states".to_owned(),
        _ => "a hash of the state".to_owned(),
    }
}

fn why_not_longer(info: &GeneratorInfo) -> String {
    let [Declaration { numbers, .. }] = &info.parts[..] else {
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

fn verdict(info: &GeneratorInfo, scores: Option<&[f64; 7]>) -> String {
    let mut faults = Vec::new();
    let mut is_poor = false;
    match info.period.get() {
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
        None if info.parts[0].period.is_none() => faults.push("its period is unknown".to_owned()),
        _ => {}
    }
    // A hash hides the lattice and the low bits.
    if let (OutputShape::Bits(window) | OutputShape::Ordered(window), Some(scores)) =
        (info.shape, scores)
    {
        let worst = (FIRST_DIMENSION..).zip(scores).min_by(|x, y| x.1.total_cmp(y.1));
        if let Some((dimension, &score)) = worst.filter(|&(_, &score)| score < 0.6) {
            is_poor |= score < 0.1;
            faults.push(format!(
                "in {dimension} dimensions its points lie on {} planes (score {score:.3})",
                if score < 0.1 { "very few" } else { "rather few" }
            ));
        }
        if window.low < 32 && info.parts[0].numbers.ring.max.trailing_ones() > window.low {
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
