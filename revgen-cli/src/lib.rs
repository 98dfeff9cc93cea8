//! The command `revgen`, which the Python package carries too. Nothing here is a stable Rust API.

mod arguments;
mod draw;
mod export;
mod input;
mod inspect;
mod recover;
mod state;

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};

use clap::Parser;
use revgen_catalog::{self as catalog, Failure};

use arguments::{Command, OnGenerator};
use input::{input, one_number};

/// Runs a whole command line, and returns the exit code.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let command = match Command::try_parse_from(arguments) {
        Ok(command) => command,
        Err(error) => {
            let _ = error.print();
            return error.exit_code() as u8;
        }
    };
    let out = &mut BufWriter::new(io::stdout().lock());
    let outcome = match command {
        Command::Presets => inspect::presets(out),
        Command::Identify { log, json } => recover::identify(&log, json, out),
        Command::OnGenerator(command) => on_generator(&command, out),
    };
    let is_closed_pipe = |error: &Failure| {
        error
            .downcast_ref::<io::Error>()
            .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    };
    match outcome.and_then(|()| Ok(out.flush()?)) {
        Err(error) if !is_closed_pipe(&error) => {
            remark(format_args!("error: {error}"));
            1
        }
        _ => 0,
    }
}

/// Unlike `eprintln!`, it does not panic if standard error is closed.
fn remark(text: std::fmt::Arguments) {
    let _ = writeln!(io::stderr(), "{text}");
}

fn on_generator(command: &OnGenerator, out: &mut dyn Write) -> Result<(), Failure> {
    let (info, generator) = &catalog::named_or_program(command.generator())?;
    match command {
        OnGenerator::Inspect { json, .. } => inspect::inspect(info, *json, out),
        OnGenerator::Draw(options) => draw::draw(info, generator, options, out),
        OnGenerator::Distance { from, to, .. } => state::distance(info, generator, [from, to], out),
        OnGenerator::Jump { state, steps, .. } => state::jump(info, generator, state, steps, out),
        OnGenerator::Export(options) => export::export(info, options, out),
        OnGenerator::Recover(options) => recover::recover(info, generator, options, out),
    }
}
