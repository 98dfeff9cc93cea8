//! The command `revgen`, and the generators by name, which the Python package shares. Nothing here is a
//! stable Rust API.

#![expect(missing_docs, reason = "items are public only for revgen's other crates")]

mod arguments;
mod draw;
mod export;
pub mod generator;
mod inspect;
mod recover;
pub mod seeds;

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};

use clap::Parser;

use arguments::{Command, OnGenerator};
use generator::{Job, Kind, Source};

/// Any error whose text is fit to show.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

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
        Command::OnGenerator(command) => {
            generator::with(command.generator(), Task { command: &command, out })
                .map_err(Failure::from)
                .flatten()
        }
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

struct Task<'a> {
    command: &'a OnGenerator,
    out: &'a mut dyn Write,
}

impl Job for Task<'_> {
    type Output = Result<(), Failure>;

    fn run<G: Source>(self, kind: Kind, generator: G) -> Self::Output {
        let Self { command, out } = self;
        match command {
            OnGenerator::Inspect { json, .. } => inspect::inspect(&kind, *json, out),
            OnGenerator::Draw(options) => draw::draw(&kind, generator, options, out),
            OnGenerator::Distance { from, to, .. } => {
                let [from, to] = [from, to].map(|text| kind.parse_state(&generator, text));
                Ok(writeln!(out, "{}", from?.distance_to(&to?)?)?)
            }
            OnGenerator::Export(options) => export::export(&kind, options, out),
            OnGenerator::Recover(options) => recover::recover(&kind, &generator, options, out),
        }
    }
}
