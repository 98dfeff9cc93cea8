//! Splits one generator into many streams, by blocks (substreams) or by leapfrogging.

use core::convert::Infallible;
use core::fmt;
use core::hash::{Hash, Hasher};

use rand_core::TryRng;

use super::Reversible;
use crate::arithmetic::{SPREAD, mix};
use crate::cycle::{Length, Period, period_above};
use crate::draw::OutputRule;
use crate::engine::Jump;

/// Why streams cannot be split as asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StreamError {
    /// There must be at least one interleaved stream.
    ZeroCount,
    /// The streams are numbered from 0 to `count` − 1.
    IndexOutOfRange {
        /// The stream that was asked for.
        index: u64,
        /// The number of streams.
        count: u64,
    },
    /// With a stride of 0, every substream is the same.
    ZeroStride,
    /// The streams need more values than the cycle has, so they would wrap round and repeat.
    Overlap {
        /// The number of steps after which the generator's values repeat.
        period: Period,
    },
    /// The period is not known well enough to rule out an overlap.
    UnknownPeriod,
}

impl fmt::Display for StreamError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ZeroCount => f.write_str("the count of streams is 0: it must be at least 1"),
            Self::IndexOutOfRange { index, count } => {
                write!(f, "the stream index {index} is not below the count of streams, {count}")
            }
            Self::ZeroStride => {
                f.write_str("the stride is 0, so every substream would be the same")
            }
            Self::Overlap { period } => {
                write!(
                    f,
                    "the streams would overlap: they need more values than the period, {period}"
                )
            }
            Self::UnknownPeriod => {
                f.write_str(
                "the period is not known exactly, so the streams might overlap: if it is surely long \
                 enough, call `substream` or `interleaved`, which do not check, and otherwise seed one \
                 generator for each stream",
            )
            }
        }
    }
}

impl core::error::Error for StreamError {}

/// The period of the values, which divides that of the states.
///
/// An output can be any function, so this tries it: a shift under which the values agree at every
/// one of many scattered places is taken for a period. A mistake could only make the result shorter.
fn period_of_values<G: Reversible>(generator: &G) -> Period {
    #[inline(never)]
    fn value_after<G: Reversible>(generator: &mut G, steps: u128) -> G::Value {
        generator.advance(steps);
        generator.next()
    }

    let repeats = |shift: u128| {
        let mut here = generator.clone();
        let mut there = generator.clone();
        let mut agree_after =
            |near, far| value_after(&mut here, near) == value_after(&mut there, far);
        let mut leaps = (0..127).map(|probe| SPREAD.wrapping_mul(mix(probe).into()));
        agree_after(0, shift) && leaps.all(|leap| agree_after(leap, leap))
    };
    let period = generator.period();
    let engine = generator.to_engine();
    let Length::Above(mut last) = period.0 else { return period };
    for prime in engine.primes() {
        while last % prime == prime - 1 && repeats(last / prime + 1) {
            last /= prime;
        }
    }
    period_above(Some(last))
}

/// Checks that streams 0 to `last_stream`, of `length` values each, fit in one cycle of the values.
pub fn has_room<G: Reversible>(
    generator: &G,
    last_stream: u64,
    length: u128,
) -> Result<(), StreamError> {
    check_room(last_stream, length, period_of_values(generator))
}

fn check_room(last_stream: u64, length: u128, period: Period) -> Result<(), StreamError> {
    let Some(last_in_stream) = length.checked_sub(1) else { return Ok(()) };
    let last = length.checked_mul(last_stream.into()).and_then(|n| n.checked_add(last_in_stream));
    match (period.0, last) {
        (Length::Above(max), Some(last)) if last <= max => Ok(()),
        (Length::Above(_), _) => Err(StreamError::Overlap { period }),
        (Length::Beyond, Some(_)) => Ok(()),
        (Length::Beyond | Length::Unknown, _) => Err(StreamError::UnknownPeriod),
    }
}

/// Moves `index` × `stride` steps on, though the product may not fit in 128 bits.
pub(crate) fn advance_by_strides(engine: &mut impl Jump, index: u64, stride: u128) {
    if let Some(steps) = stride.checked_mul(index.into()) {
        engine.advance(steps);
    } else {
        let mut strided = engine.strided(stride);
        strided.advance(index.into());
        engine.move_to(&strided);
    }
}

/// Every `count`-th value of a generator, from [`Reversible::interleaved`].
#[derive(Clone)]
pub struct Interleaved<G: Reversible> {
    /// The generator as it was at the start.
    first: G,
    pub(crate) count: u64,
    strided: <G::Engine as Jump>::Strided,
}

impl<G: Reversible> Interleaved<G> {
    pub(crate) fn new(generator: &G, index: u64, count: u64) -> Result<Self, StreamError> {
        if count == 0 {
            return Err(StreamError::ZeroCount);
        }
        if index >= count {
            return Err(StreamError::IndexOutOfRange { index, count });
        }
        let mut generator = generator.clone();
        if <G::OutputRule as OutputRule<G::Engine>>::READS_BEFORE_STEP {
            generator.advance(index.into());
        } else {
            generator.rewind((count - 1 - index).into());
        }
        Ok(Self::resume(generator, count))
    }

    pub(crate) fn resume(generator: G, count: u64) -> Self {
        let strided = generator.to_engine().strided(count.into());
        Self { first: generator, count, strided }
    }

    /// The generator as it is now. Each step moves it `count` of its own.
    pub(crate) fn generator(&self) -> G {
        let mut generator = self.first.clone();
        generator.drive(|engine| engine.move_to(&self.strided));
        generator
    }
}

impl<G: Reversible> Reversible for Interleaved<G> {
    type Value = G::Value;
    type Engine = <G::Engine as Jump>::Strided;
    type OutputRule = G::OutputRule;

    #[inline(always)]
    fn to_engine(&self) -> Self::Engine {
        self.strided.clone()
    }

    #[inline(always)]
    fn drive<T>(&mut self, work: impl FnOnce(&mut Self::Engine) -> T) -> T {
        work(&mut self.strided)
    }
}

impl<G: Reversible> TryRng for Interleaved<G> {
    type Error = Infallible;

    crate::__revgen_rng_methods!();
}

impl<G: Reversible + fmt::Debug> fmt::Debug for Interleaved<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Interleaved");
        fields.field("generator", &self.generator()).field("count", &self.count).finish()
    }
}

impl<G: Reversible + PartialEq> PartialEq for Interleaved<G> {
    fn eq(&self, other: &Self) -> bool {
        self.generator() == other.generator() && self.count == other.count
    }
}

impl<G: Reversible + Eq> Eq for Interleaved<G> {}

impl<G: Reversible + Hash> Hash for Interleaved<G> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.generator(), self.count).hash(hasher);
    }
}
