//! `revgen presets` and `revgen inspect`.

mod lcg;

use std::io::{self, Write};

use revgen_catalog::Family;
use revgen_catalog::{self as catalog, Failure, GeneratorInfo, PRESETS};
use serde_json::json;

pub fn presets(out: &mut dyn Write) -> Result<(), Failure> {
    writeln!(out, "{:22}{:40}Period", "Name", "From")?;
    for preset in PRESETS {
        let (info, _) = catalog::named(preset)?;
        let name = info.period_name();
        let period = match (info.period.get(), name.parse::<f64>()) {
            (Some(steps), _) if steps.is_power_of_two() => format!("2^{}", steps.ilog2()),
            (_, Ok(steps)) if steps > u32::MAX.into() => format!("about 2^{:.1}", steps.log2()),
            _ => name,
        };
        writeln!(out, "{preset:22}{:40}{period}", info.origin.unwrap_or(""))?;
    }
    writeln!(out, "\n{:22}{:40}Generator", "Program", "Stands for")?;
    for program in catalog::programs() {
        writeln!(out, "{:22}{:40}{}", program.name, program.calls, program.generator)?;
    }
    Ok(())
}

pub fn inspect(info: &GeneratorInfo, json: bool, out: &mut dyn Write) -> Result<(), Failure> {
    let family = match info.family {
        Family::Lcg => return lcg::inspect(info, json, out),
        Family::Xorshift => "xorshift",
        Family::Mrg => "recurrence",
        Family::MersenneTwister => "twister",
        Family::Nonlinear => "nonlinear",
    };
    let verdict =
        format!("None: this is {}, and the spectral test here is for LCGs.", info.family.name());
    if json {
        let each = |way: usize| {
            Vec::from_iter(info.steps.iter().map(|properties| properties.formulas[way]))
        };
        let all = json!({
            "generator": info.name,
            "family": family,
            "forward": each(0),
            "backward": each(1),
            "period": info.period_name(),
            "spectral": null,
            "verdict": verdict,
        });
        return Ok(writeln!(out, "{all:#}")?);
    }
    let mut row = rows(info, out)?;
    for properties in info.steps {
        row("Forward", properties.formulas[0])?;
        row("Backward", properties.formulas[1])?;
    }
    row("Value", &format!("{} bits", info.value_bits))?;
    row("Period", &info.period_name())?;
    Ok(row("Verdict", &verdict)?)
}

/// Writes the first row, and gives a writer of the others.
fn rows(
    info: &GeneratorInfo,
    out: &mut dyn Write,
) -> io::Result<impl FnMut(&str, &str) -> io::Result<()>> {
    let mut row = move |label: &str, text: &str| {
        writeln!(out, "{label:10}{}", text.replace('\n', "\n          "))
    };
    let origin = info.origin.map_or(String::new(), |origin| format!(", from {origin}"));
    row("Generator", &format!("{}{origin}", info.name))?;
    if let Some(program) = &info.program {
        row("Program", &format!("{}: {}", program.name, program.calls))?;
    }
    Ok(row)
}
