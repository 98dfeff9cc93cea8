//! Numbers that are sound, but that the program they came from probably meant otherwise.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::Problem;
use crate::spelling::{Arguments, Notation, Number};

/// The exponents of the primes 2^k − 1 up to 2^128.
const MERSENNE_PRIMES: [u64; 12] = [2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127];

pub fn all(arguments: &Arguments) -> Vec<Problem> {
    let mut doubts = arguments.doubts.clone();
    doubts.extend(mask(arguments));
    doubts.extend(words_outside_the_base(arguments));
    doubts
}

/// `x & 0x7FFFFFFF` is modulo 2^31. With no increment, the prime 2^31 − 1 is the likelier meaning.
fn mask(arguments: &Arguments) -> Option<Problem> {
    let modulus = arguments.modulus.as_ref().filter(|modulus| modulus.value > BigInt::from(1))?;
    let k = modulus.value.bits();
    let has_add = match arguments.add.as_ref().map(|add| &add.value) {
        None => arguments.runtime_add,
        Some(Number::Whole(add)) => !add.is_zero(),
        Some(Number::Words(words)) => words.iter().any(|word| !word.value.is_zero()),
    };
    let is_written_as_one = match arguments.notation {
        Notation::BitPattern => true,
        Notation::Shift => !MERSENNE_PRIMES.contains(&k),
        Notation::Ordinary => false,
    };
    (has_add && is_written_as_one && modulus.value.magnitude().count_ones() == k).then(|| {
        Problem::new(
            &modulus.place,
            format!(
                "this modulus is 2^{k} − 1, but it looks like a mask, which means modulo 2^{k}"
            ),
            format!("write `1 << {k}` for the mask's generator, or `2**{k} - 1` for this modulus"),
        )
    })
}

/// One for each array.
fn words_outside_the_base(arguments: &Arguments) -> impl Iterator<Item = Problem> {
    [&arguments.mul, &arguments.add].into_iter().flatten().filter_map(|number| {
        let (Number::Words(words), base) = (&number.value, &arguments.modulus.as_ref()?.value) else {
            return None;
        };
        let word = words.iter().find(|word| word.value.is_negative() || word.value >= *base);
        word.filter(|_| *base > BigInt::from(1)).map(|word| {
            Problem::new(
                &word.place,
                format!(
                    "the word {} is outside the base, 0..{base}, and so carries into the next: an \
                     array is one large number, not the coefficients of a recurrence",
                    word.value
                ),
                "write each word within the base; for a recurrence such as MRG32k3a, use `reversible_mrg`",
            )
        })
    })
}
