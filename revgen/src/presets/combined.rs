//! Generators that mix several multiplicative generators with prime moduli.

use crate::{Output, combined_lcg, reversible_lcg};

macro_rules! parts {
    ($($part:ident($mul:literal, $modulus:literal)),+) => {$(
        #[reversible_lcg(mul = $mul, modulus = $modulus)]
        struct $part;
    )+};
}

/// A state of these parts as a float. They are below 2^31, and AVX2 converts only signed integers.
#[inline(always)]
fn exact(state: u32) -> f64 {
    f64::from(state as i32)
}

/// The value of a rule that is defined by its float: the top 32 bits of that.
#[inline(always)]
fn top_bits(float: f64) -> u32 {
    (float * (1u64 << 32) as f64) as u32
}

parts!(Ecuyer1(40014, 2147483563), Ecuyer2(40692, 2147483399));

/// L'Ecuyer's generator of 1988, as Boost's `ecuyer1988` gives it. For replay only.
///
/// Its period is about 2^61. Its values run from 1 to 2147483562, so its floats have only 31 bits.
///
/// The parts multiply by 40014 modulo 2147483563, and by 40692 modulo 2147483399.
#[combined_lcg(output = Difference)]
pub struct Ecuyer1988(Ecuyer1, Ecuyer2);

struct Difference;

impl Output for Difference {
    type State = [u32; 2];
    type Value = u32;
    const MAX: u128 = Ecuyer1::MODULUS - 1;

    #[inline]
    fn value([first, second]: [u32; 2]) -> u32 {
        first.wrapping_sub(second).wrapping_add(if first > second { 0 } else { Self::MAX as u32 })
    }
}

parts!(Hill1(171, 30269), Hill2(172, 30307), Hill3(170, 30323));

/// Wichmann and Hill's generator of 1982, as R's `RNGkind("Wichmann-Hill")` gives it. For replay only.
///
/// Its period is about 2^42.7, and it is one plain generator in disguise, lattice and all. The
/// original has floats alone: `next` gives their top 32 bits.
///
/// The parts multiply by 171, 172 and 170, modulo 30269, 30307 and 30323.
#[combined_lcg(output = FractionOfSum)]
pub struct WichmannHill(Hill1, Hill2, Hill3);

struct FractionOfSum;

impl Output for FractionOfSum {
    type State = [u32; 3];
    type Value = u32;

    #[inline]
    fn value(state: [u32; 3]) -> u32 {
        top_bits(Self::float(state))
    }

    #[inline]
    fn float([x, y, z]: [u32; 3]) -> f64 {
        let sum = exact(x) / Hill1::MODULUS as f64
            + exact(y) / Hill2::MODULUS as f64
            + exact(z) / Hill3::MODULUS as f64;
        let whole = if sum >= 1.0 { 1.0 } else { 0.0 } + if sum >= 2.0 { 1.0 } else { 0.0 };
        sum - whole
    }
}

parts!(
    Ross1(45991, 2147483647),
    Ross2(207707, 2147483543),
    Ross3(138556, 2147483423),
    Ross4(49689, 2147483323)
);

/// L'Ecuyer and Andres's generator of four parts, which the ROSS simulator rolls back. Its stream n
/// is `substream(n, 1 << 72)`. For replay only.
///
/// Its period is about 2^115, and a step costs four modular products. The original has floats alone:
/// `next` gives their top 32 bits. ROSS's reverse call returns the value *before* the one that it
/// undoes, whereas `prev_f64` returns the undone one.
///
/// The parts multiply by 45991, 207707, 138556 and 49689, modulo 2^31 less 1, 105, 225 and 325.
#[combined_lcg(output = AlternatingSum)]
pub struct Clcg4(Ross1, Ross2, Ross3, Ross4);

struct AlternatingSum;

impl Output for AlternatingSum {
    type State = [u32; 4];
    type Value = u32;

    #[inline]
    fn value(state: [u32; 4]) -> u32 {
        top_bits(Self::float(state))
    }

    #[inline(always)]
    fn float(state: [u32; 4]) -> f64 {
        let term = |part: usize, modulus: u128| exact(state[part]) * (1.0 / modulus as f64);
        let wrap_up = |sum: f64| sum + if sum < 0.0 { 1.0 } else { 0.0 };
        let wrap_down = |sum: f64| sum - if sum >= 1.0 { 1.0 } else { 0.0 };
        // Adding 1 to a tiny negative difference rounds to 1, which must wrap again.
        let sum = wrap_down(wrap_up(term(0, Ross1::MODULUS) - term(1, Ross2::MODULUS)));
        let sum = wrap_down(sum + term(2, Ross3::MODULUS));
        wrap_down(wrap_up(sum - term(3, Ross4::MODULUS)))
    }
}

super::seeded_by_state!(Ecuyer1988([u32; 2]), WichmannHill([u32; 3]), Clcg4([u32; 4]));
