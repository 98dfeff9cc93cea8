//! Well-known generators, with their originals' streams.
//!
//! **For new work, pick [`Pcg64Dxsm`], or [`SplitMix64`] for speed.** The other PCGs, the xoshiros, [`Sfc64`] and
//! [`Mrg32k3a`] are sound too. All the rest are here to replay old results, and have the faults that their pages name.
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
//! | [`Xoshiro256PlusPlus`], [`Xoshiro256StarStar`], [`Xoroshiro128PlusPlus`], [`Xoroshiro128Plus`] | rand_xoshiro, Java | `u64` | a seed |
//! | [`Sfc64`] | PractRand, NumPy | `u64` | a seed |
//! | [`Mt19937`], [`Mt19937_64`] | C++, Python, NumPy, PyTorch, R | `u32`, `u64` | a seed |
//! | [`Mrg32k3a`], [`Xorshift128`] | R, rand_xorshift | `u32` | the state's words |
//! | [`GlibcRandom`], [`JavaRandom`], [`Rand48`], [`MsvcRand`] | Java, C | `u32` | a seed |
//! | [`DotNetRandom`], [`VbRnd`], [`DelphiRandom`] | .NET, Visual Basic, Delphi, Turbo Pascal | `u32` | a seed |
//! | [`MinstdRand0`], [`MinstdRand`] | C++ | `u32` | a seed |
//! | [`BsdRand`], [`Randu`] | GSL | `u32` | a seed |
//! | [`OpenMc`], [`Mcnp1`], [`Mcnp2`], [`NasRandlc`] | OpenMC, MCNP, NAS | `u64` | a seed |
//! | [`Ranmar`] | Marsaglia and Zaman, LAMMPS | `u32` | `ij` and `kl` |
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
mod desktop;
mod dotnet;
mod fortran;
mod java;
mod mrg;
mod numpy;
mod pcg;
#[cfg(feature = "serde")]
pub mod rand_pcg_format;
mod ranmar;
mod sfc;
mod transport;
mod twister;
mod xorshift;

#[cfg(feature = "recover")]
pub(crate) use java::{bounded as java_bounded, double as java_double, long as java_long};
pub use pcg::{Lcg64Xsh32, Lcg128CmDxsm64, Lcg128Xsl64, Mcg128Xsl64};
#[cfg(feature = "recover")]
pub(crate) use twister::{Narrow, Wide, double as twister_double};

