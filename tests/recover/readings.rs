//! The readings that programs use, how sure an answer is, and its seed.

use std::any::Any;
use std::ops::ControlFlow;

use revgen::prelude::*;
use revgen::presets::*;
use revgen::recover::{Printed, Reading, RecoverError, recover, recover_with_notes, seed_of};

use crate::{found, lcg, print};

#[test]
fn a_reading_is_spelt_as_it_displays() {
    for name in [
        "ratio",
        "java-int:7",
        "java-long",
        "mrand48",
        "mod:6+1",
        "float*10",
        "float32*2-1",
        "below:3*0.5-0.25",
    ] {
        assert_eq!(name.parse::<Reading>().unwrap().to_string(), name);
    }
    for (name, same) in [
        ("mod:2^31-1", "mod:2147483647"),
        ("mod:(2^8)+1", "mod:256+1"),
        ("mod:((1<<8)-1)", "mod:255"),
        ("mod:(6+1)", "mod:7"),
        ("float*1e-2-1", "float*0.01-1"),
    ] {
        assert_eq!(name.parse::<Reading>(), same.parse());
    }
    for name in ["mod:(1<<8)-1", "mod:(2^8)-1"] {
        assert!(name.parse::<Reading>().unwrap_err().to_string().contains("`256-1`"));
    }
    for name in
        ["float*0", "float+", "floats", "float*2*3", "java-int:2^31", "mod:+1x", "float+1*2"]
    {
        assert!(name.parse::<Reading>().is_err(), "{name}");
    }
}

/// Java's own calls, which the presets' tests hold against OpenJDK, make the logs.
#[test]
fn javas_integers_are_solved_for_any_bound() {
    for (seed, bound) in (1..).zip([
        4,
        5,
        6,
        7,
        10,
        37,
        64,
        100,
        101,
        1000,
        999_999,
        1 << 30,
        (1 << 30) + 1,
        1_500_000_000,
        i32::MAX,
    ]) {
        let start = JavaRandom::seeded(seed * 1_000_003);
        let count = (100.0 / f64::from(bound).log2()) as usize + 2;
        let text = print(&start, count, |rng| rng.next_int(bound).to_string());
        let states = found(&start, &format!("java-int:{bound}"), &text).unwrap();
        assert!(states.contains(&start), "{bound}");
        // The others have more rejected draws at their start, or fewer.
        assert!(
            states
                .iter()
                .all(|state| print(state, count, |rng| rng.next_int(bound).to_string()) == text)
        );
        assert!(states.len() == 1 || bound > 1 << 30);
    }
}

#[test]
fn rejected_draws_are_allowed_for_wherever_they_fall() {
    let bound = (1 << 30) + 1;
    for seed in 0..12 {
        let start = JavaRandom::seeded(seed);
        let mut words = Vec::from_iter(
            print(&start, 6, |rng| rng.next_int(bound).to_string()).lines().map(String::from),
        );
        words[seed as usize % 4] = "?".into();
        let gives = |state: &JavaRandom| {
            let mut rng = state.clone();
            words
                .iter()
                .all(|word| [&rng.next_int(bound).to_string()[..], "?"].contains(&&word[..]))
        };
        let near = (-40..40).map(|steps| {
            let mut state = start.clone();
            state.jump(steps);
            state
        });
        let mut expected = Vec::from_iter(near.filter(gives));
        expected.sort_by_key(JavaRandom::state);
        assert_eq!(found(&start, &format!("java-int:{bound}"), &words.join(" ")), Ok(expected));
    }
    // With the bound 100, this state's draw is one of the 48 that are rejected.
    let mut start = JavaRandom::new((1 << 48) - 12345);
    start.rewind(4);
    let text = print(&start, 12, |rng| rng.next_int(100).to_string());
    assert_eq!(found(&start, "java-int:100", &text), Ok(vec![start]));
}

#[test]
fn residues_of_wide_states_are_solved() {
    for (spelling, n, count) in [
        ("mul = 0x5DEECE66D, add = 11, modulus = 2^48, bits = 17..", 6, 26),
        ("mul = 0x5DEECE66D, add = 11, modulus = 2^48, bits = 17..", 13, 20),
        ("mul = 0x5DEECE66D, add = 11, modulus = 2^48, bits = 32..", 101, 14),
        ("mul = 0x5DEECE66D, add = 11, modulus = 2^48, bits = 24..", 10, 30),
        ("mul = 5^19, modulus = 2^48", 7, 40),
        ("mul = 5^19, add = 1, modulus = 2^48", 100, 14),
        ("mul = 6364136223846793005, add = 1, modulus = 2^64, bits = 33..", 1000, 12),
        ("mul = 437799614237992725, modulus = 2^61 - 1", 52, 18),
    ] {
        let start = lcg(spelling).with_seed(n as u64);
        let text = print(&start, count, |rng| (rng.next() % n).to_string());
        assert_eq!(found(&start, &format!("mod:{n}"), &text), Ok(vec![start]), "{spelling}, {n}");
    }
}

