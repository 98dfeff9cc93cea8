//! `period` and `distance_to`, against brute force and at their bounds.

use std::fmt::Debug;

use revgen::DistanceError::{Behind, DifferentCycles, DifferentIncrements, TooFar, TooHard};
use revgen::Period;
use revgen::prelude::*;
use revgen::presets::{Clcg4, Ecuyer1988, Pcg32, Pcg64, WichmannHill};

fn agrees_with_brute_force<G: Reversible + PartialEq + Debug>(states: &[G], longest: Period) {
    let mut lengths = Vec::new();
    for start in states {
        let mut cycle = vec![start.clone()];
        let mut rng = start.clone();
        while (rng.next(), rng != *start).1 {
            cycle.push(rng.clone());
        }
        assert_eq!(start.period().get(), Some(cycle.len() as u128), "{start:?}");
        for end in states {
            let steps = cycle.iter().position(|state| state == end).map(|steps| steps as u128);
            assert_eq!(
                start.distance_to(end),
                steps.ok_or(DifferentCycles),
                "{start:?} to {end:?}"
            );
        }
        lengths.push(cycle.len() as u128);
    }
    assert_eq!(longest.get(), lengths.into_iter().max());
}

macro_rules! small {
    ($(($mul:literal, $add:literal, $modulus:literal)),+) => {$({
        #[reversible_lcg(mul = $mul, add = $add, modulus = $modulus)]
        struct Small;

        // Written as literals, to include the states that never move.
        agrees_with_brute_force(&(0..$modulus).map(Small).collect::<Vec<_>>(), Small::PERIOD);
    })+};
}

#[test]
fn small_moduli_agree_with_brute_force() {
    small!(
        (1, 1, 2),
        (3, 1, 4),
        (3, 0, 64),
        (7, 1, 64),
        (63, 5, 64),
        (1, 24, 64),
        (17, 6, 128),
        (5, 3, 128)
    );
    small!(
        (2, 0, 101),
        (5, 7, 101),
        (100, 0, 101),
        (1, 9, 101),
        (4, 0, 127),
        (4, 1, 81),
        (10, 3, 81),
        (2, 5, 125)
    );
    small!(
        (7, 0, 100),
        (21, 10, 100),
        (11, 3, 120),
        (7, 2, 144),
        (1, 15, 90),
        (2, 1, 105),
        (31, 6, 210)
    );
}

struct First<State>(State);

impl<State: revgen::Unsigned> Output for First<State> {
    type State = [State; 2];
    type Value = State;

    fn value([first, _]: [State; 2]) -> State {
        first
    }
}

#[test]
fn a_small_combination_agrees_with_brute_force() {
    #[reversible_lcg(mul = 2, modulus = 13)]
    struct Twelve;
    #[reversible_lcg(mul = 3, add = 1, modulus = 16)]
    struct Eight;
    #[combined_lcg(output = First<u32>)]
    struct Both(Twelve, Eight);

    let states: Vec<_> = (1..13).flat_map(|x| (0..16).map(move |y| Both::new([x, y]))).collect();
    agrees_with_brute_force(&states, Both::PERIOD);
}

#[test]
fn combined_periods_are_the_published_ones() {
    assert_eq!(Ecuyer1988::PERIOD.get(), Some(2147483562 * 2147483398 / 2));
    assert_eq!(WichmannHill::PERIOD.get(), Some(6_953_607_871_644));
    let start = Clcg4::seeded([1, 2, 3, 4]);
    assert_eq!(start.distance_to(&start.substream(1_000_000, 1 << 72)), Ok(1_000_000 << 72));
}

#[test]
fn one_step_back_is_a_whole_period_less_one() {
    let start = Pcg64::seed_from_u64(1);
    assert_eq!(start.substream(1, 1).distance_to(&start), Ok(u128::MAX));
    assert_eq!(Pcg32::seeded(1, 1).distance_to(&Pcg32::seeded(1, 2)), Err(DifferentIncrements));
}

#[test]
fn prime_factors_just_below_2_to_40_are_solved() {
    #[reversible_lcg(mul = 2**40 - 86, add = 1, modulus = (2**40 - 87)**2)]
    struct Hard;

    let last = Hard::PERIOD.get().unwrap() - 1;
    assert_eq!(Hard::new(5).distance_to(&Hard::new(5).substream(1, last)), Ok(last));
}

#[test]
fn larger_factors_allow_only_short_distances() {
    // The period is 2²·11·137·547·5594472617641.
    #[reversible_lcg(mul = 2, modulus = 2**64 - 59)]
    struct Harder;

    let start = Harder::new(1);
    assert_eq!(start.distance_to(&start.substream(1, 1 << 39)), Ok(1 << 39));
    assert_eq!(start.substream(1, 1 << 20).distance_to(&start), Err(TooHard));
    assert!(matches!(start.substream(1, 1).distance_to(&start), Err(Behind { steps: 1, .. })));
}

#[test]
fn a_distance_past_2_to_128_is_not_wrapped() {
    #[reversible_lcg(mul = 5, add = 1, modulus = 1 << 100)]
    struct Even;
    #[reversible_lcg(mul = 4, add = 1, modulus = 3**60)]
    struct Odd;
    #[combined_lcg(output = First<u128>)]
    struct Both(Even, Odd);

    let start = Both::new([0, 0]);
    assert_eq!(Both::PERIOD.to_string(), "more than 2^128");
    assert_eq!(start.distance_to(&start.substream(1, u128::MAX)), Ok(u128::MAX));
    assert_eq!(start.distance_to(&start.substream(2, 1 << 127)), Err(TooFar));
}
