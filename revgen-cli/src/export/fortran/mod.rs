//! The numbers and expressions of the Fortran module.
//!
//! Fortran has no unsigned integers and forbids overflow. So where a product of two states would not fit
//! in an `int64`, a state is kept in limbs, of which five products and a carry do.

use std::ops::Range;

use minijinja::{Value, context};

use super::{Plan, Seeding, pieces};
use crate::Failure;

pub const TEMPLATE: &str = concat!(
    include_str!("head.jinja"),
    include_str!("arithmetic.jinja"),
    include_str!("draws.jinja"),
    include_str!("starts.jinja"),
    include_str!("words.jinja"),
    include_str!("calls.jinja")
);

const LIMB_BITS: u32 = 30;

/// Fortran's limit of 63, less an ending. Longer endings are cut to fit.
const LONGEST_NAME: usize = 63 - "_next_wide".len();

pub fn context(plan: &Plan, seeding: &Seeding, name: &str) -> Result<Value, Failure> {
    if name.len() > LONGEST_NAME {
        Err(format!(
            "`--name` has {} characters, and Fortran's limit on names leaves room for {LONGEST_NAME}",
            name.len()
        ))?;
    }
    let numbers = &plan.part.numbers;
    let max = numbers.ring.max;
    let width = numbers.ring.bits();
    let is_small = max
        .checked_mul(max + u128::from(max < u128::MAX))
        .is_some_and(|product| product <= i64::MAX as u128);
    let limbs = if is_small { 0 } else { width.div_ceil(LIMB_BITS) };
    let limb = |index: u32| index * LIMB_BITS..(index + 1) * LIMB_BITS;

    let constant = |number: u128| {
        let digits = (0..limbs)
            .map(|index| (number >> limb(index).start & ((1 << LIMB_BITS) - 1)).to_string());
        if is_small {
            literal(number as u64)
        } else {
            format!("[{}]", Vec::from_iter(digits).join(", "))
        }
    };
    let constants = |numbers: &[u128]| Vec::from_iter(numbers.iter().copied().map(constant));
    let state = |bits: Range<u32>| match is_small {
        true => field(&["x"], 64, bits, width),
        false => field(&["x(1)", "x(2)", "x(3)", "x(4)", "x(5)"], LIMB_BITS, bits, width),
    };
    let within = |bits: &Range<u32>, part: Range<u32>| {
        bits.end.min(bits.start + part.start)..bits.end.min(bits.start + part.end)
    };
    let halves = |bits: &Range<u32>| [state(within(bits, 64..128)), state(within(bits, 0..64))];

    let range = plan.float_range;
    let float_bits = plan.float_bits();
    let float = match plan.mixer {
        Some(_) => field(&["value_of(x)"], 64, float_bits.clone(), plan.value.end),
        None => state(if range.is_power_of_two() {
            float_bits.clone()
        } else {
            within(&plan.float, 0..64)
        }),
    };
    let word_bits = numbers.base.bits();
    let word = |index| state(index * word_bits..(index + 1) * word_bits);
    let moves = |state: &u128| {
        numbers.ring.add(numbers.ring.mul(numbers.map.mul, *state), numbers.map.add) != *state
    };
    Ok(context! {
        limbs,
        dim => if is_small { "" } else { "(n)" },
        increment_tests => constants(&seeding.increment_tests),
        movement_tests => constants(&seeding.movement_tests),
        radix => constant(seeding.radix),
        mul_less_one => constant(numbers.map.mul - 1),
        signature => plan.signature().map(literal),
        float_bits => range.bits(),
        mul => constant(numbers.map.mul),
        add => constant(numbers.map.add),
        inv_mul => constant(numbers.inverse.mul),
        inv_add => constant(numbers.inverse.add),
        minus_inv_mul => constant(numbers.ring.negate(numbers.inverse.mul)),
        modulus => constant(max.wrapping_add(1)),
        start => constant((0..2).find(moves).unwrap_or(0)),
        max => [literal((max >> 64) as u64), literal(max as u64)],
        has_every_pattern => max == u64::MAX.into() || max == u128::MAX,
        top_bits => (width - 1) % LIMB_BITS + 1,
        to_limbs => Vec::from_iter((0..limbs).map(|index| field(&["low", "high"], 64, within(&(0..width), limb(index)), 128))),
        state => halves(&(0..width)),
        value => halves(&plan.value),
        float,
        float_limbs => Vec::from_iter((0..limbs).map(|index| state(within(&plan.float, limb(index))))),
        float_range => constant(range.max.wrapping_add(1)),
        word_kind => if word_bits > 31 { "int64" } else { "int32" },
        base => constant(numbers.base.max.wrapping_add(1)),
        word_fields => Vec::from_iter((0..plan.words().unwrap_or(0) as u32).filter(|_| numbers.base.is_power_of_two()).map(word)),
    })
}

/// The `int64` with these bits.
fn literal(bits: u64) -> String {
    match bits.cast_signed() {
        // Its digits alone would overflow.
        i64::MIN => "ibset(0_int64, 63)".to_owned(),
        number => format!("{number}_int64"),
    }
}

/// At most 64 bits of a number of `width` bits that is kept in `words` of `word_bits` each.
fn field(words: &[&str], word_bits: u32, bits: Range<u32>, width: u32) -> String {
    let terms = pieces(bits.clone(), word_bits).filter(|piece| piece[2] > 0).map(
        |[index, from, length, to]| {
            let word = words[index as usize];
            let end = from + length;
            let piece = match from {
                _ if end < word_bits && index * word_bits + end < width => {
                    format!("ibits({word}, {from}, {length})")
                }
                0 => word.to_owned(),
                _ => format!("shiftr({word}, {from})"),
            };
            if to == 0 { piece } else { format!("shiftl({piece}, {to})") }
        },
    );
    let joined = terms.reduce(|low, high| {
        let gap = if low.rsplit('\n').next().unwrap_or("").len() + high.len() > 70 {
            " &\n        "
        } else {
            " "
        };
        format!("ior({low},{gap}{high})")
    });
    joined.unwrap_or("0_int64".to_owned())
}
