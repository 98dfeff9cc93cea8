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

pub use draws::Fill;
pub use generator::Generator;
pub use info::{GeneratorInfo, named};
pub use moves::period_length;
pub use revgen::__private::{Failure, Family, PRESETS, State};

/// Writes numbers as the command takes a state or a seed.
pub fn with_commas(numbers: &[impl ToString]) -> String {
    Vec::from_iter(numbers.iter().map(ToString::to_string)).join(",")
}
