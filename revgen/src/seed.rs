//! From arbitrary bytes to a good state: the rules behind `SeedableRng`.

use crate::engine::{Declared, Parameters};
use crate::mix::{GOLDEN_GAMMA, mix};

pub fn from_seed<E: Declared>(seed: &[u8]) -> E {
    E::assemble(|index| {
        let parameters = E::PARTS[index];
        let modulus = &parameters.modulus;
        let (state, increment) = if E::PARTS.len() > 1 {
            (modulus.reduce(hash(seed, index)), parameters.add)
        } else if parameters.runtime_add {
            // This is rand_pcg's rule, widened to every modulus.
            let (state, increment) = seed.split_at(seed.len() / 2);
            let increment = first_from(number(increment), parameters, |c| parameters.is_usable(c));
            let state = modulus.add(modulus.reduce(number(state)), increment);
            (parameters.forward(state, increment), increment)
        } else {
            (number(seed), parameters.add)
        };
        (on_a_longest_cycle(state, increment, parameters), increment)
    })
}

fn number(little_endian: &[u8]) -> u128 {
    little_endian.iter().rev().fold(0, |number, &byte| number << 8 | u128::from(byte))
}

/// A number for one part of a combined generator that depends on the whole seed.
fn hash(seed: &[u8], part: usize) -> u128 {
    let half = |half: usize| {
        let start = GOLDEN_GAMMA.wrapping_mul((2 * part + half + 1) as u64);
        u128::from(seed.chunks(8).fold(start, |hash, word| mix(hash ^ number(word) as u64)))
    };
    half(1) << 64 | half(0)
}

/// A cycle is longest where the step's move shares no more with the modulus than every move does,
/// which is what mul − 1, the increment and the modulus have in common.
fn on_a_longest_cycle(state: u128, increment: u128, parameters: &Parameters) -> u128 {
    let modulus = &parameters.modulus;
    if parameters.period == crate::period::period_above(Some(modulus.max())) {
        return modulus.reduce(state);
    }
    let shared = modulus.gcd(crate::arithmetic::gcd(parameters.mul.value - 1, increment));
    first_from(state, parameters, |state| {
        let movement = modulus.sub(parameters.forward(state, increment), state);
        movement != 0 && modulus.gcd(movement) == shared
    })
}

/// Both searches look for a number coprime to the modulus, and those are never far apart.
fn first_from(start: u128, parameters: &Parameters, accept: impl Fn(u128) -> bool) -> u128 {
    let mut candidate = parameters.modulus.reduce(start);
    while !accept(candidate) {
        candidate = parameters.modulus.add(candidate, 1);
    }
    candidate
}
