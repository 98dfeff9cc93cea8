//! Validates a multiple recursive generator (MRG), and computes its inverse and its period.

mod polynomial;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::ops::Range;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Pow, ToPrimitive};

use crate::lcg::{self, name};
use crate::numbers::Ring;
use crate::numbers::binary::{self, Bits};
use crate::numbers::factor::Factoriser;
use crate::numbers::order::{Order, Quotient};
use crate::parse::{Arguments, IntegerOrWords, Spanned};
use crate::{Diagnostic, Result};
use polynomial::{BUDGET, Modulo};

const MAX_LAG: usize = 128;

/// A sound declaration.
pub struct Declaration {
    pub ring: Ring,
    /// The coefficients of `x[n−1]`, `x[n−2]` and so on in `x[n]`.
    pub mul: Vec<u128>,
    /// Those of `x[n+1]`, `x[n+2]` and so on.
    pub inv_mul: Vec<u128>,
    /// The newest number's bits that make the value.
    pub bits: Range<u32>,
    pub period: Option<Order>,
    pub warnings: Vec<Diagnostic>,
}

pub fn declaration(arguments: &Arguments) -> Result<Declaration> {
    sound(arguments)
        .map_err(|diagnostic| diagnostic.with_likely_causes(&lcg::warnings::of_mrg(arguments)))
}

fn sound(arguments: &Arguments) -> Result<Declaration> {
    let ring = ring(arguments)?;
    let given = items(arguments.mul.as_ref().ok_or_else(|| missing("mul"))?);
    let lags = lags(arguments, given.len())?;
    let (&order, last) =
        lags.iter().zip(&given).max_by_key(|&(&lag, _)| lag).ok_or_else(|| missing("mul"))?;
    let mut mul = vec![0; order];
    for (lag, coefficient) in lags.into_iter().zip(&given) {
        mul[lag - 1] = ring.reduce(coefficient.value.mod_floor(&ring.modulus().into()).magnitude());
    }
    let scale = ring
        .inverse(mul[order - 1])
        .ok_or_else(|| no_inverse(last, mul[order - 1], order, ring))?;
    if mul == [1] {
        let cause = "this generator never moves: each number is the one before";
        return Err(Diagnostic::new(&last.place, cause, "change `mul`"));
    }
    let earlier = mul[..order - 1].iter().rev().map(|&mul| ring.negate(ring.mul(mul, scale)));
    let inv_mul = earlier.chain([scale]).collect();
    let bits = lcg::bits(arguments, ring.bits())?.unwrap_or(0..ring.bits());

    let periods = periods(&mul, ring);
    if let Some(request) = &arguments.full_period {
        let help = "check the coefficients, their signs and their order against the source, or remove `full_period`";
        let cause = match &periods {
            None => Some(format!(
                "the period cannot be proved: that needs the factors of p^{order} − 1 for each prime p \
                 of the modulus, and the search for them reached its bound"
            )),
            Some((found, false)) => Some(format!(
                "the period is {}, and an MRG of order {order} modulo {} can have a longer one",
                Order::name(Some(found)),
                name(ring)
            )),
            Some((_, true)) => None,
        };
        cause.map_or(Ok(()), |cause| Err(Diagnostic::new(request, cause, help)))?;
    }
    let warnings = lcg::warnings::of_mrg(arguments);
    Ok(Declaration {
        ring,
        mul,
        inv_mul,
        bits,
        period: periods.map(|(period, _)| period),
        warnings,
    })
}

/// As much of the declaration's shape as is valid, to keep the user's other code compiling after an error.
pub fn stand_in(arguments: &Arguments) -> Declaration {
    let ring = ring(arguments).unwrap_or(Ring { max: u32::MAX.into() });
    let count = arguments.mul.as_ref().map_or(1, |mul| items(mul).len());
    let order = lags(arguments, count).ok().and_then(|lags| lags.into_iter().max());
    let mul = vec![1; order.unwrap_or(count.clamp(1, MAX_LAG))];
    let bits = lcg::bits(arguments, ring.bits()).ok().flatten().unwrap_or(0..ring.bits());
    Declaration { ring, inv_mul: mul.clone(), mul, bits, period: None, warnings: Vec::new() }
}

impl Declaration {
    /// The step forward or back, with each coefficient nearest to 0.
    pub fn formula(&self, forward: bool) -> String {
        let (coefficients, way) = if forward { (&self.mul, '−') } else { (&self.inv_mul, '+') };
        let mut sum = String::new();
        for (lag, &coefficient) in
            (1..).zip(coefficients).filter(|&(_, &coefficient)| coefficient != 0)
        {
            let size = coefficient.min(self.ring.negate(coefficient));
            sum += match (size == coefficient, sum.is_empty()) {
                (true, true) => "",
                (false, true) => "−",
                (true, false) => " + ",
                (false, false) => " − ",
            };
            let factor = if size == 1 { String::new() } else { format!("{size}·") };
            sum += &format!("{factor}x[n{way}{lag}]");
        }
        format!("x[n] = {sum} mod {}", name(self.ring))
    }
}