#[test]
fn scales_offsets_signs_and_strides() {
    let start = Rand48::seeded(-7);
    let check = |reading: &str, count, draw: fn(&mut Rand48) -> String| {
        assert_eq!(
            found(&start, reading, &print(&start, count, draw)),
            Ok(vec![start.clone()]),
            "{reading}"
        );
    };
    check("mrand48", 3, |rng| rng.next_signed().to_string());
    check("mrand48*0.001", 4, |rng| format!("{:.1}", f64::from(rng.next_signed()) / 1000.0));
    check("float*2-1", 6, |rng| format!("{:.5}", 2.0 * rng.next_f64() - 1.0));
    check("float*2-1", 3, |rng| (2.0 * (rng.next_f64() - 0.5)).to_string());
    check("float*-1+1", 3, |rng| (1.0 - rng.next_f64()).to_string());
    check("float32*360", 5, |rng| (rng.next_f64() as f32 * 360.0).to_string());
    check("below:21*5-50", 20, |rng| ((21.0 * rng.next_f64()) as i32 * 5 - 50).to_string());
    check("mod:1000*0.001", 9, |rng| format!("{:.3}", f64::from(rng.next() % 1000) / 1000.0));
    check("ratio", 5, |rng| (rng.next() as f32 / 2147483647.0).to_string());
    let text = print(&start, 5, |rng| format!("{:.6}", [(); 3].map(|()| rng.next_f64())[0]));
    let printed = Printed::parse(text, Reading::Float).unwrap();
    assert_eq!(recover(&start, &printed.clone().every(3)), Ok(vec![start.clone()]));
    assert!(recover(&start, &printed).unwrap_err().to_string().contains("identify"));
}

#[test]
fn a_congruence_in_disguise_is_served() {
    fn check<G: Reversible<Value = u32> + SeedableRng + PartialEq + std::fmt::Debug>() {
        for seed in 0..20 {
            let start = G::seed_from_u64(seed);
            let gives = |reading, text: String| {
                assert_eq!(found(&start, reading, &text), Ok(vec![start.clone()]))
            };
            gives("float", print(&start, 5, |rng| rng.next_f64().to_string()));
            gives("float", print(&start, 12, |rng| format!("{:.5}", rng.next_f64())));
            gives("value", print(&start, 6, |rng| rng.next().to_string()));
        }
    }
    check::<WichmannHill>();
    check::<Ecuyer1988>();
    check::<Clcg4>();

    // Here the sum is within its rounding of an integer.
    let mut start = Ecuyer1988::new([5, 5]);
    start.rewind(2);
    assert_eq!(
        found(&start, "value", &print(&start, 4, |rng| rng.next().to_string())),
        Ok(vec![start])
    );
}

#[test]
fn few_numbers_come_with_a_warning_that_says_how_many_more() {
    let warnings = |reading, text: &str| {
        let printed = Printed::parse(text, reading).unwrap();
        recover_with_notes(&JavaRandom::new(0), &printed, |_| ControlFlow::Continue(()))
            .unwrap()
            .warnings
    };
    // Java's `nextInt(100)`, read by mistake.
    assert!(
        warnings(Reading::Below(100), "55 70 23 57 1 74 11")[0].contains("2 more would settle it")
    );
    let text = |count| print(&JavaRandom::seeded(1), count, |rng| rng.next_int(100).to_string());
    assert_eq!([8, 9].map(|count| warnings(Reading::JavaInt(100), &text(count)).len()), [1, 0]);
}

#[test]
fn a_seed_is_given_where_one_leads_to_the_state() {
    let cases: [(&dyn Any, &[i128]); 10] = [
        (&JavaRandom::seeded(-5), &[-5]),
        (&Rand48::seeded(2024), &[2024]),
        (&MinstdRand::seeded(77), &[77]),
        (&Dlaran::seeded([1, 2, 3, 5]), &[1, 2, 3, 5]),
        (&Rund::seeded([5, 7]), &[5, 7]),
        (&WichmannHill::seeded([1, 2, 3]), &[1, 2, 3]),
        (&VbRnd::seeded(42), &[42]),
        (&DelphiRandom::seeded(9), &[9]),
        (&Mt19937::seeded(4_000_000_000), &[4_000_000_000]),
        (&Mt19937_64::seeded(1 << 63), &[1 << 63]),
    ];
    cases.iter().for_each(|(generator, seed)| assert_eq!(seed_of(*generator).unwrap(), *seed));
    let unseeded: [&dyn Any; 4] =
        [&Rand48::new(1), &Mcnp2::new(0), &VbRnd::new(1), &lcg("minstd-rand")];
    assert!(unseeded.iter().all(|generator| seed_of(*generator).is_none()));
}

#[test]
fn a_twisters_block_is_checked_even_with_no_value_to_spare() {
    let text = print(&Pcg32::seeded(1, 1), 624, |rng| rng.next().to_string());
    assert_eq!(found(&Mt19937::seeded(1), "value", &text), Err(RecoverError::NoState));
}
