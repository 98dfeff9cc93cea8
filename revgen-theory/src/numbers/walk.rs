//! The walk over the choices that a search for close vectors leaves, in Schnorr and Euchner's order: at
//! each level, outward from the best one.

use super::{Map, Ring};

/// Steps between two reports.
const STRETCH: u64 = 1 << 12;

/// The choice of one basis vector's multiple.
#[derive(Default)]
pub(super) struct Level {
    /// The best multiple, if the levels above did not stray.
    pub rest: f64,
    /// How that moves with each unknown.
    pub slopes: Vec<f64>,
    /// How it moves as each level above strays.
    pub overlaps: Vec<f64>,
    /// The share of the radius that straying by 1 takes.
    pub tightness: f64,
    pub allowance: f64,
    /// What each multiple adds to the first unknown.
    pub share: u128,
    /// The best multiple, given the first so many levels. It holds up to the place `fresh`.
    pub sums: Vec<f64>,
    pub fresh: usize,
    /// The share of the squared radius that the levels above have taken.
    pub used: f64,
    pub choice: i64,
    /// From this choice to the next.
    pub hop: i64,
    /// The first unknown, as far as the levels above decide it.
    pub state: u128,
}

/// The state of a Schnorr-Euchner enumeration of lattice points.
pub struct Walk {
    ring: Ring,
    back: Map,
    levels: Vec<Level>,
    strays: Vec<f64>,
}

impl Walk {
    pub(super) fn new(ring: Ring, back: Map, centre: u128, mut levels: Vec<Level>) -> Self {
        levels[0].state = centre;
        Self { ring, back, strays: vec![0.0; levels.len()], levels }
    }

    /// Calls `visit` now and then with the steps since the last call, and with a state if it has reached
    /// one. Among those are all that fit, some perhaps twice.
    ///
    /// Each of `shifts` is added to the result of a confinement's map. They need confinements without a
    /// period, whose ranges are at least 2^−20 of the modulus.
    pub fn run<E>(
        &mut self,
        shifts: &[f64],
        mut visit: impl FnMut(u64, Option<u128>) -> Result<(), E>,
    ) -> Result<(), E> {
        let last = self.levels.len() - 1;
        let mut steps = 0;
        // How many levels have been shifted, and the deepest one whose `state` holds.
        let mut depth = 0;
        let mut shifted = 1;
        let mut settled = 0;
        self.shift(0, shifts);
        self.enter(0, 0.0);
        loop {
            steps += 1;
            if steps >= STRETCH {
                visit(std::mem::take(&mut steps), None)?;
            }
            let level = &self.levels[depth];
            self.strays[depth] = level.choice as f64 - level.sums[depth];
            let used = level.used + (self.strays[depth] * level.tightness).powi(2);
            if used > level.allowance {
                let Some(above) = depth.checked_sub(1) else { return visit(steps, None) };
                depth = above;
            } else if depth < last {
                depth += 1;
                if depth == shifted {
                    self.shift(depth, shifts);
                    shifted += 1;
                }
                self.enter(depth, used);
                continue;
            } else {
                for level in settled..last {
                    self.levels[level + 1].state = self.state_after(level);
                }
                let ring = self.ring;
                let back = self.back;
                let state = ring.add(ring.mul(back.mul, self.state_after(last)), back.add);
                // A state costs more than a step, and so does checking it.
                visit(std::mem::take(&mut steps) + u64::from(ring.bits() / 8), Some(state))?;
                settled = last;
            }
            let level = &mut self.levels[depth];
            level.choice = level.choice.wrapping_add(level.hop);
            level.hop = -level.hop - level.hop.signum();
            settled = settled.min(depth);
        }
    }

    #[inline]
    fn shift(&mut self, depth: usize, shifts: &[f64]) {
        let level = &mut self.levels[depth];
        let moved: f64 = level.slopes.iter().zip(shifts).map(|(slope, shift)| slope * shift).sum();
        (level.sums[0], level.fresh) = (level.rest - moved, 0);
    }

    /// Makes the best choice at `depth`.
    #[inline]
    fn enter(&mut self, depth: usize, used: f64) {
        let level = &mut self.levels[depth];
        let from = std::mem::replace(&mut level.fresh, depth.saturating_sub(1));
        for above in from..depth {
            level.sums[above + 1] = level.sums[above] + level.overlaps[above] * self.strays[above];
        }
        let centre = level.sums[depth];
        level.choice = (centre + 0.5f64.copysign(centre)) as i64;
        (level.used, level.hop) = (used, if centre >= level.choice as f64 { 1 } else { -1 });
        if let Some(below) = self.levels.get_mut(depth + 1) {
            below.fresh = below.fresh.min(from);
        }
    }

    fn state_after(&self, depth: usize) -> u128 {
        let ring = self.ring;
        let level = &self.levels[depth];
        let moved = ring.mul(level.share, level.choice.unsigned_abs().into());
        ring.add(level.state, if level.choice < 0 { ring.negate(moved) } else { moved })
    }
}
