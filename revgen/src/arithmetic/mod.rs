//! Modular arithmetic and affine maps. All of it is `const`, and none of it knows of generators.

mod affine;
mod modulus;
mod reducer;
mod wide;

pub use affine::Affine;
pub use modulus::{Factor, Modulus, gcd};
pub use wide::mul_add_in_pieces;
