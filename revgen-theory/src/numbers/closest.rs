//! Every state whose successors lie in given ranges: a search for close vectors.
//!
//! The unknowns are the successors. They obey linear congruences, whose coefficients span the dual
//! lattice of the spectral test. A short vector of it, applied to any point of the ranges, gives nearly
//! the same number; and for a true solution that number is a multiple of the modulus. So a reduced basis
//! leaves few choices of those multiples, and each choice is one state.

use std::ops::RangeInclusive;

use num_bigint::BigInt;
use num_integer::Integer;

use super::lattice::{Lattice, log2, ratio};
use super::{Map, Ring};

/// Past this, reducing the basis takes longer than any search that it could allow.
const MAX_UNKNOWNS: usize = 56;

/// After this many ranges in a row that do not shorten the search, no more are tried.
const PATIENCE: usize = 12;

/// That `map` takes the state into `range`.
pub struct Confinement {
    pub map: Map,
    pub range: RangeInclusive<u128>,
}

#[derive(Clone)]
pub struct Search {
    ring: Ring,
    /// From the first unknown back to the state.
    back: Map,
    /// A multiple of each congruence's modulus, by which they are all scaled.
    denominator: BigInt,
    /// The narrowest range's length, which sets the scale of the axes.
    unit: BigInt,
    unknowns: Vec<Unknown>,
    lattice: Lattice,
}

#[derive(Clone)]
struct Unknown {
    /// Its value in one solution of the congruences: that in which the first unknown is 0.
    particular: BigInt,
    /// The sum of its range's ends.
    twice_centre: BigInt,
    /// Stretches its axis, so that all the ranges are about as long.
    weight: BigInt,
    /// Half its range's length, on that axis.
    reach: f64,
}

impl Search {
    /// Takes as many of `confinements` as help, which should come narrowest first. With `low_bits`, a
    /// range holds only that many bits of a successor. `None` if there is none.
    pub fn new(
        ring: Ring,
        low_bits: Option<u32>,
        mut confinements: impl Iterator<Item = Confinement>,
    ) -> Option<Self> {
        let first = confinements.next()?;
        let mut search = Self {
            ring,
            back: ring.invert(first.map)?,
            denominator: BigInt::from(ring.modulus()) << low_bits.unwrap_or(0),
            unit: BigInt::from(first.range.end() - first.range.start()) + 1,
            unknowns: Vec::new(),
            lattice: Lattice::default(),
        };
        search.confine(first, low_bits);
        let mut failures = 0;
        for confinement in confinements {
            let steps = search.estimated_steps();
            if steps < 32.0 || failures == PATIENCE || search.unknowns.len() >= MAX_UNKNOWNS {
                break;
            }
            let mut trial = search.clone();
            trial.confine(confinement, low_bits);
            if trial.estimated_steps() < steps {
                (search, failures) = (trial, 0);
            } else {
                failures += 1;
            }
        }
        Some(search)
    }

    fn confine(&mut self, Confinement { map, range }: Confinement, low_bits: Option<u32>) {
        let ring = self.ring;
        let add = ring.add(ring.mul(map.mul, self.back.add), map.add);
        let from_first = Map { mul: ring.mul(map.mul, self.back.mul), add };
        let whole = if low_bits.is_some() { 0..=ring.max } else { range.clone() };
        if self.unknowns.is_empty() {
            self.add_unknown(None, 1.into(), whole);
        } else {
            self.add_unknown(Some((0, from_first)), ring.modulus().into(), whole);
        }
        if let Some(bits) = low_bits {
            self.add_unknown(
                Some((self.unknowns.len() - 1, Map::IDENTITY)),
                BigInt::from(1) << bits,
                range,
            );
        }
    }

    /// Adds an unknown in `range` that is congruent to a map of an earlier one, or else to 0.
    fn add_unknown(
        &mut self,
        source: Option<(usize, Map)>,
        modulus: BigInt,
        range: RangeInclusive<u128>,
    ) {
        let length = BigInt::from(range.end() - range.start()) + 1u8;
        let weight = BigInt::max((&length << 3u8) / &self.unit, 1.into());
        let (scale, mut particular) = (&self.denominator / modulus, BigInt::ZERO);
        let mut vector = vec![BigInt::ZERO; self.unknowns.len()];
        if let Some((index, map)) = source {
            vector[index] = -&scale * map.mul * &self.unknowns[index].weight;
            particular = &self.unknowns[index].particular * map.mul + map.add;
        }
        vector.push(scale * &weight);
        self.lattice.extend(vector);
        let (twice_centre, reach) =
            (BigInt::from(*range.start()) + range.end(), ratio(&length, &weight) / 2.0);
        self.unknowns.push(Unknown { particular, twice_centre, weight, reach });
    }

