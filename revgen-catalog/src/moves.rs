//! Jumps, periods and distances of a generator that was chosen by name, in integers of any size.

use revgen::__private::{Failure, SEARCHES, TOO_FAR};
use revgen::{DistanceError, Period};
use revgen_theory::BigInt;

use crate::Generator;

/// A jump that cannot be reduced modulo the period must be shorter than 2 to this power.
const MAX_JUMP_BITS: u64 = 1024;

const TWO_GENERATORS: &str = "these are two different generators";

/// The period, if it is known and at most 2^128.
pub fn period_length(period: Period) -> Option<BigInt> {
    period.last_step().map(|last| BigInt::from(last) + 1u8)
}

impl Generator {
    /// The length of this state's cycle.
    pub fn period(&self) -> Period {
        self.0.period()
    }

    /// Whether the values are known not to repeat within this many streams of this length.
    pub fn has_room(&self, streams: u64, length: u128) -> bool {
        self.0.has_room(streams, length)
    }

    /// Jumps forward, or back if `steps` is negative.
    pub fn jump(&mut self, steps: &BigInt) -> Result<(), Failure> {
        let mut count = BigInt::from(steps.magnitude().clone());
        if self.0.longest_jump().is_some_and(|longest| count > longest.into()) {
            Err(TOO_FAR)?;
        } else if let Some(period) =
            (steps.bits() > 128).then(|| period_length(self.period())).flatten()
        {
            count %= period;
        } else if steps.bits() > MAX_JUMP_BITS {
            Err(format!(
                "the period is unknown or above 2^128, so a jump must be shorter than 2^{MAX_JUMP_BITS}"
            ))?;
        }
        let forward = *steps > BigInt::ZERO;
        let digits = count.to_u64_digits().1;
        let (low, high) = digits.split_at(digits.len().min(2));
        self.0.skip(forward, low.iter().rfold(0, |steps, &digit| steps << 64 | u128::from(digit)));
        if !high.is_empty() {
            self.0.jump_far(forward, high);
        }
        Ok(())
    }

    /// The fewest steps forward to `other`.
    pub fn distance(&self, other: &Self) -> Result<u128, Failure> {
        Ok(self.0.distance_within(&*other.0, u64::MAX).ok_or(TWO_GENERATORS)??)
    }

    /// The fewest steps either way, which are negative if `other` is the earlier.
    pub fn signed_distance(&self, other: &Self) -> Result<BigInt, Failure> {
        use DistanceError::{Behind, NotWithin, TooFar, TooHard};

        let mut failure = TooHard;
        for reach in SEARCHES {
            for (from, to, sign) in [(self, other, 1), (other, self, -1)] {
                match from.0.distance_within(&*to.0, reach).ok_or(TWO_GENERATORS)? {
                    Ok(steps) => {
                        let steps = BigInt::from(steps);
                        let round =
                            period_length(self.period()).filter(|length| &steps * 2 > *length);
                        return Ok((steps - round.unwrap_or_default()) * sign);
                    }
                    Err(Behind { steps, .. }) => return Ok(BigInt::from(steps) * -sign),
                    Err(error @ (NotWithin { .. } | TooHard | TooFar)) => failure = error,
                    Err(error) => Err(error)?,
                }
            }
            if !matches!(failure, NotWithin { .. }) {
                Err(failure)?;
            }
        }
        let NotWithin { steps, .. } = failure else { Err(failure)? };
        let bits = steps.ilog2();
        Err(format!(
            "neither state is within 2^{bits} steps of the other: do they come from one seed?"
        )
        .into())
    }
}