/// Calls the macro `$each` with every preset, the recommended ones first.
///
/// A line has its module, where it is from, and how the command and Python seed it: the seed's numbers, their type,
/// the least of them, and the call. That least is negative where the original's seed is signed, or is commonly given so.
/// Last comes the call for the words of a `SeedSequence`, if NumPy has this generator.
#[doc(hidden)]
#[macro_export]
macro_rules! __revgen_presets {
    ($each:ident) => {
        $each! {
            pcg::Pcg64Dxsm "NumPy's PCG64DXSM, rand_pcg" ([seed, stream]: u128, 0 => Self::seeded(seed, stream), from_numpy_words);
            java::SplitMix64 "Java's SplittableRandom" ([seed]: u64, i64::MIN => Self::seeded(seed));
            pcg::Pcg64 "NumPy's default_rng, rand_pcg, pcg-cpp" ([seed, stream]: u128, 0 => Self::seeded(seed, stream), from_numpy_words);
            pcg::Pcg64Mcg "rand_pcg" ([seed]: u128, 0 => Self::seeded(seed));
            pcg::Pcg32 "rand_pcg, pcg-cpp" ([seed, stream]: u64, 0 => Self::seeded(seed, stream));
            xorshift::Xoshiro256PlusPlus "rand_xoshiro, Java" ([seed]: u64, 0 => Self::seeded(seed));
            xorshift::Xoshiro256StarStar "rand_xoshiro" ([seed]: u64, 0 => Self::seeded(seed));
            xorshift::Xoroshiro128PlusPlus "rand_xoshiro, Java" ([seed]: u64, 0 => Self::seeded(seed));
            xorshift::Xoroshiro128Plus "rand_xoshiro" ([seed]: u64, 0 => Self::seeded(seed));
            mrg::Mrg32k3a "R's L'Ecuyer-CMRG" ([x1, x2, x3, y1, y2, y3]: u32, i32::MIN => Self::try_seeded([x1, x2, x3, y1, y2, y3])?);
            twister::Mt19937 "C++, Python, NumPy, PyTorch, R" ([seed]: u32, 0 => Self::seeded(seed), from_numpy_words);
            twister::Mt19937_64 "C++'s std::mt19937_64" ([seed]: u64, 0 => Self::seeded(seed));
            xorshift::Xorshift128 "Marsaglia, rand_xorshift" ([x, y, z, w]: u32, 0 => Self::seeded([x, y, z, w]));
            mrg::GlibcRandom "glibc's rand and random" ([seed]: u32, i32::MIN => Self::seeded(seed));
            java::JavaRandom "java.util.Random" ([seed]: u64, i64::MIN => Self::seeded(seed.cast_signed()));
            c::Rand48 "POSIX's drand48 and lrand48" ([seed]: u64, i64::MIN => Self::seeded(seed.cast_signed()));
            c::MinstdRand0 "C++'s std::minstd_rand0" ([seed]: u64, 0 => Self::seeded(seed));
            c::MinstdRand "C++'s std::minstd_rand" ([seed]: u64, 0 => Self::seeded(seed));
            c::MsvcRand "Microsoft's rand" ([seed]: u32, i32::MIN => Self::seeded(seed));
            c::BsdRand "early BSD's rand, GSL" ([seed]: u32, 0 => Self::seeded(seed));
            desktop::VbRnd "Visual Basic's Rnd" ([seed]: u64, i64::MIN => Self::seeded(seed.cast_signed()));
            desktop::DelphiRandom "Delphi's and Turbo Pascal's Random" ([seed]: u32, i32::MIN => Self::seeded(seed));
            fortran::Randu "IBM's RANDU, GSL" ([seed]: u32, 0 => Self::try_seeded(seed)?);
            transport::OpenMc "OpenMC" ([seed]: u64, 0 => Self::seeded(seed));
            transport::Mcnp1 "MCNP's generator 1" ([seed]: u64, 0 => Self::try_seeded(seed)?);
            transport::Mcnp2 "MCNP's generator 2" ([seed]: u64, 0 => Self::seeded(seed));
            fortran::NasRandlc "the NAS Parallel Benchmarks" ([seed]: u64, 0 => Self::try_seeded(seed)?);
            fortran::Dlaran "LAPACK" ([iseed1, iseed2, iseed3, iseed4]: u16, 0 => Self::try_seeded([iseed1, iseed2, iseed3, iseed4])?);
            fortran::Rund "Hoover and Hoover, arXiv:1305.0961" ([intx, inty]: u16, 0 => Self::seeded([intx, inty]));
            combined::Clcg4 "the ROSS simulator" ([s1, s2, s3, s4]: u32, 0 => Self::seeded([s1, s2, s3, s4]));
            combined::Ecuyer1988 "Boost" ([s1, s2]: u32, 0 => Self::seeded([s1, s2]));
            combined::WichmannHill "R" ([s1, s2, s3]: u32, i32::MIN => Self::seeded([s1, s2, s3]));
            sfc::Sfc64 "PractRand, NumPy's SFC64" ([seed]: u64, 0 => Self::seeded(seed), from_numpy_words);
            ranmar::Ranmar "Marsaglia and Zaman, LAMMPS" ([ij, kl]: u32, 0 => Self::try_seeded(ij, kl)?);
            dotnet::DotNetRandom ".NET's System.Random" ([seed]: i32, i32::MIN => Self::seeded(seed));
        }
    };
}

macro_rules! export {
    ($($module:ident::$name:ident $origin:literal $seeding:tt;)+) => {
        $(pub use $module::$name;)+
    };
}

__revgen_presets!(export);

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

/// Implements the traits that an attribute would, for a struct whose one field is an engine that no attribute declares.
macro_rules! engine_generator {
    ($preset:ident: $value:ty, $engine:ty, $output:ty) => {
        impl $crate::Reversible for $preset {
            type Value = $value;
            type Engine = $engine;
            type OutputRule = $output;

            #[inline]
            fn to_engine(&self) -> Self::Engine {
                self.0.clone()
            }

            #[inline(always)]
            fn drive<T>(&mut self, work: impl FnOnce(&mut Self::Engine) -> T) -> T {
                work(&mut self.0)
            }
        }

        impl $crate::generator::FromEngine for $preset {
            #[inline]
            fn from_engine(engine: Self::Engine) -> Self {
                Self(engine)
            }
        }

        impl rand_core::TryRng for $preset {
            type Error = core::convert::Infallible;

            $crate::__revgen_rng_methods!();
        }

        /// The seed is hashed into a state, as by no original.
        impl rand_core::SeedableRng for $preset {
            type Seed = [u8; 32];

            #[inline]
            fn from_seed(seed: [u8; 32]) -> Self {
                $crate::generator::seed::from_seed(&seed)
            }
        }

        $crate::__revgen_serde!(Serialize for $preset);
        $crate::__revgen_serde!(Deserialize for $preset);
    };
}

use engine_generator;
