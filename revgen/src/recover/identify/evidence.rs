//! The searches that were made for one log, and what evidence they leave.

use core::any::Any;
use std::boxed::Box;
use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

use super::{Explanation, MAX_EVERY, Trial};
use crate::engine::RecoveryModel;
use crate::recover::decide::{FittedLayout, both_fit, fit_layout};
use crate::recover::search::{AMPLE_BITS, Budget, Progress};
use crate::recover::{DynState, LogSampler, Reading, RecoverError};

/// An answer must have so many bits to spare. A chance fit is then offered for about one log in 16,000 at worst.
pub const CONVINCING_BITS: f64 = 14.0;

/// What it costs to say how long a seed is.
const SEED_LENGTH_BITS: f64 = 6.0;

/// The steps that one search may take, and all of them.
const STEPS_EACH: u64 = 1 << 24;
const STEPS: u64 = 1 << 28;
/// Those of a search for an LCG that is no preset.
const BRIEF_STEPS: u64 = 1 << 18;

/// Of more states than this that give the same numbers, only the least is listed.
const MAX_TWINS: usize = 4;

/// A generator that could have made the log.
pub struct Candidate {
    pub name: String,
    pub generator: Box<dyn DynState>,
    /// How many numbers of a state's size were fitted to the log besides the state, such as a multiplier.
    pub fitted_constants: f64,
    pub seed_of: fn(&dyn Any) -> Option<Vec<i128>>,
}

/// The fits that `identify` has found so far, and the count of searches that they must outweigh.
#[derive(Default)]
pub struct Evidence<'a> {
    /// Each with its multiplier, and an explanation for each of its states, which has yet to pay for the searches.
    fits: Vec<(FittedLayout<'a>, u128, Vec<Explanation>)>,
    searches: u32,
    pub steps: u64,
    /// Whether a search has a small budget of its own, and no share of the common one.
    pub is_brief: bool,
    too_few: bool,
    too_hard: Vec<String>,
    unclear: Option<RecoverError>,
}

impl<'a> Evidence<'a> {
    pub fn try_one(
        &mut self,
        candidate: &mut Candidate,
        trial: &Trial<'a>,
        progress: &mut Progress,
    ) -> Result<(), RecoverError> {
        let &Trial { choice, reading, every, .. } = trial;
        let name = &candidate.name[..];
        let generator = &mut *candidate.generator;
        // Once one generator is beyond doubt, only another with its multiplier can fit as well.
        let mul = if let RecoveryModel::Affine { map, .. } = generator.recovery_model(0) {
            map.mul
        } else {
            0
        };
        let is_explained = self.fits.iter().any(|(fitted, known, found)| {
            core::ptr::eq(fitted.choice, choice)
                && fitted.fit.spare > AMPLE_BITS
                && (found[0].generator == name || *known != mul)
        });
        let Ok(mut sampler) = LogSampler::new(generator, reading, every) else { return Ok(()) };
        if is_explained || !trial.spread.suits(&sampler) || sampler.check_recoverable().is_err() {
            return Ok(());
        }
        let progress = &mut |done| progress(done);
        let limit = if self.is_brief {
            BRIEF_STEPS
        } else {
            STEPS_EACH.min(STEPS.saturating_sub(self.steps))
        };
        let mut budget = Budget::new(limit, true, progress);
        let outcome = fit_layout(&mut sampler, choice, &mut budget);
        self.steps += budget.spent;
        self.searches += u32::from(matches!(outcome, Ok(_) | Err(RecoverError::NoState)));
        let fitted = match outcome {
            Ok(fitted) => fitted,
            Err(error) => return self.keep(name, trial, error),
        };

        let fit = &fitted.fit;
        let mut remarks = fitted.remarks(&mut sampler);
        let listed = if fit.starts.len() > MAX_TWINS { 1 } else { MAX_TWINS };
        if fit.hidden.is_some() || listed == 1 {
            remarks.notes.push("many other states give the same numbers".into());
        }
        // Java has no such call, where `drand48` has the same states.
        let oddness = f64::from(
            name == "JavaRandom"
                && every == 1
                && matches!(reading.base(), Reading::Float | Reading::Below(_)),
        );
        let explanations = Vec::from_iter(fit.starts.iter().take(listed).map(|start| {
            start.put(generator);
            let seed = (candidate.seed_of)(generator);
            let size =
                |number: &i128| (number.unsigned_abs() as f64 + 1.0).log2() + SEED_LENGTH_BITS;
            let saved = seed
                .as_ref()
                .map_or(0.0, |seed| fit.state_bits.min(64.0) - seed.iter().map(size).sum::<f64>());
            Explanation {
                generator: name.to_string(),
                reading,
                every,
                state: generator.state().numbers(),
                seed,
                steps_after_seed: None,
                spare_bits: fit.spare + saved.max(0.0)
                    - candidate.fitted_constants * fit.state_bits
                    - oddness,
                notes: remarks.notes.clone(),
                warnings: remarks.warnings.clone(),
            }
        }));
        self.fits.push((fitted, mul, explanations));
        Ok(())
    }

