//! Hashes of the state along the way, by which a run notices that it has left its path.

use std::vec;
use std::vec::Vec;

use super::DynamicsError;
use super::step::Frame;
use crate::arithmetic::{GOLDEN_GAMMA, mix};

/// Checksums of the state at regular steps, which the reverse pass compares with its own.
#[derive(Clone)]
pub struct Waypoints {
    pub every: u64,
    /// Of step 0, and of each multiple of `every` as far as the run can replay.
    pub hashes: Vec<u64>,
    /// How many of them are at the present step or before it.
    pub passed: usize,
}

impl PartialEq for Waypoints {
    fn eq(&self, other: &Self) -> bool {
        self.every == other.every && self.past() == other.past()
    }
}

/// It is part of the saved format.
fn hash(frame: &Frame) -> u64 {
    let numbers = frame.positions.iter().chain(&frame.velocities).zip(1u64..);
    let terms =
        numbers.map(|(&x, place)| mix((x as u64).wrapping_add(place.wrapping_mul(GOLDEN_GAMMA))));
    terms.fold(0, u64::wrapping_add)
}

impl Waypoints {
    pub fn new(every: u64, start: &Frame) -> Self {
        Self { every, hashes: vec![hash(start)], passed: 1 }
    }

    /// How many hashes a run has at `step`.
    pub fn count_at(&self, step: i64) -> u64 {
        step.max(0) as u64 / self.every + 1
    }

    /// Whether `frame` is where the run was when it last passed `step`. Since then it has been as far as
    /// `furthest`.
    pub fn check(
        &self,
        step: i64,
        furthest: i64,
        frame: &Frame,
        tolerance: f64,
    ) -> Result<(), DynamicsError> {
        let index = u64::try_from(step).ok().filter(|step| step % self.every == 0);
        match index.and_then(|step| self.past().get(usize::try_from(step / self.every).ok()?)) {
            Some(&known) if known != hash(frame) => {
                let until = step.saturating_add_unsigned(self.every).min(furthest);
                Err(DynamicsError::OffPath { step, every: self.every, until, tolerance })
            }
            _ => Ok(()),
        }
    }

    /// The same for a replay, which has passed the waypoint before.
    pub fn check_replay(
        &self,
        step: i64,
        frame: &Frame,
        tolerance: f64,
    ) -> Result<(), DynamicsError> {
        let is_due = self.count_at(step) > self.passed as u64;
        if is_due && self.future().first().is_some_and(|&known| known != hash(frame)) {
            let until = step.saturating_sub_unsigned(self.every);
            return Err(DynamicsError::OffPath { step, every: self.every, until, tolerance });
        }
        Ok(())
    }

    pub fn after_step(&mut self, step: i64, frame: &Frame) {
        self.passed = self.count_at(step) as usize;
        if self.passed > self.hashes.len() {
            self.hashes.push(hash(frame));
        }
    }

    pub fn past(&self) -> &[u64] {
        &self.hashes[..self.passed]
    }

    /// Those that a replay will pass.
    pub fn future(&self) -> &[u64] {
        &self.hashes[self.passed..]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.hashes[..])
    }
}