    /// The radius of a ball round all the ranges.
    fn radius(&self) -> f64 {
        self.unknowns.iter().map(|unknown| unknown.reach.powi(2)).sum::<f64>().sqrt()
    }

    /// For each basis vector, the logarithm of how far its multiple can stray over the ball.
    fn leeways(&self) -> Vec<f64> {
        let scale = self.radius().log2() - log2(&self.denominator);
        self.lattice
            .gram
            .windows(2)
            .map(|pair| (log2(&pair[1]) - log2(&pair[0])) / 2.0 + scale)
            .collect()
    }

    /// By Gauss's heuristic, on the run of levels where the search is widest.
    pub fn estimated_steps(&self) -> f64 {
        let leeways = self.leeways();
        let mut balls = vec![1.0, 2.0];
        (2..=leeways.len())
            .for_each(|d| balls.push(balls[d - 2] * std::f64::consts::TAU / d as f64));
        let runs = (0..leeways.len()).flat_map(|start| {
            let sums = leeways[start..].iter().scan(0.0, |sum, leeway| {
                *sum += leeway;
                Some(*sum)
            });
            sums.zip(&balls[1..]).map(|(sum, ball)| sum + ball.log2())
        });
        runs.fold(0.0, f64::max).exp2()
    }

    /// Calls `visit` at each step with its number, and with a state if it has reached one. Among those
    /// are all that fit, some perhaps twice. Returns whether it was done within `steps`.
    pub fn run<E>(
        &self,
        steps: u64,
        mut visit: impl FnMut(u64, Option<u128>) -> Result<(), E>,
    ) -> Result<bool, E> {
        let (ring, lattice, count) = (self.ring, &self.lattice, self.unknowns.len());
        let residue = |x: &BigInt| ring.reduce(x.mod_floor(&ring.modulus().into()).magnitude());
        // At the centre of the ranges, each basis vector gives a whole multiple and a small rest.
        let (mut rests, mut centre_state) = (Vec::new(), BigInt::ZERO);
        for (vector, share) in lattice.basis.iter().zip(&lattice.first) {
            let terms = vector.iter().zip(&self.unknowns);
            let twice: BigInt = terms
                .map(|(entry, unknown)| {
                    entry / &unknown.weight * (&unknown.twice_centre - 2 * &unknown.particular)
                })
                .sum();
            let multiple = (&twice + &self.denominator).div_floor(&(2 * &self.denominator));
            rests
                .push(ratio(&(twice - 2 * &multiple * &self.denominator), &self.denominator) / 2.0);
            centre_state += multiple * share;
        }
        let shares: Vec<_> = lattice.first.iter().map(residue).collect();
        let overlaps: Vec<Vec<_>> =
            (0..count).map(|i| (0..i).map(|j| lattice.overlap(i, j)).collect()).collect();
        let leeways: Vec<_> = self.leeways().into_iter().map(f64::exp2).collect();

        // Schnorr and Euchner's order: at each level, outward from the best choice.
        let mut levels = vec![Level::default(); count];
        let (mut strays, mut depth) = (vec![0.0; count], 0);
        levels[0] = Level { centre: rests[0], state: residue(&centre_state), ..Level::default() };
        for step in 0..steps {
            let level = &mut levels[depth];
            let (choice, state) = (level.next_choice(), level.state);
            strays[depth] = choice as f64 - level.centre;
            let used = level.used + (strays[depth] / leeways[depth]).powi(2);
            // Floats only prune, with room for their rounding.
            if used > 1.0 + 1e-6 {
                visit(step, None)?;
                let Some(above) = depth.checked_sub(1) else { return Ok(true) };
                depth = above;
                continue;
            }
            let moved = ring.mul(shares[depth], u128::from(choice.unsigned_abs()));
            let state = ring.add(state, if choice < 0 { ring.negate(moved) } else { moved });
            if depth + 1 == count {
                visit(step, Some(ring.add(ring.mul(self.back.mul, state), self.back.add)))?;
            } else {
                visit(step, None)?;
                depth += 1;
                let centre = rests[depth]
                    + overlaps[depth].iter().zip(&strays).map(|(x, y)| x * y).sum::<f64>();
                levels[depth] = Level { centre, used, state, ..Level::default() };
            }
        }
        Ok(false)
    }
}

/// The choice of one basis vector's multiple.
#[derive(Clone, Copy, Default)]
struct Level {
    centre: f64,
    /// The share of the squared radius that the levels above have taken.
    used: f64,
    /// The first unknown, as far as the levels above decide it.
    state: u128,
    tries: i64,
}

impl Level {
    fn next_choice(&mut self) -> i64 {
        let nearest = self.centre.round();
        let toward = if (self.tries % 2 == 1) == (self.centre >= nearest) { 1 } else { -1 };
        self.tries += 1;
        nearest as i64 + toward * (self.tries / 2)
    }
}
