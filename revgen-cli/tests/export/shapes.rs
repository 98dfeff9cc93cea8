//! The generators that are exported, and what the drivers must print for each.

use minijinja::{Value, context};
use revgen_catalog::{self as catalog, Fill, Generator, State};

use crate::revgen;

const PRESETS: &str = "Rund MinstdRand0 MinstdRand Rand48 JavaRandom MsvcRand BsdRand Randu Mcnp1 \
    NasRandlc Dlaran VbRnd Pcg32 Pcg64Dxsm SplitMix64";

/// At the edges of each language's words and limbs.
const DECLARED: &[&str] = &[
    "mul = 1, add = 1, modulus = 2",
    "mul = 2, modulus = 3",
    "mul = 21, add = 7, modulus = 10^6, bits = 3..17",
    "mul = 3037000498, add = 3037000498, modulus = 3037000499",
    "mul = 3037000499, add = 3037000499, modulus = 3037000500",
    "mul = 279470273, modulus = 2^32 - 5",
    "mul = 1664525, add = 1013904223, modulus = 2^32",
    "mul = 3141592653, add = 2^32, modulus = 2^32 + 1",
    "mul = 5^20, add = 1, modulus = 2^53 - 111",
    "mul = 5^20, add = 1, modulus = 2^53 + 5",
    "mul = 13^13, modulus = 2^59",
    "mul = 5^25, add = 1, modulus = 2^60, bits = 30..",
    "mul = 437799614237992725, add = 12345, modulus = 2^61 - 1",
    "mul = 5^25, add = 1, modulus = 2^63",
    "mul = 13891176665706064842, modulus = 2^64 - 59",
    "mul = 13891176665706064842, modulus = 2^64 - 59, bits = 4..",
    "mul = 6364136223846793005, add = 1, modulus = 2^64",
    "mul = 6364136223846793005, add = 1, modulus = 2^64, bits = 21..53",
    "mul = 6364136223846793005, add = 2^64, modulus = 2^64 + 1",
    "mul = 6364136223846793003, modulus = 2^65",
    "mul = 5^38, add = 3, modulus = 2^90, bits = 10..80",
    "mul = 5^38, add = 3, modulus = 2^90 + 133, bits = 70..",
    "mul = 5^50, add = 3, modulus = 2^120 - 119, bits = 7..",
    "mul = 3^70, add = 1, modulus = 10^38",
    "mul = 243267374564284687042667403923350539132, modulus = 2^128 - 159",
    "mul = 340282366920938463463374607431768211297, add = 5, modulus = 2^128",
    "mul = 5^55, add = 1, modulus = 2^128, bits = 64..",
    "mul = 21, modulus = 10^12, runtime_add, bits = 8..",
    "mul = 1029, modulus = 2^20, runtime_add",
    "mul = 3^50, modulus = 10^30, runtime_add",
    "mul = [21], add = [3], modulus = 100",
    "mul = [1, 0, 1, 0, 1], add = [1, 1, 0, 0, 0], modulus = 2",
    "mul = [5821, 3141], add = [1, 0], modulus = 10000",
    "mul = [5821, 3141, 59, 2653], add = [1, 0, 0, 0], modulus = 10000",
    "mul = [69069, 7], add = [1, 0], modulus = 2^32",
    "mul = [69069, 7, 11], add = [1, 0, 5], modulus = 2^40",
    "mul = [17, 65000, 3, 999, 4], add = [5, 4, 3, 2, 1], modulus = 65521",
    "mul = [12345678901234567, 42], add = [0, 1], modulus = 2^64 - 59",
    "mul = [4865540595714422341, 2549297995355413924], add = [1, 0], modulus = 2^64",
];

/// Seeds with their streams.
const SEEDS: [[i64; 2]; 4] = [[0, 0], [2013, -1], [7, 1 << 40], [i64::MIN, 5]];

pub struct Shape {
    pub spelling: &'static str,
    pub name: String,
    /// For the driver's template.
    pub context: Value,
    pub expected: Vec<u64>,
    /// What follows that: from Fortran, and from C++.
    pub narrow: Vec<u64>,
    pub engine: Vec<u64>,
    /// Last come some normals. These are the areas below them.
    pub areas: Vec<f64>,
}

pub fn all() -> Vec<Shape> {
    let spellings = PRESETS.split(' ').chain(DECLARED.iter().copied()).enumerate();
    let shape = |(index, spelling)| {
        // Some have the longest name that Fortran allows, to try its limit on lines.
        let name = format!("{:x<1$}", format!("g{index}_"), if index % 3 == 0 { 53 } else { 0 });
        expect(spelling, name)
    };
    spellings.map(shape).collect()
}

fn halves(number: u128) -> [u64; 2] {
    [(number >> 64) as u64, number as u64]
}

