//! Every state whose successors lie in given ranges: a search for close vectors.
//!
//! The unknowns are the successors. They obey linear LCGs, whose coefficients span the dual
//! lattice of the spectral test. A short vector of it, applied to any point of the ranges, gives nearly
//! the same number; and for a true solution that number is a multiple of the modulus. So a reduced basis
//! leaves few choices of those multiples, and each choice is one state.

use std::ops::RangeInclusive;

use num_bigint::BigInt;
use num_integer::Integer;

use super::lattice::{Lattice, log2, ratio};
use super::walk::{Level, Walk};
use super::{Map, Ring};

/// Past this, reducing the basis takes longer than any search that it could allow.
const MAX_UNKNOWNS: usize = 56;

/// After this many ranges in a row that do not shorten the search, no more are tried.
const PATIENCE: usize = 12;

/// That `map` takes the state into `range`.
pub struct Confinement {
    pub map: Map,
    pub range: RangeInclusive<u128>,
    /// The range comes again at each multiple of this.
    pub period: Option<u128>,
}

/// A reduced lattice basis and a target, ready for the enumeration of close vectors.
#[derive(Clone)]
pub struct Search {
    /// Leaves out the states that lie more than so many standard deviations farther from the middle
    /// of the ranges than a state does on average. With `None` the search is complete.
    pub margin: Option<f64>,
    /// The places of the confinements that it took.
    pub taken: Vec<usize>,
    ring: Ring,
    /// From the first unknown back to the state.
    back: Map,
    /// A multiple of each LCG's modulus, by which they are all scaled.
    denominator: BigInt,
    /// The narrowest range's length, which sets the scale of the axes.
    unit: BigInt,
    unknowns: Vec<Unknown>,
    lattice: Lattice,
}

/// The solutions of a linear congruence: one of them, and the stride to the others.
#[derive(Clone)]
struct Unknown {
    /// Its value in one solution of the LCGs: that in which the first unknown is 0.
    particular: BigInt,
    /// The sum of its range's ends.
    twice_centre: BigInt,
    /// Stretches its axis, so that all the ranges are about as long.
    weight: BigInt,
    /// Half its range's length, on that axis.
    reach: f64,
}

impl Search {
    /// Takes as many of `confinements` as help, which should come narrowest first, and until a search
    /// would take `enough` steps. All their periods are the same. `None` if there is none.
    pub fn new(
        ring: Ring,
        confinements: &[Confinement],
        margin: Option<f64>,
        enough: f64,
    ) -> Option<Self> {
        let first = confinements.first()?;
        let period = confinements.iter().find_map(|confinement| confinement.period);
        let mut search = Self {
            margin,
            taken: vec![0],
            ring,
            back: ring.invert(first.map)?,
            denominator: BigInt::from(ring.modulus()) * period.unwrap_or(1),
            unit: BigInt::from(first.range.end() - first.range.start()) + 1,
            unknowns: Vec::new(),
            lattice: Lattice::default(),
        };
        search.confine(first);
        let mut failures = 0;
        for (place, confinement) in confinements.iter().enumerate().skip(1) {
            let steps = search.estimated_steps();
            if steps < enough || failures == PATIENCE || search.unknowns.len() >= MAX_UNKNOWNS {
                break;
            }
            let mut trial = search.clone();
            trial.confine(confinement);
            trial.taken.push(place);
            if trial.estimated_steps() < steps {
                (search, failures) = (trial, 0);
            } else {
                failures += 1;
            }
        }
        Some(search)
    }

