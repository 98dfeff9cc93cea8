//! Combines an engine with an output function, for single draws, samples and fills.

pub mod below;
pub mod bytes;
pub mod conversion;
pub mod fill;
pub mod keyed;
pub mod normal;
#[cfg(feature = "rayon")]
pub mod parallel;
mod rule;
pub mod sample;
pub mod single;
mod ziggurat;

pub use rule::OutputRule;