fn expect(spelling: &'static str, name: String) -> Shape {
    let (kind, generator) = catalog::named(spelling).unwrap();
    let (part, numbers) = (&kind.parts[0], &kind.parts[0].numbers);
    let (max, add, wide) = (numbers.ring.max, numbers.map.add, numbers.ring.bits() > 64);
    let value_bits = part.bits.as_ref().map_or(numbers.ring.bits(), |bits| bits.len() as u32);
    let wide_value = kind.origin.is_none() && value_bits > 64;
    let mut dice = fastrand::Rng::with_seed(1);

    let mut starts = Vec::from_iter([0, max, max - 1, dice.u128(..=max)].map(|x| (x, None)));
    let widest = if wide { u128::MAX } else { u64::MAX.into() };
    starts.extend([max.saturating_add(1).min(widest), widest].map(|x| (x, None)));
    if part.runtime_add {
        starts.extend([max, max - 1, 1, 0, widest].map(|c| (dice.u128(..=max), Some(c))));
    }

    let mut expected = Vec::new();
    let mut rng = at(&generator, 1, add).unwrap();
    check(&mut rng, false, wide_value, &mut expected);
    for &(state, increment) in &starts {
        let started = at(&generator, state, increment.unwrap_or(add));
        let refused = started.map(|started| rng = started).is_err();
        check(&mut rng, refused, wide_value, &mut expected);
    }

    let mut words = Vec::new();
    for state in [max, dice.u128(..=max)].into_iter().filter(|_| numbers.words > Some(1)) {
        let narrow = |state| Vec::from_iter(numbers.split(state).iter().map(|&x| x as u64));
        words.push(narrow(state));
        for steps in [1, 0, -1] {
            let mut rng = at(&generator, state, add).unwrap();
            rng.jump(&steps.into()).unwrap();
            expected.extend(narrow(lcg_state(&rng).0));
        }
    }

    // A generator that is loaded replaces the one that was there, and a refusal leaves it.
    let (state, increment) = lcg_state(&rng);
    let increment = increment.unwrap_or(add);
    let tail =
        if part.runtime_add { halves(increment) } else { [numbers.map.mul as u64, add as u64] };
    let saved = [halves(state), tail].concat();
    expected.extend(&saved);
    let mut loads = vec![saved.clone(), vec![0; 4], vec![u64::MAX; 4]];
    loads.extend((0..4).map(|place| {
        let mut words = saved.clone();
        words[place] ^= 1;
        words
    }));
    for words in &loads {
        let [state, given] = [0, 2].map(|i| u128::from(words[i]) << 64 | u128::from(words[i + 1]));
        let loaded = at(&generator, state, if part.runtime_add { given } else { add });
        let loaded = loaded.ok().filter(|_| part.runtime_add || words[2..] == tail);
        expected.push(loaded.map(|loaded| rng = loaded).is_none().into());
        expected.push(rng.value(true) as u64);
    }

    let mut mixed = Vec::new();
    for [seed, stream] in SEEDS {
        let drawn =
            revgen(&["draw", spelling, "--mixed", &format!("{seed},{stream}"), "--count", "3"]);
        mixed.push(Vec::from_iter(drawn.lines().map(|line| line.parse::<u128>().unwrap())));
    }
    expected.extend(mixed.concat().iter().map(|&value| value as u64));

    let mut rng = at(&generator, 1, add).unwrap();
    let mut singles = [0.0; 8];
    rng.clone().fill(true, Fill::Singles(&mut singles));
    let mut narrow = Vec::from_iter(singles.map(|single| u64::from(single.to_bits())));
    narrow.extend((0..8).scan(rng.clone(), |rng, _| Some(rng.value(true) as i32 as u64)));

    let largest = match spelling {
        "Pcg32" => u32::MAX.into(),
        "Pcg64Dxsm" => u64::MAX.into(),
        "Rand48" => (1 << 31) - 1,
        _ => (max >> part.bits.as_ref().map_or(0, |bits| bits.start))
            .min(u128::MAX >> (128 - value_bits)),
    };
    let count = if spelling == "Rand48" { 1 << 48 } else { largest.min((1 << 53) - 1) as u64 + 1 };
    let engine = (0..3).scan(rng.clone(), |rng, _| {
        Some(if wide_value {
            (rng.float(true) * count as f64) as u64
        } else {
            rng.value(true) as u64
        })
    });
    let engine = engine.chain([if wide_value { count - 1 } else { largest as u64 }]).collect();
    let areas = Vec::from_iter((0..48).map(|_| rng.float(true) + 0.5 / count as f64));

    let start = |&(state, increment): &(u128, Option<u128>)| {
        context! { state => halves(state), increment => increment.map(halves) }
    };
    let context = context! {
        name, starts => Vec::from_iter(starts.iter().map(start)),
        wide, wide_value, words, word_bits => numbers.base.bits(), streams => part.runtime_add,
        loads, seeds => SEEDS.map(|pair| pair.map(i64::cast_unsigned)),
    };
    Shape { spelling, name, context, expected, narrow, engine, areas }
}

/// What each driver's `check` does.
fn check(rng: &mut Generator, refused: bool, wide_value: bool, out: &mut Vec<u64>) {
    let absorb = |sum: u64, count, draw: &mut dyn FnMut() -> u64| {
        (0..count).fold(sum, |sum, _| sum.rotate_left(1) ^ draw())
    };
    out.push(refused.into());
    out.extend(halves(lcg_state(rng).0));
    let sum = absorb(0, 300, &mut || rng.value(true) as u64);
    let sum = absorb(sum, 300, &mut || rng.float(true).to_bits());
    out.push(sum);
    let sum = absorb(sum, 300, &mut || rng.float(false).to_bits());
    out.push(absorb(sum, 301, &mut || rng.value(false) as u64));
    if wide_value {
        out.extend([true, false].map(|forward| halves(rng.value(forward))).as_flattened());
    }
    for steps in [0, 1, -12345, i64::MAX, i64::MIN] {
        rng.jump(&steps.into()).unwrap();
        out.extend(halves(lcg_state(rng).0));
    }
}

/// The state of a single LCG, and its increment if it has one of its own.
fn lcg_state(rng: &Generator) -> (u128, Option<u128>) {
    let State::Lcg(lcg) = rng.state() else { panic!("it is no LCG") };
    (lcg.parts[0], lcg.increment)
}

fn at(
    generator: &Generator,
    state: u128,
    increment: u128,
) -> Result<Generator, revgen::StateError> {
    let State::Lcg(mut lcg) = generator.state() else { panic!("it is no LCG") };
    lcg.parts = vec![state];
    lcg.increment = lcg.increment.map(|_| increment);
    generator.at_state(&State::Lcg(lcg))
}
