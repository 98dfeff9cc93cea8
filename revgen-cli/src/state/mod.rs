//! States on the command line.

use revgen::catalog::{Failure, Generator, Kind};
use revgen_theory::text;

pub fn read(kind: &Kind, generator: &Generator, text: &str) -> Result<Generator, Failure> {
    kind.at_state(&**generator, &text::integers(text)?)
}

/// As [`read`] takes it.
pub fn write(kind: &Kind, generator: &Generator) -> String {
    Vec::from_iter(kind.state_numbers(&**generator).iter().map(u128::to_string)).join(",")
}
