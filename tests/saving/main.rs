//! The files in the folders here were saved by a release, and must load unchanged in every later one.

use std::fmt::Debug;

use revgen::Interleaved;
use revgen::dynamics::{Builder, Langevin};
use revgen::prelude::*;
use revgen::presets::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

/// Checks that the three samples of this name hold `expected`, and that it still saves as they are.
fn assert_samples<T: Serialize + DeserializeOwned + PartialEq + Debug>(name: &str, expected: &T) {
    let read = |extension: &str| std::fs::read(format!("tests/saving/{name}.{extension}")).unwrap();
    let (json, toml, binary) = (read("json"), read("toml"), read("postcard"));
    assert_eq!(serde_json::from_slice::<T>(&json).unwrap(), *expected);
    assert_eq!(toml::from_slice::<T>(&toml).unwrap(), *expected);
    assert_eq!(postcard::from_bytes::<T>(&binary).unwrap(), *expected);
    assert_eq!(
        serde_json::to_value(expected).unwrap(),
        serde_json::from_slice::<Value>(&json).unwrap()
    );
    assert_eq!(postcard::to_stdvec(expected).unwrap(), binary);
}

#[test]
fn saved_generators_load() {
    assert_samples("format1/rund", &Rund::seeded([1731, 5]));
    assert_samples("format1/pcg32", &Pcg32::seeded(42, 54));
    assert_samples("format1/pcg64_dxsm", &Pcg64Dxsm::seeded(42, 54));
    assert_samples("format1/clcg4", &Clcg4::seeded([11111111, 22222222, 33333333, 44444444]));
    assert_samples("format1/interleaved", &MinstdRand::seeded(42).interleaved(1, 3));
    assert_samples("format1/xoshiro", &Xoshiro256PlusPlus::seeded(42));
    assert_samples("format1/mrg32k3a", &Mrg32k3a::seeded([1, 2, 3, 4, 5, 6]));
    let twister: Mt19937 =
        postcard::from_bytes(include_bytes!("format1/twister.postcard")).unwrap();
    assert_eq!(twister, Mt19937::seeded(42).substream(1, 5));
}

fn spring(q: &[f64], force: &mut [f64]) {
    force.iter_mut().zip(q).for_each(|(force, q)| *force = -q);
}

fn settings() -> Builder {
    Langevin::builder(0.1).friction(1.0 / 3.0).temperature(0.7).masses(&[1.0, 2.5])
}

fn start_and_midway(settings: Builder) -> [Langevin<Pcg32>; 2] {
    let start = settings.build(&[1.0, -0.5], &[0.0, 0.25], Pcg32::seeded(42, 54)).unwrap();
    let mut midway = start.clone();
    midway.forward(2000, spring).unwrap();
    [start, midway]
}

#[test]
fn a_run_saved_midway_loads_and_rewinds_to_its_start() {
    let [start, midway] = start_and_midway(settings());
    assert_samples("format1/langevin", &midway);
    let mut run: Langevin<Pcg32> =
        serde_json::from_str(include_str!("format1/langevin.json")).unwrap();
    assert_eq!((run.positions(), run.velocities()), (midway.positions(), midway.velocities()));
    run.backward(2000, spring).unwrap();
    assert_eq!(run, start);
}

#[test]
fn waypoints_are_saved_in_format_2() {
    let [start, midway] = start_and_midway(settings().waypoints(700));
    assert_samples("format2/langevin", &midway);
    let mut run: Langevin<Pcg32> = toml::from_str(include_str!("format2/langevin.toml")).unwrap();
    run.backward(2000, spring).unwrap();
    assert_eq!(run, start);

    // In a binary format, neither run may read into what follows it.
    let mixed = (start_and_midway(settings()), midway, 7u8);
    assert_eq!(postcard::from_bytes(&postcard::to_stdvec(&mixed).unwrap()).as_ref(), Ok(&mixed));
    for (pointer, value) in [("/format", 1), ("/waypoints/every", 0), ("/step", 2100)] {
        assert_says(edited::<Langevin<Pcg32>>(&mixed.1, pointer, json!(value)), "`waypoints`");
    }
}

