//! Trying every state of a modulus up to 2^32.
//!
//! The states that pass the first observation lie in arithmetic progressions, and only those are tried. Along
//! one, the state that any other observation is about goes up in equal steps too. So each observation is a counter,
//! whose fill gives it for a block of candidates at once.

use std::vec;
use std::vec::Vec;

use super::budget::{Budget, Visit};
use super::observation::{Observation, Test};
use super::space::StateSpace;
use crate::arithmetic::{Affine, Modulus, dispatch};
use crate::engine::LANES;
use crate::families::lcg::{BlockStart, LaneFormula, LaneTable};
use crate::recover::RecoverError;

/// The observations are tried on whole blocks until they tell this much. Few candidates are left by then.
const SIEVED_BITS: f64 = 9.0;

/// Candidates between reports: some hundredths of a second.
const STRETCH: u128 = 1 << 24;

/// The candidates that cost what a step of the lattice search does.
const PER_STEP: u128 = 32;

/// Both kinds of test, as one of whether the state's `kept` bits, less `least`, are a small multiple
/// of a stride. By Granlund and Montgomery, a multiple of an odd number times its inverse is the quotient,
/// and any other number times that is larger than all quotients.
struct Sieve {
    map: Affine,
    counter: LaneTable,
    kept: u32,
    least: u32,
    /// The inverse of the stride's odd part.
    factor: u32,
    /// The low bits that the rest of the stride leaves at 0.
    zeros: u32,
    limit: u32,
}

impl Sieve {
    /// For candidates that are `gap` apart.
    fn new(observation: &Observation, gap: u128, space: &StateSpace) -> Self {
        let (shift, least, stride, most) = match &observation.test {
            Test::Within(range) => (0, *range.start(), 1, *range.end()),
            &Test::Residue { of, is } => (space.window.low, is, u128::from(of), u128::MAX),
        };
        let least = least << shift;
        let twos = stride.trailing_zeros();
        let odd = stride >> twos;
        let span = most.min(u32::MAX.into()).saturating_sub(least);
        Self {
            map: observation.map,
            counter: LaneTable::counting(
                space.modulus.mul(observation.map.mul, gap),
                &space.modulus,
            ),
            kept: (space.mask() >> shift << shift) as u32,
            least: least as u32,
            factor: Modulus::above(u32::MAX.into()).invert((odd as u32).into()) as u32,
            zeros: ((1u128 << (twos + shift)) - 1) as u32,
            limit: (span / odd) as u32,
        }
    }

    /// 0 if the state passes.
    #[inline(always)]
    fn miss(&self, state: u32) -> u32 {
        let quotient = (state & self.kept).wrapping_sub(self.least).wrapping_mul(self.factor);
        quotient & self.zeros | quotient.saturating_sub(self.limit)
    }
}

/// The states that pass a test: a stride, and the first state of each progression and a bound on its last.
fn progressions(test: &Test, space: &StateSpace) -> (u128, Vec<[u32; 2]>) {
    let max = space.modulus.max();
    let span = |first: u128, last: u128| [first as u32, last.min(max) as u32];
    match *test {
        Test::Within(ref range) => (1, vec![span(*range.start(), *range.end())]),
        Test::Residue { of, is } => {
            let width = 1 << space.window.low;
            let first = is * width;
            let period = u128::from(of) * width;
            // They are runs of `width` states, a `period` apart. Go along them if they are long.
            if width >= 1 << 12 {
                let starts = (0..).map(|run| first + run * period).take_while(|&x| x <= max);
                (1, starts.map(|start| span(start, start + width - 1)).collect())
            } else {
                let starts = (first..first + width).take_while(|&x| x <= max);
                (period, starts.map(|start| span(start, max)).collect())
            }
        }
    }
}

/// The steps that a sweep takes, if there can be one.
pub fn cost(space: &StateSpace, observations: &[Observation]) -> Option<f64> {
    let first = observations.first().filter(|_| space.mask() >= space.modulus.max());
    let tried = space.bits() - first.map_or(0.0, |observation| observation.bits);
    (space.modulus.bits() <= 32).then(|| tried.exp2() / PER_STEP as f64)
}

/// Calls `visit` with every state that passes the first observations.
pub fn sweep(
    space: &StateSpace,
    observations: &[Observation],
    budget: &mut Budget,
    visit: &mut Visit,
) -> Result<(), RecoverError> {
    let modulus = &space.modulus;
    let (back, (stride, spans), observations) = match observations {
        [first, rest @ ..] if space.mask() >= modulus.max() => {
            (first.map.inverse(modulus), progressions(&first.test, space), rest)
        }
        _ => (Affine::IDENTITY, (1, vec![[0, modulus.max() as u32]]), observations),
    };
    let gap = modulus.mul(back.mul, modulus.reduce(stride));
    let mut sieves = Vec::new();
    let mut information = 0.0;
    for observation in observations.iter().take(16) {
        if information < SIEVED_BITS {
            sieves.push(Sieve::new(observation, gap, space));
            information += observation.bits;
        }
    }

    let length = |&[first, last]: &[u32; 2]| u128::from(last - first) / stride + 1;
    let mut survivors = Vec::new();
    for span in &spans {
        for from in (0..length(span)).step_by(STRETCH as usize) {
            let first = back.apply(u128::from(span[0]) + from * stride, modulus);
            let count = STRETCH.min(length(span) - from);
            sift(&sieves, modulus.sub(first, gap), count as u32, modulus, &mut survivors);
            let candidate = Affine { mul: gap, add: first };
            let mut places = survivors.drain(..).map(u128::from).filter(|&place| place < count);
            budget.spend((count / PER_STEP) as u64)?;
            places
                .try_for_each(|place| visit(candidate.apply(place, modulus), budget).map(drop))?;
        }
    }
    Ok(())
}

/// Finds the places of those that pass, among at least `count` candidates that follow `before`.
fn sift(sieves: &[Sieve], before: u128, count: u32, modulus: &Modulus, survivors: &mut Vec<u32>) {
    let mut block_starts =
        Vec::from_iter(sieves.iter().map(|sieve| sieve.map.apply(before, modulus)));
    dispatch(
        survivors,
        #[inline(always)]
        |survivors, set| {
            modulus.unswitch::<u32>(
                #[cfg_attr(not(debug_assertions), inline(always))]
                |modulus| {
                    for block in (0..count).step_by(LANES) {
                        let mut misses = [0; LANES];
                        for (sieve, state) in sieves.iter().zip(&mut block_starts) {
                            let block_start =
                                BlockStart::new(*state, *state, LaneFormula::Additive, modulus);
                            let ahead = |lane| {
                                sieve.counter.ahead(
                                    &block_start,
                                    lane,
                                    set,
                                    LaneFormula::Additive,
                                    modulus,
                                )
                            };
                            for (miss, lane) in misses.iter_mut().zip(0..LANES) {
                                *miss |= sieve.miss(ahead(lane) as u32);
                            }
                            *state = ahead(LANES - 1);
                        }
                        for (group, misses) in (0..).zip(misses.as_chunks::<32>().0) {
                            let mut bits = (0..32)
                                .fold(0, |bits, lane| bits | u32::from(misses[lane] == 0) << lane);
                            while bits != 0 {
                                survivors.push(block + group * 32 + u32::trailing_zeros(bits));
                                bits &= bits - 1;
                            }
                        }
                    }
                },
            );
        },
    );
}
