//! Converts between a run-time LCG and its text: a preset's name, or the attribute's arguments.

use core::fmt;
use core::ops::Range;
use core::str::FromStr;
use std::string::{String, ToString};
use std::vec::Vec;
use std::{format, vec};

use revgen_theory::text::{self, TextError};

use super::names::find_preset;
use super::{RuntimeLcg, Shared};
use crate::arithmetic::Unsigned;
use crate::engine::{Engine, Family};
use crate::families::Described;
use crate::families::lcg::Parameters;
use crate::families::lcg::seed::on_a_longest_cycle;
use crate::generator::Reversible;
use crate::output::{Output, OutputShape};

/// Why a text is no generator. It displays as the attribute's error would, with the faulty text marked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError(TextError);

impl ParseError {
    /// Which bytes of the text are at fault.
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.0.bytes()
    }

    pub(super) fn of_all(text: &str, cause: impl fmt::Display, help: impl fmt::Display) -> Self {
        Self(TextError::new(text, 0..text.len(), cause, help))
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl core::error::Error for ParseError {}

/// A preset's declaration, or why a run-time generator cannot be it.
fn plain(family: Family, lcgs: &[&Parameters], shape: OutputShape) -> Result<String, String> {
    match (lcgs, shape) {
        ([parameters], OutputShape::Bits(_)) => Ok(declaration_text(parameters, None, shape)),
        ([], _) => Err(format!("is {}, which a run-time generator cannot be", family.name())),
        _ => Err("has an output of its own, which a run-time generator cannot have".to_string()),
    }
}

fn plain_of<G: Reversible<Engine: Described, OutputRule: Output>>() -> Result<String, String> {
    plain(G::Engine::FAMILY, G::Engine::LCGS, G::OutputRule::SHAPE)
}

macro_rules! plain_presets {
    ($($module:ident::$name:ident $origin:literal $seeding:tt;)+) => {
        fn plain_preset(name: &str) -> Result<String, String> {
            match name {
                $(stringify!($name) => plain_of::<crate::presets::$name>(),)+
                _ => Err("is no preset".to_string()),
            }
        }
    };
}

crate::__revgen_presets!(plain_presets);

impl<V: Unsigned> FromStr for RuntimeLcg<V> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let declaration = match find_preset(text)? {
            None => text::declaration(text),
            Some(name) => text::declaration(&plain_preset(name).map_err(|reason| {
                let help = format!("use the type `revgen::presets::{name}`");
                ParseError::of_all(text, format!("`{name}` {reason}"), help)
            })?),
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

/// The attribute's arguments for an LCG with the increment `add` or else the declared one, without any `output`.
pub fn declaration_text(parameters: &Parameters, add: Option<u128>, shape: OutputShape) -> String {
    let add = add.unwrap_or(parameters.add);
    let base = &parameters.base;
    let modulus = &parameters.modulus;
    let bits =
        if let OutputShape::Bits(window) = shape { Some(window.low..window.high) } else { None };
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
    let mut arguments = vec![format!("mul = {}", show(parameters.mul.value))];
    arguments.extend((add != 0).then(|| format!("add = {}", show(add))));
    arguments.push(match base.bits() {
        bits @ 17.. if base.is_power_of_two() => format!("modulus = 2**{bits}"),
        _ => format!("modulus = {}", base.max() + 1),
    });
    arguments.extend(
        bits.filter(|bits| *bits != (0..modulus.bits())).map(|bits| format!("bits = {bits:?}")),
    );
    arguments.extend(parameters.runtime_add.then(|| "runtime_add".to_string()));
    arguments.join(", ")
}
