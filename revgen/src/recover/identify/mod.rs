//! Identifies the generator and the output format behind a log, by trying each that could have made it.

mod evidence;
mod readings;
mod textbook;
mod unknown;

use core::cell::LazyCell;
use core::ops::{ControlFlow, Range};
use std::boxed::Box;
use std::string::{String, ToString};
use std::vec::Vec;
use std::{format, thread};

use rand_core::SeedableRng;

use super::search::Progress;
use super::seeds::{Build, Hypothesis, Running, SeedSearch, SeedSet};
use super::text::{Choice, Log, Selection};
use super::{LogSampler, PROGRAMS, Program, Reading, RecoverError};
use crate::runtime::RuntimeLcg;
use crate::text::Number;
use evidence::{CONVINCING_BITS, Candidate, Evidence};
use readings::NumberRange;

/// It tries numbers from each draw, and from one in up to so many.
const MAX_EVERY: u64 = 4;

/// The seeds are searched under so many of the likeliest trials.
const SEED_TRIALS: usize = 16;

/// With less information than this, not even the likeliest seed would be convincing.
const LEAST_SEED_BITS: f64 = CONVINCING_BITS + 10.0;

/// A state that is found within so many steps, from each draw, needs no search of seeds.
const QUICK_STEPS: u64 = 1 << 22;

/// One way in which a log could have been made. `revgen draw` takes the first four fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// A preset's name, a program's such as `numpy`, or the arguments of [`reversible_lcg`](crate::reversible_lcg).
    pub generator: String,
    /// What was printed of each draw.
    pub reading: Reading,
    /// A number is from the first of so many steps.
    pub every: u64,
    /// The state before the first number: its words or its parts, and a Mersenne Twister's position or a PCG's increment.
    pub state: Vec<u128>,
    /// What the preset's `seeded` or the program takes to start there, if anything.
    pub seed: Option<Vec<i128>>,
    /// The steps from the seeding to that state, if it was found by a search of seeds.
    pub steps_after_seed: Option<u64>,
    /// The evidence that is left after all that was tried. A short seed adds to it.
    pub spare_bits: f64,
    /// As in a [`Recovery`](super::Recovery).
    pub notes: Vec<String>,
    /// As in a [`Recovery`](super::Recovery).
    pub warnings: Vec<String>,
}

/// Each explanation of a log's numbers, best first.
///
/// It tries every preset that can be recovered, under the readings that could have printed such numbers.
/// From five untruncated values or more it also works out an unknown multiplier, increment and modulus. It goes on
/// to less usual readings only while it has no answer.
///
/// Meanwhile, on all cores, it tries seeds for well-known programs and for each preset whose seed is one number: those
/// below 2^17, and dates from 1970 to 2099 written as YYYYMMDD. The log can start up to 16 draws after the seeding.
///
/// # Errors
/// If the text cannot be read, or if nothing fits better than chance would. The error then says what was tried.
pub fn identify(
    text: impl AsRef<[u8]>,
    selection: &Selection,
) -> Result<Vec<Explanation>, RecoverError> {
    identify_with_progress(text, selection, |_| ControlFlow::Continue(()))
}

/// [`identify`], which tells `progress` the share that is done, and stops if it breaks.
///
/// # Errors
/// As for [`identify`], and if it is stopped.
pub fn identify_with_progress(
    text: impl AsRef<[u8]>,
    selection: &Selection,
    mut progress: impl FnMut(f64) -> ControlFlow<()>,
) -> Result<Vec<Explanation>, RecoverError> {
    of_log(&Log::new(text.as_ref(), selection)?, None, presets(), programs(), &mut progress)
}

/// [`identify_with_progress`], with other seeds to try.
///
/// # Errors
/// As there, and if the range is empty or has more than 2^40 seeds.
pub fn identify_among_seeds(
    text: impl AsRef<[u8]>,
    selection: &Selection,
    seeds: Range<i128>,
    mut progress: impl FnMut(f64) -> ControlFlow<()>,
) -> Result<Vec<Explanation>, RecoverError> {
    of_log(&Log::new(text.as_ref(), selection)?, Some(seeds), presets(), programs(), &mut progress)
}

