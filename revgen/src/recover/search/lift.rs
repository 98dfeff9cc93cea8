//! Turns observations of residues, such as dice, into observations of ranges, which a lattice can take.
//!
//! A number that is r modulo n is r + n·q, with q below the modulus over n. So, less r and times the inverse
//! of n, it is in a range. That needs n to be a unit, and the value to be all of the state. Modulo 2^k the
//! state's low bits are a generator of their own: once they are known, the rest is such a state.

use std::vec::Vec;

use super::observation::{Observation, Test};
use super::space::StateSpace;
use crate::arithmetic::{Affine, Modulus};
use crate::output::Window;

/// The search keeps the precision for a residue of this much, and the lattice needs no help with a larger one.
const MAX_DIVISOR: u64 = 1 << 20;

/// Splits a state into low bits, which are guessed, and high bits, which residues then confine to ranges.
pub struct Lift<'a> {
    whole: &'a StateSpace,
    /// Each observation's map and residue.
    residues: Vec<(Affine, u128)>,
    /// The state's bits under its value, and the value's that a residue shows outright.
    pub shift: u32,
    twos: u32,
    /// The rest of the divisor, and its inverse.
    odd: u128,
    inverse: u128,
    pub upper: StateSpace,
}

impl<'a> Lift<'a> {
    /// `None` unless all the observations are residues that it can serve.
    pub fn new(whole: &'a StateSpace, observations: &[Observation]) -> Option<Self> {
        let Test::Residue { of, .. } = observations.first()?.test else { return None };
        let residue = |observation: &Observation| match observation.test {
            Test::Residue { is, .. } => Some((observation.map, is)),
            Test::Within(_) => None,
        };
        let is_binary = whole.modulus.is_power_of_two();
        let low = whole.window.low;
        let twos = if is_binary { of.trailing_zeros() } else { 0 };
        let shift = low + twos;
        let odd = of >> twos;
        if !(2..MAX_DIVISOR).contains(&odd)
            || !is_binary && (low > 0 || whole.mask() < whole.modulus.max())
        {
            return None;
        }
        let modulus = Modulus::above(whole.modulus.max() >> shift);
        let odd = u128::from(odd);
        let inverse = modulus.invert(Some(odd).filter(|&odd| modulus.gcd(odd) == 1)?);
        let upper = StateSpace::bare(modulus, Window { low: 0, high: modulus.bits() });
        let residues = observations.iter().map(residue).collect::<Option<_>>()?;
        Some(Self { whole, residues, shift, twos, odd, inverse, upper })
    }

    /// How many choices of the low bits the observations should leave.
    pub fn guesses(&self) -> f64 {
        (f64::from(self.shift) - f64::from(self.twos) * self.residues.len() as f64).max(0.0).exp2()
    }

    /// The low bits, and what the observations say of them. `None` if there are none.
    pub fn lower(&self) -> Option<(StateSpace, Vec<Observation>)> {
        let low = self.whole.window.low;
        let modulus = Modulus::above(Some((1 << self.shift) - 1).filter(|&max| max > 0)?);
        let space = StateSpace::bare(modulus, Window { low: 0, high: self.shift });
        let observations = self.residues.iter().filter(|_| self.twos > 0).map(|&(map, is)| {
            let map = Affine { mul: modulus.reduce(map.mul), add: modulus.reduce(map.add) };
            let first = (is % (1 << self.twos)) << low;
            Observation::new(&space, map, Test::Within(first..=first + ((1 << low) - 1)), 0)
        });
        let observations = observations.collect();
        Some((space, observations))
    }

    /// What the low bits add to the map of the observation at `place`.
    #[inline]
    pub fn carry(&self, place: usize, low: u128) -> u128 {
        let carried = self.residues[place].0.apply(low, &self.whole.modulus) >> self.shift;
        self.upper.modulus.mul(carried, self.inverse)
    }

    /// The observations to the rest of the state, with the carries of `low` if it is known.
    pub fn observations(&self, low: Option<u128>) -> Vec<Observation> {
        let modulus = &self.upper.modulus;
        let observation = |(place, &(map, is)): (usize, &(Affine, u128))| {
            let is = is >> self.twos;
            let carry = low.map_or(0, |low| self.carry(place, low));
            let mul = modulus.mul(modulus.reduce(map.mul), self.inverse);
            let map = Affine { mul, add: modulus.sub(carry, modulus.mul(is, self.inverse)) };
            Observation::new(&self.upper, map, Test::Within(0..=(modulus.max() - is) / self.odd), 0)
        };
        self.residues.iter().enumerate().map(observation).collect()
    }
}
