//! From arbitrary bytes to a good state: the rules behind `SeedableRng`.

use rand_core::{SeedableRng, TryRng};

use super::FromEngine;
use crate::arithmetic::{GOLDEN_GAMMA, gcd, mix};
use crate::cycle::{Parameters, period_above};
use crate::engine::Declared;

/// `SeedableRng::from_seed`.
pub fn from_seed<G: FromEngine>(seed: &[u8]) -> G {
    G::from_engine(G::Engine::assemble(|index| match G::Engine::PARTS {
        [parameters] => state_and_increment(seed, parameters),
        parts => {
            let parameters = parts[index];
            (on_a_longest_cycle(hash(seed, index), parameters.add, parameters), parameters.add)
        }
    }))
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

/// `SeedableRng::try_from_rng`, and with it `fork`.
pub fn try_from_rng<G: FromEngine + SeedableRng, R: TryRng + ?Sized>(
    rng: &mut R,
) -> Result<G, R::Error> {
    let mut seed = G::Seed::default();
    rng.try_fill_bytes(seed.as_mut())?;
    if echoes_its_parent::<G>() {
        let plain = seed.clone();
        for (index, half) in seed.as_mut().chunks_mut(16).enumerate() {
            half.copy_from_slice(&hash(plain.as_ref(), index).to_le_bytes()[..half.len()]);
        }
    }
    Ok(G::from_seed(seed))
}

/// Whether a child that is seeded with a parent's bytes goes on much as the parent does, as happens
/// when those bytes are the parent's state.
///
/// An output can be any function, so this tries it on fixed parents. It looks for one lag at which
/// the child's first float is always close to the parent's. Most generators are cleared by the first.
fn echoes_its_parent<G: FromEngine + SeedableRng>() -> bool {
    let mut lags = u16::MAX;
    (0..32).all(|probe| {
        let (mut parent, mut seed) = (G::seed_from_u64(probe), G::Seed::default());
        parent.fill_bytes(seed.as_mut());
        let first = G::from_seed(seed).next_f64();
        parent.rewind(12);
        for lag in 0..u16::BITS {
            let gap = (parent.next_f64() - first).abs();
            lags &= !(u16::from((1.0 / 32.0..31.0 / 32.0).contains(&gap)) << lag);
        }
        lags != 0
    })
}

fn number(little_endian: &[u8]) -> u128 {
    little_endian.iter().rev().fold(0, |number, &byte| number << 8 | u128::from(byte))
}

/// A number that depends on the whole seed, and differs for each `part`.
fn hash(seed: &[u8], part: usize) -> u128 {
    let half = |half: usize| {
        let start = GOLDEN_GAMMA.wrapping_mul((2 * part + half + 1) as u64);
        u128::from(seed.chunks(8).fold(start, |hash, word| mix(hash ^ number(word) as u64)))
    };
    half(1) << 64 | half(0)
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