#[test]
fn a_tolerance_and_a_widened_resolution_are_saved_in_format_3() {
    let fall = |q: &[f64], force: &mut [f64]| force[1] = 1e7 - q[1];
    let start = start_and_midway(settings().force_tolerance(1e-3))[0].clone();
    let mut midway = start.clone();
    for _ in 0..100 {
        midway.forward(5, spring).unwrap();
        midway.forget_force();
        midway.forward(1, fall).unwrap();
        midway.forget_force();
    }
    assert_samples("format3/langevin", &midway);
    let mut run: Langevin<Pcg32> = toml::from_str(include_str!("format3/langevin.toml")).unwrap();
    for _ in 0..100 {
        run.backward(1, fall).unwrap();
        run.forget_force();
        run.backward(5, spring).unwrap();
        run.forget_force();
    }
    assert_eq!(run, start);

    let damage = [
        ("/format", json!(2)),
        ("/roundings/force_tolerance", json!(0)),
        ("/roundings/notes", json!([255])),
        ("/roundings/amendments", json!([0, 255, 255])),
        ("/roundings/most_widenings", json!(0)),
        ("/roundings/widenings/0/depth", json!(600)),
        ("/roundings/widenings/0/remainders", json!([1])),
    ];
    for (pointer, value) in damage {
        assert_says(edited::<Langevin<Pcg32>>(&midway, pointer, value), "does not fit the format");
    }
}

#[test]
fn a_constrained_run_loads_and_replays_what_it_had_undone() {
    let settings = Langevin::builder(0.1).friction(0.5).temperature(0.7).force_tolerance(1e-3);
    let settings = settings.constraints(2, &[(0, 1, 1.0), (1, 2, 1.0)]).waypoints(50);
    let start =
        settings.build(&[0.0, 0.0, 1.0, 0.0, 1.0, 1.0], &[0.0; 6], Pcg32::seeded(42, 54)).unwrap();
    let mut end = start.clone();
    end.forward(600, spring).unwrap();
    let mut midway = end.clone();
    midway.backward(300, spring).unwrap();
    assert_samples("format4/langevin", &midway);
    let mut run: Langevin<Pcg32> = toml::from_str(include_str!("format4/langevin.toml")).unwrap();
    run.replay(300, spring).unwrap();
    assert_eq!(run, end);
    run.backward(600, spring).unwrap();
    assert_eq!(run, start);

    let damage = [
        ("/format", json!(3)),
        ("/recording/recorded", json!(299)),
        ("/recording/odd_ranks", json!([0, 255, 255])),
        ("/recording/future_notes", json!([255])),
        ("/recording/future_waypoints", json!([])),
    ];
    for (pointer, value) in damage {
        assert_says(edited::<Langevin<Pcg32>>(&midway, pointer, value), "does not fit the format");
    }
}

/// Loads what `saved` saves, with the field at `pointer` replaced.
fn edited<T: DeserializeOwned>(
    saved: &impl Serialize,
    pointer: &str,
    value: Value,
) -> Result<T, String> {
    let mut saved = serde_json::to_value(saved).unwrap();
    *saved.pointer_mut(pointer).unwrap() = value;
    serde_json::from_value(saved).map_err(|error| error.to_string())
}

