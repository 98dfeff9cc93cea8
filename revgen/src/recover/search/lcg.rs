//! Every state of an LCG that gives a log.

use std::collections::BTreeSet;
use std::vec::Vec;

use super::check::Checker;
use super::method::search;
use super::observation::{Observation, Test, gather};
use super::space::StateSpace;
use super::{AMPLE_BITS, Budget, Fit, FoundState};
use crate::recover::text::Layout;
use crate::recover::{LogSampler, MAX_STATES, RecoverError};

/// A quick search is not worth making with fewer.
const QUICK_BITS: f64 = 4.0;

pub fn solve(
    sampler: &mut LogSampler,
    layout: &Layout,
    budget: &mut Budget,
) -> Result<Fit, RecoverError> {
    let checker = Checker::new(sampler, layout)?;
    let space = &StateSpace::of(sampler)?;
    // Nothing says how many steps the unseen draws at the start took, if some can be rejected.
    let first = if sampler.rejected() > 0 { checker.head[0].index } else { 0 };
    let (observations, each) =
        gather(sampler, space, &checker.head, first).ok_or(RecoverError::NoState)?;
    let spare = each * layout.count()? - space.bits();
    let most = (MAX_STATES as f64).log2();
    // Two bits to spare make a single answer likely.
    let more = (((-spare).max(most) + 2.0) / each.max(1.0 / 16.0)).ceil() as usize;
    let too_few = RecoverError::TooFewNumbers { more };
    if spare < if budget.is_quick { QUICK_BITS } else { -most - 10.0 } {
        return Err(too_few);
    }

    (budget.spare, budget.is_partial) = (spare, false);
    budget.spend(256 * observations.len() as u64)?;
    let mut finder = Finder {
        sampler,
        space,
        checker,
        first,
        found: BTreeSet::new(),
        latest: 0,
        hidden: 0,
        too_few,
    };
    match finder
        .find(&observations, budget)
        .and_then(|()| finder.find_rejections(&observations, budget))
    {
        Err(RecoverError::TooHard) if spare < -most => return Err(finder.too_few),
        outcome => outcome?,
    }
    if budget.is_partial && finder.sampler.rejected() == 0 {
        finder.find_likenesses()?;
    }
    let count = finder.found.len();
    match finder.hidden {
        _ if count == 0 => Err(RecoverError::NoState),
        hidden if hidden > 0 && count > 1 => Err(finder.too_few),
        hidden => {
            let starts = finder.found.into_iter().collect();
            let hidden = (hidden > 0).then_some(space.window.high);
            Ok(Fit {
                starts,
                hidden,
                state_bits: space.bits(),
                each,
                spare,
                is_partial: budget.is_partial,
            })
        }
    }
}

/// Collects the states of an LCG that pass the full check.
struct Finder<'a, 'b> {
    sampler: &'a mut LogSampler<'b>,
    space: &'a StateSpace,
    checker: Checker<'a>,
    /// The search is for the state just before this draw.
    first: u64,
    found: BTreeSet<FoundState>,
    latest: u128,
    /// How many of those stand for too many twins to list.
    hidden: usize,
    too_few: RecoverError,
}

impl Finder<'_, '_> {
    fn find(
        &mut self,
        observations: &[Observation],
        budget: &mut Budget,
    ) -> Result<(), RecoverError> {
        let space = self.space;
        search(space, observations, budget, &mut |state, _| {
            Ok(observations.iter().all(|observation| observation.passes(space, state))
                && self.take(state)?)
        })
    }

    /// The observations take it that Java rejected no draw. Here is a search for each place where it first could have.
    fn find_rejections(
        &mut self,
        observations: &[Observation],
        budget: &mut Budget,
    ) -> Result<(), RecoverError> {
        let space = self.space;
        let rejected = self.sampler.rejected();
        let last = observations.iter().map(|observation| observation.index).max().unwrap_or(0);
        let is_remote = budget.is_quick && rejected * u128::from(last - self.first) < 1 << 18;
        for index in (self.first + 1..=last).take_while(|_| rejected > 0 && !is_remote) {
            if (budget.spare >= AMPLE_BITS || budget.is_partial) && !self.found.is_empty() {
                break;
            }
            let steps = u128::from(index - self.first) * u128::from(self.sampler.stride) + 1;
            let range = ((1 << 31) - rejected) << space.window.low..=space.max;
            let mut near = std::vec![Observation::new(
                space,
                space.step.power(steps, &space.modulus),
                Test::Within(range),
                index
            )];
            near.extend(
                observations
                    .iter()
                    .filter(|observation| observation.index < index)
                    .rev()
                    .take(12)
                    .cloned(),
            );
            near.sort_by_cached_key(|observation| -observation.bits.round() as i64);
            self.find(&near, budget)?;
        }
        Ok(())
    }

    /// A partial search trusts that no second state fits by chance. But one that differs by a simple fraction
    /// of the modulus does so for ever, and can give the same numbers. Any other pair undoes that trust.
    fn find_likenesses(&mut self) -> Result<(), RecoverError> {
        let modulus = &self.space.modulus;
        let state = self.latest;
        let earlier = core::mem::take(&mut self.found);
        self.hidden = 0;
        for parts in (1..=MAX_STATES as u128).filter(|parts| modulus.max() % parts == parts - 1) {
            let part = (modulus.max() / parts).wrapping_add(1);
            (0..parts)
                .try_for_each(|count| self.take(modulus.add(state, part * count)).map(drop))?;
        }
        if earlier.is_subset(&self.found) { Ok(()) } else { Err(RecoverError::TooHard) }
    }

    /// Keeps `state` and those that it stands for, if it gives the numbers.
    fn take(&mut self, state: u128) -> Result<bool, RecoverError> {
        let space = self.space;
        let start = self.space.start(state);
        if self.first == 0 && self.found.contains(&start) {
            return Ok(true);
        } else if !self.checker.gives(self.sampler, &start, self.first)? {
            return Ok(false);
        }
        self.latest = state;
        // Where the values leave out the top bits, each state of the space stands for several.
        let twins = core::iter::successors(Some(state), |state| {
            state.checked_add(space.modulus.max())?.checked_add(1).filter(|&next| next <= space.max)
        });
        if twins.clone().nth(MAX_STATES).is_some() {
            self.hidden += 1;
            self.found.insert(start);
            return self.count();
        }
        let others =
            if self.sampler.rejected() > 0 { self.earlier(state) } else { twins.collect() };
        for other in others {
            let start = space.start(other);
            let is_checked = other == state && self.first == 0;
            if space.moves(&start) && (is_checked || self.checker.gives(self.sampler, &start, 0)?) {
                self.found.insert(start);
            }
        }
        self.count()
    }

    fn count(&self) -> Result<bool, RecoverError> {
        if self.found.len() > MAX_STATES { Err(self.too_few.clone()) } else { Ok(true) }
    }

    /// The states from which the unseen draws at the start, with any rejected ones, could lead to `state`.
    fn earlier(&self, mut state: u128) -> Vec<u128> {
        let space = self.space;
        let steps = u128::from(self.first) * u128::from(self.sampler.stride);
        let back = space.step.inverse(&space.modulus);
        let mut states = Vec::new();
        let mut accepted = 0;
        for count in 0.. {
            states.extend((count >= steps).then_some(state));
            accepted += u128::from(state >> space.window.low < (1 << 31) - self.sampler.rejected());
            if accepted > steps {
                break;
            }
            state = back.apply(state, &space.modulus);
        }
        states
    }
}
