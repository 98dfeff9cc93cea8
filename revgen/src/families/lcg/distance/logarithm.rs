//! The distance along one affine map: a discrete logarithm.

use super::{Congruence, Orbit, search};
use crate::arithmetic::{Affine, Modulus};
use crate::cycle::{CONGRUENCE_REACH as REACH, DistanceError};

pub(super) fn solve(orbit: &Orbit, target: u128) -> Result<Congruence, DistanceError> {
    if orbit.modulus().is_power_of_two() {
        return bit_by_bit(orbit, target);
    }
    // n steps add Gₙ·d to the state, where d is the first step's move and Gₙ is n steps of
    // x → a·x + 1 from 0. Dividing by d gives Gₙ, and with it that whole map's n-th power.
    let modulus = orbit.modulus();
    let movement = orbit.movement();
    let gap = modulus.sub(target, orbit.state);
    if movement == 0 {
        return if gap == 0 { Ok(Congruence::ANY) } else { Err(DistanceError::DifferentCycles) };
    }
    let shared = modulus.gcd(movement);
    if !gap.is_multiple_of(shared) {
        return Err(DistanceError::DifferentCycles);
    }
    let ring = &Modulus::above(modulus.max_multiple(movement));
    let sum = ring.mul(gap / shared, ring.invert(movement / shared));
    let step = Affine { mul: ring.reduce(orbit.map.mul), add: 1 };
    let goal = Affine { mul: ring.add(ring.mul(step.mul - 1, sum), 1), add: sum };

    let last_index = orbit.last_index();
    let steps = match last_index {
        _ if step.mul == 1 => sum,
        Some(last) => pohlig_hellman(step, goal, last + 1, orbit.primes, ring)?,
        None => search::first_power(step, goal, REACH, ring).ok_or(DistanceError::TooHard)?,
    };
    Ok(Congruence { steps, last_index })
}

/// Modulo 2^k, a jump of 2^i steps first changes a higher bit than a jump of 2^(i−1) does. So the
/// lowest bit that is still wrong decides each bit of the distance in turn.
fn bit_by_bit(orbit: &Orbit, target: u128) -> Result<Congruence, DistanceError> {
    let mask = orbit.modulus().max();
    let mut mul = orbit.map.mul;
    let mut movement = orbit.movement();
    let mut gap = target.wrapping_sub(orbit.state);
    let mut steps = 0;
    let mut last_index = 0u128;
    while movement & mask != 0 {
        // All ones if this jump is taken. A branch here would be mispredicted half the time.
        let taken = u128::from(gap & movement & movement.wrapping_neg() != 0).wrapping_neg();
        gap = gap.wrapping_sub(movement & taken);
        steps |= (last_index + 1) & taken;
        let moved = movement.wrapping_mul(mul & taken | 1);
        movement = moved.wrapping_mul(mul.wrapping_add(1));
        mul = mul.wrapping_mul(mul);
        last_index = last_index << 1 | 1;
    }
    if gap & mask == 0 {
        Ok(Congruence { steps, last_index: Some(last_index) })
    } else {
        Err(DistanceError::DifferentCycles)
    }
}

/// The power of `step` that is `goal`, found one digit at a time in a mixed radix whose bases are
/// the prime factors of `order`. Each digit is a search in a group of that prime's size.
fn pohlig_hellman(
    step: Affine,
    mut goal: Affine,
    order: u128,
    primes: &[u128],
    ring: &Modulus,
) -> Result<u128, DistanceError> {
    if goal.power(order, ring) != Affine::IDENTITY {
        return Err(DistanceError::DifferentCycles);
    }
    let mut steps = 0;
    let mut place = 1;
    let mut rest = order;
    // Small primes come first, so that the digit for a large one is small when the distance is.
    for &prime in primes {
        while rest.is_multiple_of(prime) {
            rest /= prime;
            let base = step.power(order / prime, ring);
            let digit = search::first_power(base, goal.power(rest, ring), prime.min(REACH), ring);
            let digit = digit.ok_or(if prime > REACH {
                DistanceError::TooHard
            } else {
                DistanceError::DifferentCycles
            })?;
            goal = goal.then(step.power(order - digit * place, ring), ring);
            steps += digit * place;
            place *= prime;
        }
    }
    // The last digit's search compared the goal itself, so no wrong answer gets here.
    Ok(steps)
}
