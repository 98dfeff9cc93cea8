//! Running a generator against all of a log.

use std::vec::Vec;

use super::FoundState;
use crate::recover::text::{Entry, Layout, LoggedDraw};
use crate::recover::{LogSampler, RecoverError};

/// The draws that checking may take: some seconds of them.
const DRAWS: u64 = 1 << 28;

/// Tests a candidate state against every number in a log.
pub struct Checker<'a> {
    layout: &'a Layout<'a>,
    /// The generator's largest value.
    max: u128,
    /// The layout's first numbers, as the reading takes them.
    pub head: Vec<LoggedDraw>,
    draws: u64,
}

impl<'a> Checker<'a> {
    pub fn new(sampler: &LogSampler, layout: &'a Layout) -> Result<Self, RecoverError> {
        let mut checker = Self { layout, max: sampler.max(), head: Vec::new(), draws: DRAWS };
        let head = layout.head()?.numbers.iter().map(|&seen| checker.admit(sampler, seen));
        checker.head = head.collect::<Result<_, _>>()?;
        Ok(checker)
    }

    pub fn admit(
        &self,
        sampler: &LogSampler,
        seen: LoggedDraw,
    ) -> Result<LoggedDraw, RecoverError> {
        let number = sampler.reading.admit(seen.number, Some(self.max));
        Ok(LoggedDraw {
            number: number.map_err(|cause| RecoverError::BadText { line: seen.line, cause })?,
            ..seen
        })
    }

    /// Whether `start` gives the numbers, if it comes just before the draw `first`.
    pub fn gives(
        &mut self,
        sampler: &mut LogSampler,
        start: &FoundState,
        first: u64,
    ) -> Result<bool, RecoverError> {
        start.put(sampler.generator);
        self.gives_from_here(sampler, first)
    }

    /// The same, for the generator's present state.
    pub fn gives_from_here(
        &mut self,
        sampler: &mut LogSampler,
        first: u64,
    ) -> Result<bool, RecoverError> {
        let mut next = first;
        let mut draws = self.draws;
        let mut draw_at = |sampler: &mut LogSampler, index: u64| {
            let cost = if sampler.rejected() > 0 { index - next + 1 } else { 1 };
            draws = draws.checked_sub(cost).ok_or(RecoverError::TooHard)?;
            sampler.pass(index - next);
            next = index + 1;
            Ok::<_, RecoverError>(sampler.draw(true))
        };
        let reading = sampler.reading;
        let last = self.head[self.head.len() - 1].index;
        let mut fits = true;
        for seen in &self.head {
            fits = fits && reading.order(seen.number, draw_at(sampler, seen.index)?).is_eq();
        }
        let fits = fits
            && (self.layout.head()?.is_all
                || self.layout.each(&mut |entry| match entry {
                    Entry::Number(seen) if seen.index > last => {
                        let number = self.admit(sampler, seen)?.number;
                        Ok(reading.order(number, draw_at(sampler, seen.index)?).is_eq())
                    }
                    // A float's first digits say nothing without its exponent.
                    Entry::Cut(index, text) if reading.is_integer() => Ok(text.starts_with('-')
                        || reading.show(draw_at(sampler, index)?).starts_with(text)),
                    _ => Ok(true),
                })?);
        self.draws = draws;
        Ok(fits)
    }
}
