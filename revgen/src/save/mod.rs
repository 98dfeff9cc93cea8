//! Saving generators with serde, in format 1. docs/saving.md describes it.

mod fields;

pub(crate) use fields::{Format, Number};

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::engine::{Declared, Engine, MAX_PARTS};
use crate::glue::FromEngine;
use crate::mix::{GOLDEN_GAMMA, mix};
use crate::{Interleaved, Output, Reversible, StreamError};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Generator", deny_unknown_fields)]
struct Saved {
    format: Format,
    output: Number,
    parts: fields::List<Part, MAX_PARTS>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Part {
    mul: Number,
    add: Number,
    /// 0 stands for 2^128.
    modulus: Number,
    state: Number,
}

/// `Serialize::serialize`.
pub fn save<G: FromEngine, S: Serializer>(generator: &G, serializer: S) -> Result<S::Ok, S::Error> {
    let orbits = generator.to_engine().orbits();
    let parts = orbits.as_ref().iter().map(|orbit| Part {
        mul: Number(orbit.map.mul),
        add: Number(orbit.map.add),
        modulus: Number(orbit.modulus().max().wrapping_add(1)),
        state: Number(orbit.state),
    });
    Saved { format: Format, output: fingerprint::<G>(), parts: parts.collect() }
        .serialize(serializer)
}

/// `Deserialize::deserialize`, which refuses whatever would not continue the saved stream.
pub fn load<'de, G: FromEngine, D: Deserializer<'de>>(deserializer: D) -> Result<G, D::Error> {
    let mismatch = |what: &str, saved: u128, own: u128| {
        if saved == own {
            return Ok(());
        }
        Err(D::Error::custom(format_args!(
            "the state was saved by a generator with other parameters: its {what} is {saved}, and \
             this generator's is {own}"
        )))
    };
    let saved = Saved::deserialize(deserializer)?;
    let parts = saved.parts.as_slice();
    mismatch("number of parts", parts.len() as u128, G::Engine::PARTS.len() as u128)?;
    for (part, own) in parts.iter().zip(G::Engine::PARTS) {
        mismatch("`modulus`", part.modulus.0, own.modulus.max().wrapping_add(1))?;
        mismatch("`mul`", part.mul.0, own.mul.value)?;
        if !own.runtime_add {
            mismatch("`add`", part.add.0, own.add)?;
        }
    }
    mismatch("`output` fingerprint", saved.output.0, fingerprint::<G>().0)?;
    let engine = G::Engine::try_assemble(|index| (parts[index].state.0, parts[index].add.0));
    engine.map(G::from_engine).map_err(D::Error::custom)
}

/// A hash of what the output does to some fixed states. Unlike a type's name, it survives a renaming
/// and changes when the rule does.
fn fingerprint<G: FromEngine>() -> Number {
    const SPREAD: u128 = (GOLDEN_GAMMA as u128) << 64 | GOLDEN_GAMMA as u128;

    let absorb = |hash: u64, number: u128| mix(mix(hash ^ number as u64) ^ (number >> 64) as u64);
    let mut hash = absorb(u64::from(G::Rule::BEFORE_STEP), G::Rule::MAX);
    for probe in 1..=8 {
        let engine = G::Engine::assemble(|part| {
            let parameters = G::Engine::PARTS[part];
            (parameters.modulus.reduce(SPREAD.wrapping_mul(probe)), parameters.add)
        });
        hash = absorb(hash, G::Rule::value(engine.state()).into());
        hash = absorb(hash, G::Rule::float(engine.state()).to_bits().into());
    }
    Number(hash.into())
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Interleaved", deny_unknown_fields)]
struct SavedInterleaved<G> {
    count: Number,
    generator: G,
}

impl<G: Reversible + Serialize> Serialize for Interleaved<G> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        SavedInterleaved { count: Number(self.count.into()), generator: &self.generator }
            .serialize(serializer)
    }
}

impl<'de, G: Reversible + Deserialize<'de>> Deserialize<'de> for Interleaved<G> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let SavedInterleaved { count: Number(count), generator } =
            Deserialize::deserialize(deserializer)?;
        match u64::try_from(count) {
            Ok(0) => Err(D::Error::custom(StreamError::ZeroCount)),
            Ok(count) => Ok(Self::resume(generator, count)),
            Err(_) => Err(D::Error::custom(format_args!(
                "the count of streams, {count}, is above 2^64 − 1"
            ))),
        }
    }
}
