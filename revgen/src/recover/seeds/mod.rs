//! Searches seeds, for a log that starts soon after its program was seeded.
//!
//! Threads `sweep` a `set` of seeds. They make each one's first values, by `kernels` where those exist, and put them through a
//! `filter`. The few seeds that pass are then checked against all of the log, as any state is.

mod filter;
mod kernels;
mod one_program;
mod set;
mod sweep;

pub use kernels::Kernel;
pub use one_program::recover_seeds;
pub use set::SeedSet;
pub use sweep::{Build, Running};

use std::format;
use std::string::ToString;
use std::vec::Vec;

use super::decide::{both_fit, remarks_on};
use super::search::{Checker, Progress, SURE_BITS};
use super::text::{Choice, Layout};
use super::{DynState, Explanation, LogSampler, Program, Reading, RecoverError};
use filter::Filter;
use sweep::Sweep;

/// The most draws that can come between the seeding and a log.
pub const MAX_SKIP: u64 = 16;

/// The most steps from one number to the next.
const MAX_STRIDE: u64 = 1024;

/// A filter may fall so many bits short of singling out a seed. Each one that it passes costs a full check.
const LEAK_BITS: f64 = 4.0;

/// What it costs to read the numbers as from another range than the likeliest. Otherwise a multiplicative generator's seed 42
/// could lose to 21, with the floats doubled.
const OTHER_RANGE_BITS: f64 = 4.0;

/// One way in which a log could have been printed.
#[derive(Clone, Copy)]
pub struct Hypothesis<'a> {
    pub choice: &'a Choice<'a>,
    pub reading: Reading,
    pub every: u64,
}

/// A search, with what is needed to check its finds.
pub struct SeedSearch<'a> {
    pub sweep: Sweep,
    /// For each of the sweep's programs.
    hypotheses: Vec<Vec<Hypothesis<'a>>>,
    /// Whether a hypothesis was left out because its numbers tell too little.
    pub has_too_few: bool,
}

