//! The numbers and expressions of the C header.

use std::ops::Range;

use minijinja::{Value, context};

use super::{Plan, Seeding, pieces};
use crate::{Failure, remark};

pub const TEMPLATE: &str = concat!(
    include_str!("arithmetic.jinja"),
    include_str!("draws.jinja"),
    include_str!("starts.jinja"),
    include_str!("calls.jinja"),
    include_str!("words.jinja"),
    include_str!("engine.jinja")
);

const KEYWORDS: &str = "auto bool break case catch char class const continue default delete do double \
    else enum extern false float for goto if inline int long namespace new operator private protected \
    public register restrict return short signed sizeof static struct switch template this throw true try \
    typedef union unsigned using virtual void volatile while";

/// Names that have a type `NAME_t` in the headers that nearly every program includes.
const COMMON_TYPES: &str = "char8 char16 char32 clock dev div errno fpos gid id ino intmax intptr key ldiv \
    lldiv locale max_align mbstate mode nullptr off pid pthread ptrdiff sig_atomic sigset size ssize time \
    timer uid uintmax uintptr wchar wint";

/// Names that have such a type in C's other headers, or in glibc's, so that a program may do without it.
const RARE_TYPES: &str = "blkcnt blksize caddr clockid cnd daddr femode fenv fexcept fsblkcnt fsfilcnt \
    fsid imaxdiv loff mtx nlink pthread_attr pthread_cond pthread_key pthread_mutex pthread_once quad \
    suseconds thrd tss u_int8 u_int16 u_int32 u_int64 u_quad wctrans wctype";

/// Refuses a name that cannot compile, and warns of one that clashes with some standard headers.
fn check(name: &str) -> Result<(), Failure> {
    let is_among = |names: &str| names.split(' ').any(|taken| taken == name);
    let size = name
        .trim_start_matches('u')
        .strip_prefix("int")
        .map(|rest| rest.replace("_least", "").replace("_fast", ""));
    if is_among(KEYWORDS) {
        Err(format!("`--name` must be an identifier, and `{name}` is a keyword of C or C++"))?;
    } else if is_among(COMMON_TYPES) || matches!(size.as_deref(), Some("8" | "16" | "32" | "64")) {
        Err(format!("`--name` cannot be `{name}`, since `{name}_t` is a standard type"))?;
    } else if is_among(RARE_TYPES) || name == "atomic" {
        let ending = if name == "atomic" { "load" } else { "t" };
        remark(format_args!(
            "warning: `{name}_{ending}` is also a name in a standard header, so a program cannot include \
             both. Another `--name` avoids that"
        ));
    }
    Ok(())
}

pub fn context(plan: &Plan, seeding: &Seeding, name: &str) -> Result<Value, Failure> {
    check(name)?;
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
    let value = &plan.value;
    let range = plan.float_range;
    let halves = |bits: &Range<u32>| {
        let middle = bits.end.min(bits.start + 64);
        [field(middle..bits.end), field(bits.start..middle)]
    };
    let float = if range.is_power_of_two() {
        field(plan.float_bits())
    } else {
        halves(&plan.float)[1].clone()
    };
    let constants = |numbers: &[u128]| Vec::from_iter(numbers.iter().copied().map(constant));
    let largest = match plan.mixer {
        Some(_) => u128::MAX,
        None => numbers.ring.max >> value.start,
    };
    // As in `std::minstd_rand`, a state that is never 0 starts the engine's range at 1.
    let skips_zero = numbers.map.add == 0 && !plan.part.runtime_add && *value == (0..width);
    Ok(context! {
        uint => if is_wide { format!("{name}_uint") } else { "uint64_t".to_owned() },
        increment_tests => constants(&seeding.increment_tests),
        movement_tests => constants(&seeding.movement_tests),
        radix => constant(seeding.radix),
        mul_less_one => constant(numbers.map.mul - 1),
        signature => plan.signature().map(literal),
        least => u8::from(skips_zero && value.len() <= 64),
        largest => literal(if value.len() > 64 { plan.count() - 1 } else { largest.min(u128::MAX >> (128 - value.len())) as u64 }),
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
