//! Which preset a name stands for.

use std::format;
use std::string::String;

use super::ParseError;

macro_rules! names {
    ($($module:ident::$name:ident $origin:literal $seeding:tt;)+) => {
        &[$(stringify!($name)),+]
    };
}

/// The names of the presets, the recommended ones first.
pub const PRESETS: &[&str] = crate::__revgen_presets!(names);

/// Other names of presets, as [`letters`] leaves them.
const ALIASES: &[(&str, &[&str])] = &[
    ("Mt19937", &["mt", "mersennetwister", "twister", "randomstate"]),
    ("Mt19937_64", &["mt64"]),
    ("Mrg32k3a", &["lecuyercmrg"]),
    ("GlibcRandom", &["glibc", "glibcrand"]),
    ("Xorshift128", &["xor128", "xorshiftrng"]),
    ("Rand48", &["drand48", "lrand48"]),
    ("JavaRandom", &["javautilrandom"]),
    ("VbRnd", &["vb", "vb6", "vba", "rnd", "visualbasic"]),
    ("DelphiRandom", &["delphi", "turbopascal"]),
    ("Ranmar", &["ranmars"]),
    ("DotNetRandom", &["systemrandom"]),
];

/// Well-known names that are no preset, with what each is and the way out.
const OTHERS: &[(&[&str], &str, &str)] = &[
    (
        &["rand", "crand", "random"],
        "each library has a generator of its own under this name",
        "take `GlibcRandom` for C on Linux, `MsvcRand` on Windows, `MinstdRand0` on macOS, `Mt19937` for Python \
         or `JavaRandom` for Java",
    ),
    (
        &[
            "xorshift128plus",
            "xorshift",
            "xorshift32",
            "xorshift64",
            "xorshift64star",
            "xoshiro256plus",
            "xoroshiro128starstar",
            "xoshiro128plus",
            "xoshiro128plusplus",
            "xoshiro128starstar",
        ],
        "this is an xorshift generator that has no preset",
        "declare its step in Rust, with `#[reversible_xorshift]`",
    ),
    (
        &["philox", "threefry", "chacha", "chacha8", "chacha12", "chacha20", "stdrng"],
        "this generator enciphers a counter, and has no preset",
        "to go back, lower its counter, as Python's `revgen.advance` does for NumPy's Philox; for new work take `Pcg64Dxsm`",
    ),
    (
        &[
            "sfc32",
            "jsf",
            "jsf32",
            "jsf64",
            "romu",
            "romutrio",
            "romuduo",
            "xorwow",
            "mulberry32",
            "wyrand",
            "kiss",
        ],
        "this is a nonlinear generator that has no preset",
        "declare its step in Rust, with `#[reversible_step]`",
    ),
];

/// Less alike than this, a name is no typo.
const NEAR: f64 = 0.84;

/// Comparing a long text with each name would be slow, and could not help.
pub fn letters(name: &str) -> String {
    let kept = name.trim().trim_start_matches("std::").chars().filter(|c| !"-_ .'".contains(*c));
    String::from_iter(kept.take(64)).to_lowercase().replace('+', "plus").replace('*', "star")
}

/// The preset that `text` names, in any case and with or without `-` and `_`. `None` if it is no name.
pub fn find_preset(text: &str) -> Result<Option<&'static str>, ParseError> {
    if text.contains(['=', ',', '(']) {
        return Ok(None);
    }
    let wanted = &letters(text)[..];
    let aliased =
        ALIASES.iter().find(|(_, aliases)| aliases.contains(&wanted)).map(|&(name, _)| name);
    if let Some(name) = aliased.or(PRESETS.iter().copied().find(|name| letters(name) == wanted)) {
        return Ok(Some(name));
    } else if let Some((_, cause, help)) = OTHERS.iter().find(|(names, ..)| names.contains(&wanted))
    {
        return Err(ParseError::of_all(text, cause, help));
    }
    let likenesses =
        PRESETS.iter().map(|name| (strsim::jaro_winkler(wanted, &letters(name)), name));
    let hint = match likenesses.max_by(|x, y| x.0.total_cmp(&y.0)) {
        Some((NEAR.., name)) => format!("the nearest name is `{name}`"),
        _ => "`revgen presets` lists them".into(),
    };
    let help = format!(
        "{hint}; any other generator is written as in `mul = 1029, add = 1731, modulus = 2048`"
    );
    Err(ParseError::of_all(text, "there is no preset of this name", help))
}
