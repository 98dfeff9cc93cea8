//! `revgen recover` and `revgen identify`.

use std::io::Write;
use std::ops::ControlFlow;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use revgen::recover::{Explanation, MAX_BYTES, Printed, RecoverError, Selection};
use revgen_catalog::{Failure, Generator, GeneratorInfo, Request, State, with_commas};
use serde_json::{Value, json};

use crate::arguments::{LogOptions, Recover};
use crate::{input, remark};

pub fn recover(
    info: &GeneratorInfo,
    generator: &Generator,
    options: &Recover,
    out: &mut dyn Write,
) -> Result<(), Failure> {
    let Recover { reading, every, ref log, .. } = *options;
    let printed = || {
        let (text, selection) = read(log)?;
        Ok(Printed::select(text, reading, &selection)?)
    };
    let request = Request { info, reading, every, seeds: log.seeds.clone() };
    let found = generator.recover(request, printed, &mut progress_bar()?)?;
    for state in &found.states {
        // A seed can choose an increment too.
        let has_own_increment = increment(state) != increment(generator);
        let numbers = if has_own_increment {
            state.state().with_increment()
        } else {
            state.state().numbers()
        };
        writeln!(out, "{}", with_commas(&numbers))?;
    }
    out.flush()?;
    remarks(&found.notes, &found.warnings);
    Ok(())
}

fn increment(generator: &Generator) -> Option<u128> {
    if let State::Lcg(lcg) = generator.state() { lcg.increment } else { None }
}

pub fn identify(log: &LogOptions, is_json: bool, out: &mut dyn Write) -> Result<(), Failure> {
    let (text, selection) = read(log)?;
    let found =
        revgen_catalog::identify(&text, &selection, log.seeds.clone(), &mut progress_bar()?);
    if is_json {
        let list = Value::from_iter(found.iter().flatten().map(as_json));
        writeln!(out, "{list:#}")?;
    } else {
        found.iter().flatten().try_for_each(|explanation| describe(explanation, out))?;
    }
    out.flush()?;
    let best = &found?[0];
    remarks(&best.notes, &best.warnings);
    Ok(())
}

fn as_json(found: &Explanation) -> Value {
    json!({
        "generator": found.generator,
        "reading": found.reading.to_string(),
        "every": found.every,
        "state": with_commas(&found.state),
        "seed": found.seed.as_deref().map(with_commas),
        "spare_bits": (found.spare_bits * 10.0).round() / 10.0,
    })
}

/// In words, and as the command that prints the numbers again.
fn describe(found: &Explanation, out: &mut dyn Write) -> std::io::Result<()> {
    let Explanation { generator, reading, every, spare_bits, .. } = found;
    let seed = found.seed.as_deref().map(|seed| format!(", from the seed {}", with_commas(seed)));
    let (steps, flag) = match every {
        1 => Default::default(),
        _ => (format!(" of one step in {every}"), format!(" --every {every}")),
    };
    writeln!(
        out,
        "{generator}, read as {reading}{steps}{}: {spare_bits:.0} bits to spare",
        seed.unwrap_or_default()
    )?;
    let quoted =
        |word: &str| if word.contains([' ', '*']) { format!("\"{word}\"") } else { word.into() };
    let generator = quoted(generator);
    let reading = quoted(&reading.to_string());
    let start = match (&found.seed, found.steps_after_seed) {
        (Some(seed), Some(0)) => format!("--seed {}", with_commas(seed)),
        (Some(seed), Some(steps)) => format!("--seed {} --skip {steps}", with_commas(seed)),
        _ => format!("--state {}", with_commas(&found.state)),
    };
    writeln!(out, "  revgen draw {generator} {start} --as {reading}{flag}")
}

fn read(log: &LogOptions) -> Result<(Vec<u8>, Selection), Failure> {
    let mut selection = Selection::default();
    (selection.column, selection.lines) = (log.column.clone(), log.lines.clone());
    Ok((input(log.file.as_deref(), MAX_BYTES)?.ok_or(RecoverError::TooLarge)?, selection))
}

/// It shows only on a terminal, and goes when it is dropped.
fn progress_bar() -> Result<impl FnMut(f64) -> ControlFlow<()>, Failure> {
    let style = ProgressStyle::with_template("Searching {wide_bar} {percent}%")?;
    let bar = ProgressBar::new(1000).with_style(style).with_finish(ProgressFinish::AndClear);
    Ok(move |done: f64| {
        bar.set_position((done * 1000.0) as u64);
        ControlFlow::Continue(())
    })
}

fn remarks(notes: &[String], warnings: &[String]) {
    notes.iter().for_each(|note| remark(format_args!("note: {note}")));
    warnings.iter().for_each(|warning| remark(format_args!("warning: {warning}")));
}
