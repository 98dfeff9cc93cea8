//! Each preset's `seeded`, for numbers of no particular type.

use revgen::RuntimeLcg;
use revgen::presets::*;
use revgen_theory::BigInt;

use crate::Failure;

pub trait Seeded: Sized {
    fn seeded_by(seed: &[BigInt]) -> Result<Self, Failure>;

    /// From four words of NumPy's `SeedSequence`, for the generators that NumPy has too.
    fn seeded_as_numpy_by(_words: [u64; 4]) -> Option<Self> {
        None
    }
}

impl Seeded for RuntimeLcg {
    fn seeded_by(_: &[BigInt]) -> Result<Self, Failure> {
        Err("only a preset has an original whose seeding can be followed: give the state instead"
            .into())
    }
}

/// `N` numbers from `least` to `most`, as 128 bits of two's complement.
fn numbers<const N: usize>(
    seed: &[BigInt],
    form: &str,
    least: i128,
    most: u128,
) -> Result<[u128; N], Failure> {
    let seed: &[BigInt; N] = seed.try_into().map_err(|_| {
        format!(
            "the count of numbers in the seed is {}, and this preset takes {N}: {form}",
            seed.len()
        )
    })?;
    if let Some(number) =
        seed.iter().find(|&number| !(least.into()..=BigInt::from(most)).contains(number))
    {
        Err(format!("the seed {number} is out of range: this preset takes {least} to {most}"))?;
    }
    Ok(seed.each_ref().map(|number| u128::try_from(number & BigInt::from(u128::MAX)).unwrap_or(0)))
}

/// `$least` is negative where the original's seed is signed, or is commonly given so.
macro_rules! seeds {
    ($($preset:ident([$($name:ident),+]: $word:ty, $least:expr) => $call:expr $(, $numpy:ident)?;)+) => {$(
        impl Seeded for $preset {
            fn seeded_by(seed: &[BigInt]) -> Result<Self, Failure> {
                let form = [$(stringify!($name)),+].join(",");
                let [$($name),+] = numbers(seed, &form, $least.into(), <$word>::MAX.into())?.map(|number| number as $word);
                Ok($call)
            }

            $(fn seeded_as_numpy_by(words: [u64; 4]) -> Option<Self> {
                Some(Self::$numpy(words))
            })?
        }
    )+};
}

seeds! {
    Pcg64Dxsm([seed, stream]: u128, 0) => Self::seeded(seed, stream), from_numpy_words;
    Pcg64([seed, stream]: u128, 0) => Self::seeded(seed, stream), from_numpy_words;
    Pcg32([seed, stream]: u64, 0) => Self::seeded(seed, stream);
    Pcg64Mcg([seed]: u128, 0) => Self::seeded(seed);
    SplitMix64([seed]: u64, i64::MIN) => Self::seeded(seed);
    JavaRandom([seed]: u64, i64::MIN) => Self::seeded(seed.cast_signed());
    Rand48([seed]: u64, i64::MIN) => Self::seeded(seed.cast_signed());
    MinstdRand0([seed]: u64, 0) => Self::seeded(seed);
    MinstdRand([seed]: u64, 0) => Self::seeded(seed);
    MsvcRand([seed]: u32, i32::MIN) => Self::seeded(seed);
    BsdRand([seed]: u32, 0) => Self::seeded(seed);
    Randu([seed]: u32, 0) => Self::try_seeded(seed)?;
    OpenMc([seed]: u64, 0) => Self::seeded(seed);
    Mcnp1([seed]: u64, 0) => Self::try_seeded(seed)?;
    Mcnp2([seed]: u64, 0) => Self::seeded(seed);
    NasRandlc([seed]: u64, 0) => Self::try_seeded(seed)?;
    Dlaran([iseed1, iseed2, iseed3, iseed4]: u16, 0) => Self::try_seeded([iseed1, iseed2, iseed3, iseed4])?;
    Rund([intx, inty]: u16, 0) => Self::seeded([intx, inty]);
    Clcg4([s1, s2, s3, s4]: u32, 0) => Self::seeded([s1, s2, s3, s4]);
    Ecuyer1988([s1, s2]: u32, 0) => Self::seeded([s1, s2]);
    WichmannHill([s1, s2, s3]: u32, i32::MIN) => Self::seeded([s1, s2, s3]);
}
