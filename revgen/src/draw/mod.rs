//! An engine and an output, put to work: single draws, samples and fills.

pub mod below;
pub mod bytes;
pub mod fill;
pub mod keyed;
pub mod normal;
#[cfg(feature = "rayon")]
pub mod parallel;
pub mod reading;
mod rule;
pub mod sample;
pub mod single;
mod ziggurat;

pub use rule::Rule;
