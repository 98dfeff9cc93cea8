//! Random MRGs, against their companion matrices.

use super::*;
use crate::parse::{Dialect, MRG, TokenSlice};

type Plain = Vec<Vec<u128>>;

fn declare(text: &str) -> Result<Declaration> {
    let tokens = crate::text::lex(text).unwrap().0;
    declaration(&Arguments::read(TokenSlice::new(&tokens), MRG, Dialect::Rust).0)
}

fn times(a: &Plain, b: &Plain, m: u128) -> Plain {
    let entry = |row: &[u128], column: usize| {
        row.iter().zip(b).map(|(x, other)| x * other[column] % m).sum::<u128>() % m
    };
    a.iter().map(|row| (0..b.len()).map(|column| entry(row, column)).collect()).collect()
}

#[test]
fn random_recurrences_agree_with_their_matrices() {
    let mut dice = fastrand::Rng::with_seed(1);
    let mut counts = [0; 3];
    for round in 0..600 {
        let m = [dice.u128(2..40), 1 << dice.u32(1..=64), dice.u128(2..1 << 16)][round % 3];
        let mul = Vec::from_iter((0..dice.usize(2..6)).map(|_| dice.u128(..m)));
        let text = format!("mul = {mul:?}, modulus = {m}");
        let order = mul.len();
        let found = match declare(&text) {
            Ok(found) => found,
            Err(diagnostic) => {
                assert!(
                    diagnostic.cause.contains(&format!("the factor {},", mul[order - 1].gcd(&m))),
                    "{text}"
                );
                assert_ne!(mul[order - 1].gcd(&m), 1);
                counts[0] += 1;
                continue;
            }
        };
        let one: Plain = (0..order)
            .map(|row| (0..order).map(|column| (row == column).into()).collect())
            .collect();
        let forward = [&one[1..], &[mul.iter().rev().copied().collect()]].concat();
        let backward = [std::slice::from_ref(&found.inv_mul), &one[..order - 1]].concat();
        assert_eq!(times(&backward, &forward, m), one, "{text}");

        let power = |exponent: BigUint| {
            (0..exponent.bits()).rev().fold(one.clone(), |result, bit| {
                let square = times(&result, &result, m);
                if exponent.bit(bit) { times(&square, &forward, m) } else { square }
            })
        };
        let period = found.period.unwrap();
        assert_eq!(power(period.length()), one, "{text}");
        assert!(period.factors.keys().all(|prime| power(period.length() / prime) != one), "{text}");
        counts[1] += 1;

        if m > 2 && (2..m.min(256)).all(|divisor| !m.is_multiple_of(divisor)) {
            let is_full = period.length() + 1u8 == Pow::pow(BigUint::from(m), order);
            assert_eq!(declare(&format!("{text}, full_period")).is_ok(), is_full, "{text}");
            counts[2] += usize::from(is_full);
        }
    }
    assert!(counts[0] > 100 && counts[1] > 100 && counts[2] > 3, "{counts:?}");
}

#[test]
fn published_periods_are_proved() {
    for text in [
        // L'Ecuyer, "Good parameters and implementations for combined multiple recursive random number generators" (1999).
        "mul = [0, 1403580, -810728], modulus = 4294967087",
        // Knuth, volume 2, section 3.2.2.
        "lags = [24, 55], mul = [1, 1], modulus = 1 << 64",
        "lags = [37, 100], mul = [-1, 1], modulus = 1 << 30",
        "lags = [30, 127], mul = [1, 1], modulus = 1 << 64",
    ] {
        assert_eq!(declare(&format!("{text}, full_period")).err(), None, "{text}");
    }
}

#[test]
fn a_period_past_the_bound_is_unknown() {
    let found = declare("lags = [1, 128], mul = [1, 3], modulus = 2**61 - 1").unwrap();
    assert!(found.period.is_none());
}
