//! The rounding log: which forces were [rounded](super::rounding) to a midpoint, up to the present step.
//!
//! A step away from the start writes log entries, and one towards it reads and drops them. The force at a place
//! closes one step and opens the next. If it is asked for again between the two, it may have changed, so the
//! opening kick can amend the log entries of the closing one.

use core::cmp::Reverse;
use std::vec::Vec;

use super::delta_stack::DeltaStack;
use super::rounding::ForceLattice;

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
    pub closing: DeltaStack,
    pub amendments: DeltaStack,
    /// What the step under way will add to those two, if it succeeds.
    new_closing: Vec<usize>,
    new_amendments: Vec<usize>,
    /// The coordinates that have an entry at one place, with their forces.
    noted: Vec<(usize, f64)>,
}

impl RoundingLog {
    #[cfg(feature = "serde")]
    pub fn new(closing: DeltaStack, amendments: DeltaStack) -> Self {
        Self { closing, amendments, ..Self::default() }
    }

    pub fn bytes(&self) -> usize {
        self.closing.bytes().len() + self.amendments.bytes().len()
    }

    /// Fills `noted`, in falling order.
    fn look_up(&mut self, place: StepIndex, forces: &[f64]) {
        let first = place.depth * forces.len() as u64;
        let noted = &mut self.noted;
        let note =
            |mark| forces.get((mark - first) as usize).map(|&f| ((mark - first) as usize, f));
        noted.clear();
        self.closing.visit(first, |mark| noted.extend(note(mark)));
        self.amendments.visit(first, |mark| noted.extend(note(mark)));
        if !noted.is_sorted_by(|one, next| one.0 > next.0) {
            noted.sort_unstable_by_key(|note| Reverse(note.0));
            // An amendment of a coordinate that has an entry takes that away.
            let alone = noted.chunk_by(|one, next| one.0 == next.0).filter(|same| same.len() == 1);
            *noted = alone.map(|same| same[0]).collect();
        }
    }

    /// Rounds as on the way out, for either kick of a step towards the start.
    pub fn repeat(&mut self, tolerance: f64, place: StepIndex, forces: &mut [f64]) {
        let lattice = ForceLattice::new(tolerance, place.step);
        self.look_up(place, forces);
        lattice.round(forces);
        for &(coordinate, force) in &self.noted {
            forces[coordinate] = lattice.midpoint(coordinate, force);
        }
    }

    /// Rounds for the first kick of a step away from the start, by the log entries that are there if they serve.
    pub fn open(&mut self, tolerance: f64, place: StepIndex, forces: &mut [f64]) {
        let lattice = ForceLattice::new(tolerance, place.step);
        self.look_up(place, forces);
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
    pub fn close(&mut self, tolerance: f64, place: StepIndex, forces: &mut [f64]) {
        self.new_closing.clear();
        ForceLattice::new(tolerance, place.step).round_and_note(forces, &mut self.new_closing);
    }

    /// Keeps the log entries of a step that has got to `depth`.
    pub fn keep(&mut self, depth: u64, count: usize) {
        let first = depth * count as u64;
        for coordinate in self.new_amendments.drain(..) {
            self.amendments.push(first - count as u64 + coordinate as u64);
        }
        for &coordinate in &self.new_closing {
            self.closing.push(first + coordinate as u64);
        }
    }

    /// Drops the log entries beyond `depth`. Returns whether the kick there now rounds otherwise.
    pub fn drop_beyond(&mut self, depth: u64, count: usize) -> bool {
        self.new_amendments.clear();
        self.closing.cut((depth + 1) * count as u64);
        self.amendments.cut(depth * count as u64)
    }
}

impl PartialEq for RoundingLog {
    fn eq(&self, other: &Self) -> bool {
        self.closing == other.closing && self.amendments == other.amendments
    }
}