/// All whose seeds are searched. It is inline for the same reason as [`presets`].
#[inline]
fn programs() -> (Vec<Program>, Build) {
    ([PROGRAMS, &Program::presets()].concat(), Program::build)
}

/// It is inline so that only a program that identifies pays for compiling every preset.
#[inline]
fn presets() -> Vec<Candidate> {
    macro_rules! all {
        ($($module:ident::$name:ident $origin:literal $seeding:tt;)+) => {
            std::vec![$(Candidate {
                seed_of: super::seed_of,
                name: stringify!($name).into(),
                generator: Box::new(crate::presets::$name::seed_from_u64(0)),
                fitted_constants: 0.0,
            }),+]
        };
    }
    crate::__revgen_presets!(all)
}

/// One combination of a choice of numbers, an output format and a stride, to try on each candidate.
#[derive(Clone, Copy)]
struct Trial<'a> {
    /// The later, the less usual.
    round: u64,
    choice: &'a Choice<'a>,
    spread: NumberRange,
    reading: Reading,
    every: u64,
}

impl Trial<'_> {
    /// The LCG whose successive states the numbers are, if this trial reads them as such.
    fn worked_out_lcg(&self) -> Option<RuntimeLcg> {
        ((self.reading, self.every) == (Reading::Value, 1)).then(|| unknown::lcg(self.choice))?
    }
}

fn trials<'a>(choices: &'a [Choice]) -> Vec<Trial<'a>> {
    let mut trials = Vec::new();
    for choice in choices {
        let Some(spread) = NumberRange::of(choice) else { continue };
        let unusual = u64::from(!choice.is_natural) + u64::from(choice.reparsed.is_some());
        for (rank, reading) in spread.readings() {
            for draws in 1..=MAX_EVERY {
                let round = unusual + rank + draws.min(3) - 1;
                let every = if draws == 1 { 1 } else { draws * reading.steps() };
                trials.extend((round <= 2 || draws == 1).then_some(Trial {
                    round,
                    choice,
                    spread,
                    reading,
                    every,
                }));
            }
        }
    }
    // Sorts by a cached `i64` all share one compiled copy, which saves build time.
    trials.sort_by_cached_key(|trial| trial.round as i64);
    trials
}

fn of_log(
    log: &Log,
    seeds: Option<Range<i128>>,
    mut presets: Vec<Candidate>,
    (programs, build): (Vec<Program>, Build),
    progress: &mut Progress,
) -> Result<Vec<Explanation>, RecoverError> {
    let seed_names = seeds
        .as_ref()
        .map_or("small seeds and dates".into(), |seeds| format!("the seeds {seeds:?}"));
    let seeds = SeedSet::new(seeds)?;
    presets.retain_mut(|preset| {
        let sampler = LogSampler::new(&mut *preset.generator, Reading::Value, 1);
        sampler.and_then(|mut sampler| sampler.check_recoverable()).is_ok()
    });
    let mut choices = Vec::new();
    for is_integer in [false, true] {
        let admits = |number: Number| !is_integer || number.as_integer().is_some();
        choices.extend(log.choices(is_integer, &admits));
        choices.extend(log.reparsed_choices(is_integer, &admits));
    }
    let trials = trials(&choices);
    let is_usual =
        |trial: &&Trial| trial.every == 1 && trial.round <= 1 && trial.reading.is_general();
    let usual = Vec::from_iter(trials.iter().filter(is_usual).take(SEED_TRIALS));
    let hypotheses =
        Vec::from_iter(usual.iter().map(|&&Trial { choice, reading, every, .. }| Hypothesis {
            choice,
            reading,
            every,
        }));
    let suits = |place: usize, sampler: &LogSampler| usual[place].spread.suits(sampler);
    let search = LazyCell::new(|| {
        SeedSearch::new(&programs, build, &hypotheses, &suits, seeds, LEAST_SEED_BITS)
    });

    let mut evidence = Evidence::default();
    let answers = thread::scope(|scope| {
        let running = LazyCell::new(|| search.sweep.start(scope));
        let started = &|| (&*search, &*running);
        let mut race = Race { search: Some(started), evidence: &mut evidence, progress };
        race.run(&trials, &mut presets)
    })?;
    if let Some(answers) = answers {
        return Ok(answers);
    }
    // A mistake in the numbers is the likelier cause.
    let layouts = choices
        .iter()
        .filter(|choice| choice.is_natural)
        .filter_map(|choice| choice.layouts.last());
    let fault = layouts
        .filter_map(|layout| layout.head().err())
        .find(|error| *error != RecoverError::NoNumbers);
    Err(fault.unwrap_or_else(|| evidence.failure(&trials, presets.len(), &seed_names)))
}