    fn confine(&mut self, Confinement { map, range, period }: &Confinement) {
        let ring = self.ring;
        let add = ring.add(ring.mul(map.mul, self.back.add), map.add);
        let from_first = Map { mul: ring.mul(map.mul, self.back.mul), add };
        let whole = if period.is_some() { 0..=ring.max } else { range.clone() };
        if self.unknowns.is_empty() {
            self.add_unknown(None, 1.into(), whole);
        } else {
            self.add_unknown(Some((0, from_first)), ring.modulus().into(), whole);
        }
        if let &Some(period) = period {
            let source = (self.unknowns.len() - 1, Map::IDENTITY);
            self.add_unknown(Some(source), period.into(), range.clone());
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
        let scale = &self.denominator / modulus;
        let mut particular = BigInt::ZERO;
        let mut vector = vec![BigInt::ZERO; self.unknowns.len()];
        if let Some((index, map)) = source {
            vector[index] = -&scale * map.mul * &self.unknowns[index].weight;
            particular = &self.unknowns[index].particular * map.mul + map.add;
        }
        vector.push(scale * &weight);
        self.lattice.extend(vector);
        let twice_centre = BigInt::from(*range.start()) + range.end();
        let reach = ratio(&length, &weight) / 2.0;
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

    /// For each level, the share of the ball's squared radius that a state may have used by then.
    fn allowances(&self) -> Vec<f64> {
        let count = self.unknowns.len();
        let Some(margin) = self.margin else { return vec![1.0; count] };
        // A uniform square has the mean 1/3 and the variance 4/45. A few levels see a normal one.
        let whole =
            (count as f64 / 3.0 + margin * (count as f64 * 4.0 / 45.0).sqrt()) / count as f64;
        let part = |levels: f64| (levels + (margin + 0.5) * (2.0 * levels).sqrt() + margin) / 3.0;
        (1..=count).map(|levels| (part(levels as f64) / count as f64).min(whole).min(1.0)).collect()
    }

    /// By Gauss's heuristic, on the run of levels where the search is widest.
    pub fn estimated_steps(&self) -> f64 {
        let leeways = self.leeways();
        let allowances = self.allowances();
        let mut balls = vec![1.0, 2.0];
        (2..=leeways.len())
            .for_each(|d| balls.push(balls[d - 2] * std::f64::consts::TAU / d as f64));
        let mut widest: f64 = 0.0;
        for start in 0..leeways.len() {
            let mut sum = 0.0;
            for (level, length) in (start..leeways.len()).zip(1..) {
                sum += leeways[level];
                let shrinking = allowances[level].log2() * length as f64 / 2.0;
                widest = widest.max(sum + balls[length].log2() + shrinking);
            }
        }
        widest.exp2()
    }

    pub fn dimensions(&self) -> usize {
        self.unknowns.len()
    }

    pub fn walk(&self) -> Walk {
        let ring = self.ring;
        let lattice = &self.lattice;
        let residue = |x: &BigInt| ring.reduce(x.mod_floor(&ring.modulus().into()).magnitude());
        let mut levels = Vec::new();
        let mut centre_state = BigInt::ZERO;
        let limits = self.leeways().into_iter().zip(self.allowances());
        for (depth, (leeway, allowance)) in limits.enumerate() {
            let terms = lattice.basis[depth].iter().zip(&self.unknowns);
            let terms = Vec::from_iter(terms.map(|(entry, unknown)| entry / &unknown.weight));
            // At the centre of the ranges, each basis vector gives a whole multiple and a small rest.
            let offsets = self.unknowns.iter().map(|x| &x.twice_centre - 2 * &x.particular);
            let twice: BigInt = terms.iter().zip(offsets).map(|(term, offset)| term * offset).sum();
            let multiple = (&twice + &self.denominator).div_floor(&(2 * &self.denominator));
            levels.push(Level {
                rest: ratio(&(twice - 2 * &multiple * &self.denominator), &self.denominator) / 2.0,
                slopes: terms.iter().map(|term| ratio(term, &self.denominator)).collect(),
                overlaps: (0..depth).map(|above| lattice.overlap(depth, above)).collect(),
                tightness: (-leeway).exp2(),
                // Floats only prune, with room for their rounding.
                allowance: allowance + 1e-5,
                share: residue(&lattice.first[depth]),
                sums: vec![0.0; depth + 1],
                ..Level::default()
            });
            centre_state += multiple * &lattice.first[depth];
        }
        Walk::new(ring, self.back, residue(&centre_state), levels)
    }
}
