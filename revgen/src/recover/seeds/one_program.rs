//! `recover`, by a search of one program's seeds.

use core::ops::Range;
use std::thread;
use std::vec::Vec;

use super::{Hypothesis, SeedSearch, SeedSet};
use crate::recover::search::Progress;
use crate::recover::{Explanation, MAX_STATES, Printed, Program, RecoverError};

/// Each seed from which `program` gives the numbers, the likeliest first. With no range it tries those that `identify` does.
///
/// # Errors
/// If none does, or too many.
#[inline]
pub fn recover_seeds(
    program: &Program,
    printed: &Printed,
    seeds: Option<Range<i128>>,
    progress: &mut Progress,
) -> Result<Vec<Explanation>, RecoverError> {
    let Printed { log, reading, every, .. } = printed;
    let seeds = SeedSet::new(seeds)?;
    let count = seeds.count();
    let admits = |number| reading.admit(number, None).is_ok();
    let mut choices = log.choices(reading.is_integer(), &admits);
    choices.extend(log.reparsed_choices(reading.is_integer(), &admits));
    let hypotheses = Vec::from_iter(choices.iter().map(|choice| Hypothesis {
        choice,
        reading: *reading,
        every: *every,
    }));
    if let Some(first) = hypotheses.first() {
        first.sampler(program, &mut *program.build())?;
    }
    let search =
        SeedSearch::new(&[*program], Program::build, &hypotheses, &|_, _| true, seeds, 0.0);
    let found = thread::scope(|scope| search.finish(&search.sweep.start(scope), progress))?;
    match found.len() {
        0 if !search.has_too_few => Err(RecoverError::NoSeed { count }),
        1..=MAX_STATES => Ok(found),
        _ => Err(RecoverError::BadSeeds {
            cause: "the numbers are too few to tell so many seeds apart".into(),
        }),
    }
}
