//! Number theory. It runs unoptimised in a user's debug build, so every search counts its steps.

pub mod closest;
mod factor;
mod lattice;
pub mod period;
mod ring;
pub mod spectral;

pub use ring::{Map, Ring};
