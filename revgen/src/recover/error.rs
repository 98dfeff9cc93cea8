//! Why no list of states is returned.

use core::fmt;
use std::string::String;

use super::seeds::MAX_SKIP;
use super::{MAX_BYTES, MAX_STATES};

/// A failure of [`recover`](super::recover), or of reading its numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RecoverError {
    /// The reading is misspelt, or does not suit the generator.
    #[non_exhaustive]
    BadReading {
        /// What is wrong with it.
        cause: String,
    },
    /// Something in the text is no number of this reading, or could be read in two ways.
    #[non_exhaustive]
    BadText {
        /// Counted from 1.
        line: usize,
        /// What is wrong there.
        cause: String,
    },
    /// The text fits the generator when it is read in either of two ways.
    #[non_exhaustive]
    Unclear {
        /// Counted from 1.
        line: usize,
        /// What the two are, and how to choose.
        cause: String,
    },
    /// No number is in the column that was asked for.
    #[non_exhaustive]
    NoColumn {
        /// Its name or its place.
        name: String,
    },
    /// [`identify`](super::identify) has no answer that could not be chance.
    #[non_exhaustive]
    Unidentified {
        /// What it tried.
        tried: String,
    },
    /// The text is longer than [`MAX_BYTES`].
    TooLarge,
    /// The text has no number in it.
    NoNumbers,
    /// The generator mixes its state, or its parts' states, so a number confines the state to no range.
    Mixed,
    /// The generator is no LCG, nor a Mersenne Twister whose untruncated values are read.
    #[non_exhaustive]
    OtherFamily {
        /// What it is.
        family: &'static str,
    },
    /// A Mersenne Twister needs more values in a row.
    #[non_exhaustive]
    TooShortARun {
        /// The most that there are, with no unseen draw among them.
        longest: usize,
        /// Those of one block.
        needed: usize,
    },
    /// The reading needs some of the state's bits, and the generator is combined, or has over 2^32 states and hides
    /// the top bits of a modulus that is no power of two.
    TooWideForResidues,
    /// No state gives these numbers.
    NoState,
    /// More than [`MAX_STATES`] states give these numbers.
    #[non_exhaustive]
    TooFewNumbers {
        /// About how many more numbers like these would single one out.
        more: usize,
    },
    /// The numbers depend on the state's low bits alone, and more than [`MAX_STATES`] states share those.
    #[non_exhaustive]
    HiddenBits {
        /// The smallest state that fits.
        state: u128,
        /// How many low bits count.
        bits: u32,
    },
    /// The search reached its bound before it was complete.
    TooHard,
    /// The seeds cannot be searched as asked.
    #[non_exhaustive]
    BadSeeds {
        /// Why not.
        cause: String,
    },
    /// No seed that was tried gives these numbers.
    #[non_exhaustive]
    NoSeed {
        /// How many were tried.
        count: u64,
    },
    /// The caller stopped the search.
    Stopped,
}

impl fmt::Display for RecoverError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BadReading { cause } | Self::BadSeeds { cause } => f.write_str(cause),
            Self::NoSeed { count } => write!(
                f,
                "none of the {count} seeds that were tried gives these numbers, starting within {MAX_SKIP} \
                 draws. `--seeds` takes another range, and `revgen identify` tries other programs and readings"
            ),
            Self::BadText { line, cause } | Self::Unclear { line, cause } => write!(f, "line {line}: {cause}"),
            Self::NoColumn { name } => write!(
                f,
                "there are no numbers in the column `{name}`: give its place from 1, its name in a header, or \
                 the label before each number"
            ),
            Self::Unidentified { tried } => write!(f, "no generator explains these numbers. {tried}"),
            Self::TooLarge => write!(
                f,
                "the input is larger than the limit of {} MiB; its first few hundred numbers are enough",
                MAX_BYTES >> 20
            ),
            Self::NoNumbers => f.write_str("there are no numbers in the input"),
            Self::Mixed => f.write_str(
                "this generator's state cannot be recovered: its output mixes the state, so a number \
                 confines it to no range. Recovery needs a value that is the state or some of its bits, \
                 or a sum of parts that is one LCG in disguise",
            ),
            Self::OtherFamily { family } => write!(
                f,
                "this is {family}. Recovery serves linear congruential generators, and a Mersenne \
                 Twister from its untruncated values, read as `value`"
            ),
            Self::TooShortARun { longest, needed } => write!(
                f,
                "this Mersenne Twister's state takes {needed} untruncated values in a row, and the longest run \
                 here has {longest}"
            ),
            Self::TooWideForResidues => f.write_str(
                "this reading needs one LCG, and for `mod:N` one whose modulus is a power of two or at \
                 most 2^32, or whose values have the state's top bits",
            ),
            Self::NoState => f.write_str(
                "no state gives these numbers. The usual causes: another generator or reading, draws \
                 in between that were not printed (write `?` for each, or give `--every`), numbers that \
                 were scaled or sorted, or a mistyped digit. `revgen identify` tries other generators and readings",
            ),
            Self::TooFewNumbers { more } => write!(
                f,
                "too many states fit, over {MAX_STATES}: it needs about {more} more number{} like these",
                if *more == 1 { "" } else { "s" }
            ),
            Self::HiddenBits { state, bits } => write!(
                f,
                "too many states fit, and more numbers cannot help: they depend on the state's \
                 low {bits} bits alone. The state {state} fits, and so does that plus any multiple of 2^{bits}"
            ),
            Self::TooHard => f.write_str(
                "the search reached its bound before it was complete, so there is no answer: each \
                 number tells too little for a state this wide. More numbers, or more digits, would help, \
                 unless the generator is another: `revgen identify` tries them",
            ),
            Self::Stopped => f.write_str("the search was stopped"),
        }
    }
}

impl core::error::Error for RecoverError {}
