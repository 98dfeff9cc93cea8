//! A Mersenne Twister's state, which is its last block of values with the tempering undone.

use std::vec;
use std::vec::Vec;

use super::check::Checker;
use super::{Fit, FoundState};
use crate::engine::RecoveryModel;
use crate::recover::text::{Entry, Layout};
use crate::recover::{LogSampler, Reading, RecoverError};

/// The bits of any Mersenne Twister's state here.
const STATE_BITS: f64 = 19937.0;

/// How many values in a row make a state, if the generator can be served.
pub fn window(sampler: &LogSampler) -> Result<usize, RecoverError> {
    match (sampler.generator.recovery_model(0), sampler.reading, sampler.stride) {
        (RecoveryModel::LastValues(count), Reading::Value, 1)
            if sampler.conventions.dropped_bits == 0 =>
        {
            Ok(count)
        }
        _ => Err(RecoverError::OtherFamily { family: sampler.family.name() }),
    }
}

pub fn solve(sampler: &mut LogSampler, layout: &Layout) -> Result<Fit, RecoverError> {
    let needed = window(sampler)?;
    let mut checker = Checker::new(sampler, layout)?;
    let mut run = Vec::new();
    let mut end = 0;
    let mut longest = 0;
    layout.each(&mut |entry| {
        if let Entry::Number(seen) = entry {
            run.truncate(if seen.index == end { needed } else { 0 });
            run.push(checker.admit(sampler, seen)?.number.digits);
            (end, longest) = (seen.index + 1, longest.max(run.len()));
        }
        Ok(longest < needed)
    })?;
    if longest < needed {
        return Err(RecoverError::TooShortARun { longest, needed });
    }
    let start = FoundState(run, end.into());
    if start.0.iter().all(|&value| value == 0) || !checker.gives(sampler, &start, 0)? {
        return Err(RecoverError::NoState);
    }
    let each = f64::from(sampler.scale.range.bits());
    let spare = each * layout.count()? - STATE_BITS;
    Ok(Fit {
        starts: vec![start],
        hidden: None,
        state_bits: STATE_BITS,
        each,
        spare,
        is_partial: false,
    })
}
