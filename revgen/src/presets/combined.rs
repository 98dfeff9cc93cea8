//! Generators that mix several multiplicative generators with prime moduli.

use super::c::nonzero_residue;
use super::seeded;
use crate::output::Output;
use crate::{combined_lcg, reversible_lcg};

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
///
/// | Boost 1.74 | Here |
/// |---|---|
/// | `ecuyer1988 g(a, b)`; `g(a)` | `seeded([a, b])`; `seeded([a, a])` |
/// | `g()`, `g.discard(n)` | `next`, `advance(n)` |
///
/// `next_f64` divides the value by 2147483563, and is not Boost's `uniform_01`. Geant4's `RanecuEngine`
/// has the same values, but multiplies them by a rounded constant, so its floats differ.
#[combined_lcg(output = Difference)]
pub struct Ecuyer1988(Ecuyer1, Ecuyer2);

/// The output function that subtracts the second part's state from the first's.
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
///
/// | R 4.2 | Here |
/// |---|---|
/// | Setting `.Random.seed[2:4]` | `seeded`, with each as a `u32` |
/// | `runif(1)` | `next_f64` |
///
/// `set.seed(n)` scrambles its seed, so read `.Random.seed` after it. `rnorm` and `sample` have no match.
#[combined_lcg(output = FractionOfSum)]
pub struct WichmannHill(Hill1, Hill2, Hill3);

/// Wichmann and Hill's output function: the fractional part of the sum of the parts' fractions.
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

/// L'Ecuyer and Andres's generator of four parts, which the ROSS simulator rolls back.
/// For replay only.
///
/// Its period is about 2^115, and a step costs four modular products. The original has floats alone:
/// `next` gives their top 32 bits. **Its `f64` can be exactly 1.0**, as ROSS's can.
///
/// The parts multiply by 45991, 207707, 138556 and 49689, modulo 2^31 less 1, 105, 225 and 325.
///
/// | ROSS dc3a6a0 | Here |
/// |---|---|
/// | `rng_set_seed(g, seeds)` | `seeded(seeds)` |
/// | `tw_rand_initial_seed(g, id)` | `seeded(seeds).substream(id, 1 << 72)` |
/// | `tw_rand_unif(g)`, `rng_gen_val(g)` | `next_f64` |
/// | `tw_rand_reverse_unif(g)` | `prev_f64`, for the state alone |
///
/// ROSS's reverse call returns the value *before* the one that it undoes, whereas `prev_f64` returns the
/// undone one. A ROSS that was compiled to fuse its multiplications and additions rounds otherwise.
#[combined_lcg(output = AlternatingSum)]
pub struct Clcg4(Ross1, Ross2, Ross3, Ross4);

/// The output function that adds and subtracts the parts' fractions in turn.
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
        // Adding 1 to a tiny negative difference rounds to 1, and ROSS leaves it so.
        let sum = wrap_up(term(0, Ross1::MODULUS) - term(1, Ross2::MODULUS));
        let sum = wrap_down(sum + term(2, Ross3::MODULUS));
        wrap_up(sum - term(3, Ross4::MODULUS))
    }
}

seeded! {
    /// As Boost's constructor: each seed modulo its part's modulus, where 0 becomes 1.
    Ecuyer1988, |seeds: [u32; 2]| [
        nonzero_residue(seeds[0] as u64, Ecuyer1::MODULUS),
        nonzero_residue(seeds[1] as u64, Ecuyer2::MODULUS),
    ]
}

seeded! {
    /// As R reads `.Random.seed[2:4]`: each modulo its part's modulus, where 0 becomes 1.
    WichmannHill, |seeds: [u32; 3]| [
        nonzero_residue(seeds[0] as u64, Hill1::MODULUS),
        nonzero_residue(seeds[1] as u64, Hill2::MODULUS),
        nonzero_residue(seeds[2] as u64, Hill3::MODULUS),
    ]
}

seeded! {
    /// As `rng_set_seed`: each seed is clamped to lie from 1 to its part's modulus less 1.
    Clcg4, |seeds: [u32; 4]| [
        clamped(seeds[0], Ross1::MODULUS),
        clamped(seeds[1], Ross2::MODULUS),
        clamped(seeds[2], Ross3::MODULUS),
        clamped(seeds[3], Ross4::MODULUS),
    ]
}

const fn clamped(seed: u32, modulus: u128) -> u32 {
    match seed {
        0 => 1,
        _ if seed as u128 >= modulus => modulus as u32 - 1,
        _ => seed,
    }
}
