//! Well-known generators, each giving its original's stream bit for bit.
//!
//! **For new work, pick [`Pcg64Dxsm`], or [`SplitMix64`] for speed.** [`Pcg64`] and [`Pcg32`] are
//! sound too. All the others are here to replay old results, and have the faults that their pages name.
//!
//! `seeded(…)` seeds a preset as its original does. `new(state)` takes the raw state, and
//! `seed_from_u64` gives a well-mixed one.
//!
//! | A stream from | Preset |
//! |---|---|
//! | NumPy, rand_pcg, pcg-cpp | [`Pcg64Dxsm`], [`Pcg64`], [`Pcg32`] |
//! | Java | [`JavaRandom`], [`SplitMix64`] |
//! | C | [`Rand48`], [`MsvcRand`], [`BsdRand`] |
//! | C++ | [`MinstdRand0`], [`MinstdRand`], [`Ecuyer1988`] |
//! | OpenMC, MCNP | [`OpenMc`], [`Mcnp1`], [`Mcnp2`] |
//! | Fortran codes | [`Dlaran`], [`NasRandlc`], [`Randu`], [`Rund`] |
//! | ROSS, R | [`Clcg4`], [`WichmannHill`] |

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
