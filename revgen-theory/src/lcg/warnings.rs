//! Warnings for numbers that are valid, but that the program they came from probably meant otherwise.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::Diagnostic;
use crate::parse::{Arguments, IntegerOrWords, Notation};

/// The exponents of the primes 2^k − 1 up to 2^128.
const MERSENNE_PRIMES: [u64; 12] = [2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127];

pub fn all(arguments: &Arguments) -> Vec<Diagnostic> {
    let mut warnings = arguments.warnings.clone();
    // With no increment, the prime 2^31 − 1 is a likelier meaning than a mask.
    warnings.extend(mask(arguments).filter(|_| has_increment(arguments)));
    warnings.extend(words_outside_the_base(arguments));
    warnings
}

fn has_increment(arguments: &Arguments) -> bool {
    match arguments.add.as_ref().map(|add| &add.value) {
        None => arguments.runtime_add,
        Some(IntegerOrWords::Integer(add)) => !add.is_zero(),
        Some(IntegerOrWords::Words(words)) => words.iter().any(|word| !word.value.is_zero()),
    }
}

/// An MRG's modulus is often a Mersenne prime, and seldom any other 2^k − 1.
#[cfg(any(feature = "macros", test))]
pub fn of_mrg(arguments: &Arguments) -> Vec<Diagnostic> {
    let is_prime = arguments
        .modulus
        .as_ref()
        .is_some_and(|modulus| MERSENNE_PRIMES.contains(&modulus.value.bits()));
    arguments.warnings.iter().cloned().chain(mask(arguments).filter(|_| !is_prime)).collect()
}

/// `x & 0x7FFFFFFF` is modulo 2^31.
fn mask(arguments: &Arguments) -> Option<Diagnostic> {
    let modulus = arguments.modulus.as_ref().filter(|modulus| modulus.value > BigInt::from(1))?;
    let k = modulus.value.bits();
    let is_written_as_one = match arguments.notation {
        Notation::BitPattern => true,
        Notation::Shift => !MERSENNE_PRIMES.contains(&k),
        Notation::Ordinary => false,
    };
    (is_written_as_one && modulus.value.magnitude().count_ones() == k).then(|| {
        Diagnostic::new(
            &modulus.place,
            format!(
                "this modulus is 2^{k} − 1, but it looks like a mask, which means modulo 2^{k}"
            ),
            format!("write `1 << {k}` for the mask's generator, or `2**{k} - 1` for this modulus"),
        )
    })
}

/// One for each array.
fn words_outside_the_base(arguments: &Arguments) -> impl Iterator<Item = Diagnostic> {
    [&arguments.mul, &arguments.add].into_iter().flatten().filter_map(|number| {
        let (IntegerOrWords::Words(words), base) = (&number.value, &arguments.modulus.as_ref()?.value) else {
            return None;
        };
        let word = words.iter().find(|word| word.value.is_negative() || word.value >= *base);
        word.filter(|_| *base > BigInt::from(1)).map(|word| {
            Diagnostic::new(
                &word.place,
                format!(
                    "the word {} is outside the base, 0..{base}, and so carries into the next: an \
                     array is one large number, not the coefficients of an MRG",
                    word.value
                ),
                "write each word within the base; for an MRG such as MRG32k3a, use `reversible_mrg`",
            )
        })
    })
}
