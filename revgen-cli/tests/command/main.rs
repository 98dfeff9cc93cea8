//! The command, as a user runs it.

mod logs;
mod programs;

use std::fs;
use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};

use revgen::prelude::*;
use revgen::presets::{Pcg32, Pcg64Dxsm, Rand48};
use serde_json::Value;

const TOY: &str = "'mul = 1029, add = 1731, modulus = 2^11'";

/// `line` is split at spaces, but not between quotes.
fn start(line: &str) -> Child {
    let parts = line.split(['\'', '"']).enumerate();
    let arguments = parts.flat_map(|(index, part)| match index % 2 {
        0 => part.split_whitespace().collect(),
        _ => vec![part],
    });
    let mut command = Command::new(env!("CARGO_BIN_EXE_revgen"));
    command.args(arguments).current_dir(env!("CARGO_TARGET_TMPDIR"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// What it printed and remarked if it succeeded, and otherwise what it complained of.
fn with_remarks(line: &str, input: &[u8]) -> Result<[String; 2], String> {
    let mut child = start(line);
    // A refusal can come before the input is read.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let [out, remarks] =
        [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    assert!(matches!(output.status.code(), Some(0..=2)), "{line}: {remarks}");
    assert!(output.status.success() || ["", "[]\n"].contains(&&out[..]), "{line}");
    if output.status.success() { Ok([out, remarks]) } else { Err(remarks) }
}

fn revgen(line: &str, input: &[u8]) -> Result<String, String> {
    with_remarks(line, input).map(|[out, _]| out)
}

fn words(line: &str) -> Vec<String> {
    revgen(line, b"").unwrap().split_whitespace().map(String::from).collect()
}

#[test]
fn each_help_has_an_example_that_works() {
    for command in " presets inspect draw distance jump export recover identify".split(' ') {
        let help = revgen(&format!("{command} --help"), b"").unwrap();
        let examples = help.split("Example").nth(1).unwrap().lines().skip(1);
        let examples = Vec::from_iter(examples.filter(|line| !line.contains("--raw")));
        assert!(examples.iter().any(|line| line.contains(&format!("revgen {command}"))));
        for example in examples {
            let (input, line) = example.split_once("revgen ").unwrap();
            revgen(line, input.replace("echo", "").replace(['|', '\''], "").as_bytes()).unwrap();
        }
    }
}

#[test]
fn every_preset_is_inspected_and_drawn_both_ways() {
    let listing = revgen("presets", b"").unwrap();
    let listing = listing.split("\n\n").next().unwrap();
    assert_eq!(listing.lines().count(), 1 + revgen_catalog::PRESETS.len());
    for name in listing.lines().skip(1).map(|line| line.split(' ').next().unwrap()) {
        let report = revgen(&format!("inspect {name} --json"), b"").unwrap();
        let report: Value = serde_json::from_str(&report).unwrap();
        assert_eq!(report["generator"], name);
        let (_, generator) = revgen_catalog::named(name).unwrap();
        let numbers = generator.state().numbers();
        let state = Vec::from_iter(numbers.iter().map(u128::to_string)).join(",");
        let mut back = words(&format!("draw {name} --state {state} --skip 10 --backward"));
        back.reverse();
        assert_eq!(words(&format!("draw {} --state {state}", name.to_uppercase())), back);
    }
}

#[test]
fn the_papers_numbers_come_out() {
    let report: Value =
        serde_json::from_str(&revgen(&format!("inspect {TOY} --json"), b"").unwrap()).unwrap();
    let numbers = ["inv_mul", "inv_add", "period"].map(|key| report[key].as_str().unwrap());
    assert_eq!(numbers, ["205", "1497", "2048"]);
    assert_eq!(report["spectral"].as_array().unwrap().len(), 7);
    assert_eq!(words(&format!("draw {TOY} --state 1 --count 1")), ["712"]);
    assert_eq!(words(&format!("draw {TOY} --state 1 --skip -2 --count 2")), ["1702", "1"]);
    assert_eq!(words(&format!("distance {TOY} 712 1")), ["2047"]);
    assert_eq!(words("distance rund 0,0 1731,0"), ["1"]);
    assert!(revgen("inspect randu", b"").unwrap().contains("Poor"));
    let short = revgen("inspect 'mul = 1029, add = 1730, modulus = 2048'", b"").unwrap();
    assert!(short.contains("Not the longest"), "{short}");
}

#[test]
fn readings_are_the_librarys() {
    let mut rng = Rand48::seeded(-7);
    let first = |reading: &str| words(&format!("draw rand48 --seed -7 --as {reading}")).remove(0);
    assert_eq!(first("float").parse(), Ok(rng.clone().next_f64()));
    assert_eq!(first("float32").parse(), Ok(rng.clone().next_f32()));
    assert_eq!(first("below:100").parse(), Ok((100.0 * rng.clone().next_f64()) as u32));
    assert_eq!(first("mod:6").parse(), Ok(rng.next() % 6));
    // Java's `new Random(42).nextDouble()`.
    assert_eq!(words("draw java-random --seed 42 --as java-double")[0], "0.7275636800328681");
}

/// The states were worked out in Python's integers, from the rule in `export/seed.rs`.
#[test]
fn mixed_seeds_keep_their_streams() {
    for (name, state) in [
        ("minstd-rand", "340912253"),
        (
            "pcg64-dxsm",
            "33116177155804491196334466767024112625,231612418602510962496864800759394760113",
        ),
    ] {
        assert_eq!(
            words(&format!("draw {name} --mixed 2013,1")),
            words(&format!("draw {name} --state {state}"))
        );
    }
}

#[test]
fn raw_bytes_go_either_way_until_the_pipe_closes() {
    let bytes = |line: &str| {
        let (mut child, mut bytes) = (start(line), vec![0; 200_000]);
        child.stdout.take().unwrap().read_exact(&mut bytes).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty());
        bytes
    };
    let (mut narrow, mut wide) = (Pcg32::seeded(1, 2), Pcg64Dxsm::seeded(1, 2));
    let forward = (0..50_000).flat_map(|_| narrow.next().to_le_bytes());
    assert!(bytes("draw pcg32 --seed 1,2 --raw").into_iter().eq(forward));
    let backward = (0..50_000).flat_map(|_| narrow.prev().to_le_bytes());
    assert!(bytes("draw pcg32 --seed 1,2 --skip 50000 --raw --backward").into_iter().eq(backward));
    let backward = (0..25_000).flat_map(|_| wide.prev().to_le_bytes());
    assert!(bytes("draw pcg64dxsm --seed 1,2 --raw --backward").into_iter().eq(backward));
    assert!(bytes("draw rund --state 0 --count 10^18").starts_with(b"1731\n"));
}

#[test]
fn errors_name_their_causes() {
    for (line, cause) in [
        ("inspect 'mul = 1028, modulus = 2048'", "\n          ^^^^\nhelp: the nearest"),
        ("inspect pgc32", "the nearest name is `Pcg32`"),
        ("inspect ''", "no preset"),
        ("inspect 'mul = 9^9^9^9, modulus = 7'", "^"),
        ("draw rund", "--seed"),
        ("draw rund --seed 1", "takes 2"),
        ("draw nas-randlc --seed 0", "never"),
        ("draw rund --state 2048,0", "2047"),
        ("draw rund --state -1", "out of range"),
        ("draw rund --state 1 --count -1", "`--count`"),
        ("draw mt19937 --seed 1 --skip 2^1023+2^1023", "2^1024"),
        ("inspect rand", "`GlibcRandom` for C on Linux"),
        ("inspect xorshift128+", "reversible_xorshift"),
        ("inspect philox", "enciphers a counter"),
        ("inspect isaac", "`revgen presets` lists them"),
        ("draw mt19937 --state 1,2,3", "takes 624, and a position"),
        ("draw xorshift128 --state 0,0,0,0", "never moves"),
        ("draw xorshift128 --state 1,2,3,2^32", "out of range"),
        ("draw mrg32k3a --seed 1,2,3,0,0,0", "never moves"),
        ("distance xorshift128 1,2,3,4 4,3,2,1", "within 2^36 steps"),
        ("export mt19937 --lang c --name g", "a Mersenne Twister"),
        ("recover xoshiro256++", "an xorshift generator"),
        ("recover glibc-random", "(MRG)"),
        ("recover mt19937 --as float", "untruncated values"),
        ("draw rund --state 1 --as mod:0", "at least 1"),
        ("draw rund --state 1 --as java-double", "32 bits"),
        ("draw 'mul = 5, modulus = 16' --seed 1", "give the state"),
        ("distance randu 1 2", "cycle"),
        ("export pcg64 --lang c --name g", "Pcg64Dxsm, Pcg32"),
        ("export rund --lang c --name 'a */ b'", "identifier"),
        ("export rund --lang c --name int", "keyword"),
        ("export rund --lang c --name uint64", "standard type"),
        ("draw mt19937 --mixed 1", "a `--seed`"),
        ("draw rund --mixed 2^64", "2^64 − 1"),
        ("draw rund --mixed 1,2,3", "a seed and a stream"),
        ("export rund --lang fortran --name _a", "identifier"),
        (&format!("export rund --lang fortran --name {}", "a".repeat(54)), "room for 53"),
        ("export rund --lang c --name g -o no/such/folder.h", "cannot write"),
        ("recover pcg32", "mixes the state"),
        ("recover rand48 --every 0", "at least 1"),
        ("recover rand48 --lines 5-2", "first line"),
        ("identify", "no numbers"),
        ("recover rund", "no numbers"),
        ("recover rund no-such-file", "cannot read"),
    ] {
        let error = revgen(line, b"").unwrap_err();
        assert!(error.contains(cause), "{line}: {error}");
    }
}

#[test]
fn an_export_is_headed_by_a_command_that_makes_it_again() {
    let wide = "'mul = [4865540595714422341, 2549297995355413924], add = [1, 0], modulus = 1<<64'";
    for spelling in ["minstd-rand", TOY, wide] {
        let text = revgen(&format!("export {spelling} --lang fortran --name g"), b"").unwrap();
        let heading = text.split("\n!\n").next().unwrap().replace('!', "");
        assert_eq!(revgen(heading.strip_prefix(" revgen").unwrap(), b""), Ok(text));
    }
}

#[test]
fn a_file_is_replaced_whole_or_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.h");
    let export =
        |name| revgen(&format!("export {name} --lang c --name g -o '{}'", path.display()), b"");
    fs::write(&path, "old").unwrap();
    export("clcg4").unwrap_err();
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(export("rund").unwrap(), "");
    assert_eq!(fs::read_to_string(&path).ok(), revgen("export rund --lang c --name g", b"").ok());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn links_and_open_files_are_written_through() {
    let (folder, line) = (tempfile::tempdir().unwrap(), "export rund --lang c --name g");
    let (text, path) = (revgen(line, b"").unwrap(), |name| folder.path().join(name));
    for (link, target) in [("link", "later.h"), ("loop", "loop")] {
        std::os::unix::fs::symlink(target, path(link)).unwrap();
    }
    revgen(&format!("{line} -o '{}'", path("link").display()), b"").unwrap();
    assert!(path("link").is_symlink() && fs::read_to_string(path("later.h")).unwrap() == text);
    assert!(
        revgen(&format!("{line} -o '{}'", path("loop").display()), b"")
            .unwrap_err()
            .contains("a loop")
    );

    for (device, redirection) in [("/dev/stdout", ">>"), ("/dev/fd/3", "3>>")] {
        fs::write(path("log"), "old\n").unwrap();
        let script = format!("\"$0\" {line} -o {device} {redirection} log");
        let arguments = ["-c", &script, env!("CARGO_BIN_EXE_revgen")];
        assert!(
            Command::new("sh").args(arguments).current_dir(&folder).status().unwrap().success()
        );
        assert_eq!(fs::read_to_string(path("log")).unwrap(), format!("old\n{text}"));
    }
}

#[test]
fn the_other_families_are_served() {
    // libstdc++'s first value, and rand_xoshiro's after `seed_from_u64(1)` and `long_jump`.
    assert_eq!(words("draw std::mt19937 --seed 2013 --count 1"), ["2901028122"]);
    let mut far = rand_xoshiro::Xoshiro256StarStar::seed_from_u64(1);
    far.long_jump();
    assert_eq!(
        words("draw xoshiro256** --seed 1 --skip 2^192 --count 1"),
        [far.next_u64().to_string()]
    );
    assert_eq!(words("distance xorshift128 1,2,3,4 2,3,4,2061"), ["1"]);
    let report = revgen("inspect mrg32k3a", b"").unwrap();
    assert!(report.contains("x[n] = 1403580·x[n−2] − 810728·x[n−3] mod 4294967087"), "{report}");
}

#[test]
fn a_name_that_clashes_with_a_rare_header_is_exported_with_a_warning() {
    for name in ["atomic", "mtx", "fenv", "quad", "u_int8"] {
        let line = format!("export rund --lang c --name {name}");
        let [header, warning] = with_remarks(&line, b"").unwrap();
        assert!(header.contains(&format!("{name}_next")), "{name}");
        assert!(warning.starts_with("warning:") && warning.contains(name), "{warning}");
    }
}
