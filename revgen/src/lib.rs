//! Reversible pseudorandom number generators (PRNGs): random numbers that run backward.
//!
//! Every draw can be undone, exactly and about as quickly as it was made, so a stochastic simulation
//! can be retraced without storing its noise. These generators are **not for cryptography**.
//!
//! There are LCGs, PCG, xoshiro, MRG32k3a and the Mersenne Twister, each with jump-ahead (skip-ahead) in both
//! directions. Langevin dynamics on top of them has an adjoint that needs no checkpointing.
//!
//! One attribute turns any linear congruential generator (LCG) into one that runs both ways:
//!
//! ```
//! use revgen::prelude::*;
//!
//! #[reversible_lcg(mul = 1029, add = 1731, modulus = 2048)]
//! struct Toy;
//!
//! assert_eq!((Toy::INV_MUL, Toy::INV_ADD), (205, 1497));
//! assert_eq!(Toy::backward(Toy::forward(1)), 1);
//! ```
//!
//! That one repeats after 2,048 steps. For real work, take a preset and seed it:
//!
//! ```
//! use revgen::prelude::*;
//! use revgen::presets::Pcg64Dxsm;
//!
//! let mut rng = Pcg64Dxsm::seed_from_u64(2013);
//! let mut noise = [0.0; 1000];
//! let mut again = [0.0; 1000];
//! rng.fill_next_normal(&mut noise);
//! rng.fill_prev_normal(&mut again);
//!
//! assert_eq!(noise, again);
//! assert_eq!(rng, Pcg64Dxsm::seed_from_u64(2013));
//! ```
//!
//! | To | See |
//! |---|---|
//! | Pick a generator, or replay another program's stream | [`presets`] |
//! | Draw, undo, fill, jump, sample, split streams, measure distances | [`Reversible`] |
//! | Take a generator's numbers at run time | `RuntimeLcg` |
//! | Find the generator, the state and the seed behind a log | the module `recover` |
//! | Run Langevin dynamics both ways, and differentiate it | the module `dynamics` |
//!
//! # Which attribute do I use?
//!
//! | Your generator | As in | Attribute |
//! |---|---|---|
//! | x → a·x + c modulo m | `rand`, `drand48`, MINSTD | [`reversible_lcg`] |
//! | The same, with a function that mixes the state | PCG, SplitMix | [`reversible_lcg`] with an [`Output`] |
//! | Multiply-with-carry: t = a·x + c, split into a new x and a carry c in the base b | Marsaglia's MWC | [`reversible_lcg`] with `mul` = a and `modulus` = a·b − 1, on t: see below |
//! | A sum of earlier numbers modulo m | Lagged Fibonacci, `ran3` | [`reversible_mrg`] |
//! | Several LCGs, or several MRGs, side by side | Wichmann–Hill, MRG32k3a | [`combined_lcg`] |
//! | Shifts, rotations and xors | xorshift, xoshiro, an LFSR | [`reversible_xorshift`], which proves the period |
//! | Any other step on a few words | SFC, JSF, Romu, xorwow, mulberry32, wyrand | [`reversible_step`] |
//!
//! ```
//! use revgen::prelude::*;
//!
//! // z = 36969 * (z & 65535) + (z >> 16), whose value is the low half.
//! #[reversible_lcg(mul = 36969, modulus = 36969 * 65536 - 1, bits = ..16)]
//! struct Mwc;
//!
//! let z = 362436069;
//! assert_eq!(Mwc::forward(z), 36969 * (z & 65535) + (z >> 16));
//! ```
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `std` (default) | AVX2 and AVX-512 chosen at run time, `dynamics`, and the full reach of `distance_to`. Without it the crate is `no_std` and needs no allocator. |
//! | `rand` | `next_sample` and `prev_sample`, for any of rand's distributions |
//! | `rayon` | The `par_fill_…` calls |
//! | `runtime` | `RuntimeLcg` |
//! | `recover` | The module `recover`, and `runtime` |
//! | `serde` | Saving and loading of generators and runs |

#![no_std]

#[cfg(any(feature = "std", test))]
extern crate std;

// The presets are declared as a user would declare them, and the macro's output says `::revgen`.
extern crate self as revgen;

#[cfg(feature = "std")]
pub mod dynamics;
pub mod presets;
#[cfg(feature = "recover")]
pub mod recover;

mod arithmetic;
mod cycle;
mod draw;
mod engine;
mod families;
mod generator;
mod glue;
mod output;
#[cfg(feature = "runtime")]
mod runtime;
#[cfg(feature = "serde")]
mod save;
#[cfg(feature = "recover")]
mod text;

pub use arithmetic::{InstructionSet, Unsigned};
pub use cycle::{DistanceError, Period, StateError};
pub use draw::sample::SampleRng;
pub use generator::{Interleaved, IterNext, IterPrev, Reversible, StreamError};
pub use output::Output;
pub use rand_core;
pub use revgen_macros::{
    combined_lcg, reversible_lcg, reversible_mrg, reversible_step, reversible_xorshift,
};
#[cfg(feature = "runtime")]
pub use runtime::{ParseError, RuntimeLcg};

/// The macros and the traits. It can stand beside `rand::prelude::*`.
pub mod prelude {
    pub use rand_core::{Rng, SeedableRng};

    pub use crate::{
        Output, Reversible, combined_lcg, reversible_lcg, reversible_mrg, reversible_step,
        reversible_xorshift,
    };
}

#[doc(hidden)]
pub mod __private {
    pub use crate::glue::*;
}
