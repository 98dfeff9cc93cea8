//! Numbers, and the instructions that work on them. None of it knows of generators.

mod affine;
mod elementary;
mod mix;
mod modulus;
mod reducer;
mod rotate;
mod simd;
mod unsigned;
mod wide;

pub use affine::Affine;
pub use elementary::{exp, ln};
pub use mix::{GOLDEN_GAMMA, SPREAD, hash, mix, number};
pub use modulus::{Factor, Modulus, gcd, odd_inverse};
pub use rotate::{rotate_left, rotate_right};
pub use simd::InstructionSet;
pub(crate) use simd::{dispatch, dispatch_up_to, in_scalar_register, limit_for_wide_products};
pub use unsigned::{OfSize, Unsigned};
pub use wide::mul_add_in_pieces;
