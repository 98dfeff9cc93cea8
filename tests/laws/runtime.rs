//! A run-time generator beside the declared one.

use revgen::prelude::*;
use revgen::presets::{JavaRandom, MinstdRand, MsvcRand, Rund};
use revgen::{RuntimeLcg, StateError, Unsigned};
use serde::Serialize;
use serde::de::{DeserializeOwned, DeserializeSeed};

/// Some of each kind of draw, as integers.
fn draws<G: Reversible>(rng: &mut G) -> Vec<u128> {
    let (mut values, mut floats) = ([G::Value::default(); 300], [0.0; 600]);
    rng.fill_next(&mut values);
    rng.fill_next_f64(&mut floats[..300]);
    rng.fill_next_normal(&mut floats[300..]);
    rng.rewind(u128::MAX / 3);
    let words = [rng.prev_u64(), rng.next_u32().into(), rng.next_f32().to_bits().into()];
    let words = floats.map(f64::to_bits).into_iter().chain(words).map(u128::from);
    words.chain(values.map(Into::into)).collect()
}

pub fn is_twin_of<G, V: Unsigned>(twin: &RuntimeLcg<V>)
where
    G: Reversible + SeedableRng + Serialize + DeserializeOwned + PartialEq,
{
    for seed in 0..4 {
        let (mut declared, mut twin) = (G::seed_from_u64(seed), twin.with_seed(seed));
        assert_eq!(draws(&mut twin), draws(&mut declared));
        let saved = serde_json::to_value(&declared).unwrap();
        assert_eq!(serde_json::to_value(&twin).unwrap(), saved);
        assert_eq!(twin.with_seed(9).deserialize(&saved).unwrap(), twin);
        assert_eq!(postcard::to_stdvec(&twin), postcard::to_stdvec(&declared));
        let again: RuntimeLcg<V> = twin.to_string().parse().unwrap();
        assert_eq!(again.with_state(twin.state()).unwrap(), twin);
    }
}

#[test]
fn presets_parse_by_name_into_any_type_that_holds_their_values() {
    is_twin_of::<Rund, u32>(&"rund".parse().unwrap());
    is_twin_of::<MinstdRand, u64>(&"MINSTD_RAND".parse().unwrap());
    is_twin_of::<JavaRandom, u32>(&"java-random".parse().unwrap());
    is_twin_of::<MsvcRand, u16>(&"MsvcRand".parse().unwrap());
    let error = "JavaRandom".parse::<RuntimeLcg<u16>>().unwrap_err();
    assert!(error.to_string().contains("RuntimeLcg<u32>"), "{error}");
}

#[test]
fn a_bad_spelling_is_pointed_at() {
    for (text, guilty, words) in [
        ("mul = 1028, add = 1, modulus = 2^11", "1028", "share the factor 4"),
        ("mul = 5, modulos = 16", "modulos", "modulus"),
        ("mul = 5, modulus = 2^129", "2^129", "2^128"),
        ("mul = 5, modulus = é", "é", ""),
        ("mul = 0765, add = 1, modulus = 2^20", "0765", "octal"),
        ("mnistd-rand", "mnistd-rand", "MinstdRand"),
        ("Pcg32", "Pcg32", "an output of its own"),
    ] {
        let error = text.parse::<RuntimeLcg>().unwrap_err();
        assert_eq!(&text[error.span()], guilty, "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn no_text_makes_the_parser_panic() {
    let pieces = "mul|add|modulus|bits|=|=|,|,|[|]|(|)|..|2|5|0|0x|1e9|1.5d0|^|**|<<|-|/|%|_|L|é| |\n|\"|#|\
        runtime_add|full_period|spectral|340282366920938463463374607431768211456";
    let (pieces, mut dice) = (Vec::from_iter(pieces.split('|')), fastrand::Rng::with_seed(1));
    let mut parsed = 0;
    for _ in 0..20_000 {
        let mut text = vec!["mul", "=", "5", ",", "add", "=", "3", ",", "modulus", "=", "64"];
        for _ in 0..dice.usize(1..5) {
            text.insert(dice.usize(..=text.len()), pieces[dice.usize(..pieces.len())]);
        }
        match text.concat().parse::<RuntimeLcg>() {
            Ok(_) => parsed += 1,
            Err(error) => assert!(error.to_string().contains('^')),
        }
    }
    assert!(parsed > 100);
}

#[test]
fn bad_states_and_other_generators_data_are_refused() {
    let rund: RuntimeLcg = "rund".parse().unwrap();
    assert_eq!(rund.with_words(&[3, 4]).unwrap().state(), 3 + 4 * 2048);
    assert!(matches!(rund.with_words(&[2048, 0]), Err(StateError::OutOfRange { .. })));
    assert!(matches!(rund.with_words(&[1]), Err(StateError::WordCount { .. })));
    assert!(matches!(rund.with_increment(1, 3), Err(StateError::FixedIncrement { .. })));
    assert!(rund.deserialize(&serde_json::to_value(MinstdRand::new(1)).unwrap()).is_err());
    let pcg = serde_json::to_value(revgen::presets::Pcg32::seeded(1, 1)).unwrap();
    assert!(serde_json::from_value::<RuntimeLcg>(pcg).is_err());
}

/// Single calls cut each window out of a `u128`, and share no code with the fills' shifts.
#[test]
fn every_window_fills_as_single_calls_do() {
    let mut dice = fastrand::Rng::with_seed(1);
    for round in 0..600 {
        let bits = [dice.u32(8..=128), 32, 64][round % 3];
        let high = if dice.bool() { bits } else { dice.u32(2..=bits) };
        let low = if dice.bool() { 0 } else { dice.u32(..high - 1) };
        let map = ["mul = 77, add = 3", "mul = 77", "mul = 1, add = 77"][round / 3 % 3];
        let mut text = format!("{map}, modulus = 2^{bits}, bits = {low}..{high}");
        if round % 4 == 0 {
            let (prime, bits) = [("2^31 - 1", 31), ("2^61 - 1", 61), ("2^64 - 59", 64)][round % 3];
            text = format!("{map}, modulus = {prime}, bits = {}..{}", low % 9, bits - high % 9);
        }
        let mut single = text.parse::<RuntimeLcg>().unwrap().with_seed(round as u64);
        let mut filling = single.clone();
        let (mut values, mut floats, mut singles) = ([0; 300], [0.0; 300], [0.0; 300]);
        let mut normals = [0.0; 100];
        filling.fill_next(&mut values);
        filling.fill_next_f64(&mut floats);
        filling.fill_next_f32(&mut singles);
        filling.fill_next_normal(&mut normals);
        assert_eq!(values, values.map(|_| single.next()), "{text}");
        assert_eq!(floats, floats.map(|_| single.next_f64()), "{text}");
        assert_eq!(singles, singles.map(|_| single.next_f32()), "{text}");
        assert_eq!(normals, normals.map(|_| single.next_normal()), "{text}");
        assert_eq!(filling, single);
    }
}
