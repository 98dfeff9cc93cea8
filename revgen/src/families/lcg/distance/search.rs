//! Shanks's baby steps and giant steps, in bounded time and memory.

use crate::arithmetic::{Affine, Modulus, mix};
use crate::cycle::CONGRUENCE_REACH as REACH;

/// The table is never more than half full. With `std` it is at most 16 MiB, and without, 8 KiB of
/// stack.
const MAX_SLOTS: usize = 2 * (REACH >> 20) as usize;

/// A baby step's number plus 1, or 0 if empty, and 32 bits of its value's hash.
type Slot = (u32, u32);

/// The least n for which `step`ⁿ is `goal`. It finds any below `limit`, which is at most [`REACH`].
///
/// Both are maps of the form x → (1 + (a − 1)·G)·x + G, so their images of 0 tell them apart.
pub fn first_power(step: Affine, goal: Affine, limit: u128, ring: &Modulus) -> Option<u128> {
    // The usual question is about states a few steps apart, and deserves a quick answer.
    const NEAR: u128 = 1 << 20;
    if limit > NEAR
        && let Some(steps) = first_power(step, goal, NEAR, ring)
    {
        return Some(steps);
    }

    let babies = (limit.isqrt() as usize + 1).min(MAX_SLOTS / 2);
    let slots = (2 * babies).next_power_of_two();
    #[cfg(feature = "std")]
    let table = &mut std::vec![Slot::default(); slots][..];
    #[cfg(not(feature = "std"))]
    let table = &mut [Slot::default(); MAX_SLOTS][..slots];
    let locate = |value: u128| {
        let hash = mix(value as u64 ^ mix((value >> 64) as u64));
        (hash as usize % slots, (hash >> 32) as u32)
    };

    let factor = ring.factor(step.mul);
    let mut value = 0;
    for number in 1..=babies as u32 {
        let (mut slot, tag) = locate(value);
        while table[slot].0 != 0 {
            slot = (slot + 1) % slots;
        }
        table[slot] = (number, tag);
        value = ring.add(ring.mul_by(factor, value), step.add);
        if value == 0 {
            break;
        }
    }

    let giant = step.power(babies as u128, ring).inverse(ring);
    let factor = ring.factor(giant.mul);
    let mut value = goal.add;
    for start in (0..limit as u64).step_by(babies) {
        let (mut slot, tag) = locate(value);
        while let (number @ 1.., stored_tag) = table[slot] {
            let steps = u128::from(start + u64::from(number) - 1);
            if stored_tag == tag && step.power(steps, ring) == goal {
                return Some(steps);
            }
            slot = (slot + 1) % slots;
        }
        value = ring.add(ring.mul_by(factor, value), giant.add);
    }
    None
}
