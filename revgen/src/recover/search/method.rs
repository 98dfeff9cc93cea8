//! Which of the two searches to run, the lattice's or a sweep, and on what.

use std::vec::Vec;

use revgen_theory::numbers::closest::{Confinement, Search};
use revgen_theory::numbers::{Map, Ring};

use super::budget::Visit;
use super::lift::Lift;
use super::observation::{Observation, Test};
use super::space::StateSpace;
use super::{AMPLE_BITS, Budget, sweep};
use crate::recover::RecoverError;

/// The bits to spare that let a search leave out unlikely states, if the complete one would take so many steps.
const PARTIAL: [(f64, u64); 2] = [(AMPLE_BITS, 1 << 24), (16.0, 1 << 26)];

/// A search with this margin misses about one state in a thousand.
const QUICK_MARGIN: f64 = 4.0;

/// Calls `visit` with some states, among which are all that pass the observations, unless it sets `is_partial`.
pub fn search(
    space: &StateSpace,
    observations: &[Observation],
    budget: &mut Budget,
    visit: &mut Visit,
) -> Result<(), RecoverError> {
    let is_cheap = |lift: &Lift| lift.shift <= 24 && lift.guesses() <= 256.0;
    let lift = Lift::new(space, observations)
        .filter(|lift| is_cheap(lift) || observations[0].bits < 5.0 && lift.guesses() < 2e7);
    let outcome = match &lift {
        // Each guess gets a search of its own.
        Some(lift) if lift.guesses() <= 16.0 => guess(lift, budget, &mut |low, budget| {
            let mut is_found = false;
            search(&lift.upper, &lift.observations(Some(low)), budget, &mut |high, budget| {
                is_found |= visit(high << lift.shift | low, budget)?;
                Ok(is_found)
            })?;
            Ok(is_found)
        }),
        Some(lift) => LatticeProblem { space, observations, lift: Some(lift) }.solve(budget, visit),
        None => Err(RecoverError::TooHard),
    };
    match outcome {
        Err(RecoverError::TooHard) => {
            LatticeProblem { space, observations, lift: None }.solve(budget, visit)
        }
        outcome => outcome,
    }
}

/// Calls `visit` with each choice of the low bits that the observations leave.
fn guess(lift: &Lift, budget: &mut Budget, visit: &mut Visit) -> Result<(), RecoverError> {
    let Some((space, observations)) = lift.lower() else { return visit(0, budget).map(drop) };
    search(&space, &observations, budget, &mut |low, budget| {
        Ok(observations.iter().all(|observation| observation.passes(&space, low))
            && visit(low, budget)?)
    })
}

/// A state space and its observations, as a closest-vector problem.
struct LatticeProblem<'a> {
    space: &'a StateSpace,
    observations: &'a [Observation],
    /// All its guesses share one lattice.
    lift: Option<&'a Lift<'a>>,
}

