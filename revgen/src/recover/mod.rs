//! A generator's state, from the numbers that it printed. Feature `recover`.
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
//! It serves a Mersenne Twister from a block of whole values in a row, and any congruence whose value is its state or some of its bits, and also
//! [`Rand48`](crate::presets::Rand48) and [`Mcnp2`](crate::presets::Mcnp2). Each number confines a state
//! to a range, so this is a search for close vectors in the lattice of the spectral test. That needs
//! numbers of two bits or more, and of about four for a state of 128. Up to a modulus of 2^32, coarser
//! ones and residues are solved by trying every state.

mod clue;
mod error;
mod number;
mod printed;
mod reading;
mod sweep;
mod twister;

pub use error::RecoverError;
pub use printed::Printed;
#[doc(hidden)]
pub use printed::decode;
#[doc(hidden)]
pub use reading::Drawn;
pub use reading::Reading;

use core::ops::ControlFlow;
use std::collections::BTreeMap;
use std::vec::Vec;

use revgen_theory::numbers::closest::{Confinement, Search};
use revgen_theory::numbers::{Map, Ring};

use crate::engine::{Engine, Family};
use crate::generator::Reversible;
use clue::{Clue, Space, Test};

/// The most states that [`recover`] returns.
pub const MAX_STATES: usize = 1000;

/// The longest text that [`Printed::parse`] takes: 64 MiB.
pub const MAX_BYTES: usize = 64 << 20;

/// The steps that a lattice search may take, and the draws that checking may: some seconds of each.
const SEARCH_STEPS: u64 = 1 << 28;
const CHECK_DRAWS: u64 = 1 << 28;

type Progress<'a> = dyn FnMut(f64) -> ControlFlow<()> + 'a;

/// Every state from which `generator` gives the printed numbers, smallest first, and no other.
///
/// Each is as it was before the first number. Only `generator`'s map is used, and not its state.
///
/// # Errors
/// If no state fits or too many do, if the generator cannot be served, or if the search reaches its
/// bound. A list that is returned is always complete.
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
    mut progress: impl FnMut(f64) -> ControlFlow<()>,
) -> Result<Vec<G>, RecoverError> {
    printed.reading.suit_recovery(generator)?;
    // Only the family's own search is compiled.
    if const { matches!(G::Engine::FAMILY, Family::Congruence) } {
        of_congruence(generator, printed, &mut progress)
    } else {
        twister::recover(generator, printed).map(|state| std::vec![state])
    }
}

fn of_congruence<G: Reversible>(
    generator: &G,
    printed: &Printed,
    progress: &mut Progress,
) -> Result<Vec<G>, RecoverError> {
    let (space, reading) = (Space::of(generator, printed.reading)?, printed.reading);
    let numbers = clue::unsigned(printed, space.last() >> space.window.low)?;
    let clues = clue::gather(generator, &space, reading, &numbers).ok_or(RecoverError::NoState)?;

    let mut draws = CHECK_DRAWS;
    let mut gives_the_numbers = |candidate: &G| {
        let mut generator = candidate.clone();
        for number in &numbers {
            draws = draws.checked_sub(1).ok_or(RecoverError::TooHard)?;
            let drawn = reading.draw(&mut generator, true);
            if number.is_some_and(|number| number.compare(drawn).is_ne()) {
                return Ok(false);
            }
        }
        Ok(true)
    };

    // Where the values leave out the top bits, each state of the space stands for several.
    let (max, stride) = (space.max, space.modulus.max());
    let twins = |state: u128| {
        core::iter::successors(Some(state), move |state| {
            state.checked_add(stride)?.checked_add(1).filter(|&next| next <= max)
        })
    };
    let (mut found, mut hidden) = (BTreeMap::new(), false);
    search(&space, &clues, progress, &mut |state| {
        let is_likely = clues.iter().all(|clue| space.passes(clue, state));
        if !is_likely
            || found.contains_key(&state)
            || !gives_the_numbers(&clue::at(generator, state))?
        {
            return Ok(());
        }
        if twins(state).nth(MAX_STATES).is_some() {
            hidden = true;
            found.insert(state, generator.clone());
        } else {
            for (state, twin) in twins(state).map(|state| (state, clue::at(generator, state))) {
                found.extend(
                    (clue::moves(&twin) && (state <= stride || gives_the_numbers(&twin)?))
                        .then_some((state, twin)),
                );
            }
        }
        if found.len() > MAX_STATES { Err(too_few(&space, &clues)) } else { Ok(()) }
    })?;
    match (found.first_key_value(), hidden) {
        (None, _) => Err(RecoverError::NoState),
        (_, false) => Ok(found.into_values().collect()),
        (Some((&state, _)), true) if found.len() == 1 => {
            Err(RecoverError::HiddenBits { state, bits: space.window.high })
        }
        _ => Err(too_few(&space, &clues)),
    }
}

