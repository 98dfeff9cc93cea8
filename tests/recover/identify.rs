//! Logs of which nothing is known.

use std::ops::ControlFlow;

use revgen::prelude::*;
use revgen::presets::*;
use revgen::recover::{
    Explanation, Printed, RecoverError, Selection, identify_among_seeds, recover,
};

use crate::{lcg, print};

/// These logs are for the search of states, so few seeds are tried.
fn explained(text: &str) -> Result<Vec<Explanation>, RecoverError> {
    identify_among_seeds(text, &Selection::default(), 0..64, |_| ControlFlow::Continue(()))
}

/// The logs are those of gfortran, Visual Basic, OpenJDK, Microsoft's `rand`, Perl and R.
#[test]
fn what_real_programs_printed() {
    let java: &[u128] = &[25214907402];
    for (text, generator, reading, every, state, seed) in [
        (
            "6.19770177E-02 0.647744298 0.638546467",
            "MinstdRand0",
            "float32",
            1,
            &[7919][..],
            Some(7919),
        ),
        ("70 15 21 20 62 71 6 49 40 21 87 30", "JavaRandom", "java-int:100", 1, java, Some(4711)),
        ("796138074203541670 6978687239327762376", "JavaRandom", "java-long", 1, java, Some(4711)),
        ("4 37 15 30 41 28 25 72 85 46 33 23", "JavaRandom", "below:100", 2, java, Some(4711)),
        ("-1622184992 719496743", "JavaRandom", "value", 1, &[25214902704], Some(2013)),
        ("4 1 5 2 6 4 2 5 6 6 3 2 5 3 6 4 2 5", "MsvcRand", "mod:6+1", 1, &[20240], Some(20240)),
        (
            "0.018220 0.265877 0.914212 0.400494 0.333048",
            "MsvcRand",
            "ratio",
            1,
            &[20240],
            Some(20240),
        ),
        (
            "6.7470077525741 8.41001609663607 7.10190243358863",
            "Rand48",
            "float*10",
            1,
            &[2024 << 16 | 0x330E],
            Some(2024),
        ),
        (
            "0.923313289904549 0.811176561428401 0.11470999179916",
            "WichmannHill",
            "float",
            1,
            &[111, 2222, 3333],
            Some(111),
        ),
        (
            "814190 39616 563013 648107 200048 520815 507640 882217",
            "mul = 40503, add = 977, modulus = 1000003",
            "value",
            1,
            &[4242],
            None,
        ),
    ] {
        let best = &explained(text).unwrap_or_else(|error| panic!("{text}: {error}"))[0];
        let first = best.seed.as_ref().map(|seed| seed[0]);
        assert_eq!(
            (
                &best.generator[..],
                &best.reading.to_string()[..],
                best.every,
                &best.state[..],
                first
            ),
            (generator, reading, every, state, seed)
        );
    }
    let padded = "0.705547500 0.533424000 0.579518600 0.289562500";
    let best = &explained(padded).unwrap()[0];
    assert_eq!((&best.generator[..], &best.state[..]), ("VbRnd", &[327680][..]));
}

#[test]
fn a_twister_is_known_by_its_values_and_gives_its_seed() {
    let best =
        &explained(&print(&Mt19937::seeded(2013), 624, |rng| rng.next().to_string())).unwrap()[0];
    assert_eq!((&best.generator[..], &best.seed), ("Mt19937", &Some(vec![2013])));
}

#[test]
fn an_unknown_congruence_is_worked_out_and_goes_on_as_the_log_does() {
    let mut dice = fastrand::Rng::with_seed(4);
    for bits in (20..=128).step_by(6) {
        let max = [u128::MAX, dice.u128(1 << 127..)][dice.usize(..2)] >> (128 - bits);
        let (mul, add) = (dice.u128(2..max) | 1, dice.u128(..max) * dice.u128(..2));
        let Ok(generator) = format!("mul = {mul}, add = {add}, modulus = {max} + 1").parse() else {
            continue;
        };
        let start: revgen::RuntimeLcg = revgen::RuntimeLcg::with_seed(&generator, 1);
        let text = |count| print(&start, count, |rng| rng.next().to_string());
        let best = &explained(&text(12)).unwrap_or_else(|error| panic!("{start}: {error}"))[0];
        let found =
            recover(&lcg(&best.generator), &Printed::parse(text(40), best.reading).unwrap());
        assert_eq!(found.unwrap()[0].state(), best.state[0], "{start}");
    }
}

#[test]
fn with_no_answer_it_says_what_it_tried() {
    for text in [
        "1 2 3 4 5 6 7 8 9 10 11 12",
        "7 7 7 7 7 7 7 7 7 7 7 7",
        "1000003 5 77 1000003 5 77 1000003 5 77",
        "0.5",
    ] {
        let error = explained(text).unwrap_err();
        assert!(matches!(error, RecoverError::Unidentified { .. }), "{text}: {error}");
    }
    let error = explained("0.31 0.97 0.55").unwrap_err().to_string();
    assert!(["presets", "`float32`", "too few"].iter().all(|part| error.contains(part)), "{error}");
}