type Answers = Result<Option<Vec<Explanation>>, RecoverError>;

/// The search of states, on this thread, beside that of seeds on others. Which answer wins does not depend on their timing.
struct Race<'a, 'log, 'scope, 'progress> {
    /// Gives the search of seeds, and starts it on the first call. `None` once its result has been taken.
    search: Option<&'a dyn Fn() -> (&'a SeedSearch<'log>, &'a Running<'scope>)>,
    evidence: &'a mut Evidence<'log>,
    progress: &'a mut Progress<'progress>,
}

impl<'log> Race<'_, 'log, '_, '_> {
    fn run(&mut self, trials: &[Trial<'log>], presets: &mut [Candidate]) -> Answers {
        // Numbers that look like an LCG's states leave the seeds for last.
        let has_states = trials.iter().any(|trial| trial.worked_out_lcg().is_some());
        let mut done = 0.0;
        for round in trials.chunk_by(|x, y| x.round == y.round) {
            for trial in round {
                for preset in &mut *presets {
                    self.evidence.try_one(preset, trial, &mut |_| {
                        (self.progress)(done / trials.len() as f64)
                    })?;
                    let is_due = !has_states
                        && self.evidence.steps > QUICK_STEPS
                        && self.search.is_some_and(|started| started().1.is_finished());
                    if is_due && let Some(seeded) = self.seeded()? {
                        return Ok(Some(seeded));
                    }
                }
                done += 1.0;
            }
            if let Some(answers) = self.evidence.answers() {
                let answers = answers?;
                let is_quick = self.evidence.steps <= QUICK_STEPS && answers[0].every == 1;
                let seeded = if is_quick { None } else { self.seeded()? };
                return Ok(seeded.or(Some(answers)));
            }
        }
        if !has_states && let Some(seeded) = self.seeded()? {
            return Ok(Some(seeded));
        }
        match self.other_lcgs(trials)? {
            None => self.seeded(),
            answers => Ok(answers),
        }
    }

    /// Waits for the seeds. Their search pays 2 more bits, so that it adds little to the chance of a false answer.
    fn seeded(&mut self) -> Answers {
        let Some((search, running)) = self.search.take().map(|started| started()) else {
            return Ok(None);
        };
        let mut found = search.finish(running, self.progress)?;
        found.iter_mut().for_each(|one| one.spare_bits -= 2.0);
        found.retain(|one| one.spare_bits >= CONVINCING_BITS);
        Ok(Some(found).filter(|found| !found.is_empty()))
    }

    /// Those from the textbooks, and then one whose constants are worked out.
    fn other_lcgs(&mut self, trials: &[Trial<'log>]) -> Answers {
        let candidate = |lcg: RuntimeLcg, fitted_constants| Candidate {
            name: lcg.to_string(),
            generator: Box::new(lcg),
            fitted_constants,
            seed_of: |_| None,
        };
        let Self { evidence, progress, .. } = self;
        let progress = &mut |_| progress(1.0);
        evidence.is_brief = true;
        for &(source, declaration) in textbook::TEXTBOOK {
            let known = &mut candidate(
                declaration.parse().expect("the table's declarations are valid"),
                0.0,
            );
            for trial in
                trials.iter().filter(|trial| trial.round <= 1 && trial.every == 1).take(SEED_TRIALS)
            {
                evidence.try_one(known, trial, progress)?;
            }
            if let Some(answers) = evidence.answers() {
                let mut answers = answers?;
                answers[0].notes.push(format!("these constants are those of {source}"));
                return Ok(Some(answers));
            }
        }
        evidence.is_brief = false;
        for trial in trials {
            if let Some(lcg) = trial.worked_out_lcg() {
                evidence.try_one(&mut candidate(lcg, 3.0), trial, progress)?;
            }
        }
        evidence.answers().transpose()
    }
}
