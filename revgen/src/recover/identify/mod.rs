//! Identifies the generator and the output format behind a log, by trying each that could have made it.

mod evidence;
mod readings;
mod unknown;

use core::ops::ControlFlow;
use std::boxed::Box;
use std::string::{String, ToString};
use std::vec::Vec;

use rand_core::SeedableRng;

use super::search::Progress;
use super::text::{Choice, Log, Selection};
use super::{LogSampler, Reading, RecoverError};
use crate::text::Number;
use evidence::{Candidate, Evidence};
use readings::NumberRange;

/// It tries numbers from each draw, and from one in up to so many.
const MAX_EVERY: u64 = 4;

/// One way in which a log could have been made. `revgen draw` takes the first four fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// A preset's name, or the arguments of [`reversible_lcg`](crate::reversible_lcg).
    pub generator: String,
    /// What was printed of each draw.
    pub reading: Reading,
    /// A number is from the first of so many steps.
    pub every: u64,
    /// The state before the first number: its words or its parts, and a Mersenne Twister's position.
    pub state: Vec<u128>,
    /// What the preset's `seeded` takes to start there, if anything.
    pub seed: Option<Vec<i128>>,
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
    of_log(&Log::new(text.as_ref(), selection)?, presets(), &mut progress)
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
    trials.sort_by_key(|trial| trial.round);
    trials
}

fn of_log(
    log: &Log,
    mut presets: Vec<Candidate>,
    progress: &mut Progress,
) -> Result<Vec<Explanation>, RecoverError> {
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
    let mut evidence = Evidence::default();

    let mut done = 0.0;
    for round in trials.chunk_by(|x, y| x.round == y.round) {
        for trial in round {
            let progress = &mut |_| progress(done / trials.len() as f64);
            for preset in &mut presets {
                evidence.try_one(preset, trial, progress)?;
            }
            done += 1.0;
        }
        if let Some(answers) = evidence.answers() {
            return answers;
        }
    }
    for trial in trials.iter().filter(|trial| (trial.reading, trial.every) == (Reading::Value, 1)) {
        if let Some(lcg) = unknown::lcg(trial.choice) {
            let name = lcg.to_string();
            let candidate = &mut Candidate {
                name,
                generator: Box::new(lcg),
                fitted_constants: 3.0,
                seed_of: |_| None,
            };
            evidence.try_one(candidate, trial, &mut |_| progress(1.0))?;
        }
    }
    // A mistake in the numbers is the likelier cause.
    let layouts = choices
        .iter()
        .filter(|choice| choice.is_natural)
        .filter_map(|choice| choice.layouts.last());
    let fault = layouts
        .filter_map(|layout| layout.head().err())
        .find(|error| *error != RecoverError::NoNumbers);
    evidence
        .answers()
        .unwrap_or_else(|| Err(fault.unwrap_or_else(|| evidence.failure(&trials, presets.len()))))
}
