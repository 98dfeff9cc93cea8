//! The period of a linear step: the order of x modulo its characteristic polynomial.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_traits::{One, Pow, ToPrimitive, Zero};

use super::factor::Factoriser;

/// Polynomials modulo a monic one. A call gives `None` once the ring's budget is spent.
pub trait Quotient {
    type Element: Clone + PartialEq;

    fn degree(&self) -> u32;
    fn one(&self) -> Self::Element;
    fn x(&self) -> Self::Element;
    fn times(&self, a: &Self::Element, b: &Self::Element) -> Option<Self::Element>;
    /// The degree of the greatest common divisor of y − x and the modulus. The coefficients must be a field.
    fn shared_degree(&self, y: &Self::Element) -> Option<u32>;

    /// For an `exponent` above 0.
    fn power(&self, base: &Self::Element, exponent: &BigUint) -> Option<Self::Element> {
        let mut result = base.clone();
        for bit in (0..exponent.bits() - 1).rev() {
            result = self.times(&result, &result)?;
            if exponent.bit(bit) {
                result = self.times(&result, base)?;
            }
        }
        Some(result)
    }

    /// The k for which `y` has the order `prime`^k.
    fn rounds(&self, mut y: Self::Element, prime: &BigUint) -> Option<u32> {
        let mut rounds = 0;
        while y != self.one() {
            (y, rounds) = (self.power(&y, prime)?, rounds + 1);
        }
        Some(rounds)
    }
}

/// The longest cycle.
#[derive(Clone, Default)]
pub struct Order {
    pub factors: BTreeMap<BigUint, u32>,
    /// Whether the polynomial is irreducible modulo each prime. Every state that is no multiple of one is
    /// then on a longest cycle.
    pub is_irreducible: bool,
}

impl Order {
    /// The order of x, where the coefficients are modulo `prime`. `None` if a bound is reached.
    pub fn of(ring: &impl Quotient, prime: u128, factoriser: &mut Factoriser) -> Option<Self> {
        let degrees = degrees(ring, prime)?;
        let mut multiple = Self::default();
        // A repeated factor adds a power of the prime, which is below the degree times that prime.
        multiple.include(prime.into(), u128::from(ring.degree()).ilog(prime) + 1);
        for &degree in &degrees {
            let mut rest = BigUint::from(prime).pow(degree) - 1u8;
            for factor in primes_of_one_less(prime, degree, factoriser)? {
                let mut exponent = 0;
                while (&rest % &factor).is_zero() {
                    (rest, exponent) = (rest / &factor, exponent + 1);
                }
                multiple.include(factor, exponent);
            }
        }
        let mut order = Self { is_irreducible: degrees == [ring.degree()], ..Self::default() };
        let whole = multiple.length();
        for (factor, exponent) in multiple.factors {
            let part = ring.power(&ring.x(), &(&whole / Pow::pow(&factor, exponent)))?;
            let rounds = ring.rounds(part, &factor)?;
            order.include(factor, rounds);
        }
        Some(order)
    }

    /// Makes this a multiple of `prime`^`exponent`.
    pub fn include(&mut self, prime: BigUint, exponent: u32) {
        if exponent > self.factors.get(&prime).copied().unwrap_or(0) {
            self.factors.insert(prime, exponent);
        }
    }

    pub fn length(&self) -> BigUint {
        self.factors.iter().map(|(prime, &exponent)| Pow::pow(prime, exponent)).product()
    }

    pub fn name(order: Option<&Self>) -> String {
        let Some(length) = order.map(Self::length) else { return "unknown".to_owned() };
        match length.bits() {
            bits @ 17.. if length.count_ones() == bits => format!("2^{bits} − 1"),
            _ => length.to_string(),
        }
    }
}

/// Those that the modulus's irreducible factors have: x^(p^d) − x is the product of all whose degree divides d.
fn degrees(ring: &impl Quotient, prime: u128) -> Option<Vec<u32>> {
    let mut y = ring.x();
    let mut found = Vec::<(u32, u32)>::new();
    let mut rest = ring.degree();
    for degree in 1..=ring.degree() {
        if degree > rest {
            break;
        }
        y = ring.power(&y, &prime.into())?;
        let lower: u32 = found.iter().filter(|part| degree % part.0 == 0).map(|part| part.1).sum();
        let new = ring.shared_degree(&y)? - lower;
        found.extend((new > 0).then_some((degree, new)));
        rest -= new;
    }
    Some(found.into_iter().map(|(degree, _)| degree).collect())
}

/// The primes of `prime`^`degree` − 1, which is a product of one cyclotomic value for each divisor of `degree`.
fn primes_of_one_less(
    prime: u128,
    degree: u32,
    factoriser: &mut Factoriser,
) -> Option<Vec<BigUint>> {
    let mut values = Vec::<(u32, BigUint)>::new();
    let mut primes = Vec::new();
    for divisor in (1..=degree).filter(|divisor| degree.is_multiple_of(*divisor)) {
        if prime == 2 {
            primes.extend(if divisor == 1 { Vec::new() } else { listed(divisor)? });
            continue;
        }
        let lower = values.iter().filter(|(lower, _)| divisor % lower == 0);
        let lower = lower.fold(BigUint::one(), |product, (_, value)| product * value);
        let value = (BigUint::from(prime).pow(divisor) - 1u8) / lower;
        primes.extend(factoriser.factor(value.to_u128()?)?.into_keys().map(BigUint::from));
        values.push((divisor, value));
    }
    Some(primes)
}

/// No search within a build's patience could find these.
fn listed(order: u32) -> Option<Vec<BigUint>> {
    let key = order.to_string();
    include_str!("mersenne.txt").lines().find_map(|line| {
        let mut numbers = line.split(' ');
        (numbers.next()? == key).then(|| numbers.map(|prime| prime.parse().ok()).collect())?
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_factors_every_size_of_state() {
        for degree in (1..=128).chain((136..=512).step_by(8)) {
            let mut rest = (BigUint::one() << degree) - 1u8;
            for prime in primes_of_one_less(2, degree, &mut Factoriser::new()).unwrap() {
                // Base 2 would pass every divisor of 2^p − 1.
                for base in [3u8, 5, 7].map(BigUint::from).into_iter().filter(|base| *base < prime)
                {
                    assert!(base.modpow(&(&prime - 1u8), &prime).is_one(), "{prime}");
                }
                let exponent = (1..9u32).take_while(|&k| (&rest % Pow::pow(&prime, k)).is_zero());
                rest /= Pow::pow(&prime, exponent.last().unwrap());
            }
            assert!(rest.is_one(), "{degree}");
        }
    }
}
