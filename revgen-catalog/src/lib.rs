//! Any of revgen's generators by its name, behind one type. Depend on `revgen` instead: the crates pin each
//! other's version, and nothing here is stable.
//!
//! The command and the Python package share this crate, so each preset's fills are compiled once, and no
//! Rust user compiles them at all. `erased` has the few calls that must be compiled for each preset, and
//! [`Generator`] builds all the others on those.

mod draws;
mod erased;
mod generator;
mod info;
mod moves;
mod recover;

use std::ops::{ControlFlow, Range};

use revgen::recover::{
    Explanation, RecoverError, Selection, identify_among_seeds, identify_with_progress,
};

pub use draws::Fill;
pub use generator::Generator;
pub use info::{GeneratorInfo, named, named_or_program, programs};
pub use moves::period_length;
pub use recover::{Recovered, Request};
pub use revgen::__private::{Failure, Family, PRESETS, State};

/// `identify_with_progress`, compiled here, where it shares each preset's code with [`Generator`].
pub fn identify(
    log: &[u8],
    selection: &Selection,
    seeds: Option<Range<i128>>,
    progress: &mut dyn FnMut(f64) -> ControlFlow<()>,
) -> Result<Vec<Explanation>, RecoverError> {
    match seeds {
        Some(seeds) => identify_among_seeds(log, selection, seeds, progress),
        None => identify_with_progress(log, selection, progress),
    }
}

/// Writes numbers as the command takes a state or a seed.
pub fn with_commas(numbers: &[impl ToString]) -> String {
    Vec::from_iter(numbers.iter().map(ToString::to_string)).join(",")
}
