//! Factoring within a budget of steps, so that a build's result never depends on the machine.

use std::collections::BTreeMap;

use num_integer::{Integer, Roots};

use super::Ring;

/// Each prime and its exponent.
pub type Factors = BTreeMap<u128, u32>;

/// The hardest number below 2^64 takes about 2^17 steps, and the chance that one takes more than
/// this is below e^−100.
const BUDGET: u64 = 1 << 22;

/// What a step costs once its products need big integers.
const WIDE_COST: u64 = 64;

const SMALL_PRIMES: [u128; 13] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];

/// Below this, Miller and Rabin's test on [`SMALL_PRIMES`] is a proof (Sorenson and Webster).
const PROVEN_BELOW: u128 = 3_317_044_064_679_887_385_961_981;

/// Factors integers within a budget of steps, and remembers its results.
pub struct Factoriser {
    budget: u64,
    /// Proving p prime and finding a period modulo p both need the factors of p − 1.
    solved: BTreeMap<u128, Factors>,
}

impl Factoriser {
    pub(crate) fn new() -> Self {
        Self { budget: BUDGET, solved: BTreeMap::new() }
    }

    /// The factors of `number` ≥ 1, or `None` once the budget is spent.
    pub fn factor(&mut self, number: u128) -> Option<Factors> {
        if let Some(factors) = self.solved.get(&number) {
            return Some(factors.clone());
        }
        let mut factors = Factors::new();
        let mut rest = number;
        for divisor in 2..256 {
            while rest.is_multiple_of(divisor) {
                *factors.entry(divisor).or_default() += 1;
                rest /= divisor;
            }
        }
        let mut pending = if rest > 1 { vec![rest] } else { vec![] };
        while let Some(part) = pending.pop() {
            if factors.contains_key(&part) || self.is_prime(part)? {
                *factors.entry(part).or_default() += 1;
            } else {
                let divisor = root(part).or_else(|| self.rho(part))?;
                pending.extend([part / divisor, divisor]);
            }
        }
        self.solved.insert(number, factors.clone());
        Some(factors)
    }

    /// For an `n` with no factor below 256.
    fn is_prime(&mut self, n: u128) -> Option<bool> {
        let ring = Ring { max: n - 1 };
        let twos = (n - 1).trailing_zeros();
        let passes = |&base: &u128| {
            let first = ring.power(base, (n - 1) >> twos);
            let mut squares =
                std::iter::successors(Some(first), |&x| Some(ring.mul(x, x))).take(twos as usize);
            first == 1 || squares.any(|x| x == n - 1)
        };
        if !SMALL_PRIMES.iter().all(passes) {
            return Some(false);
        }
        if n >= PROVEN_BELOW {
            // Lucas's proof: n is prime if its units' orders together take up all of n − 1.
            for prime in self.factor(n - 1)?.into_keys() {
                let witness =
                    (2..128).map(|base| ring.power(base, (n - 1) / prime)).find(|&x| x != 1)?;
                if ring.power(witness, prime) != 1 {
                    return Some(false);
                }
            }
        }
        Some(true)
    }

    /// A proper divisor of the composite `n`, by Brent's form of Pollard's rho.
    fn rho(&mut self, n: u128) -> Option<u128> {
        const BATCH: u64 = 256;

        let ring = Ring { max: n - 1 };
        let cost = if n >> 64 == 0 { 1 } else { WIDE_COST };
        'attempts: for offset in 1.. {
            let step = |x| ring.add(ring.mul(x, x), offset);
            let mut hare = 2;
            let mut tortoise = 2;
            let mut steps = 0u64;
            // One gcd serves a batch of steps, unless that meets all of n's factors at once.
            let mut batch = BATCH;
            loop {
                self.budget = self.budget.checked_sub(batch * cost)?;
                let before = (hare, tortoise, steps);
                let mut product = 1;
                for _ in 0..batch {
                    if steps.is_power_of_two() {
                        tortoise = hare;
                    }
                    (hare, steps) = (step(hare), steps + 1);
                    product = ring.mul(product, hare.abs_diff(tortoise));
                }
                match product.gcd(&n) {
                    1 => {}
                    divisor if divisor < n => return Some(divisor),
                    _ if batch == 1 => continue 'attempts,
                    _ => ((hare, tortoise, steps), batch) = (before, 1),
                }
            }
        }
        None
    }
}

/// A number of which `n` is a power. Rho would be slow to split the square of a large prime.
fn root(n: u128) -> Option<u128> {
    [2, 3, 5]
        .into_iter()
        .find_map(|degree| Some(n.nth_root(degree)).filter(|root| root.pow(degree) == n))
}

#[cfg(test)]
mod tests {
    use super::{Factoriser, Factors};

    fn factor(number: u128) -> Option<Vec<(u128, u32)>> {
        Factoriser::new().factor(number).map(Vec::from_iter)
    }

    #[test]
    fn it_agrees_with_trial_division() {
        for number in (1..2000).chain(66_000..68_000).chain(1 << 32..(1 << 32) + 100) {
            let mut expected = Factors::new();
            let mut rest = number;
            for divisor in (2..).take_while(|d| d * d <= number) {
                while rest % divisor == 0 {
                    *expected.entry(divisor).or_default() += 1;
                    rest /= divisor;
                }
            }
            expected.extend((rest > 1).then_some((rest, 1)));
            assert_eq!(Factoriser::new().factor(number), Some(expected));
        }
    }

    #[test]
    fn it_splits_the_hardest_numbers_below_2_to_64() {
        let primes = [5, 17, 65, 99, 107, 135, 153, 185, 209, 267].map(|gap| (1 << 32) - gap);
        for (index, &larger) in primes.iter().enumerate() {
            assert_eq!(factor(larger * larger), Some(vec![(larger, 2)]));
            for &smaller in &primes[index + 1..] {
                assert_eq!(factor(smaller * larger), Some(vec![(smaller, 1), (larger, 1)]));
            }
        }
    }

    #[test]
    fn it_never_calls_a_pseudoprime_prime() {
        assert_eq!(
            factor(3_825_123_056_546_413_051),
            Some(vec![(149_491, 1), (747_451, 1), (34_233_211, 1)])
        );
        assert_ne!(factor(super::PROVEN_BELOW), Some(vec![(super::PROVEN_BELOW, 1)]));
    }

    #[test]
    fn it_gives_up_on_two_large_primes() {
        assert_eq!(factor(((1 << 61) - 1) * ((1 << 64) - 59)), None);
    }
}
