//! Well-known generators, with their originals' streams.
//!
//! **For new work, pick [`Pcg64Dxsm`], or [`SplitMix64`] for speed.** The other PCGs are sound too.
//! All the rest are here to replay old results, and have the faults that their pages name.
//!
//! Each page names the version that it follows, and has a table of the calls that agree with it bit
//! for bit. **A call that is not in the table matches no original**, however alike the names:
//! `next_below`, `next_normal`, `next_shuffle` and `next_sample` are always revgen's own.
//!
//! `seeded(…)` does what the original does with any seed of its type, and panics only where the
//! original would stand still. `new(state)` takes the raw state, and `seed_from_u64` gives a
//! well-mixed one.
//!
//! | Preset | A stream from | Value | `seeded` takes |
//! |---|---|---|---|
//! | [`Pcg64Dxsm`], [`Pcg64`] | NumPy, rand_pcg | `u64` | seed and stream |
//! | [`Pcg32`] | rand_pcg, pcg-cpp | `u32` | seed and stream |
//! | [`Pcg64Mcg`], [`SplitMix64`] | rand_pcg, Java | `u64` | a seed |
//! | [`JavaRandom`], [`Rand48`], [`MsvcRand`] | Java, C | `u32` | a seed |
//! | [`MinstdRand0`], [`MinstdRand`] | C++ | `u32` | a seed |
//! | [`BsdRand`], [`Randu`] | GSL | `u32` | a seed |
//! | [`OpenMc`], [`Mcnp1`], [`Mcnp2`], [`NasRandlc`] | OpenMC, MCNP, NAS | `u64` | a seed |
//! | [`Dlaran`] | LAPACK | `u64` | `ISEED` |
//! | [`Rund`] | Hoover and Hoover | `u32` | `[intx, inty]` |
//! | [`Clcg4`], [`Ecuyer1988`], [`WichmannHill`] | ROSS, Boost, R | `u32` | a seed for each part |
//!
//! # From rand_pcg
//!
//! All eight of rand_pcg 0.10's type names are here. Every method of `Rng` and `SeedableRng`, and so
//! of rand's `RngExt`, gives the same results, as do `state`, `stream`, `from_state` and
//! `Pcg64Mcg::new`. Change the import, and then:
//!
//! | In rand_pcg | Here |
//! |---|---|
//! | `new(state, stream)` | `seeded(state, stream)` |
//! | `advance(steps)` | Import [`Reversible`](crate::Reversible). `Pcg32`'s takes a `u128`, not a `u64`. |
//! | `rand_pcg::rand_core` | `revgen::rand_core` |
//! | The feature `serde` | revgen's feature of that name |
//! | A checkpoint in a text format | It loads as it is, and is saved again in revgen's format. |
//! | A checkpoint in a binary format, or one that rand_pcg must read | Mark the field `#[serde(with = "revgen::presets::rand_pcg_format")]`. |
//! | `Debug`, which hides the state | It shows the state. |

mod c;
mod combined;
mod fortran;
mod java;
mod numpy;
mod pcg;
#[cfg(feature = "serde")]
pub mod rand_pcg_format;
mod transport;

pub use c::{BsdRand, MinstdRand, MinstdRand0, MsvcRand, Rand48};
pub use combined::{Clcg4, Ecuyer1988, WichmannHill};
pub use fortran::{Dlaran, NasRandlc, Randu, Rund};
#[cfg(feature = "recover")]
pub(crate) use java::double as java_double;
pub use java::{JavaRandom, SplitMix64};
pub use pcg::{Lcg64Xsh32, Lcg128CmDxsm64, Lcg128Xsl64, Mcg128Xsl64};
pub use pcg::{Pcg32, Pcg64, Pcg64Dxsm, Pcg64Mcg};
pub use transport::{Mcnp1, Mcnp2, OpenMc};

/// Calls the macro `$each` with every preset and where it is from, the recommended ones first.
#[doc(hidden)]
#[macro_export]
macro_rules! __revgen_presets {
    ($each:ident) => {
        $each! {
            Pcg64Dxsm "NumPy's PCG64DXSM, rand_pcg",
            SplitMix64 "Java's SplittableRandom",
            Pcg64 "NumPy's default_rng, rand_pcg, pcg-cpp",
            Pcg64Mcg "rand_pcg",
            Pcg32 "rand_pcg, pcg-cpp",
            JavaRandom "java.util.Random",
            Rand48 "POSIX's drand48 and lrand48",
            MinstdRand0 "C++'s std::minstd_rand0",
            MinstdRand "C++'s std::minstd_rand",
            MsvcRand "Microsoft's rand",
            BsdRand "early BSD's rand, GSL",
            Randu "IBM's RANDU, GSL",
            OpenMc "OpenMC",
            Mcnp1 "MCNP's generator 1",
            Mcnp2 "MCNP's generator 2",
            NasRandlc "the NAS Parallel Benchmarks",
            Dlaran "LAPACK",
            Rund "Hoover and Hoover, arXiv:1305.0961",
            Clcg4 "the ROSS simulator",
            Ecuyer1988 "Boost",
            WichmannHill "R"
        }
    };
}

/// Declares `seeded` for a preset, given the state that its original makes of a seed.
macro_rules! seeded {
    ($(#[$doc:meta])* $preset:ident, |$seed:ident: $type:ty| $state:expr) => {
        impl $preset {
            $(#[$doc])*
            #[inline]
            #[must_use]
            pub const fn seeded($seed: $type) -> Self {
                Self::new($state)
            }
        }
    };
    ($(#[$doc:meta])* $preset:ident, try |$seed:ident: $type:ty| $state:expr) => {
        impl $preset {
            $(#[$doc])*
            ///
            /// # Panics
            /// Where [`try_seeded`](Self::try_seeded) errs.
            #[inline]
            #[must_use]
            #[track_caller]
            pub const fn seeded($seed: $type) -> Self {
                Self::new($state)
            }

            /// [`seeded`](Self::seeded), for a seed that nobody has checked.
            ///
            /// # Errors
            /// If the original would stand still, and give one value for ever.
            #[inline]
            pub const fn try_seeded($seed: $type) -> Result<Self, $crate::StateError> {
                Self::try_new($state)
            }
        }
    };
}

use seeded;