impl LatticeProblem<'_> {
    fn solve(&self, budget: &mut Budget, visit: &mut Visit) -> Result<(), RecoverError> {
        let sweep = sweep::cost(self.space, self.observations);
        let affordable = sweep.unwrap_or(f64::MAX).min(budget.left());
        let may_skimp = |steps: f64, budget: &Budget| {
            let least = steps.min(sweep.unwrap_or(f64::MAX));
            !budget.is_quick
                && PARTIAL.iter().any(|&(bits, most)| budget.spare >= bits && least > most as f64)
        };
        let mut whole = None;
        let margin = budget.is_quick.then_some(QUICK_MARGIN);
        // Making a large lattice can cost more than all of a partial search.
        let is_put_off = may_skimp(self.price(margin).unwrap_or(f64::MAX), budget);
        if !is_put_off {
            whole = self.lattice(margin, 0, affordable, budget)?;
        }
        let cost =
            |whole: &Option<Search>| whole.as_ref().map_or(f64::MAX, |search| self.cost(search));
        if may_skimp(cost(&whole), budget) && self.try_likely(budget, visit)? {
            budget.is_partial = true;
            return Ok(());
        } else if is_put_off {
            whole = self.lattice(margin, 0, affordable, budget)?;
        }
        let cost = cost(&whole);
        // An estimate can be far too high.
        let hope = if budget.is_quick { 2.0 } else { 16.0 };
        if let Some(search) = whole.filter(|_| cost < hope * (affordable + 256.0)) {
            let limit = budget.limit;
            budget.limit = limit.min(budget.spent + affordable as u64 + 4096);
            let outcome = self.walk(&search, budget, visit);
            budget.limit = limit;
            if outcome != Err(RecoverError::TooHard) {
                return outcome.map(drop);
            }
        }
        let cost = sweep.filter(|&cost| cost <= budget.left()).ok_or(RecoverError::TooHard)?;
        budget.expect(cost);
        sweep::sweep(self.space, self.observations, budget, visit)
    }

    /// Searches near the middle of the ranges, ever farther out and then with other observations, until a state fits.
    fn try_likely(&self, budget: &mut Budget, visit: &mut Visit) -> Result<bool, RecoverError> {
        for attempt in 0..32 {
            let Some(mut search) = self.lattice(Some(1.0), attempt, budget.left(), budget)? else {
                break;
            };
            for halves in 1..=10 {
                search.margin = Some(f64::from(halves) / 2.0);
                match self.cost(&search) / budget.left() {
                    8.0.. if halves == 1 => return Ok(false),
                    0.5.. if halves > 1 => break,
                    _ if self.walk(&search, budget, visit)? => return Ok(true),
                    _ if halves == 10 => return Ok(false),
                    _ => {}
                }
            }
        }
        Ok(false)
    }

    /// The space that a lattice is made for, and the observations to it.
    fn ground(&self) -> (&StateSpace, Vec<Observation>) {
        self.lift.map_or_else(
            || (self.space, self.observations.to_vec()),
            |lift| (&lift.upper, lift.observations(None)),
        )
    }

    /// About how many steps making a lattice takes. `None` if the observations tell too little for one.
    fn price(&self, margin: Option<f64>) -> Option<f64> {
        let (space, observations) = self.ground();
        let first = observations.iter().find_map(|observation| confinement(space, observation))?;
        let width = 1.0 + f64::from(first.period.is_some());
        // A ball holds more than the box in it does, by about this many bits for each dimension.
        let loss = margin.map_or(1.0, |margin| 0.25 + margin / 12.0);
        let typical = observations[((observations.len() - 1) / 2).min(8)].bits;
        let needed = space.bits() / (typical - width * loss).max(0.01);
        let dimensions = width * needed.min(observations.len() as f64);
        (dimensions <= 72.0)
            .then(|| dimensions.min(56.0).powi(4) * (width * space.bits()).powi(2) / 4096.0)
    }

    /// `None` if making one would take more than `affordable` steps. Each `attempt` starts with other observations.
    fn lattice(
        &self,
        margin: Option<f64>,
        attempt: usize,
        affordable: f64,
        budget: &mut Budget,
    ) -> Result<Option<Search>, RecoverError> {
        let Some(price) = self.price(margin).filter(|&price| price <= affordable + 4096.0) else {
            return Ok(None);
        };
        budget.expect(4.0 * price);
        budget.spend(price as u64)?;
        let (space, mut observations) = self.ground();
        let best = observations
            .iter()
            .take_while(|observation| observation.bits > observations[0].bits - 1.0)
            .count();
        let turn = attempt * 37 % best;
        observations[..best].rotate_left(turn);
        let confinements = Vec::from_iter(
            observations.iter().filter_map(|observation| confinement(space, observation)),
        );
        let enough = if self.lift.is_some() { 3.0 } else { 32.0 };
        let mut search =
            Search::new(Ring { max: space.modulus.max() }, &confinements, margin, enough);
        let taken = search.iter_mut().flat_map(|search| &mut search.taken);
        taken.filter(|place| **place < best).for_each(|place| *place = (*place + turn) % best);
        Ok(search)
    }

    fn cost(&self, search: &Search) -> f64 {
        // The levels next to the widest take steps too.
        let each = search.estimated_steps() * (search.dimensions() as f64).sqrt()
            + search.dimensions() as f64;
        each * self.lift.map_or(1.0, Lift::guesses)
    }

    /// Returns whether a state fits.
    fn walk(
        &self,
        search: &Search,
        budget: &mut Budget,
        visit: &mut Visit,
    ) -> Result<bool, RecoverError> {
        let mut walk = search.walk();
        let mut is_found = false;
        let mut shifts = Vec::new();
        budget.expect(self.cost(search));
        let mut with_low = |low: u128, budget: &mut Budget| {
            shifts.clear();
            if let Some(lift) = self.lift {
                shifts.extend(search.taken.iter().map(|&place| lift.carry(place, low) as f64));
                budget.spend(shifts.len() as u64)?;
            }
            let shift = self.lift.map_or(0, |lift| lift.shift);
            walk.run(&shifts, |steps, state| {
                budget.spend(steps)?;
                is_found |= state.map_or(Ok(false), |high| visit(high << shift | low, budget))?;
                Ok(())
            })?;
            Ok(is_found)
        };
        match self.lift {
            Some(lift) => guess(lift, budget, &mut with_low)?,
            None => _ = with_low(0, budget)?,
        }
        Ok(is_found)
    }
}

fn confinement(space: &StateSpace, observation: &Observation) -> Option<Confinement> {
    let map = Map { mul: observation.map.mul, add: observation.map.add };
    let hidden = (space.mask() < space.modulus.max()).then(|| space.mask() + 1);
    match observation.test {
        Test::Within(ref range) => Some(Confinement { map, range: range.clone(), period: hidden }),
        Test::Residue { of, is } => {
            let width = 1 << space.window.low;
            let range = is * width..=is * width + (width - 1);
            let period = Some(u128::from(of) * width);
            hidden.is_none().then_some(Confinement { map, range, period })
        }
    }
}
