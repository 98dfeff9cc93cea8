//! `revgen presets` and `revgen inspect`.

mod congruence;

use std::io::{self, Write};

use revgen::__private::Family;
use revgen::catalog::{self, Failure, Kind, PRESETS};
use serde_json::json;

pub fn presets(out: &mut dyn Write) -> Result<(), Failure> {
    writeln!(out, "{:22}{:40}Period", "Name", "From")?;
    for preset in PRESETS {
        let (kind, _) = catalog::named(preset)?;
        let name = kind.period_name();
        let period = match (kind.period.get(), name.parse::<f64>()) {
            (Some(steps), _) if steps.is_power_of_two() => format!("2^{}", steps.ilog2()),
            (_, Ok(steps)) if steps > u32::MAX.into() => format!("about 2^{:.1}", steps.log2()),
            _ => name,
        };
        writeln!(out, "{preset:22}{:40}{period}", kind.origin.unwrap_or(""))?;
    }
    Ok(())
}

pub fn inspect(kind: &Kind, json: bool, out: &mut dyn Write) -> Result<(), Failure> {
    let family = match kind.family {
        Family::Congruence => return congruence::inspect(kind, json, out),
        Family::Xorshift => "xorshift",
        Family::Recurrence => "recurrence",
        Family::Twister => "twister",
    };
    let verdict = format!(
        "None: this is {}, and the spectral test here is for congruences.",
        kind.family.name()
    );
    if json {
        let each = |way: usize| Vec::from_iter(kind.steps.iter().map(|facts| facts.formulas[way]));
        let all = json!({
            "generator": kind.spelling,
            "family": family,
            "forward": each(0),
            "backward": each(1),
            "period": kind.period_name(),
            "spectral": null,
            "verdict": verdict,
        });
        return Ok(writeln!(out, "{all:#}")?);
    }
    let mut row = rows(kind, out)?;
    for facts in kind.steps {
        row("Forward", facts.formulas[0])?;
        row("Backward", facts.formulas[1])?;
    }
    row("Value", &format!("{} bits", kind.value_bits))?;
    row("Period", &kind.period_name())?;
    Ok(row("Verdict", &verdict)?)
}

/// Writes the first row, and gives a writer of the others.
fn rows(kind: &Kind, out: &mut dyn Write) -> io::Result<impl FnMut(&str, &str) -> io::Result<()>> {
    let mut row = move |label: &str, text: &str| {
        writeln!(out, "{label:10}{}", text.replace('\n', "\n          "))
    };
    let origin = kind.origin.map_or(String::new(), |origin| format!(", from {origin}"));
    row("Generator", &format!("{}{origin}", kind.spelling))?;
    Ok(row)
}
