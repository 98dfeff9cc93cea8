//! From arbitrary bytes to a state on a longest cycle.

use super::{DeclaredLcg, Parameters};
use crate::arithmetic::{gcd, hash, number};
use crate::cycle::period_above;

pub fn from_seed<E: DeclaredLcg>(seed: &[u8]) -> E {
    E::assemble(|index| match E::PARTS {
        [parameters] => state_and_increment(seed, parameters),
        parts => {
            let parameters = parts[index];
            (on_a_longest_cycle(hash(seed, index), parameters.add, parameters), parameters.add)
        }
    })
}

/// For a generator of one part.
pub fn state_and_increment(seed: &[u8], parameters: &Parameters) -> (u128, u128) {
    let modulus = &parameters.modulus;
    let (state, increment) = if parameters.runtime_add {
        // This is rand_pcg's rule, widened to every modulus.
        let (state, increment) = seed.split_at(seed.len() / 2);
        let increment = first_from(number(increment), parameters, |c| parameters.is_usable(c));
        let state = modulus.add(modulus.reduce(number(state)), increment);
        (parameters.forward(state, increment), increment)
    } else {
        (number(seed), parameters.add)
    };
    (on_a_longest_cycle(state, increment, parameters), increment)
}

/// A cycle is longest where the step's move shares no more with the modulus than every move does,
/// which is what mul − 1, the increment and the modulus have in common.
pub fn on_a_longest_cycle(state: u128, increment: u128, parameters: &Parameters) -> u128 {
    let modulus = &parameters.modulus;
    if parameters.period == period_above(Some(modulus.max())) {
        return modulus.reduce(state);
    }
    let shared = modulus.gcd(gcd(parameters.mul.value - 1, increment));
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