impl<'a> SeedSearch<'a> {
    /// `suits` says whether a hypothesis, by its place, is worth trying on a generator. Its numbers must tell `least_bits`.
    pub fn new(
        programs: &[Program],
        build: Build,
        hypotheses: &[Hypothesis<'a>],
        suits: &dyn Fn(usize, &LogSampler) -> bool,
        seeds: SeedSet,
        least_bits: f64,
    ) -> Self {
        let bits = (seeds.count() as f64).log2();
        let mut has_too_few = false;
        let (mut swept, mut kept) = (Vec::new(), Vec::new());
        for program in programs {
            let generator = &mut *build(program);
            let (mut filters, mut own) = (Vec::new(), Vec::new());
            for (place, hypothesis) in hypotheses.iter().enumerate() {
                let Ok(sampler) = hypothesis.sampler(program, generator) else { continue };
                let numbers = hypothesis
                    .choice
                    .layouts
                    .last()
                    .and_then(|layout| Checker::new(&sampler, layout).ok());
                let Some(numbers) = numbers.filter(|_| suits(place, &sampler)) else { continue };
                let (filter, told) = Filter::new(&sampler, &numbers.head, bits + 4.0);
                if told < bits - LEAK_BITS || sampler.information(&numbers.head) < least_bits {
                    has_too_few = true;
                    continue;
                }
                filters.extend((!filters.contains(&filter)).then_some(filter));
                own.push(*hypothesis);
            }
            if !own.is_empty() {
                swept.push((*program, filters));
                kept.push(own);
            }
        }
        Self { sweep: Sweep::new(swept, seeds, build), hypotheses: kept, has_too_few }
    }

    /// Each seed that gives the log, the likeliest first. Its bits to spare have paid for all that was tried.
    pub fn finish(
        &self,
        running: &Running,
        progress: &mut Progress,
    ) -> Result<Vec<Explanation>, RecoverError> {
        let Sweep { programs, seeds, build, .. } = &self.sweep;
        let price = (self.hypotheses.iter().map(Vec::len).sum::<usize>() as f64).log2();
        let mut found = Vec::new();
        for passed in running.finish(progress)?.chunk_by(|one, next| one.0 == next.0) {
            let (program, hypotheses) = (&programs[passed[0].0].0, &self.hypotheses[passed[0].0]);
            let generator = &mut *build(program);
            for &(_, seed) in passed {
                if progress(1.0).is_break() {
                    return Err(RecoverError::Stopped);
                }
                for (layout, mut fit) in hypotheses
                    .iter()
                    .filter_map(|each| each.check(hypotheses, program, generator, seed))
                {
                    fit.spare_bits -= price + seeds.cost(seed);
                    found.push((layout, fit));
                }
            }
        }
        // Among near equals, the commoner program and the more usual reading stay first.
        found.sort_by_cached_key(|(_, fit)| -(4.0 * fit.spare_bits).round() as i64);
        let mut sure =
            found.iter().filter(|(_, fit)| fit.spare_bits >= SURE_BITS).map(|&(layout, _)| layout);
        if let Some(best) = sure.next()
            && let Some(other) = sure.find(|other| {
                core::ptr::eq(best.table, other.table) && (best.fields & other.fields).is_empty()
            })
        {
            return Err(both_fit([best, other]));
        }
        let mut found = Vec::from_iter(found.into_iter().map(|(_, fit)| fit));
        let mut seen = std::collections::HashSet::new();
        found.retain(|fit| seen.insert((fit.generator.clone(), fit.state.clone())));
        Ok(found)
    }
}

impl<'a> Hypothesis<'a> {
    pub fn sampler<'g>(
        &self,
        program: &Program,
        generator: &'g mut dyn DynState,
    ) -> Result<LogSampler<'g>, RecoverError> {
        let sampler = LogSampler::new(generator, self.reading, self.every)?
            .with_conventions(program.conventions);
        if !self.reading.is_general() || sampler.stride > MAX_STRIDE {
            let cause = format!(
                "seeds are searched for `value`, `float`, `float32`, `ratio`, `below:N` and `mod:N`, from at least one step in {MAX_STRIDE}"
            );
            return Err(RecoverError::BadSeeds { cause });
        }
        Ok(sampler)
    }

    /// The first layout that the seed gives, after the fewest draws.
    fn check(
        &self,
        others: &[Self],
        program: &Program,
        generator: &mut dyn DynState,
        seed: i128,
    ) -> Option<(&'a Layout<'a>, Explanation)> {
        program.try_seed(generator, seed);
        let seeded = generator.state();
        for layout in &self.choice.layouts {
            let sampler = self.sampler(program, generator).ok()?;
            let stride = sampler.stride;
            let Ok(mut checker) = Checker::new(&sampler, layout) else { continue };
            let told = sampler.information(&checker.head);
            let each = told / checker.head.len() as f64;
            let range = (sampler.scaling(), self.reading.bound());
            let likeliest = others.iter().find(|other| core::ptr::eq(other.choice, self.choice))?;
            let usual = likeliest.sampler(program, generator).ok()?;
            let told = match (usual.scaling(), likeliest.reading.bound()) == range {
                true => told,
                false => told.min(usual.information(&checker.head)) - OTHER_RANGE_BITS,
            };
            for skipped in 0..=MAX_SKIP {
                generator.set_state(&seeded).ok()?;
                generator.skip(true, (skipped * stride).into());
                let state = generator.state();
                if checker.gives_from_here(&mut self.sampler(program, generator).ok()?, 0)
                    != Ok(true)
                {
                    continue;
                }
                let mut remarks = remarks_on(self.choice, layout, each);
                remarks.notes.extend(
                    (skipped > 0)
                        .then(|| format!("the log starts after {skipped} of the seed's draws")),
                );
                // Half of all logs are taken to start at once.
                let skip_cost = 1.0 + if skipped > 0 { (MAX_SKIP as f64).log2() } else { 0.0 };
                let fit = Explanation {
                    generator: program.name.to_string(),
                    reading: self.reading,
                    every: self.every,
                    state: state.with_increment(),
                    seed: Some(std::vec![seed]),
                    steps_after_seed: Some(skipped * stride),
                    spare_bits: told - skip_cost,
                    notes: remarks.notes,
                    warnings: remarks.warnings,
                };
                return Some((layout, fit));
            }
        }
        None
    }
}
