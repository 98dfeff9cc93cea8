//! The field that format 4 adds: a molecular run's settings and records, and what a replay needs.

use std::vec::Vec;

use serde::{Deserialize, Serialize};

use super::exact::Exact;
use crate::dynamics::constraints::Corrections;
use crate::dynamics::delta_stack::DeltaStack;
use crate::dynamics::rounding_log::DOUBLINGS;
use crate::dynamics::tape::END;
use crate::dynamics::{Builder, Langevin};
use crate::save::SavedInteger;

/// That field, as serde sees it.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Recording {
    dimensions: usize,
    constraints: Vec<(usize, usize, Exact<f64>)>,
    holds_centre: bool,
    leapfrog: bool,
    odd_ranks: Vec<u8>,
    higher_ranks: Vec<u8>,
    doublings: Vec<u8>,
    recorded: Exact<i64>,
    future_notes: Vec<u8>,
    future_amendments: Vec<u8>,
    future_doublings: Vec<u8>,
    future_waypoints: Vec<SavedInteger>,
}

impl Recording {
    /// `None` if an earlier format holds all of the run. With an exact force and no constraints, a replay needs no records.
    pub fn of<G>(run: &Langevin<G>) -> Option<Self> {
        let Langevin { model, rounding_log, corrections, .. } = run;
        let molecular = model.molecular.as_deref();
        let constraints = molecular.iter().flat_map(|own| &own.constraints.list);
        let waypoints = run.waypoints.iter().flat_map(|waypoints| waypoints.future().iter().rev());
        let has_future = model.tolerance > 0.0 && run.recorded > run.step.max(0);
        (molecular.is_some() || has_future).then(|| Self {
            dimensions: molecular.map_or(1, |own| own.constraints.dimensions),
            constraints: constraints
                .map(|&(first, second, length)| (first, second, Exact(length)))
                .collect(),
            holds_centre: molecular.is_some_and(|own| own.holds_centre),
            leapfrog: molecular.is_some_and(|own| own.is_leapfrog),
            odd_ranks: corrections.odd.bytes().to_vec(),
            higher_ranks: corrections.higher.bytes().to_vec(),
            doublings: rounding_log.doublings.past.bytes().to_vec(),
            recorded: Exact(run.recorded),
            future_notes: rounding_log.closing.future.bytes().to_vec(),
            future_amendments: rounding_log.amendments.future.bytes().to_vec(),
            future_doublings: rounding_log.doublings.future.bytes().to_vec(),
            future_waypoints: waypoints.map(|&hash| SavedInteger(hash.into())).collect(),
        })
    }

    pub fn settings(&self, builder: Builder) -> Builder {
        let constraints = Vec::from_iter(
            self.constraints.iter().map(|(first, second, length)| (*first, *second, length.0)),
        );
        builder
            .constraints(self.dimensions, &constraints)
            .molecular(self.holds_centre, self.leapfrog)
    }

    /// Gives the records to a run that has all else. `None` if they do not fit its step.
    pub fn restore<G>(self, mut run: Langevin<G>) -> Option<Langevin<G>> {
        let depth = run.step.unsigned_abs();
        let count = run.scratch.len() as u64;
        let ranks = depth.checked_mul(4 * self.constraints.len() as u64)?;
        run.corrections = Corrections {
            odd: DeltaStack::from_bytes(self.odd_ranks, ranks)?,
            higher: DeltaStack::from_bytes(
                self.higher_ranks,
                ranks.checked_mul(u64::BITS.into())?,
            )?,
        };
        run.recorded = Some(self.recorded.0).filter(|&recorded| recorded >= run.step.max(0))?;
        depth
            .max(run.recorded.unsigned_abs())
            .checked_mul(count + 2 * DOUBLINGS)
            .filter(|&marks| marks < END / 2)?;

        let log = &mut run.rounding_log;
        log.doublings.past = DeltaStack::from_bytes(self.doublings, (2 * depth + 1) * DOUBLINGS)?;
        let ahead = run.step.max(0).unsigned_abs();
        let future = |bytes, first: u64| DeltaStack::from_bytes(bytes, END + 1 - first);
        log.closing.future = future(self.future_notes, (ahead + 1) * count)?;
        log.amendments.future = future(self.future_amendments, ahead * count)?;
        log.doublings.future = future(self.future_doublings, (2 * ahead + 1) * DOUBLINGS)?;

        let hashes: Vec<u64> = self
            .future_waypoints
            .iter()
            .map(|hash| hash.0.try_into().ok())
            .collect::<Option<_>>()?;
        let expected = run
            .waypoints
            .as_ref()
            .map_or(0, |own| own.count_at(run.recorded) - own.count_at(run.step));
        (hashes.len() as u64 == expected).then_some(())?;
        if let Some(waypoints) = &mut run.waypoints {
            waypoints.hashes.extend(hashes.iter().rev());
        }
        Some(run)
    }
}
