//! The seed that leads to a preset's state.

use core::any::Any;
use std::vec;
use std::vec::Vec;

use revgen_theory::BigInt;

use super::DynState;
use crate::arithmetic::Modulus;
use crate::presets::{JavaRandom, Mt19937, Mt19937_64, VbRnd};
use crate::runtime::seeds::Seeded;

/// What a preset's `seeded` takes to start at this state, if there is any such seed. `None` for any other generator.
///
/// It serves the presets that can be recovered. Visual Basic's seeds are tried up to a million in size.
#[inline]
#[must_use]
pub fn seed_of(generator: &dyn Any) -> Option<Vec<i128>> {
    macro_rules! any {
        ($($module:ident::$name:ident $origin:literal $seeding:tt;)+) => {
            None$(.or_else(|| checked(generator.downcast_ref::<crate::presets::$name>()?)))+
        };
    }
    crate::__revgen_presets!(any)
}

#[inline(never)]
fn checked<G: DynState + Seeded + PartialEq>(generator: &G) -> Option<Vec<i128>> {
    first_seed(generator, &|seed| G::seeded_by(seed).is_ok_and(|seeded| seeded == *generator))
}

fn first_seed(
    generator: &dyn DynState,
    leads_here: &dyn Fn(&[BigInt]) -> bool,
) -> Option<Vec<i128>> {
    let mut seeds = guesses(generator, &generator.state().numbers()).into_iter();
    seeds.find(|seed| leads_here(&Vec::from_iter(seed.iter().copied().map(BigInt::from))))
}

/// Each is tried on the preset's own `seeded`, so a wrong one does no harm.
fn guesses(generator: &dyn Any, words: &[u128]) -> Vec<Vec<i128>> {
    let words = Vec::from_iter(words.iter().map(|&word| word as i128));
    let state = words[0];
    let reversed = words.iter().rev().copied().collect();
    if generator.is::<JavaRandom>() {
        let seed = state ^ i128::from(JavaRandom::MUL);
        return vec![vec![if seed >> 32 == 0xFFFF { seed - (1 << 48) } else { seed }]];
    } else if let Some(visual) = generator.downcast_ref::<VbRnd>() {
        let mut seeds =
            (0..1 << 20).flat_map(|seed| [seed, -seed]).take_while(|_| state % 256 == 0);
        return Vec::from_iter(
            seeds.find(|&seed| VbRnd::seeded(seed) == *visual).map(|seed| vec![seed.into()]),
        );
    }
    // A Mersenne Twister's second word is the first one, folded, times a constant, plus 1.
    let unstretched = |second: u128, factor: u128, bits: u32| {
        let modulus = Modulus::above((1 << bits) - 1);
        let folded = modulus.mul(modulus.sub(second, 1), modulus.invert(factor));
        vec![(folded ^ folded >> (bits - 2)) as i128]
    };
    let narrow = generator
        .downcast_ref()
        .map(|g: &Mt19937| unstretched(Mt19937::state(g)[1].into(), Mt19937::SEEDING.into(), 32));
    let wide = generator.downcast_ref().map(|g: &Mt19937_64| {
        unstretched(Mt19937_64::state(g)[1].into(), Mt19937_64::SEEDING.into(), 64)
    });
    // The state itself, `ISEED`, and `srand48`'s seed.
    narrow.into_iter().chain(wide).chain([words, reversed, vec![state >> 16]]).collect()
}
