//! Programs by name, against what the real ones printed. programs.txt names each row's source.

use serde_json::Value;

use super::{revgen, with_remarks, words};

/// The name, the seed, the reading and the numbers.
fn rows() -> impl Iterator<Item = [&'static str; 4]> {
    let lines = include_str!("programs.txt").lines().filter(|line| !line.starts_with('#'));
    lines.map(|line| Vec::from_iter(line.split(" | ")).try_into().unwrap())
}

fn identified(flags: &str, log: &str) -> Vec<Value> {
    serde_json::from_str(&revgen(&format!("identify --json {flags}"), log.as_bytes()).unwrap())
        .unwrap()
}

#[test]
fn each_prints_what_the_real_one_does_in_both_directions() {
    for [name, seed, reading, expected] in rows() {
        let draw = format!("draw {name} --seed {seed} --as {reading}");
        let forward = words(&format!("{draw} --count 3"));
        let error = if name == "sas" { 5e-11 } else { 0.0 };
        for (ours, theirs) in forward.iter().zip(expected.split(' ')) {
            let [ours, theirs] = [ours, theirs].map(|text| text.parse::<f64>().unwrap());
            assert!((ours - theirs).abs() <= error, "{draw}: {ours} for {theirs}");
        }
        // Six steps are three floats or six.
        let back = words(&format!("{draw} --skip 6 --backward --count 6"));
        assert!(back.windows(3).any(|three| three.iter().rev().eq(&forward)), "{draw}");
    }
    let listed = revgen("presets", b"").unwrap();
    let names =
        Vec::from_iter(listed.lines().skip_while(|line| !line.starts_with("Program")).skip(1));
    assert_eq!(names.len(), 18);
    assert!(names.iter().all(|line| rows().any(|row| line.split(' ').next() == Some(row[0]))));
}

/// The vector kernels serve seeds from 0 to 2^32, and the plain seeding any others.
#[test]
fn each_seed_is_found_again() {
    for [name, seed, reading, _] in rows().filter(|row| row[1].len() < 30) {
        let log =
            revgen(&format!("draw {name} --seed {seed} --as {reading} --count 19"), b"").unwrap();
        let seed: i128 = seed.parse().unwrap();
        let (first, end) = (if seed < 0 { seed - 70 } else { (seed - 70).max(0) }, seed + 1);
        let late = Vec::from_iter(log.lines().skip(16)).join(" ");
        let line = format!("recover {name} --as {reading} --seeds={first}..{end}");
        let [states, notes] = with_remarks(&line, late.as_bytes()).unwrap();
        let again = format!(
            "draw {name} --state {} --as {reading} --count 3",
            states.lines().next().unwrap()
        );
        assert_eq!(words(&again).join(" "), late, "{line}");
        assert!(notes.contains("leads to"), "{line}: {notes}");
    }
}

#[test]
fn identify_names_the_program_and_the_seed() {
    for (log, name, seed) in [
        ("[0.5488135  0.71518937 0.60276338]", "numpy-legacy", "0"),
        ("array([0.77395605, 0.43887844, 0.85859792])", "numpy", "42"),
        ("tensor([0.4963, 0.7682, 0.0885, 0.1320])", "torch", "0"),
        ("[1] 0.113703411 0.622299405\n[3] 0.609274733", "r", "1234"),
        ("0.524587 0.263306 0.196286", "cpp-default", "42"),
        ("1403572953 441354539 246975523", "php", "1000"),
        ("0.869953095912933 0.0104259252548218", "lammps", "12345"),
        ("99 21 73 51 21 4 37 2 28 28", "GlibcRandom", "12345"),
    ] {
        let best = &identified("--seeds 0..13000", log)[0];
        assert_eq!([&best["generator"], &best["seed"]], [name, seed], "{log}");
    }
    let log = revgen("draw ruby --seed 20240229 --skip 6 --as below:6+1 --count 25", b"").unwrap();
    let [answer, notes] = with_remarks("identify", log.as_bytes()).unwrap();
    for name in ["numpy-legacy", "ruby"] {
        assert!(
            answer.contains(&format!("draw {name} --seed 20240229 --skip 6 --as below:6+1")),
            "{answer}"
        );
    }
    assert!(notes.contains("after 3 of the seed's draws"), "{notes}");
}

#[test]
fn a_textbook_lcg_is_named_from_three_values() {
    let knuth = "'mul = 6364136223846793005, add = 1442695040888963407, modulus = 2^64'";
    let log = revgen(&format!("draw {knuth} --state 987654321987654321 --count 3"), b"").unwrap();
    let [answer, notes] = with_remarks("identify --seeds 0..1", log.as_bytes()).unwrap();
    assert!(answer.contains("--state 987654321987654321") && notes.contains("MMIX"), "{answer}");
}

#[test]
fn a_programs_own_floats_give_an_lcgs_state() {
    for name in ["cpp-default", "gfortran-rand", "sas", "musl"] {
        let log =
            revgen(&format!("draw {name} --state 1234567890 --as float --count 5"), b"").unwrap();
        assert_eq!(
            revgen(&format!("recover {name} --as float"), log.as_bytes()).unwrap(),
            "1234567890\n"
        );
    }
}

#[test]
fn likely_confusions_get_a_note_and_mistakes_an_error() {
    let note = |line| with_remarks(line, b"").unwrap()[1].clone();
    assert!(note("draw mt19937 --seed 1 --as float").contains("python, numpy-legacy, torch, r,"));
    assert!(note("draw xoroshiro128++ --seed 42").contains("java-xoroshiro128++"));
    assert!(note("distance pcg32 1 2").contains("no increment was given"));
    assert_eq!(
        note("draw dot-net-random --seed 1")
            + &note("draw r --seed 1")
            + &note("distance pcg32 1,3 2,3"),
        ""
    );
    for (line, cause) in [
        ("draw numpy-legacy --seed 2^32", "takes 0 to 4294967295"),
        ("draw python --seed 1,2", "one number"),
        ("draw gfortran-rand --seed 2147483647", "for ever"),
        ("identify --seeds 5..5", "empty"),
        ("identify --seeds 0..2^41", "the limit is 2^40"),
        ("recover pcg32 --as float --seeds 0..9", "one number"),
        ("recover r --as float --seeds 0..9", "none of the 9 seeds"),
    ] {
        let error = revgen(line, b"0.123456 0.654321 0.456123").unwrap_err();
        assert!(error.contains(cause), "{line}: {error}");
    }
}

/// The states are those of a game engine's xorshift128.
#[test]
fn signed_words_are_read_and_written() {
    let later = r#"{"s0": -1042369260, "s1": -1373827405, "s2": -348694793, "s3": -200835268}"#;
    let earlier = "1234,-1135327013,-902106776,-834017783";
    assert_eq!(
        revgen(&format!("distance xorshift128 {earlier} @-"), later.as_bytes()).unwrap(),
        "1000\n"
    );
    let back = revgen("jump xorshift128 @- -1000", later.as_bytes()).unwrap();
    assert_eq!(
        back.trim(),
        r#"{"s0": 1234, "s1": -1135327013, "s2": -902106776, "s3": -834017783}"#
    );
    assert_eq!(words("jump msvc-rand -1 0"), ["-1"]);
    assert!(revgen("jump java-random -1 0", b"").is_err());
}
