//! Between a generator and its spelling: a preset's name, or the attribute's arguments.

use core::fmt;
use core::ops::Range;
use core::str::FromStr;
use std::string::{String, ToString};
use std::vec::Vec;
use std::{format, vec};

use rand_core::SeedableRng;
use revgen_theory::check::Declaration;
use revgen_theory::text::{self, TextError};

use super::{RuntimeLcg, Shared};
use crate::arithmetic::Unsigned;
use crate::cycle::Orbit;
use crate::draw::Rule;
use crate::engine::Engine;
use crate::generator::Reversible;
use crate::generator::seed::on_a_longest_cycle;
use crate::output::Form;

/// Why a text is no generator. It displays as the attribute's error would, with the guilty text marked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError(TextError);

impl ParseError {
    /// Which bytes of the text are guilty.
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.0.bytes()
    }

    fn of_all(text: &str, cause: impl fmt::Display, help: impl fmt::Display) -> Self {
        Self(TextError::new(text, 0..text.len(), cause, help))
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl core::error::Error for ParseError {}

struct Preset {
    name: &'static str,
    /// Its declaration, if that needs no `output`.
    plain: fn() -> Option<String>,
}

macro_rules! presets {
    ($($name:ident $origin:literal),+) => {
        &[$(Preset { name: stringify!($name), plain: plain::<crate::presets::$name> }),+]
    };
}

const PRESETS: &[Preset] = crate::__revgen_presets!(presets);

fn plain<G: Reversible + SeedableRng>() -> Option<String> {
    let generator = G::seed_from_u64(0);
    matches!(form(&generator), Form::Bits(_)).then(|| spelling(&generator).concat())
}

/// Which preset `text` names, in any case and with or without `-` and `_`. `None` if it is no name.
pub fn find_preset(text: &str) -> Result<Option<usize>, ParseError> {
    if text.contains(['=', ',', '(']) {
        return Ok(None);
    }
    // Comparing a long text with each name would be slow, and could not help.
    let letters = |name: &str| -> String {
        name.trim()
            .chars()
            .filter(|c| !matches!(c, '-' | '_'))
            .take(64)
            .collect::<String>()
            .to_lowercase()
    };
    let wanted = letters(text);
    let likeness = |preset: &Preset| strsim::jaro_winkler(&wanted, &letters(preset.name));
    let nearest =
        (0..PRESETS.len()).max_by(|&x, &y| likeness(&PRESETS[x]).total_cmp(&likeness(&PRESETS[y])));
    let name = PRESETS[nearest.unwrap_or(0)].name;
    if letters(name) == wanted {
        return Ok(nearest);
    }
    let help = format!(
        "the nearest name is `{name}`; any other generator is spelled as in `mul = 1029, add = 1731, modulus = 2048`"
    );
    Err(ParseError::of_all(text, "there is no preset of this name", help))
}

impl<V: Unsigned> FromStr for RuntimeLcg<V> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let declaration = match find_preset(text)? {
            None => text::declaration(text),
            Some(index) => {
                let Preset { name, plain } = PRESETS[index];
                text::declaration(&plain().ok_or_else(|| {
                    let cause = format!(
                        "`{name}` has an output of its own, which a run-time generator cannot have"
                    );
                    ParseError::of_all(
                        text,
                        cause,
                        format!("use the type `revgen::presets::{name}`"),
                    )
                })?)
            }
        };
        let shared = Shared::new(declaration.map_err(ParseError)?);
        let bits = shared.scale.range.bits();
        if shared.scale.range.max() > V::LARGEST {
            let cause = format!(
                "the values have {bits} bits, and do not fit in `{}`",
                core::any::type_name::<V>()
            );
            return Err(ParseError::of_all(
                text,
                cause,
                format!("parse it as `RuntimeLcg<u{}>`", bits.next_power_of_two()),
            ));
        }
        let increment = shared.parameters.add;
        Ok(Self::assemble(on_a_longest_cycle(0, increment, &shared.parameters), increment, shared))
    }
}

/// What is known of a generator's output.
pub fn form<G: Reversible>(generator: &G) -> Form {
    G::Rule::form_of(&generator.to_engine())
}

/// The width of a generator's largest value.
pub fn value_bits<G: Reversible>(generator: &G) -> u32 {
    G::Rule::scale_of(&generator.to_engine()).range.bits()
}

/// The attribute's arguments for each part of a generator, without any `output`.
pub fn spelling<G: Reversible>(generator: &G) -> Vec<String> {
    let engine = generator.to_engine();
    let bits = match form(generator) {
        Form::Bits(window) => Some(window.low..window.high),
        _ => None,
    };
    engine.orbits().as_ref().iter().map(|orbit| spell(orbit, bits.clone())).collect()
}

fn spell(orbit: &Orbit, bits: Option<Range<u32>>) -> String {
    let (base, modulus) = (&orbit.parameters.base, orbit.modulus());
    let show = |number: u128| {
        if base.max() == modulus.max() {
            return number.to_string();
        }
        let places =
            core::iter::successors(Some(1), |place: &u128| place.checked_mul(base.max() + 1));
        let words = places
            .take_while(|&place| place <= modulus.max())
            .map(|place| number / place % (base.max() + 1));
        format!("{:?}", Vec::from_iter(words))
    };
    let mut arguments = vec![format!("mul = {}", show(orbit.map.mul))];
    arguments.extend((orbit.map.add != 0).then(|| format!("add = {}", show(orbit.map.add))));
    arguments.push(match base.bits() {
        bits @ 17.. if base.is_power_of_two() => format!("modulus = 2**{bits}"),
        _ => format!("modulus = {}", base.max() + 1),
    });
    arguments.extend(
        bits.filter(|bits| *bits != (0..modulus.bits())).map(|bits| format!("bits = {bits:?}")),
    );
    arguments.extend(orbit.parameters.runtime_add.then(|| "runtime_add".to_string()));
    arguments.join(", ")
}

/// All that the checks work out for each part of a generator.
pub fn declarations<G: Reversible>(generator: &G) -> Vec<Declaration> {
    let check =
        |text: &String| text::declaration(text).expect("a generator's own numbers are sound");
    spelling(generator).iter().map(check).collect()
}
