//! `revgen recover`.

use std::io::Write;
use std::ops::ControlFlow;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use revgen::catalog::{Failure, Generator, Kind};
use revgen::recover::{MAX_BYTES, Printed, RecoverError};

use crate::arguments::Recover;
use crate::{input, remark, state};

pub fn recover(
    kind: &Kind,
    generator: &Generator,
    options: &Recover,
    out: &mut dyn Write,
) -> Result<(), Failure> {
    generator.suit_recovery(options.reading)?;
    let text = input(options.file.as_deref(), MAX_BYTES)?.ok_or(RecoverError::TooLarge)?;
    let printed = Printed::parse(text, options.reading)?;

    let style = ProgressStyle::with_template("Searching {wide_bar} {percent}%")?;
    let bar = ProgressBar::new(1000).with_style(style).with_finish(ProgressFinish::AndClear);
    let states = generator.recover(&printed, &mut |done| {
        bar.set_position((done * 1000.0) as u64);
        ControlFlow::Continue(())
    });
    drop(bar);

    let states = states?;
    for found in &states {
        writeln!(out, "{}", state::with_commas(&kind.state_numbers(&**found)))?;
    }
    out.flush()?;
    if printed.first_line() > 1 {
        remark(format_args!("note: the numbers start on line {}", printed.first_line()));
    }
    if states.len() > 1 {
        remark(format_args!("note: each of these {} states gives the numbers", states.len()));
    }
    Ok(())
}
