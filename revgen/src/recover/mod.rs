//! A generator and its state, from the numbers that it printed. Feature `recover`.
//!
//! [`identify`] needs nothing but the log:
//!
//! ```
//! use revgen::recover::{Selection, identify};
//!
//! let found = identify("70 15 21 20 62 71 6 49 40 21 87 30", &Selection::default())?;
//! assert_eq!(found[0].generator, "JavaRandom");
//! assert_eq!(found[0].reading.to_string(), "java-int:100");
//! assert_eq!(found[0].seed, Some(vec![4711]));
//! # Ok::<(), revgen::recover::RecoverError>(())
//! ```
//!
//! [`recover`] takes the generator and the reading, and finds every state:
//!
//! ```
//! use revgen::prelude::*;
//! use revgen::presets::JavaRandom;
//! use revgen::recover::{Printed, Reading, recover};
//!
//! let printed = Printed::parse("-1622184992 719496743", Reading::Value)?;
//! let states = recover(&JavaRandom::seeded(0), &printed)?;
//! assert_eq!(states, [JavaRandom::new(25214902704)]);
//! assert_eq!(states[0].clone().next() as i32, -1622184992);
//! # Ok::<(), revgen::recover::RecoverError>(())
//! ```
//!
//! It serves any LCG whose value is its state or some of its bits, [`Rand48`](crate::presets::Rand48),
//! [`Mcnp2`](crate::presets::Mcnp2), combined generators that are one LCG in disguise, and a Mersenne
//! Twister from a block of untruncated values in a row.

mod decide;
mod drawn;
mod dynamic;
mod error;
mod identify;
mod information;
mod printed;
mod programs;
mod reading;
mod sampler;
mod search;
mod seed;
mod seeds;
mod text;

pub use error::RecoverError;
pub use identify::{Explanation, identify, identify_among_seeds, identify_with_progress};
pub use printed::Printed;
pub use reading::{Reading, Scaled};
pub use seed::seed_of;
pub use text::Selection;
#[doc(hidden)]
pub use {
    drawn::DrawnNumber,
    dynamic::{DynGenerator, DynState},
    programs::{Conventions, PROGRAMS, Program},
    sampler::LogSampler,
    seeds::recover_seeds,
};

use core::ops::ControlFlow;
use std::format;
use std::string::String;
use std::vec::Vec;

use crate::generator::Reversible;
use search::{AMPLE_BITS, Budget, Progress, SURE_BITS};

/// The most states that [`recover`] returns.
pub const MAX_STATES: usize = 1000;

/// The longest text that [`Printed::parse`] takes: 64 MiB.
pub const MAX_BYTES: usize = 64 << 20;

/// The steps that a recovery may take: some seconds of them.
const STEPS: u64 = 1 << 28;

/// States, with how sure they are and how the log was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recovery<G> {
    /// As [`recover`] returns them.
    pub states: Vec<G>,
    /// What the numbers tell past the bits of a state. Some state would fit others like them by chance
    /// about once in 2 to this power.
    pub spare_bits: f64,
    /// What was passed over, and what else the generator decided.
    pub notes: Vec<String>,
    /// Why the states could be wrong: too few numbers, or a start that could be read in another way.
    pub warnings: Vec<String>,
}

/// Every state from which `generator` gives the printed numbers, smallest first, and no other.
///
/// Each is as it was before the first number. Only `generator`'s map is used, and not its state. For a log
/// that is short, or has more in it than the draws, call [`recover_with_notes`] and read them.
///
/// # Errors
/// If no state fits or too many do, if the generator cannot be served, or if the search reaches its
/// bound. A list that is returned is complete, unless the numbers are too coarse to search every
/// state. The chance that it lacks one is then below 10^−12, or is in a note and below 1 in 65,000.
pub fn recover<G: Reversible>(generator: &G, printed: &Printed) -> Result<Vec<G>, RecoverError> {
    recover_with_progress(generator, printed, |_| ControlFlow::Continue(()))
}

/// [`recover`], which in a long search tells `progress` the share that is done, and stops if it breaks.
///
/// # Errors
/// As for [`recover`], and if it is stopped.
pub fn recover_with_progress<G: Reversible>(
    generator: &G,
    printed: &Printed,
    progress: impl FnMut(f64) -> ControlFlow<()>,
) -> Result<Vec<G>, RecoverError> {
    Ok(recover_with_notes(generator, printed, progress)?.states)
}

/// [`recover_with_progress`], with how sure the answer is and how the log was read.
///
/// # Errors
/// As for [`recover_with_progress`].
pub fn recover_with_notes<G: Reversible>(
    generator: &G,
    printed: &Printed,
    mut progress: impl FnMut(f64) -> ControlFlow<()>,
) -> Result<Recovery<G>, RecoverError> {
    recover_any(generator, |generator| generator, printed, &mut progress)
}

/// For a generator that may be behind a pointer.
#[doc(hidden)]
pub fn recover_any<G: Clone>(
    generator: &G,
    as_dyn: fn(&mut G) -> &mut dyn DynGenerator,
    printed: &Printed,
    progress: &mut Progress,
) -> Result<Recovery<G>, RecoverError> {
    let (fit, mut remarks) = solve(as_dyn(&mut generator.clone()), printed, progress)?;
    if fit.spare < SURE_BITS {
        let more = ((SURE_BITS - fit.spare) / fit.each.max(1.0 / 16.0)).ceil();
        let odds = if fit.spare < 1.0 {
            "more often than not".into()
        } else {
            format!("once in {:.0} times", fit.spare.exp2())
        };
        remarks.warnings.push(format!(
            "so few numbers would fit some state by chance {odds}, even from another generator or reading: \
             {more} more would settle it"
        ));
    }
    if fit.is_partial && fit.spare < AMPLE_BITS {
        remarks.notes.push(format!(
            "the numbers are too coarse to search every state; the chance that another fits too is 1 in 2^{:.0}",
            fit.spare
        ));
    }
    let states = fit.starts.iter().map(|start| {
        let mut state = generator.clone();
        start.put(as_dyn(&mut state));
        state
    });
    Ok(Recovery {
        states: states.collect(),
        spare_bits: fit.spare,
        notes: remarks.notes,
        warnings: remarks.warnings,
    })
}

fn solve(
    generator: &mut dyn DynGenerator,
    printed: &Printed,
    progress: &mut Progress,
) -> Result<(search::Fit, decide::Remarks), RecoverError> {
    let sampler = &mut LogSampler::new(generator, printed.reading, printed.every)?
        .with_conventions(printed.conventions);
    sampler.check_recoverable()?;
    let (fit, remarks) = decide::decide(
        sampler,
        &printed.log,
        &mut Budget::new(STEPS, false, &mut |done| progress(done)),
    )?;
    match fit.hidden {
        Some(bits) => Err(RecoverError::HiddenBits { state: fit.starts[0].0[0], bits }),
        None => Ok((fit, remarks)),
    }
}
