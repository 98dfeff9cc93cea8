//! On small moduli, the answer is that of trying every state.

use revgen::RuntimeLcg;
use revgen::prelude::*;
use revgen::recover::{MAX_STATES, RecoverError};

use crate::{found, lcg};

/// The ways in which a draw could be printed: a float can be rounded up, rounded down or cut.
fn printings(rng: &mut RuntimeLcg, reading: &str, places: usize) -> Vec<String> {
    let whole = |number: u128| vec![number.to_string()];
    let float = match reading.split_once(':').map(|(kind, n)| (kind, n.parse::<u32>().unwrap())) {
        Some(("mod", n)) => return whole(rng.next() % u128::from(n)),
        Some((_, n)) => return whole((f64::from(n) * rng.next_f64()) as u128),
        None if reading == "value" => return whole(rng.next()),
        None => rng.next_f64(),
    };
    let exact = format!("{float:.70}");
    let cut = &exact[..2 + places];
    let up = format!("{:.places$}", cut.parse::<f64>().unwrap() + 0.1f64.powi(places as i32));
    let rounds_up = exact.as_bytes()[2 + places] >= b'5';
    // A float such as 0.3 is just below its name, and rounds up to it.
    [cut.to_owned()].into_iter().chain(rounds_up.then_some(up)).collect()
}

#[test]
fn every_state_that_fits_is_found_and_no_other() {
    let (mut dice, mut outcomes) = (fastrand::Rng::with_seed(1), [0; 4]);
    for _ in 0..1200 {
        let modulus: u128 = [1 << dice.u32(2..13), dice.u128(3..5000), 3 << 9][dice.usize(..3)];
        let width = (modulus - 1).ilog2() + 1;
        let low = dice.u32(..width) * dice.u32(..2);
        let high = if dice.bool() { width } else { dice.u32(low + 1..=width) };
        let (mul, add) = (dice.u128(1..modulus), dice.u128(..modulus) * dice.u128(..2));
        let spelling =
            format!("mul = {mul}, add = {add}, modulus = {modulus}, bits = {low}..{high}");
        let Ok(generator) = spelling.parse::<RuntimeLcg>() else { continue };
        let n = dice.u32(1..40);
        let readings = ["value".into(), "float".into(), format!("below:{n}"), format!("mod:{n}")];
        let (reading, places) = (&readings[dice.usize(..4)], dice.usize(1..4));

        // Now and then a draw is not seen, or comes from elsewhere.
        let mut rng = generator.with_seed(dice.u64(..));
        let text = Vec::from_iter((0..dice.usize(1..7)).map(|index| {
            rng.advance((dice.usize(..12) == 0).into());
            let printing = dice.choice(printings(&mut rng, reading, places)).unwrap();
            if index != 1 && dice.usize(..6) == 0 { "?".to_owned() } else { printing }
        }));
        let fits = |start: &RuntimeLcg| {
            let mut rng = start.clone();
            text.iter()
                .all(|word| printings(&mut rng, reading, places).contains(word) || word == "?")
        };
        let states = (0..modulus).filter_map(|state| generator.with_state(state).ok());
        let expected = Vec::from_iter(states.filter(fits));

        let case = format!("{spelling}, {reading}: {text:?}");
        match found(&generator, reading, &text.join(" ")) {
            Ok(states) => {
                let numbers =
                    |states: &[RuntimeLcg]| Vec::from_iter(states.iter().map(|g| g.state()));
                assert_eq!(numbers(&states), numbers(&expected), "{case}");
                outcomes[usize::from(states.len() > 1)] += 1;
            }
            Err(RecoverError::NoState) => {
                assert!(expected.is_empty(), "{case}");
                outcomes[2] += 1;
            }
            Err(RecoverError::TooFewNumbers { .. } | RecoverError::HiddenBits { .. }) => {
                assert!(expected.len() > MAX_STATES, "{case}");
                outcomes[3] += 1;
            }
            Err(error) => assert!(error == RecoverError::NoNumbers && text == ["?"], "{case}"),
        }
    }
    assert!(outcomes.iter().all(|&count| count > 5), "{outcomes:?}");
}

/// The sweep goes along runs of states where the hidden low bits are many, and across them otherwise.
#[test]
fn the_sweep_misses_nothing() {
    let mut dice = fastrand::Rng::with_seed(3);
    for (spelling, n, count) in [
        ("mul = 1029, add = 1731, modulus = 2^20, bits = 12..", 6, 6),
        ("mul = 123456, add = 9, modulus = 1048573, bits = 13..", 2, 15),
        ("mul = 123456, add = 9, modulus = 1048573, bits = 11..", 12, 4),
        ("mul = 123456, add = 9, modulus = 1048573, bits = 12..18", 5, 7),
        ("mul = 123456, add = 9, modulus = 1048573, bits = 12..", 3 << 40, 2),
        ("mul = 123456, modulus = 1048573", 6, 6),
        ("mul = 123456, modulus = 1048573", (1 << 40) + 1, 2),
    ] {
        let generator = lcg(spelling);
        let residues = |start: &RuntimeLcg, wanted: &[u128]| {
            start.clone().iter_next().zip(wanted).all(|(value, residue)| value % n == *residue)
        };
        let mut rng = generator.with_seed(dice.u64(..));
        let wanted = Vec::from_iter(rng.iter_next().take(count).map(|value| value % n));
        let states = (0..1 << 20).filter_map(|state| generator.with_state(state).ok());
        let expected = Vec::from_iter(states.filter(|start| residues(start, &wanted)));
        let states = found(&generator, &format!("mod:{n}"), &format!("{wanted:?}")).unwrap();
        assert!(states == expected, "{spelling}: {wanted:?}");
    }
}

/// Here the lattice search does the work, where on tiny moduli a sweep can take over.
#[test]
fn the_lattice_search_misses_nothing() {
    let mut dice = fastrand::Rng::with_seed(2);
    for spelling in [
        "mul = 1029, add = 1731, modulus = 2^20, bits = 15..",
        "mul = 65539, modulus = 2^20, bits = 14..",
        "mul = 123456, add = 9, modulus = 1048573, bits = 14..",
        "mul = 123456, add = 9, modulus = 1048573, bits = 3..9",
    ] {
        let generator = lcg(spelling);
        for count in [3, 4, 5] {
            let values = Vec::from_iter(generator.with_seed(dice.u64(..)).iter_next().take(count));
            let states = (0..1 << 20).filter_map(|state| generator.with_state(state).ok());
            let fits =
                |start: &RuntimeLcg| start.clone().iter_next().zip(&values).all(|(x, y)| x == *y);
            let expected = Vec::from_iter(states.filter(fits));
            match found(&generator, "value", &format!("{values:?}")) {
                Ok(states) => assert!(states == expected, "{spelling}: {values:?}"),
                Err(error) => assert!(expected.len() > MAX_STATES, "{spelling}: {error}"),
            }
        }
    }
}
