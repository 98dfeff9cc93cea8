//! Well-known generators, each giving its original's stream bit for bit.
//!
//! **For new work, pick [`Pcg64Dxsm`], or [`SplitMix64`] for speed.** [`Pcg64`] and [`Pcg32`] are
//! sound too. All the others are here to replay old results, and have the faults that their pages name.
//!
//! `seeded(…)` seeds a preset as its original does. `new(state)` takes the raw state, and
//! `seed_from_u64` gives a well-mixed one.
//!
//! | Preset | A stream from | Value | `seeded` takes |
//! |---|---|---|---|
//! | [`Pcg64Dxsm`], [`Pcg64`] | NumPy, rand_pcg, pcg-cpp | `u64` | seed and stream |
//! | [`Pcg32`] | rand_pcg, pcg-cpp | `u32` | seed and stream |
//! | [`SplitMix64`] | Java | `u64` | the state |
//! | [`JavaRandom`], [`Rand48`] | Java, C | `u32` | a seed |
//! | [`MinstdRand0`], [`MinstdRand`] | C++ | `u32` | a seed |
//! | [`MsvcRand`], [`BsdRand`], [`Randu`] | C, Fortran | `u32` | the state |
//! | [`OpenMc`], [`Mcnp1`], [`Mcnp2`], [`NasRandlc`] | OpenMC, MCNP, NAS | `u64` | the state |
//! | [`Dlaran`] | LAPACK | `u64` | `ISEED` |
//! | [`Rund`] | Hoover and Hoover | `u32` | `[intx, inty]` |
//! | [`Clcg4`], [`Ecuyer1988`], [`WichmannHill`] | ROSS, Boost, R | `u32` | the parts' states |
//!
//! To move from rand_pcg, change the import. The streams are the same through every method of `Rng`
//! and `SeedableRng`. Its `new(state, stream)` is `seeded(state, stream)` here.

mod c;
mod combined;
mod fortran;
mod java;
mod pcg;
mod transport;

pub use c::{BsdRand, MinstdRand, MinstdRand0, MsvcRand, Rand48};
pub use combined::{Clcg4, Ecuyer1988, WichmannHill};
pub use fortran::{Dlaran, NasRandlc, Randu, Rund};
pub use java::{JavaRandom, SplitMix64};
pub use pcg::{Pcg32, Pcg64, Pcg64Dxsm};
pub use transport::{Mcnp1, Mcnp2, OpenMc};

/// `seeded`, for a preset whose original takes the state as its seed.
macro_rules! seeded_by_state {
    ($($preset:ident($state:ty)),+) => {$(
        impl $preset {
            /// Starts from `state`, as the original does.
            ///
            /// # Panics
            /// As [`new`](Self::new) does.
            #[inline]
            #[must_use]
            #[track_caller]
            pub const fn seeded(state: $state) -> Self {
                Self::new(state)
            }
        }
    )+};
}

use seeded_by_state;
