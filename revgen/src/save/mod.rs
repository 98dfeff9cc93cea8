//! Saving generators with serde, in format 1. docs/saving.md describes it.

mod fields;
mod lcg;
mod linear;
mod strict;

pub(crate) use fields::{Format, SavedInteger};
pub(crate) use lcg::{SavedLcg, SavedParts};
pub(crate) use strict::strictly;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::arithmetic::{SPREAD, mix};
use crate::generator::{FromEngine, Interleaved, Reversible, StreamError};

/// An engine with a saved form. `G` is the generator, whose output the form has a fingerprint of.
pub trait Stored: Sized {
    fn save<G: FromEngine<Engine = Self>, S: Serializer>(
        &self,
        serializer: S,
    ) -> Result<S::Ok, S::Error>;
    fn load<'de, G: FromEngine<Engine = Self>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<G, D::Error>;
}

/// `Serialize::serialize`.
pub fn save<G: FromEngine<Engine: Stored>, S: Serializer>(
    generator: &G,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    generator.to_engine().save::<G, S>(serializer)
}

/// `Deserialize::deserialize`.
pub fn load<'de, G: FromEngine<Engine: Stored>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<G, D::Error> {
    G::Engine::load(deserializer)
}

/// Refuses a generator that would not continue the saved stream.
fn same<E: Error>(what: &str, saved: u128, own: u128) -> Result<(), E> {
    if saved == own {
        return Ok(());
    }
    Err(E::custom(format_args!(
        "the state was saved by a generator with other parameters: its {what} is {saved}, and this \
         generator's is {own}"
    )))
}

/// For an optional field that is written bare, with no `Some` round it.
pub(crate) fn present<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(deserializer).map(Some)
}

fn absorb(hash: u64, number: u128) -> u64 {
    mix(mix(hash ^ number as u64) ^ (number >> 64) as u64)
}

/// A hash of what an output does to some fixed states. Unlike a type's name, it survives a renaming
/// and changes when the rule does. `read` reduces a number to a state, and gives its value and float.
pub(crate) fn fingerprint(before_step: bool, max: u128, read: impl Fn(u128) -> (u128, f64)) -> u64 {
    (1..=8).fold(absorb(before_step.into(), max), |hash, probe| {
        let (value, float) = read(SPREAD.wrapping_mul(probe));
        absorb(absorb(hash, value), float.to_bits().into())
    })
}

/// A leapfrog stream, as serde sees it.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Interleaved")]
struct SavedInterleaved<G> {
    count: SavedInteger,
    generator: G,
}

impl<G: Reversible + Serialize> Serialize for Interleaved<G> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        SavedInterleaved { count: SavedInteger(self.count.into()), generator: self.generator() }
            .serialize(serializer)
    }
}

impl<'de, G: Reversible + Deserialize<'de>> Deserialize<'de> for Interleaved<G> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let SavedInterleaved { count: SavedInteger(count), generator } = strictly(deserializer)?;
        match u64::try_from(count) {
            Ok(0) => Err(D::Error::custom(StreamError::ZeroCount)),
            Ok(count) => Ok(Self::resume(generator, count)),
            Err(_) => Err(D::Error::custom(format_args!(
                "the count of streams, {count}, is above 2^64 − 1"
            ))),
        }
    }
}
