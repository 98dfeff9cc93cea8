//! The rounding log: which forces were [rounded](super::rounding) to a midpoint, up to the present step.
//!
//! A step away from the start writes log entries, and one towards it reads them, and sets them aside for a replay. The force at a place
//! closes one step and opens the next. If it is asked for again between the two, it may have changed, so the
//! opening kick can amend the log entries of the closing one.

use core::cmp::Reverse;
use std::vec::Vec;

use super::rounding::{ForceLattice, MAX_DOUBLINGS, Tolerance};
use super::tape::Tape;

/// The marks that one kick has for the doublings of its tolerance.
pub const DOUBLINGS: u64 = MAX_DOUBLINGS + 1;

/// Where a force acts: at `step`, which is `depth` steps from the start on either side.
#[derive(Clone, Copy)]
pub struct StepIndex {
    pub step: i64,
    pub depth: u64,
}

/// Records which forces were rounded to a midpoint, so that the reverse pass rounds them alike.
#[derive(Clone, Default)]
pub struct RoundingLog {
    /// Each is depth · coordinates + coordinate.
    pub closing: Tape,
    pub amendments: Tape,
    /// Each is (2 · depth + 1 if it amends) · [`DOUBLINGS`] + how often the tolerance was doubled.
    pub doublings: Tape,
    /// What the step under way will add to those three, if it succeeds.
    new_doublings: [Option<u64>; 2],
    new_closing: Vec<usize>,
    new_amendments: Vec<usize>,
    /// The coordinates that have an entry at one place, with their forces.
    noted: Vec<(usize, f64)>,
}

impl RoundingLog {
    #[cfg(feature = "serde")]
    pub fn new([closing, amendments, doublings]: [Tape; 3]) -> Self {
        Self { closing, amendments, doublings, ..Self::default() }
    }

    pub fn bytes(&self) -> usize {
        self.closing.bytes() + self.amendments.bytes() + self.doublings.bytes()
    }

    /// Fills `noted`, in falling order, and returns how often the tolerance was doubled.
    fn look_up(&mut self, place: StepIndex, forces: &[f64]) -> u64 {
        let first = place.depth * forces.len() as u64;
        let noted = &mut self.noted;
        let note =
            |mark| forces.get((mark - first) as usize).map(|&f| ((mark - first) as usize, f));
        noted.clear();
        self.closing.past.visit(first, |mark| noted.extend(note(mark)));
        self.amendments.past.visit(first, |mark| noted.extend(note(mark)));
        if !noted.is_sorted_by(|one, next| one.0 > next.0) {
            noted.sort_unstable_by_key(|note| Reverse(note.0));
            // An amendment of a coordinate that has an entry takes that away.
            let alone = noted.chunk_by(|one, next| one.0 == next.0).filter(|same| same.len() == 1);
            *noted = alone.map(|same| same[0]).collect();
        }
        let mut last = None;
        self.doublings.past.visit(2 * place.depth * DOUBLINGS, |mark| {
            if mark / DOUBLINGS / 2 == place.depth {
                last.get_or_insert(mark % DOUBLINGS);
            }
        });
        last.unwrap_or(0)
    }

    /// Rounds as on the way out, for either kick of a step towards the start, or of a replay.
    pub fn repeat(&mut self, tolerance: Tolerance, place: StepIndex, forces: &mut [f64]) {
        let lattice = ForceLattice::new(tolerance.doubled(self.look_up(place, forces)), place.step);
        lattice.round(forces);
        for &(coordinate, force) in &self.noted {
            forces[coordinate] = lattice.midpoint(coordinate, force);
        }
    }

    /// Rounds for the first kick of a step away from the start, by the log entries that are there if they serve.
    pub fn open(&mut self, tolerance: Tolerance, place: StepIndex, forces: &mut [f64]) {
        let logged = self.look_up(place, forces);
        let doublings = tolerance.doublings(forces);
        self.new_doublings[0] = Some(doublings).filter(|&doublings| doublings != logged);
        let lattice = ForceLattice::new(tolerance.doubled(doublings), place.step);
        let changes = &mut self.new_amendments;
        changes.clear();
        lattice.round_and_note(forces, changes);
        changes.retain(|coordinate| {
            self.noted.binary_search_by(|note| coordinate.cmp(&note.0)).is_err()
        });
        for &(coordinate, force) in &self.noted {
            if lattice.has_sure_midpoint(coordinate, force) {
                forces[coordinate] = lattice.midpoint(coordinate, force);
            } else {
                changes.push(coordinate);
            }
        }
        changes.sort_unstable();
    }

    /// Rounds for the last kick of such a step.
    pub fn close(&mut self, tolerance: Tolerance, place: StepIndex, forces: &mut [f64]) {
        let doublings = tolerance.doublings(forces);
        self.new_doublings[1] = Some(doublings).filter(|&doublings| doublings != 0);
        self.new_closing.clear();
        ForceLattice::new(tolerance.doubled(doublings), place.step)
            .round_and_note(forces, &mut self.new_closing);
    }

    /// Keeps the log entries of a step that has got to `depth`.
    pub fn keep(&mut self, depth: u64, count: usize) {
        let first = depth * count as u64;
        for &coordinate in &self.new_amendments {
            self.amendments.past.push(first - count as u64 + coordinate as u64);
        }
        for &coordinate in &self.new_closing {
            self.closing.past.push(first + coordinate as u64);
        }
        for (kick, doublings) in (2 * depth - 1..).zip(self.new_doublings) {
            doublings
                .into_iter()
                .for_each(|doublings| self.doublings.past.push(kick * DOUBLINGS + doublings));
        }
        self.forget_step();
    }

    /// Drops what the step under way would have added.
    fn forget_step(&mut self) {
        self.new_amendments.clear();
        self.new_closing.clear();
        self.new_doublings = [None; 2];
    }

    /// Each tape, with its first mark that lies beyond `depth`.
    fn beyond(&mut self, depth: u64, count: usize) -> [(&mut Tape, u64); 3] {
        [
            (&mut self.closing, (depth + 1) * count as u64),
            (&mut self.amendments, depth * count as u64),
            (&mut self.doublings, (2 * depth + 1) * DOUBLINGS),
        ]
    }

    /// Takes out the log entries beyond `depth`, for a replay if `is_kept`. Returns whether the kick there may now round otherwise.
    pub fn rewind(&mut self, depth: u64, count: usize, is_kept: bool) -> bool {
        self.forget_step();
        let [_, amended, doubled] =
            self.beyond(depth, count).map(|(tape, first)| tape.rewind(first, is_kept));
        amended || doubled
    }

    /// Brings back the log entries up to `depth`. Returns whether the kick before may now round otherwise.
    pub fn replay(&mut self, depth: u64, count: usize) -> bool {
        self.forget_step();
        let [_, amended, doubled] = self.beyond(depth, count).map(|(tape, end)| tape.replay(end));
        amended || doubled
    }

    pub fn discard_future(&mut self) {
        for tape in [&mut self.closing, &mut self.amendments, &mut self.doublings] {
            tape.future = Default::default();
        }
    }
}

impl PartialEq for RoundingLog {
    fn eq(&self, other: &Self) -> bool {
        self.closing.past == other.closing.past
            && self.amendments.past == other.amendments.past
            && self.doublings.past == other.doublings.past
    }
}
