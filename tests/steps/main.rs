//! `#[reversible_step]`: steps that people paste, and what their jumps and distances do.

mod generators;
mod moves;
mod references;
mod syntax;
