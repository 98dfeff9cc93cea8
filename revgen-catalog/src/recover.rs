//! `recover`, for a generator or a program that was chosen by name.

use std::ops::{ControlFlow, Range};

use revgen::recover::{
    LogSampler, Printed, Program, Reading, RecoverError, Recovery, recover_any, recover_seeds,
    seed_of,
};
use revgen_theory::BigInt;

use crate::{Failure, Generator, GeneratorInfo, with_commas};

/// With fewer bits to spare, some seed fits by chance more than once in a thousand times.
const SURE_BITS: f64 = 10.0;

/// What to recover, apart from the log.
pub struct Request<'a> {
    /// The generator's, with its program if it was named by one.
    pub info: &'a GeneratorInfo,
    /// What was printed of each draw.
    pub reading: Reading,
    /// A number is from the first of so many steps.
    pub every: u64,
    /// The seeds to search, in place of the states.
    pub seeds: Option<Range<i128>>,
}

/// As a [`Recovery`].
#[expect(missing_docs, reason = "each field is that of a `Recovery`")]
pub struct Recovered {
    pub states: Vec<Generator>,
    pub spare_bits: f64,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl Generator {
    /// The states that give a log. `read` gives that, and is called only once the request is known to be sound.
    ///
    /// A program whose states cannot be searched has its usual seeds searched.
    pub fn recover(
        &self,
        Request { info, reading, every, seeds }: Request,
        read: impl FnOnce() -> Result<Printed, Failure>,
        progress: &mut dyn FnMut(f64) -> ControlFlow<()>,
    ) -> Result<Recovered, Failure> {
        let conventions = info.conventions();
        let mut copy = self.clone();
        let is_served = LogSampler::new(copy.as_dyn(), reading, every)?
            .with_conventions(conventions)
            .check_recoverable();
        let program = match (info.program, &seeds) {
            (None, Some(_)) => Some(Program::presets().into_iter().find(|preset| preset.name == info.name).ok_or(
                "`--seeds` needs a program, or a preset whose seed is one number: `revgen presets` lists them",
            )?),
            (None, None) => is_served.clone().map(|()| None)?,
            (program, _) => program,
        };
        let printed = &read()?.every(every).with_conventions(conventions);
        let Some(program) = &program else {
            return Ok(self.search_states(printed, true, progress)?);
        };
        if seeds.is_none() && is_served.is_ok() {
            match self.search_states(printed, false, progress) {
                Err(RecoverError::TooShortARun { .. } | RecoverError::TooFewNumbers { .. }) => {}
                found => return Ok(found?),
            }
        }
        self.search_seeds(program, printed, seeds, progress)
    }

    fn search_seeds(
        &self,
        program: &Program,
        printed: &Printed,
        seeds: Option<Range<i128>>,
        progress: &mut dyn FnMut(f64) -> ControlFlow<()>,
    ) -> Result<Recovered, Failure> {
        let found = recover_seeds(program, printed, seeds, progress)?;
        let best = &found[0];
        let mut all = Recovered {
            states: Vec::new(),
            spare_bits: best.spare_bits,
            notes: best.notes.clone(),
            warnings: best.warnings.clone(),
        };
        if best.spare_bits < SURE_BITS {
            all.warnings
                .push("so few numbers could fit some seed by chance: more would settle it".into());
        }
        for (place, one) in (1..).zip(&found) {
            all.states.push(
                self.at_numbers(&Vec::from_iter(one.state.iter().copied().map(BigInt::from)))?,
            );
            let seed = with_commas(one.seed.as_deref().unwrap_or_default());
            let state =
                if found.len() > 1 { format!("state number {place}") } else { "this state".into() };
            all.notes.extend((place <= 8).then(|| format!("the seed {seed} leads to {state}")));
        }
        Ok(all)
    }

    /// The states that give the numbers, with a note on the seeds that lead to the first few.
    fn search_states(
        &self,
        printed: &Printed,
        has_presets_seed: bool,
        progress: &mut dyn FnMut(f64) -> ControlFlow<()>,
    ) -> Result<Recovered, RecoverError> {
        let mut found = recover_any(self, Self::as_dyn, printed, progress)?;
        let count = found.states.len();
        if count > 1 {
            found.notes.push(format!("each of these {count} states gives the numbers"));
        }
        let seeded = found.states.iter().filter_map(|state| Some((seed_of(&*state.0)?, state)));
        for (seed, generator) in seeded.take(if has_presets_seed { 8 } else { 0 }) {
            let state = with_commas(&generator.state().numbers());
            let state = if count > 1 { &state } else { "this state" };
            found.notes.push(format!("the seed {} leads to {state}", with_commas(&seed)));
        }
        let Recovery { states, spare_bits, notes, warnings, .. } = found;
        Ok(Recovered { states, spare_bits, notes, warnings })
    }
}
