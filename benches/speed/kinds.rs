//! Fills beside each other: by kind, by instruction set, and at run time against declared.

use std::cell::RefCell;
use std::hint::black_box;
use std::time::Duration;

use revgen::prelude::*;
use revgen::presets::*;
use revgen::{InstructionSet, RuntimeLcg};

use crate::rows::{LENGTH, Prime64};
use crate::timing::race;

const BUDGET: Duration = Duration::from_millis(800);

#[reversible_lcg(mul = 13**13, modulus = 1 << 59)]
struct Mcg59;

#[reversible_lcg(mul = 5**55, add = 1, modulus = 1 << 128, bits = 64..)]
struct Top64;

macro_rules! each {
    ($row:ident: $($generator:ident $($declaration:literal)?),+) => {
        $($row::<$generator>(stringify!($generator) $(, $declaration)?);)+
    };
}

pub fn run(filter: &str) {
    if "kinds of fill".contains(filter) {
        println!("\n| Generator | Raw, ns | `f64` ÷ raw | `f32` ÷ `f64` | Bytes ÷ raw |");
        println!("|---|--:|--:|--:|--:|");
        each!(
            kinds: Pcg64Dxsm, SplitMix64, Pcg64, Pcg64Mcg, Pcg32, JavaRandom, Rand48, MinstdRand0,
            MinstdRand, MsvcRand, BsdRand, Randu, OpenMc, Mcnp1, Mcnp2, NasRandlc, Dlaran, Rund, Clcg4,
            Ecuyer1988, WichmannHill, VbRnd, DelphiRandom, Mcg59
        );
    }
    let set = InstructionSet::current();
    if "instruction sets".contains(filter) && set == InstructionSet::Avx512 {
        println!("\n| AVX-512's speed ÷ AVX2's | Values | `f64` | `f32` | Below 1,000 | Normals |");
        println!("|---|--:|--:|--:|--:|--:|");
        each!(
            sets: Pcg64Dxsm, SplitMix64, Pcg64, Pcg32, Rand48, MinstdRand, OpenMc, Mcnp2, Rund, Clcg4,
            WichmannHill, Prime64
        );
        assert!(set.select());
    }
    if "run time".contains(filter) {
        println!("\n| `RuntimeLcg`'s speed ÷ the declared one's | Values | Floats | Normals |");
        println!("|---|--:|--:|--:|");
        each!(
            at_run_time: Rund "rund", MinstdRand "minstd-rand", JavaRandom "java-random",
            NasRandlc "nas-randlc", Prime64 "mul = 13891176665706064842, modulus = 2^64 - 59",
            Top64 "mul = 5^55, add = 1, modulus = 2^128, bits = 64.."
        );
    }
}

/// A contestant that fills forward and then back, so that a figure covers both.
fn both_ways<'a, G: Clone + 'a, T>(
    start: &G,
    buffer: &'a RefCell<Vec<T>>,
    next: impl Fn(&mut G, &mut [T]) + 'a,
    prev: impl Fn(&mut G, &mut [T]) + 'a,
) -> impl FnMut() + 'a {
    let mut rng = start.clone();
    move || {
        next(black_box(&mut rng), black_box(&mut buffer.borrow_mut()));
        prev(black_box(&mut rng), black_box(&mut buffer.borrow_mut()));
    }
}

fn buffer<T: Clone + Default>(length: usize) -> RefCell<Vec<T>> {
    RefCell::new(vec![T::default(); length])
}

fn kinds<G: Reversible + SeedableRng>(name: &str) {
    let (start, mut after) = (G::seed_from_u64(1), G::seed_from_u64(1));
    after.next_u64();
    let bytes = buffer(8 * LENGTH / start.distance_to(&after).unwrap() as usize);
    let (values, doubles, singles) = (buffer(LENGTH), buffer(LENGTH), buffer(LENGTH));
    let [raw, double, single, byte] = race(
        BUDGET,
        [
            &mut both_ways(&start, &values, G::fill_next, G::fill_prev),
            &mut both_ways(&start, &doubles, G::fill_next_f64, G::fill_prev_f64),
            &mut both_ways(&start, &singles, G::fill_next_f32, G::fill_prev_f32),
            &mut both_ways(&start, &bytes, G::fill_bytes, G::fill_prev_bytes),
        ],
    );
    let row = [raw * 1e9 / (2 * LENGTH) as f64, double / raw, single / double, byte / raw];
    println!("| `{name}` | {} |", row.map(|figure| format!("{figure:.2}")).join(" | "));
}

fn sets<G: Reversible + SeedableRng>(name: &str) {
    fn ratio<G: SeedableRng, T: Clone + Default>(fill: impl Fn(&mut G, &mut [T])) -> String {
        let (mut rng, mut buffer) = (G::seed_from_u64(1), vec![T::default(); LENGTH]);
        // Some processors slow their clock for a while after AVX-512, so the turns are long.
        let mut best = [f64::INFINITY; 2];
        for _ in 0..20 {
            for (best, set) in best.iter_mut().zip([InstructionSet::Avx2, InstructionSet::Avx512]) {
                assert!(set.select());
                let mut contestant = || fill(black_box(&mut rng), black_box(&mut buffer));
                *best = best.min(race(BUDGET / 100, [&mut contestant])[0]);
            }
        }
        format!("{:.2}×", best[0] / best[1])
    }
    let row = [
        ratio(G::fill_next),
        ratio(G::fill_next_f64),
        ratio(G::fill_next_f32),
        ratio(|rng: &mut G, buffer| rng.fill_next_below(black_box(1000), buffer)),
        ratio(G::fill_next_normal),
    ];
    println!("| `{name}` | {} |", row.join(" | "));
}

fn at_run_time<G: Reversible + SeedableRng>(name: &str, declaration: &str) {
    let (declared, twin) =
        (G::seed_from_u64(1), declaration.parse::<RuntimeLcg<G::Value>>().unwrap());
    let (values, floats) = (buffer(LENGTH), buffer(LENGTH));
    macro_rules! ratio {
        ($buffer:ident, $next:ident, $prev:ident) => {{
            let mut ours = both_ways(&twin, &$buffer, Reversible::$next, Reversible::$prev);
            let mut theirs = both_ways(&declared, &$buffer, G::$next, G::$prev);
            let [ours, theirs] = race(BUDGET, [&mut ours, &mut theirs]);
            format!("{:.2}×", theirs / ours)
        }};
    }
    let row = [
        ratio!(values, fill_next, fill_prev),
        ratio!(floats, fill_next_f64, fill_prev_f64),
        ratio!(floats, fill_next_normal, fill_prev_normal),
    ];
    println!("| `{name}` | {} |", row.join(" | "));
}
