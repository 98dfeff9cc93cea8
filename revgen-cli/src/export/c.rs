//! The numbers and expressions of the C header.

use std::ops::Range;

use minijinja::{Value, context};

use super::{Plan, pieces};
use crate::Failure;

pub const TEMPLATE: &str = include_str!("header.h.jinja");

const KEYWORDS: &str = "auto bool break case catch char class const continue default delete do double \
    else enum extern false float for goto if inline int long namespace new operator private protected \
    public register restrict return short signed sizeof static struct switch template this throw true try \
    typedef union unsigned using virtual void volatile while";

/// Those with a type of their name and `_t` in C, C++ or POSIX, as well as `int8` and its like.
const TYPES: &str = "char8 char16 char32 clock dev div errno fpos gid id ino intmax intptr key ldiv lldiv \
    locale max_align mbstate mode nullptr off pid pthread ptrdiff sig_atomic sigset size ssize time timer \
    uid uintmax uintptr wchar wint";

pub fn context(plan: &Plan, name: &str) -> Result<Value, Failure> {
    let size = name
        .trim_start_matches('u')
        .strip_prefix("int")
        .map(|rest| rest.replace("_least", "").replace("_fast", ""));
    if KEYWORDS.split(' ').any(|keyword| keyword == name) {
        Err(format!("`--name` must be an identifier, and `{name}` is a keyword of C or C++"))?;
    } else if TYPES.split(' ').any(|taken| taken == name)
        || matches!(size.as_deref(), Some("8" | "16" | "32" | "64"))
    {
        Err(format!("`--name` cannot be `{name}`, since `{name}_t` is a standard type"))?;
    }

    let numbers = &plan.part.numbers;
    let is_wide = numbers.ring.bits() > 64;
    let constant = |number: u128| match is_wide {
        true => {
            format!("{name}_wide({}, {})", literal((number >> 64) as u64), literal(number as u64))
        }
        false => literal(number as u64),
    };
    let width = if plan.mixer.is_some() { plan.value.end } else { numbers.ring.bits() };
    let words: &[&str] = if width > 64 {
        &["x.low", "x.high"]
    } else if plan.mixer.is_some() {
        &["hash"]
    } else {
        &["x"]
    };
    let field = |bits: Range<u32>| field(words, bits, width);
    let (value, range) = (&plan.value, plan.float_range);
    let halves = |bits: &Range<u32>| {
        let middle = bits.end.min(bits.start + 64);
        [field(middle..bits.end), field(bits.start..middle)]
    };
    let float = if range.is_power_of_two() {
        format!(
            "(double)(int64_t)({}) / {}.0",
            field(plan.float_bits()),
            1u64 << plan.float_bits().len()
        )
    } else {
        format!("(double)(int64_t)({}) / {}.0", halves(&plan.float)[1], range.modulus())
    };
    Ok(context! {
        uint => if is_wide { format!("{name}_uint") } else { "uint64_t".to_owned() },
        cofactors => Vec::from_iter(plan.cofactors().into_iter().map(constant)),
        mul => constant(numbers.map.mul),
        add => constant(numbers.map.add),
        inv_mul => constant(numbers.inverse.mul),
        inv_add => constant(numbers.inverse.add),
        minus_inv_mul => constant(numbers.ring.negate(numbers.inverse.mul)),
        zero => constant(0),
        max => constant(numbers.ring.max),
        bits => numbers.ring.bits(),
        modulus => literal(numbers.ring.max.wrapping_add(1) as u64),
        high_mask => literal((numbers.ring.max >> 64) as u64),
        value_type => if value.len() > 32 { "uint64_t" } else { "uint32_t" },
        value => halves(value),
        float,
        float_max => constant(range.max),
        word_type => if numbers.base.bits() > 32 { "uint64_t" } else { "uint32_t" },
        word_bits => numbers.base.is_power_of_two().then(|| numbers.base.bits()),
        word_mask => literal(numbers.base.max as u64),
        base => constant(numbers.base.max.wrapping_add(1)),
        narrow_base => literal(numbers.base.max.wrapping_add(1) as u64),
    })
}

fn literal(number: u64) -> String {
    match number {
        0..=0xFFFF => format!("{number}u"),
        _ if number & number.wrapping_add(1) == 0 => format!("UINT64_C({number:#X})"),
        _ => format!("UINT64_C({number})"),
    }
}

/// At most 64 bits of a number of `width` bits that is kept in `words`.
fn field(words: &[&str], bits: Range<u32>, width: u32) -> String {
    let shifted =
        pieces(bits.clone(), 64).filter(|piece| piece[2] > 0).map(|[word, from, _, to]| {
            match (words[word as usize], from, to) {
                (word, 0, 0) => word.to_owned(),
                (word, from, 0) => format!("{word} >> {from}"),
                (word, _, to) => format!("{word} << {to}"),
            }
        });
    match Vec::from_iter(shifted).join(" | ") {
        joined if joined.is_empty() => "0u".to_owned(),
        joined if bits.end == width || bits.len() == 64 => joined,
        joined => format!("({joined}) & {}", literal(u64::MAX >> (64 - bits.len()))),
    }
}
