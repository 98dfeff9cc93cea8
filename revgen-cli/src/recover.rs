//! `revgen recover`.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::ops::ControlFlow;
use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use revgen::catalog::{Failure, Generator, Kind};
use revgen::recover::{MAX_BYTES, Printed, RecoverError};

use crate::arguments::Recover;
use crate::{remark, state};

pub fn recover(
    kind: &Kind,
    generator: &Generator,
    options: &Recover,
    out: &mut dyn Write,
) -> Result<(), Failure> {
    generator.suit_recovery(options.reading)?;
    let printed = Printed::parse(read(options.file.as_deref())?, options.reading)?;

    let style = ProgressStyle::with_template("Searching {wide_bar} {percent}%")?;
    let bar = ProgressBar::new(1000).with_style(style).with_finish(ProgressFinish::AndClear);
    let states = generator.recover(&printed, &mut |done| {
        bar.set_position((done * 1000.0) as u64);
        ControlFlow::Continue(())
    });
    drop(bar);

    let states = states?;
    for found in &states {
        writeln!(out, "{}", state::write(kind, found))?;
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

fn read(path: Option<&Path>) -> Result<Vec<u8>, Failure> {
    let (mut bytes, limit) = (Vec::new(), MAX_BYTES as u64 + 1);
    let Some(path) = path.filter(|&path| path != Path::new("-")) else {
        if io::stdin().is_terminal() {
            remark(format_args!("Type or paste the numbers, and end with Ctrl-D."));
        }
        io::stdin().take(limit).read_to_end(&mut bytes)?;
        return Ok(bytes);
    };
    let unreadable = |error| format!("cannot read {}: {error}", path.display());
    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().is_ok_and(|metadata| metadata.len() >= limit) {
        Err(RecoverError::TooLarge)?;
    }
    file.take(limit).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}
