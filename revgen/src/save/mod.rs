//! Saving generators with serde, in format 1. docs/saving.md describes it.

mod fields;
mod strict;

pub(crate) use fields::{Format, Number};
pub(crate) use strict::strictly;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::arithmetic::{SPREAD, mix};
use crate::cycle::{MAX_PARTS, Orbit, Parameters};
use crate::draw::Rule;
use crate::engine::{Declared, Engine};
use crate::generator::{FromEngine, Interleaved, Reversible, StreamError};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Generator")]
pub(crate) struct Saved {
    pub format: Format,
    pub output: Number,
    pub parts: Parts,
}

pub(crate) type Parts = fields::List<Part, MAX_PARTS>;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Part {
    pub mul: Number,
    pub add: Number,
    /// 0 stands for 2^128.
    pub modulus: Number,
    pub state: Number,
}

/// `Serialize::serialize`.
pub fn save<G: FromEngine, S: Serializer>(generator: &G, serializer: S) -> Result<S::Ok, S::Error> {
    Saved::new(generator.to_engine().orbits().as_ref(), declared_fingerprint::<G>())
        .serialize(serializer)
}

/// `Deserialize::deserialize`.
pub fn load<'de, G: FromEngine, D: Deserializer<'de>>(deserializer: D) -> Result<G, D::Error> {
    strictly::<Saved, D>(deserializer)?.restore()
}

/// For an optional field that is written bare, with no `Some` round it.
pub(crate) fn present<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(deserializer).map(Some)
}

impl Saved {
    pub fn new(orbits: &[Orbit], fingerprint: u64) -> Self {
        let parts = orbits.iter().map(|orbit| Part {
            mul: Number(orbit.map.mul),
            add: Number(orbit.map.add),
            modulus: Number(orbit.modulus().max().wrapping_add(1)),
            state: Number(orbit.state),
        });
        Self { format: Format(1), output: Number(fingerprint.into()), parts: parts.collect() }
    }

    pub fn restore<G: FromEngine, E: Error>(&self) -> Result<G, E> {
        let parts = self.parts_for(G::Engine::PARTS, declared_fingerprint::<G>())?;
        let engine = G::Engine::try_assemble(|index| (parts[index].state.0, parts[index].add.0));
        engine.map(G::from_engine).map_err(E::custom)
    }

    /// Refuses a generator that would not continue the saved stream.
    pub fn parts_for<E: Error>(&self, own: &[&Parameters], fingerprint: u64) -> Result<&[Part], E> {
        let mismatch = |what: &str, saved: u128, own: u128| {
            if saved == own {
                return Ok(());
            }
            Err(E::custom(format_args!(
                "the state was saved by a generator with other parameters: its {what} is {saved}, and \
                 this generator's is {own}"
            )))
        };
        let parts = self.parts.as_slice();
        mismatch("number of parts", parts.len() as u128, own.len() as u128)?;
        for (part, own) in parts.iter().zip(own) {
            mismatch("`modulus`", part.modulus.0, own.modulus.max().wrapping_add(1))?;
            mismatch("`mul`", part.mul.0, own.mul.value)?;
            if !own.runtime_add {
                mismatch("`add`", part.add.0, own.add)?;
            }
        }
        mismatch("`output` fingerprint", self.output.0, fingerprint.into())?;
        Ok(parts)
    }
}

/// A hash of what an output does to some fixed states. Unlike a type's name, it survives a renaming
/// and changes when the rule does. `read` reduces a number to a state, and gives its value and float.
pub(crate) fn fingerprint(before_step: bool, max: u128, read: impl Fn(u128) -> (u128, f64)) -> u64 {
    let absorb = |hash: u64, number: u128| mix(mix(hash ^ number as u64) ^ (number >> 64) as u64);
    (1..=8).fold(absorb(before_step.into(), max), |hash, probe| {
        let (value, float) = read(SPREAD.wrapping_mul(probe));
        absorb(absorb(hash, value), float.to_bits().into())
    })
}

fn declared_fingerprint<G: FromEngine>() -> u64 {
    let at = |number: u128| {
        G::Engine::assemble(|part| {
            let parameters = G::Engine::PARTS[part];
            (parameters.modulus.reduce(number), parameters.add)
        })
    };
    let before_step = <G::Rule as Rule<G::Engine>>::READS_BEFORE_STEP;
    fingerprint(before_step, G::Rule::scale_of(&at(0)).range.max(), |number| {
        let engine = &at(number);
        (
            G::Rule::value_of(engine, engine.state()).into(),
            G::Rule::float_of(engine, engine.state()),
        )
    })
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Interleaved")]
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
        let SavedInterleaved { count: Number(count), generator } = strictly(deserializer)?;
        match u64::try_from(count) {
            Ok(0) => Err(D::Error::custom(StreamError::ZeroCount)),
            Ok(count) => Ok(Self::resume(generator, count)),
            Err(_) => Err(D::Error::custom(format_args!(
                "the count of streams, {count}, is above 2^64 − 1"
            ))),
        }
    }
}