#[track_caller]
fn assert_says<T: Debug>(result: Result<T, String>, cause: &str) {
    let message = result.unwrap_err();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn integers_are_strings_from_2_to_53_and_load_either_way() {
    let state =
        |state| serde_json::to_value(SplitMix64::new(state)).unwrap()["parts"][0]["state"].take();
    assert_eq!(
        [state((1 << 53) - 1), state(1 << 53)],
        [json!(9007199254740991u64), json!("9007199254740992")]
    );
    for value in [json!(u64::MAX), json!(u64::MAX.to_string())] {
        assert_eq!(
            edited(&SplitMix64::new(0), "/parts/0/state", value),
            Ok(SplitMix64::new(u64::MAX))
        );
    }
}

#[test]
fn bad_numbers_are_named() {
    let state = |value| edited::<MinstdRand>(&MinstdRand::new(1), "/parts/0/state", value);
    assert_says(state(json!(2147483647)), "the state 2147483647 is out of range");
    assert_says(state(json!(0)), "the state 0 never moves");
    assert_says(state(json!(-1)), "negative");
    assert_says(state(json!(1e20)), "floating point");
    assert_says(state(json!("12x")), "12x");
    assert_says(
        edited::<Pcg32>(&Pcg32::new(1), "/parts/0/add", json!(2)),
        "the increment 2 is unusable",
    );
    assert_says(edited::<Pcg32>(&Pcg32::new(1), "/format", json!(2)), "in format 2");
    assert_says(
        edited::<Interleaved<Pcg32>>(&Pcg32::new(1).interleaved(0, 2), "/count", json!(0)),
        "count of streams is 0",
    );
}

#[test]
fn another_generators_state_is_refused() {
    fn load<T: DeserializeOwned>(saved: &impl Serialize) -> Result<T, String> {
        edited(saved, "/format", json!(1))
    }
    #[reversible_lcg(mul = 0x5DEECE66D, add = 13, modulus = 1 << 48, bits = 16..48)]
    struct OtherAdd;
    #[reversible_lcg(mul = 0x5DEECE66D, add = 11, modulus = 1 << 48, bits = 16..)]
    struct Renamed;

    assert_says(
        load::<MinstdRand>(&MinstdRand0::new(1)),
        "`mul` is 16807, and this generator's is 48271",
    );
    assert_says(load::<Mcnp1>(&NasRandlc::new(1)), "`modulus`");
    assert_says(load::<OtherAdd>(&JavaRandom::new(1)), "`add` is 11");
    assert_says(load::<Rand48>(&JavaRandom::new(1)), "`output`");
    assert_says(load::<OpenMc>(&Pcg32::new(1)), "`output`");
    assert_says(load::<Clcg4>(&WichmannHill::new([1, 2, 3])), "number of parts is 3");
    assert_eq!(load(&JavaRandom::new(1)), Ok(Renamed::new(1)));
}

#[test]
fn a_damaged_run_is_refused() {
    let [_, run] = start_and_midway(settings());
    let load = |pointer, value| edited::<Langevin<Pcg32>>(&run, pointer, value);
    assert_says(load("/dt", json!("NaN")), "`dt` is NaN");
    assert_says(load("/masses", json!([1])), "length of the masses");
    assert_says(load("/velocities", json!([1])), "length of the velocities");
    assert_says(load("/positions/1", json!(i64::MAX)), "coordinate 1 overflows");
    assert_says(load("/heads/0", json!(1)), "`heads`");
    assert_says(load("/history/0", json!(0)), "`history`");
}

#[test]
fn a_later_format_is_named_whatever_the_order_of_its_keys() {
    fn later<T: Serialize + DeserializeOwned + Debug>(saved: &T, inner: &str) {
        // serde_json's own maps are sorted.
        let mut saved = serde_json::to_value(saved).unwrap();
        saved["algorithm"] = json!({ "new": [1] });
        let load = |saved: &Value| {
            serde_json::from_str::<T>(&saved.to_string()).map_err(|error| error.to_string())
        };
        assert_says(load(&saved), "unknown field `algorithm`");
        *saved.pointer_mut(&format!("{inner}/format")).unwrap() = json!(99);
        assert_says(load(&saved), "in format 99");
    }
    later(&MinstdRand::new(1), "");
    later(&Pcg32::new(1), "");
    later(&Pcg32::new(1).interleaved(0, 2), "/generator");
    later(&start_and_midway(settings())[0], "");
}

/// docs/saving.md names this limit.
#[test]
fn what_serde_json_core_saves_loads_only_elsewhere() {
    let (rng, mut memory) = (Pcg32::new(1), [0; 256]);
    let length = serde_json_core::to_slice(&rng, &mut memory).unwrap();
    assert_eq!(serde_json::from_slice::<Pcg32>(&memory[..length]).unwrap(), rng);
    assert!(serde_json_core::from_slice::<Pcg32>(&memory[..length]).is_err());
}

#[test]
fn a_state_of_another_step_or_output_or_length_is_refused() {
    let saved = &Xoshiro256PlusPlus::seeded(1);
    assert_says(edited::<Xoshiro256StarStar>(saved, "/format", json!(1)), "`output` fingerprint");
    assert_says(edited::<Mrg32k3a>(saved, "/format", json!(1)), "`step` fingerprint");
    for (words, cause) in [
        (json!([0, 0, 0, 0]), "never moves"),
        (json!([1, 2, 3]), "number of words is 3"),
        (json!([1, 2, 3, 4, 5]), "number of words is 5"),
        (json!([1, 2, 3, "18446744073709551616"]), "out of range"),
        (json!([1, 2, 3, 4.5]), "floating point"),
    ] {
        assert_says(edited::<Xoshiro256PlusPlus>(saved, "/words", words), cause);
    }
    assert_says(edited::<Mt19937>(&Mt19937::seeded(1), "/words/624", json!(625)), "position");
}
