//! The families of generators, and how each exposes its state to recovery.

use crate::arithmetic::{Affine, Modulus};

/// The kinds of generator. Each has a folder in `families`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "it is hidden")]
pub enum Family {
    Lcg,
    Xorshift,
    Mrg,
    MersenneTwister,
    Nonlinear,
}

impl Family {
    /// With its article, for a message.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Lcg => "a linear congruential generator",
            Self::Xorshift => "an xorshift generator",
            Self::Mrg => "a multiple recursive generator (MRG)",
            Self::MersenneTwister => "a Mersenne Twister",
            Self::Nonlinear => "a nonlinear generator",
        }
    }
}

/// How a generator's outputs expose its state, which selects the recovery algorithm.
#[derive(Clone, Copy)]
pub enum RecoveryModel {
    /// The part is one number, on which this map acts.
    Affine {
        modulus: Modulus,
        map: Affine,
        state: u128,
    },
    /// The state is the last so many values.
    LastValues(usize),
    Opaque,
}
