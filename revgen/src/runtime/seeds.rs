//! Each preset's `seeded`, for numbers of no particular type.

use std::format;

use revgen_theory::BigInt;

use super::RuntimeLcg;

/// Any error whose text is fit to show.
pub type Failure = std::boxed::Box<dyn core::error::Error + Send + Sync>;

/// A preset's `seeded`, for a seed that comes as a list of integers.
pub trait Seeded: Sized {
    /// The least seed and the most, if a seed is one number.
    const SINGLE_SEEDS: Option<(i128, u128)> = None;

    /// `seeded`, of as many of these bits as a seed of one number has. `None` if the generator would stand still.
    fn seeded_by_bits(_bits: u128) -> Option<Self> {
        None
    }

    /// Checks the count and the range of the seed's numbers, and calls `seeded`.
    fn seeded_by(seed: &[BigInt]) -> Result<Self, Failure>;

    /// From the first words of NumPy's `SeedSequence`, if NumPy has this generator too and they are enough.
    fn seeded_as_numpy_by(_words: &[u64]) -> Option<Self> {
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

macro_rules! seeds {
    ($($module:ident::$preset:ident $origin:literal ([$($name:ident),+]: $word:ty, $least:expr => $call:expr $(, $numpy:ident)?);)+) => {$(
        impl Seeded for crate::presets::$preset {
            const SINGLE_SEEDS: Option<(i128, u128)> = match [$(stringify!($name)),+].len() {
                1 => Some(($least as i128, <$word>::MAX as u128)),
                _ => None,
            };

            #[inline]
            fn seeded_by_bits(bits: u128) -> Option<Self> {
                $(let $name = bits as $word;)+
                let seeded = || Ok::<_, crate::cycle::StateError>($call);
                seeded().ok()
            }

            #[inline]
            fn seeded_by(seed: &[BigInt]) -> Result<Self, Failure> {
                let form = [$(stringify!($name)),+].join(",");
                let [$($name),+] = numbers(seed, &form, $least.into(), <$word>::MAX as u128)?.map(|number| number as $word);
                Ok($call)
            }

            $(#[inline]
            fn seeded_as_numpy_by(words: &[u64]) -> Option<Self> {
                words.first_chunk().copied().map(Self::$numpy)
            })?
        }
    )+};
}

crate::__revgen_presets!(seeds);
