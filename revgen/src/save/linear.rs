//! The saved form of xorshifts, recurrences and Twisters.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{Error, SeqAccess, Visitor};
use serde::ser::SerializeSeq;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Format, Number, Stored, absorb, fingerprint, same, strictly};
use crate::cycle::StateError;
use crate::draw::Rule;
use crate::engine::Engine;
use crate::families::linear::{Linear, scrambled};
use crate::generator::FromEngine;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Generator")]
struct Saved<W> {
    format: Format,
    output: Number,
    step: Number,
    words: W,
}

/// Of the output, and of the step.
fn fingerprints<G: FromEngine<Engine: Linear>>() -> [u128; 2] {
    let probe = |number: u128| scrambled::<G::Engine>(&number.to_le_bytes(), |_| true);
    let mut engine = probe(0);
    let before_step = <G::Rule as Rule<G::Engine>>::READS_BEFORE_STEP;
    let output = fingerprint(before_step, G::Rule::scale_of(&engine).range.max(), |number| {
        let engine = &probe(number);
        (
            G::Rule::value_of(engine, engine.state()).into(),
            G::Rule::float_of(engine, engine.state()),
        )
    });
    (0..1024).for_each(|_| engine.step());
    [output, engine.numbers().fold(0, absorb)].map(u128::from)
}

impl<M: Linear> Stored for M {
    fn save<G: FromEngine<Engine = M>, S: Serializer>(
        &self,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let [output, step] = fingerprints::<G>().map(Number);
        Saved { format: Format(1), output, step, words: Written(self) }.serialize(serializer)
    }

    fn load<'de, G: FromEngine<Engine = M>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<G, D::Error> {
        let (saved, [output, step]) =
            (strictly::<Saved<Read<M>>, D>(deserializer)?, fingerprints::<G>());
        same("`step` fingerprint", saved.step.0, step)?;
        same("`output` fingerprint", saved.output.0, output)?;
        saved.words.0.map(G::from_engine).map_err(D::Error::custom)
    }
}

struct Written<'a, M>(&'a M);

impl<M: Linear> Serialize for Written<'_, M> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(Some(M::NUMBERS))?;
        self.0.numbers().try_for_each(|number| list.serialize_element(&Number(number)))?;
        list.end()
    }
}

/// The error waits, since a fingerprint that differs says more.
struct Read<M>(Result<M, StateError>);

impl<'de, M: Linear> Deserialize<'de> for Read<M> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Reading(PhantomData))
    }
}

struct Reading<M>(PhantomData<M>);

impl<'de, M: Linear> Visitor<'de> for Reading<M> {
    type Value = Read<M>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a list of {} numbers", M::NUMBERS)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Read<M>, A::Error> {
        let (mut count, mut failure) = (0, None);
        let mut numbers = core::iter::from_fn(|| {
            let Number(number) =
                items.next_element().map_err(|error| failure = Some(error)).ok()??;
            count += 1;
            Some(number)
        })
        .fuse();
        let engine = M::from_numbers(&mut || numbers.next().unwrap_or(0));
        numbers.for_each(drop);
        let miscounted = StateError::WordCount { count, expected: M::NUMBERS };
        failure.map_or(Ok(Read(if count == M::NUMBERS { engine } else { Err(miscounted) })), Err)
    }
}