impl Reading {
    /// Whether `generator`'s state can be recovered from numbers that are read so.
    pub(crate) fn suit_recovery<G: Reversible>(self, generator: &G) -> Result<(), RecoverError> {
        if G::Engine::FAMILY != Family::Congruence {
            return twister::window(generator, self).map(drop);
        }
        if Space::of(generator, self)?.modulus.bits() > 32 && matches!(self, Self::Mod(_)) {
            return Err(RecoverError::TooWideForResidues);
        }
        self.suit(generator)
    }
}

/// The bits of the state that the clues leave open, if they are independent.
fn open_bits(space: &Space, clues: &[Clue]) -> f64 {
    (space.modulus.max() as f64 + 1.0).log2() - clues.iter().map(|clue| clue.bits).sum::<f64>()
}

fn too_few(space: &Space, clues: &[Clue]) -> RecoverError {
    let each = clues.iter().map(|clue| clue.bits).sum::<f64>() / clues.len() as f64;
    // Two bits to spare make a single answer likely.
    let missing = open_bits(space, clues).max((MAX_STATES as f64).log2()) + 2.0;
    RecoverError::TooFewNumbers { more: (missing / each.max(1.0 / 16.0)).ceil() as usize }
}

/// Calls `visit` with some states, among which are all that pass the clues.
fn search(
    space: &Space,
    clues: &[Clue],
    progress: &mut Progress,
    visit: &mut dyn FnMut(u128) -> Result<(), RecoverError>,
) -> Result<(), RecoverError> {
    if open_bits(space, clues) > (MAX_STATES as f64).log2() + 10.0 {
        return Err(too_few(space, clues));
    }
    let confinements = clues.iter().filter_map(|clue| match &clue.test {
        Test::Within(range) => Some(Confinement {
            map: Map { mul: clue.map.mul, add: clue.map.add },
            range: range.clone(),
        }),
        Test::Residue { .. } => None,
    });
    let low_bits = (space.mask() < space.modulus.max()).then_some(space.window.high);
    let search = Search::new(Ring { max: space.modulus.max() }, low_bits, confinements);
    let can_sweep = space.modulus.bits() <= 32;
    // A step of the lattice search costs what some sixty states of a sweep do.
    let steps = if can_sweep { (space.modulus.max() as u64 >> 6) + 256 } else { SEARCH_STEPS };
    if let Some(search) = search.filter(|search| search.estimated_steps() < 16.0 * steps as f64) {
        let complete = search.run(steps, |step, state| {
            if step % (1 << 20) == 0 && progress(step as f64 / steps as f64).is_break() {
                return Err(RecoverError::Stopped);
            }
            state.map_or(Ok(()), &mut *visit)
        })?;
        if complete {
            return Ok(());
        }
    }
    match open_bits(space, clues) {
        _ if can_sweep => sweep::sweep(space, clues, progress, visit),
        open if open > (MAX_STATES as f64).log2() => Err(too_few(space, clues)),
        _ => Err(RecoverError::TooHard),
    }
}
