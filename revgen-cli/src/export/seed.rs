//! The rule of an export's `seed`, which `draw --mixed` follows too. It is part of the released streams.
//!
//! A candidate is a number whose digits in base 2^30 are hashes of a counter, the seed and the stream. One is
//! drawn for the state, and then one for any increment, until they start a longest cycle. So a language needs
//! only the step's own arithmetic, and no division.

use revgen::__private::mix;
use revgen_catalog::{Failure, Generator, GeneratorInfo, State};
use revgen_theory::lcg::Declaration;
use revgen_theory::numbers::Ring;
use revgen_theory::numbers::period::Analysis;
use revgen_theory::{BigInt, text};

const DIGIT_BITS: u32 = 30;

/// A number has the factor p where its product with the modulus over p is 0. The tests are such quotients.
pub struct Seeding {
    /// 2^30, reduced.
    pub radix: u128,
    /// One more than the modulus needs, so that all remainders are about as likely.
    pub digits: u32,
    /// An increment that is coprime to the modulus passes these.
    pub increment_tests: Vec<u128>,
    /// How far a state moves in a step passes these, if its cycle is a longest one.
    pub movement_tests: Vec<u128>,
}

impl Seeding {
    pub fn of(part: &Declaration) -> Self {
        let ring = part.numbers.ring;
        let map = part.numbers.map;
        let quotients = Vec::from_iter(primes(ring).into_iter().map(|p| (p, ring.max / p + 1)));
        // Every movement shares with the modulus what mul − 1 and the increment both do.
        let add = if part.runtime_add { 1 } else { map.add };
        let movement_test = |&(prime, mut test): &(u128, u128)| {
            while ring.mul(test, map.mul - 1) == 0 && ring.mul(test, add) == 0 {
                test = Some(test).filter(|test| test % prime == 0)? / prime;
            }
            // Otherwise all states pass, or all that move.
            (ring.mul(test, map.mul - 1) != 0 && test != 1).then_some(test)
        };
        Self {
            radix: (0..DIGIT_BITS).fold(1, |power, _| ring.add(power, power)),
            digits: ring.bits().div_ceil(DIGIT_BITS) + 1,
            increment_tests: Vec::from_iter(
                quotients.iter().map(|&(_, test)| test).filter(|_| part.runtime_add),
            ),
            movement_tests: Vec::from_iter(quotients.iter().filter_map(movement_test)),
        }
    }

    /// The state and the increment.
    fn start(&self, part: &Declaration, [seed, stream]: [u64; 2]) -> [u128; 2] {
        let ring = part.numbers.ring;
        let map = part.numbers.map;
        let mut count = 0;
        let mut candidate = || {
            (0..self.digits).fold(0, |number, _| {
                count += 1;
                let digit = u128::from(mix(mix(mix(count) ^ seed) ^ stream) >> (64 - DIGIT_BITS));
                let digit = if digit > ring.max { digit % (ring.max + 1) } else { digit };
                ring.add(ring.mul(self.radix, number), digit)
            })
        };
        let passes = |number, tests: &[u128]| tests.iter().all(|&test| ring.mul(test, number) != 0);
        loop {
            let state = candidate();
            let increment = if part.runtime_add { candidate() } else { map.add };
            let movement = ring.add(ring.mul(map.mul - 1, state), increment);
            if movement != 0
                && passes(increment, &self.increment_tests)
                && passes(movement, &self.movement_tests)
            {
                return [state, increment];
            }
        }
    }
}

/// The modulus's. If it cannot be factored, what is left after those below 2^20 passes for one.
fn primes(ring: Ring) -> Vec<u128> {
    if let Some(analysis) = Analysis::of(ring) {
        return analysis.modulus.0.into_keys().collect();
    }
    let mut primes = Vec::new();
    let mut rest = ring.max + 1;
    for prime in 2..1 << 20 {
        primes.extend(rest.is_multiple_of(prime).then_some(prime));
        while rest.is_multiple_of(prime) {
            rest /= prime;
        }
    }
    primes.extend((rest > 1).then_some(rest));
    primes
}

/// `generator`, where `NAME_seed` starts it for `SEED[,STREAM]`.
pub fn mixed(
    info: &GeneratorInfo,
    generator: &Generator,
    argument: &str,
) -> Result<Generator, Failure> {
    let [part] = &info.parts[..] else {
        Err(format!(
            "`--mixed` is the seeding of exported code, which needs a single LCG: give {} a `--seed`",
            info.name
        ))?
    };
    let bits = |number: &BigInt| {
        u64::try_from(number).or(i64::try_from(number).map(i64::cast_unsigned)).ok()
    };
    let numbers = match Vec::from_iter(text::integers(argument)?.iter().map(bits))[..] {
        [Some(seed)] => [seed, 0],
        [Some(seed), Some(stream)] => [seed, stream],
        _ => Err("`--mixed` takes a seed, or a seed and a stream, each from −2^63 to 2^64 − 1")?,
    };
    let [state, increment] = Seeding::of(part).start(part, numbers);
    let mut start = generator.state();
    if let State::Lcg(lcg) = &mut start {
        lcg.parts = vec![state];
        lcg.increment = part.runtime_add.then_some(increment);
    }
    Ok(generator.at_state(&start)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_start_is_on_a_longest_cycle() {
        for modulus in [2u128, 9, 16, 60, 72, 97] {
            let maps = (1..modulus).flat_map(|mul| (0..modulus.min(13)).map(move |add| (mul, add)));
            for ((mul, add), more) in maps.flat_map(|map| [(map, ""), (map, ", runtime_add")]) {
                let name = format!("mul = {mul}, add = {add}, modulus = {modulus}{more}");
                let Ok(part) = text::declaration(&name) else { continue };
                let cycle = |start, add| {
                    let states =
                        std::iter::successors(Some(start), |x| Some((mul * x + add) % modulus));
                    states.skip(1).take(modulus as usize).position(|x| x == start)
                };
                let longest = (0..modulus).map(|start| cycle(start, add)).max().unwrap();
                for seed in 0..8 {
                    let [state, increment] = Seeding::of(&part).start(&part, [seed, 0]);
                    assert_eq!(cycle(state, increment), longest, "{name}");
                }
            }
        }
    }
}
