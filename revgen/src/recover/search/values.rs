//! For a program's own float on a small LCG whose value is its state: each value that could lead the first float is tried.

use std::vec;
use std::vec::Vec;

use super::check::Checker;
use super::{Budget, Fit, FoundState};
use crate::recover::text::Layout;
use crate::recover::{LogSampler, MAX_STATES, RecoverError};

/// What trying one costs, in a budget's steps.
const COST: u64 = 4;

pub fn solve(
    sampler: &mut LogSampler,
    layout: &Layout,
    budget: &mut Budget,
) -> Result<Fit, RecoverError> {
    let mut checker = Checker::new(sampler, layout)?;
    let (lead, max) = sampler.conventions.float.leading(sampler.max());
    let state_bits = (max as f64).log2();
    let told = sampler.information(&checker.head);
    let each = told / checker.head.len() as f64;
    let too_few =
        RecoverError::TooFewNumbers { more: ((state_bits - told) / each).ceil().max(1.0) as usize };
    if told < state_bits - (MAX_STATES as f64).log2() {
        return Err(too_few);
    }
    let first = checker.head[0];
    let [least, most] = sampler.value_range(first.number, max);
    let mut starts = Vec::new();
    for value in least.max(1)..=most {
        budget.spend(COST)?;
        let start =
            FoundState(vec![value.into()], (first.index * sampler.stride + lead + 1).into());
        if checker.gives(sampler, &start, 0)? {
            starts.push(start);
        }
    }
    match starts.len() {
        0 => Err(RecoverError::NoState),
        1..=MAX_STATES => Ok(Fit {
            starts,
            hidden: None,
            state_bits,
            each,
            spare: told - state_bits,
            is_partial: false,
        }),
        _ => Err(too_few),
    }
}
