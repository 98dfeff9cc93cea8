//! An LCG's modulus, multiplier and increment, from complete states in a row.
//!
//! The differences t of the states obey t' = mul·t, so the modulus divides each t''·t − t'².

use std::collections::BTreeSet;
use std::format;
use std::vec::Vec;

use revgen_theory::{BigInt, Integer};

use super::evidence::CONVINCING_BITS;
use crate::recover::text::Choice;
use crate::runtime::RuntimeLcg;

/// Few numbers leave a small factor in the modulus, and few multipliers share one with it.
const MAX_FACTOR: u32 = 1 << 12;

pub fn lcg(choice: &Choice) -> Option<RuntimeLcg> {
    choice.layouts.iter().find_map(|layout| {
        let seen = &layout.head().ok()?.numbers;
        let run = seen.chunk_by(|x, y| x.index + 1 == y.index).max_by_key(|run| run.len())?;
        let values = run.iter().take(64).map(|seen| {
            let number = seen.number.as_integer()?;
            Some(BigInt::from(number.digits) * if number.is_negative { -1 } else { 1 })
        });
        of_values(&values.collect::<Option<Vec<_>>>()?)
    })
}

fn of_values(values: &[BigInt]) -> Option<RuntimeLcg> {
    let gaps = Vec::from_iter(values.windows(2).map(|two| &two[1] - &two[0]));
    let multiple =
        gaps.windows(3).fold(BigInt::ZERO, |gcd, t| gcd.gcd(&(&t[2] * &t[0] - &t[1] * &t[1])));
    let reach = values.iter().max()? - values.iter().min()?.min(&BigInt::ZERO);
    let factor = (1..MAX_FACTOR)
        .rev()
        .find(|&factor| multiple.is_multiple_of(&factor.into()) && &multiple / factor > reach)?;
    let modulus = multiple / factor;
    // A short cycle fits some LCG however often it is repeated.
    let distinct = BTreeSet::from_iter(values).len() as f64;
    if (distinct - 4.0) * (modulus.bits() as f64) < CONVINCING_BITS {
        return None;
    }

    // The numbers may not settle the multiplier. One that needs no increment is the likelier.
    [values, &gaps].into_iter().find_map(|terms| {
        let (least, stride) = ratio(terms, &modulus)?;
        (0..MAX_FACTOR)
            .map(|count| &least + &stride * count)
            .take_while(|mul| *mul < modulus)
            .find_map(|mul| {
                let add = (&values[1] - &mul * &values[0]).mod_floor(&modulus);
                let declaration = format!("mul = {mul}, add = {add}, modulus = {modulus}");
                (mul != 1.into() && mul.gcd(&modulus) == 1.into())
                    .then(|| declaration.parse().ok())?
            })
    })
}

/// The least number by which each of `terms` times gives the next, and the stride to the others.
fn ratio(terms: &[BigInt], modulus: &BigInt) -> Option<(BigInt, BigInt)> {
    // A sum of the terms that is their divisor, and the same sum of their successors.
    let mut divisor = modulus.clone();
    let mut image = BigInt::ZERO;
    for two in terms.windows(2) {
        let found = divisor.extended_gcd(&two[0].mod_floor(modulus));
        (divisor, image) = (found.gcd, (found.x * image + found.y * &two[1]).mod_floor(modulus));
    }
    let least = image / &divisor;
    let holds = terms.windows(2).all(|two| (&least * &two[0] - &two[1]).is_multiple_of(modulus));
    holds.then(|| (least, modulus / divisor))
}