fn missing(name: &str) -> Diagnostic {
    let help = "`mul` and `modulus` are required, as in `mul = [0, 1403580, -810728], modulus = 4294967087`";
    Diagnostic::new(&(0..0), format!("`{name}` is missing"), help)
}

fn ring(arguments: &Arguments) -> Result<Ring> {
    let Spanned { value, place } = arguments.modulus.as_ref().ok_or_else(|| missing("modulus"))?;
    let max = (value - 1u8).to_u64().filter(|&max| max > 0).ok_or_else(|| {
        let help = "write the number of values, such as `2**31 - 1`, or `1 << 64` for a `u64` that wraps round";
        Diagnostic::new(place, format!("`modulus` must be from 2 to 2^64, and it is {value}"), help)
    })?;
    Ok(Ring { max: max.into() })
}

/// A plain number is a list of one.
fn items(list: &Spanned<IntegerOrWords>) -> Vec<Spanned<BigInt>> {
    match &list.value {
        IntegerOrWords::Integer(value) => {
            vec![Spanned { value: value.clone(), place: list.place.clone() }]
        }
        IntegerOrWords::Words(items) => items.clone(),
    }
}

fn lags(arguments: &Arguments, count: usize) -> Result<Vec<usize>> {
    let Some(list) = &arguments.lags else {
        let place = arguments.mul.as_ref().map_or(0..0, |mul| mul.place.clone());
        let cause = format!("there are {count} coefficients, and the limit is the lag {MAX_LAG}");
        let lags = (count <= MAX_LAG).then(|| (1..=count).collect());
        return lags.ok_or_else(|| Diagnostic::new(&place, cause, "use a shorter MRG"));
    };
    let mut lags = Vec::new();
    for Spanned { value, place } in items(list) {
        let lag = value.to_usize().filter(|lag| (1..=MAX_LAG).contains(lag)).ok_or_else(|| {
            let cause = format!("a lag must be from 1 to {MAX_LAG}, and this is {value}");
            Diagnostic::new(&place, cause, "write 3 for x[n−3]")
        })?;
        if lags.contains(&lag) {
            let cause = format!("the lag {lag} is given twice");
            return Err(Diagnostic::new(
                &place,
                cause,
                "give it once, with the sum of its coefficients",
            ));
        }
        lags.push(lag);
    }
    if lags.len() != count {
        let cause = format!("`lags` and `mul` differ in length: {} and {count}", lags.len());
        return Err(Diagnostic::new(&list.place, cause, "give one coefficient for each lag"));
    }
    Ok(lags)
}

fn no_inverse(given: &Spanned<BigInt>, residue: u128, lag: usize, ring: Ring) -> Diagnostic {
    let cause = format!(
        "the last coefficient has no inverse: {} and the modulus {} share the factor {}, so x[n−{lag}] \
         cannot be had back",
        given.value,
        name(ring),
        ring.common_factor(residue)
    );
    let nearest = |way: i8| {
        let works = |number: &BigInt| {
            ring.common_factor(ring.reduce(number.magnitude())) == BigUint::from(1u8)
        };
        // No gap between such numbers is nearly so long.
        (1..1000).map(|gap| &given.value + gap * i32::from(way)).find(works).unwrap_or_default()
    };
    let help = match residue {
        0 => "leave it out. The coefficients are those of x[n−1], x[n−2] and so on, in that order"
            .to_owned(),
        _ => format!("the nearest coefficients that work are {} and {}", nearest(-1), nearest(1)),
    };
    Diagnostic::new(&given.place, cause, help)
}

/// The period, and whether it is (p^k − 1)·p^(e−1) modulo each prime power p^e, which none can exceed.
fn periods(mul: &[u128], ring: Ring) -> Option<(Order, bool)> {
    let mut factoriser = Factoriser::new();
    let budget = &Cell::new(BUDGET);
    let mut joint = Order { is_irreducible: true, ..Order::default() };
    let mut is_full = true;
    for (prime, exponent) in factoriser.factor(ring.max + 1)? {
        let mut order = if prime == 2 {
            let terms = mul.iter().rev().map(|mul| mul % 2).chain([1]);
            Order::of(&binary::Modulo::new(Bits::of_words(terms, 1)), 2, &mut factoriser)?
        } else {
            Order::of(&Modulo::new(mul, prime, budget), prime, &mut factoriser)?
        };
        let lifted = Modulo::new(mul, prime.pow(exponent), budget);
        let prime = BigUint::from(prime);
        let rounds = lifted.rounds(lifted.power(&lifted.x(), &order.length())?, &prime)?;
        order.include(prime.clone(), order.factors.get(&prime).unwrap_or(&0) + rounds);

        let longest = (Pow::pow(&prime, mul.len()) - 1u8) * Pow::pow(&prime, exponent - 1);
        is_full &= order.length() == longest;
        joint.is_irreducible &= order.is_irreducible;
        order.factors.into_iter().for_each(|(factor, exponent)| joint.include(factor, exponent));
    }
    Some((joint, is_full))
}