    fn keep(&mut self, name: &str, trial: &Trial, error: RecoverError) -> Result<(), RecoverError> {
        match error {
            RecoverError::Stopped => return Err(error),
            RecoverError::Unclear { .. } => self.unclear = self.unclear.take().or(Some(error)),
            _ if trial.round > 0 || self.is_brief => {}
            RecoverError::TooFewNumbers { .. } | RecoverError::TooShortARun { .. } => {
                self.too_few = true
            }
            RecoverError::TooHard if !self.too_hard.iter().any(|known| known == name) => {
                self.too_hard.push(name.into())
            }
            _ => {}
        }
        Ok(())
    }

    /// Those that are no chance, best first. `None` if there is none.
    pub fn answers(&self) -> Option<Result<Vec<Explanation>, RecoverError>> {
        let price = f64::from(self.searches.max(1)).log2();
        let all = self
            .fits
            .iter()
            .flat_map(|(fitted, _, found)| found.iter().map(move |one| (fitted, one)));
        let mut sure =
            Vec::from_iter(all.filter(|(_, one)| one.spare_bits - price >= CONVINCING_BITS));
        // Among near equals, the more usual reading stays first.
        sure.sort_by_cached_key(|(_, one)| -one.spare_bits.round() as i64);
        let &(best, _) = sure.first()?;
        let is_rival =
            |other: &FittedLayout| !core::ptr::eq(best.choice, other.choice) && best.rivals(other);
        if let Some((other, _)) = sure.iter().find(|(other, _)| is_rival(other)) {
            return Some(Err(both_fit([best.layout, other.layout])));
        }
        let mut answers = Vec::<Explanation>::new();
        for (_, one) in
            sure.into_iter().filter(|(fitted, _)| core::ptr::eq(best.choice, fitted.choice))
        {
            let spare_bits = (one.spare_bits - price)
                .min(answers.last().map_or(f64::MAX, |last| last.spare_bits));
            if !answers
                .iter()
                .any(|known| (&known.generator, &known.state) == (&one.generator, &one.state))
            {
                answers.push(Explanation { spare_bits, ..one.clone() });
            }
        }
        Some(Ok(answers))
    }

    pub fn failure(self, trials: &[Trial], presets: usize, seeds: &str) -> RecoverError {
        if trials.is_empty() {
            let tried =
                "They go in even steps, or fill no range that a program would draw from".into();
            return RecoverError::Unidentified { tried };
        }
        let mut readings = Vec::new();
        for reading in trials.iter().map(|trial| format!("`{}`", trial.reading)) {
            readings.extend((!readings.contains(&reading)).then_some(reading));
        }
        let more = if readings.len() > 12 {
            format!(" and {} more", readings.len() - 12)
        } else {
            String::new()
        };
        readings.truncate(12);
        let mut tried = format!(
            "It tried the {presets} presets that can be recovered, read as {}{more}, from each draw or one in up to {MAX_EVERY}",
            readings.join(", ")
        );
        if trials.iter().any(|trial| trial.choice.is_integer) {
            tried += ", and any LCG whose values are its states";
        }
        tried +=
            &format!(". It tried well-known LCGs too, and {seeds} for each program and preset");
        if !self.too_hard.is_empty() {
            tried += &format!(
                ". The numbers are too coarse for a quick search of {}, where `recover` goes further",
                self.too_hard.join(", ")
            );
        }
        if self.too_few || !self.fits.is_empty() {
            tried += ". For some generators the numbers are too few to rule out chance, so more would help";
        }
        tried += ". From any other seed, a generator that hashes its state, such as a PCG, is out of reach, and so are a Mersenne Twister's floats";
        self.unclear.unwrap_or(RecoverError::Unidentified { tried })
    }
}
