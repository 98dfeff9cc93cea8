//! The programs. docs/command.md says what is reproduced of each.

use core::array::from_fn;

use super::{Conventions, FloatRule, Program, Seed, as_preset, put};
use crate::arithmetic::{GOLDEN_GAMMA, mix};
use crate::generator::Reversible;
use crate::presets::*;
use crate::recover::DynState;
use crate::recover::seeds::Kernel;

/// A seed of either sign that fits in 32 or 64 bits, and any other.
const WORD: (i128, u128) = (i32::MIN as i128, u32::MAX as u128);
const LONG: (i128, u128) = (i64::MIN as i128, u64::MAX as u128);
const ANY: (i128, u128) = (i128::MIN, u128::MAX);

const fn program(
    [name, calls, generator]: [&'static str; 3],
    seeds: (i128, u128),
    seeding: fn(&mut dyn DynState, Seed) -> Option<()>,
    float: FloatRule,
    kernel: Option<Kernel>,
) -> Program {
    Program {
        name,
        calls,
        generator,
        conventions: Conventions { float, dropped_bits: 0 },
        seeds,
        seeding,
        kernel,
    }
}

/// All the programs, the commonest first.
pub const PROGRAMS: &[Program] = &[
    program(
        ["python", "random.seed(S); random.random()", "Mt19937"],
        ANY,
        |own, seed| put(own, Mt19937::seeded_as_python(seed.size)),
        FloatRule::Twister,
        Some(Kernel::PythonTwister),
    ),
    program(
        ["numpy", "np.random.default_rng(S).random()", "Pcg64"],
        (0, u128::MAX),
        |own, seed| put(own, Pcg64::seeded_as_numpy(seed.size)),
        FloatRule::Own,
        None,
    ),
    program(
        ["numpy-legacy", "np.random.seed(S); np.random.rand()", "Mt19937"],
        (0, WORD.1),
        as_preset::<Mt19937>,
        FloatRule::Twister,
        Some(Kernel::Twister),
    ),
    program(
        ["torch", "torch.manual_seed(S); torch.rand(n)", "Mt19937"],
        LONG,
        as_preset::<Mt19937>,
        FloatRule::LowBits,
        Some(Kernel::Twister),
    ),
    program(
        ["r", "set.seed(S); runif(n)", "Mt19937"],
        (WORD.0 + 1, i32::MAX as u128),
        |own, seed| put(own, Mt19937::seeded_as_r(seed.bits() as i32)),
        FloatRule::R,
        Some(Kernel::RTwister),
    ),
    program(
        ["cpp-mt19937", "uniform_real_distribution on mt19937(S)", "Mt19937"],
        LONG,
        as_preset::<Mt19937>,
        FloatRule::Canonical(0),
        Some(Kernel::Twister),
    ),
    program(
        ["cpp-mt19937-64", "The same on mt19937_64(S)", "Mt19937_64"],
        LONG,
        as_preset::<Mt19937_64>,
        FloatRule::Canonical(0),
        Some(Kernel::WideTwister),
    ),
    program(
        ["cpp-default", "The same on default_random_engine(S)", "MinstdRand0"],
        LONG,
        as_preset::<MinstdRand0>,
        FloatRule::Canonical(1),
        None,
    ),
    Program {
        conventions: Conventions { float: FloatRule::Ratio, dropped_bits: 1 },
        ..program(
            ["php", "mt_srand(S); mt_rand()", "Mt19937"],
            LONG,
            as_preset::<Mt19937>,
            FloatRule::Ratio,
            Some(Kernel::Twister),
        )
    },
    program(
        ["ruby", "srand(S); rand", "Mt19937"],
        ANY,
        ruby,
        FloatRule::Twister,
        Some(Kernel::Twister),
    ),
    program(
        ["lua", "math.randomseed(S); math.random()", "Xoshiro256StarStar"],
        (LONG.0, i64::MAX as u128),
        |own, seed| {
            put(own, Xoshiro256StarStar::new([seed.bits() as u64, 0xFF, 0, 0]).substream(1, 16))
        },
        FloatRule::Own,
        None,
    ),
    program(
        [
            "musl",
            "srand(S); rand()",
            "mul = 6364136223846793005, add = 1, modulus = 2^64, bits = 33..",
        ],
        LONG,
        |own, seed| set(own, (seed.bits() as u32).wrapping_sub(1).into()),
        FloatRule::Own,
        None,
    ),
    program(
        ["gfortran-rand", "call srand(S); rand()", "MinstdRand0"],
        (WORD.0, i32::MAX as u128),
        gfortran,
        FloatRule::Gfortran,
        None,
    ),
    program(
        ["sas", "ranuni(S)", "mul = 397204094, modulus = 2^31 - 1"],
        (1, (1 << 31) - 2),
        |own, seed| set(own, seed.size),
        FloatRule::Own,
        None,
    ),
    program(
        ["dotnet", "new Random(S).NextDouble()", "DotNetRandom"],
        (WORD.0, i32::MAX as u128),
        as_preset::<DotNetRandom>,
        FloatRule::Own,
        None,
    ),
    program(
        ["lammps", "RanMars(S).uniform()", "Ranmar"],
        (1, 900_000_000),
        |own, seed| put(own, Ranmar::seeded_as_lammps(seed.size as u32)),
        FloatRule::Own,
        Some(Kernel::Lammps),
    ),
    program(
        ["java-xoshiro256++", "create(S).nextDouble()", "Xoshiro256PlusPlus"],
        LONG,
        |own, seed| put(own, Xoshiro256PlusPlus::new(java_words(seed))),
        FloatRule::Own,
        None,
    ),
    program(
        ["java-xoroshiro128++", "create(S).nextDouble()", "Xoroshiro128PlusPlus"],
        LONG,
        |own, seed| put(own, Xoroshiro128PlusPlus::new(java_words(seed))),
        FloatRule::Own,
        None,
    ),
];

fn set(generator: &mut dyn DynState, state: u128) -> Option<()> {
    generator.set_state_unchecked(&[state]);
    Some(())
}

/// Ruby 3 takes the seed's magnitude as words, and drops a last word of 1. A single word is seeded as in C++.
fn ruby(generator: &mut dyn DynState, seed: Seed) -> Option<()> {
    let count = (u128::BITS - seed.size.leading_zeros()).div_ceil(32).max(1);
    match count - u32::from(count > 1 && seed.size >> (32 * (count - 1)) == 1) {
        1 => put(generator, Mt19937::seeded(seed.size as u32)),
        count => put(generator, Mt19937::seeded_by_words(seed.size, count)),
    }
}

/// Its first product is of 64 unsigned bits, which a negative seed wraps round in.
fn gfortran(generator: &mut dyn DynState, seed: Seed) -> Option<()> {
    let seed = if seed.size == 0 { 123_459_876 } else { seed.bits() as u64 };
    let first = u128::from(seed.wrapping_mul(MinstdRand0::MUL.into())) % MinstdRand0::MODULUS;
    put(generator, MinstdRand0::try_new(MinstdRand0::backward(first as u32)).ok()?)
}

/// SplitMix64's hash of the seed, with the fraction of √2 xored in, and of the numbers after that.
fn java_words<const N: usize>(seed: Seed) -> [u64; N] {
    let first = seed.bits() as u64 ^ 0x6A09_E667_F3BC_C909;
    from_fn(|index| mix(first.wrapping_add(GOLDEN_GAMMA.wrapping_mul(index as u64))))
}
