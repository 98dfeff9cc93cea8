//! The saved form of xorshifts, MRGs and Mersenne Twisters.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{Error, SeqAccess, Visitor};
use serde::ser::SerializeSeq;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Format, SavedInteger, Stored, absorb, fingerprint, same, strictly};
use crate::cycle::StateError;
use crate::draw::OutputRule;
use crate::engine::Engine;
use crate::families::words::{WordCodec, hashed_state};
use crate::generator::FromEngine;

/// A generator whose state is a list of words, as serde sees it.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Generator")]
struct SavedLinear<W> {
    format: Format,
    output: SavedInteger,
    step: SavedInteger,
    words: W,
}

/// Of the output, and of the step.
fn fingerprints<G: FromEngine<Engine: WordCodec>>() -> [u128; 2] {
    let probe = |number: u128| hashed_state::<G::Engine>(&number.to_le_bytes(), |_| true);
    let mut engine = probe(0);
    let before_step = <G::OutputRule as OutputRule<G::Engine>>::READS_BEFORE_STEP;
    let output = fingerprint(before_step, G::OutputRule::scale_of(&engine).range.max(), |number| {
        let engine = &probe(number);
        (
            G::OutputRule::value_of(engine, engine.state()).into(),
            G::OutputRule::float_of(engine, engine.state()),
        )
    });
    (0..1024).for_each(|_| engine.forward());
    [output, engine.to_words().fold(0, absorb)].map(u128::from)
}

impl<M: Engine + WordCodec> Stored for M {
    fn save<G: FromEngine<Engine = M>, S: Serializer>(
        &self,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let [output, step] = fingerprints::<G>().map(SavedInteger);
        SavedLinear { format: Format(1), output, step, words: SavedWords(self) }
            .serialize(serializer)
    }

    fn load<'de, G: FromEngine<Engine = M>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<G, D::Error> {
        let (saved, [output, step]) =
            (strictly::<SavedLinear<LoadedWords<M>>, D>(deserializer)?, fingerprints::<G>());
        same("`step` fingerprint", saved.step.0, step)?;
        same("`output` fingerprint", saved.output.0, output)?;
        saved.words.0.map(G::from_engine).map_err(D::Error::custom)
    }
}

/// Writes an engine's words as a sequence.
struct SavedWords<'a, M>(&'a M);

impl<M: WordCodec> Serialize for SavedWords<'_, M> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(Some(M::COUNT))?;
        self.0.to_words().try_for_each(|number| list.serialize_element(&SavedInteger(number)))?;
        list.end()
    }
}

/// The error waits, since a fingerprint that differs says more.
struct LoadedWords<M>(Result<M, StateError>);

impl<'de, M: WordCodec> Deserialize<'de> for LoadedWords<M> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(WordsVisitor(PhantomData))
    }
}

/// Reads an engine's words with no allocation.
struct WordsVisitor<M>(PhantomData<M>);

impl<'de, M: WordCodec> Visitor<'de> for WordsVisitor<M> {
    type Value = LoadedWords<M>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a list of {} numbers", M::COUNT)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<LoadedWords<M>, A::Error> {
        let mut count = 0;
        let mut failure = None;
        let mut numbers = core::iter::from_fn(|| {
            let SavedInteger(number) =
                items.next_element().map_err(|error| failure = Some(error)).ok()??;
            count += 1;
            Some(number)
        })
        .fuse();
        let engine = M::from_words(&mut || numbers.next().unwrap_or(0));
        numbers.for_each(drop);
        let miscounted = StateError::WordCount { count, expected: M::COUNT };
        failure
            .map_or(Ok(LoadedWords(if count == M::COUNT { engine } else { Err(miscounted) })), Err)
    }
}
