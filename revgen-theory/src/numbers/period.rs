//! The longest cycle of a map, and the longest that its modulus allows.

use num_integer::Integer;

use super::factor::{Factoriser, Factors};
use super::{Map, Ring};

/// An integer from 1 to 2^128, with its factors.
#[derive(Clone, Default, PartialEq)]
pub struct Length(pub Factors);

impl Length {
    /// The number less 1, which always fits.
    pub fn max(&self) -> u128 {
        let product = self
            .0
            .iter()
            .fold(1u128, |n, (prime, &exponent)| n.wrapping_mul(prime.wrapping_pow(exponent)));
        product.wrapping_sub(1)
    }

    /// The number over one of its primes.
    fn without(&self, prime: u128) -> u128 {
        self.max() / prime + 1
    }

    fn include(&mut self, prime: u128, exponent: u32) {
        if exponent > self.0.get(&prime).copied().unwrap_or(0) {
            self.0.insert(prime, exponent);
        }
    }
}

/// A modulus whose factors, and the factors of each prime less 1, are all known.
pub struct Analysis {
    ring: Ring,
    pub modulus: Length,
    /// Each prime p of the modulus, and the factors of p − 1.
    unit_orders: Vec<(u128, Factors)>,
}

impl Analysis {
    pub fn of(ring: Ring) -> Option<Self> {
        let mut factoriser = Factoriser::new();
        let modulus = if ring.is_power_of_two() {
            Factors::from([(2, ring.bits())])
        } else {
            factoriser.factor(ring.max + 1)?
        };
        let unit_orders = modulus.keys().map(|&prime| Some((prime, factoriser.factor(prime - 1)?)));
        Some(Self {
            ring,
            unit_orders: unit_orders.collect::<Option<_>>()?,
            modulus: Length(modulus),
        })
    }

    /// The order of `map`, which is also its longest cycle.
    pub fn period(&self, map: Map) -> Length {
        // Modulo p^e the order divides p^e if mul is 1 modulo p. Otherwise the map is a
        // multiplication about a fixed point, and the order divides p^(e−1)·(p − 1).
        let mut period = Length::default();
        for (prime, unit_order) in &self.unit_orders {
            let exponent = self.modulus.0[prime];
            if map.mul % prime == 1 {
                period.include(*prime, exponent);
            } else {
                period.include(*prime, exponent - 1);
                unit_order.iter().for_each(|(&prime, &exponent)| period.include(prime, exponent));
            }
        }
        // Take out every other prime, and see how many of this one the map still needs.
        let multiple = period.clone();
        for (&prime, &exponent) in &multiple.0 {
            let mut power =
                self.ring.repeat(map, multiple.without(prime) / prime.pow(exponent - 1));
            let mut needed = 0;
            while power != Map::IDENTITY && needed < exponent {
                (power, needed) = (self.ring.repeat(power, prime), needed + 1);
            }
            period.0.remove(&prime);
            period.include(prime, needed);
        }
        period
    }

    /// Carmichael's function: the largest order that a multiplier can have.
    pub fn largest_order(&self) -> Length {
        let mut order = Length::default();
        for (prime, unit_order) in &self.unit_orders {
            let exponent = self.modulus.0[prime];
            order.include(*prime, exponent - if *prime == 2 && exponent > 2 { 2 } else { 1 });
            unit_order.iter().for_each(|(&prime, &exponent)| order.include(prime, exponent));
        }
        order
    }

    pub fn has_largest_order(&self, mul: u128) -> bool {
        let order = self.largest_order();
        self.ring.is_unit(mul)
            && order.0.keys().all(|&prime| self.ring.power(mul, order.without(prime)) != 1)
    }

    pub fn is_prime(&self) -> bool {
        self.modulus.0.values().sum::<u32>() == 1
    }

    /// What Hull and Dobell need mul − 1 to be a multiple of: every prime of the modulus, and 4 if
    /// that divides it.
    pub fn hull_dobell_step(&self) -> u128 {
        let primes: u128 = self.modulus.0.keys().product();
        if self.ring.max % 4 == 3 { primes.lcm(&4) } else { primes }
    }
}

#[cfg(test)]
mod tests {
    use super::{Analysis, Map, Ring};

    fn longest_cycle(map: Map, modulus: u128) -> u128 {
        let step = |x: &u128| Some((map.mul * x + map.add) % modulus);
        let cycle = |start| {
            std::iter::successors(step(&start), step).take_while(|&x| x != start).count() + 1
        };
        (0..modulus).map(cycle).max().unwrap() as u128
    }

    #[test]
    fn every_small_map_agrees_with_brute_force() {
        for modulus in 2..=64 {
            let ring = Ring { max: modulus - 1 };
            let analysis = Analysis::of(ring).unwrap();
            let units = || (1..modulus).filter(|&mul| ring.is_unit(mul));
            let largest =
                units().map(|mul| longest_cycle(Map { mul, add: 0 }, modulus)).max().unwrap();
            assert_eq!(analysis.largest_order().max() + 1, largest, "modulus {modulus}");
            for map in units().flat_map(|mul| (0..modulus).map(move |add| Map { mul, add })) {
                let cycle = longest_cycle(map, modulus);
                let name = (map.mul, map.add, modulus);
                assert_eq!(analysis.period(map).max() + 1, cycle, "{name:?}");
                let hull_dobell =
                    ring.is_unit(map.add) && (map.mul - 1) % analysis.hull_dobell_step() == 0;
                assert_eq!(hull_dobell, cycle == modulus, "{name:?}");
                if map.add == 0 {
                    assert_eq!(analysis.has_largest_order(map.mul), cycle == largest, "{name:?}");
                }
            }
        }
    }
}
