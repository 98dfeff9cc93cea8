//! Number theory. It runs unoptimised in a user's debug build, so every search counts its steps.

#[cfg(any(feature = "macros", test))]
pub mod binary;
pub mod closest;
pub(crate) mod factor;
mod lattice;
#[cfg(any(feature = "macros", test))]
pub mod order;
pub mod period;
mod ring;
pub mod spectral;
pub mod walk;

pub use ring::{Map, Ring};
