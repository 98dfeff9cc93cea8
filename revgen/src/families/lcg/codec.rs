//! An LCG's [`State`], and the ways in which people write it.

use std::string::{String, ToString};
use std::vec;
use std::vec::Vec;

use super::{Definition, Lcg, LcgEngine, Orbit};
use crate::cycle::StateError;
use crate::engine::Engine;
use crate::families::state::{Codec, State, wrong_count};

/// The state of an LCG, or of each LCG in a combined generator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LcgState {
    /// One integer for each LCG.
    pub parts: Vec<u128>,
    /// The instance's own, for a single LCG with `runtime_add`.
    pub increment: Option<u128>,
    /// A single LCG can keep its state as several words with carry. This is the largest that a word can be.
    max_word: u128,
    word_count: u32,
}

impl LcgState {
    fn of(orbits: &[Orbit]) -> Self {
        let parts = orbits.iter().map(|orbit| orbit.state).collect();
        let [Orbit { parameters, map, .. }] = orbits else {
            return Self { parts, increment: None, max_word: u128::MAX, word_count: 1 };
        };
        let max_word = parameters.base.max();
        let word_count =
            max_word.checked_add(1).map_or(0, |base| parameters.modulus.max().ilog(base));
        let increment = parameters.runtime_add.then_some(map.add);
        Self { parts, increment, max_word, word_count: word_count + 1 }
    }

    /// The words of each part, least significant first.
    pub(crate) fn words(&self) -> Vec<u128> {
        self.parts.iter().flat_map(|&part| self.split(part)).collect()
    }

    /// The variant of [`State::numbers`] that has `count` numbers: one for each part or word, or those
    /// followed by the increment's words.
    pub fn written_as(&self, count: usize) -> Vec<u128> {
        match self.increment {
            _ if count == self.parts.len() => self.parts.clone(),
            Some(increment) if count > self.words().len() => {
                [self.words(), self.split(increment)].concat()
            }
            _ => self.words(),
        }
    }

    /// Undoes [`written_as`](Self::written_as).
    pub(crate) fn parse(&self, numbers: &[u128]) -> Result<Self, String> {
        let words = self.word_count as usize;
        let (parts, increment) = match numbers.len() {
            count if count == self.parts.len() => (numbers.to_vec(), self.increment),
            count if self.parts.len() == 1 && count == words => {
                (vec![self.join(numbers)?], self.increment)
            }
            count if self.increment.is_some() && count == 2 * words => {
                (vec![self.join(&numbers[..words])?], Some(self.join(&numbers[words..])?))
            }
            count => {
                let more = self.increment.map_or("", |_| ", and as many again for an increment");
                return Err(wrong_count(count, words * self.parts.len(), more));
            }
        };
        Ok(Self { parts, increment, ..*self })
    }

    fn split(&self, number: u128) -> Vec<u128> {
        let Some(base) = self.max_word.checked_add(1) else { return vec![number] };
        (0..self.word_count).map(|place| number / base.pow(place) % base).collect()
    }

    fn join(&self, words: &[u128]) -> Result<u128, String> {
        let max = self.max_word;
        match words.iter().find(|&&word| word > max) {
            Some(&state) => Err(StateError::OutOfRange { state, max }.to_string()),
            None => Ok(words.iter().rev().fold(0, |number, word| number * max + number + word)),
        }
    }
}

/// `state`, if these LCGs can start from it.
fn checked<'a>(state: &'a State, orbits: &[Orbit]) -> Result<&'a LcgState, StateError> {
    let expected = orbits.len();
    let State::Lcg(lcg) = state else { return Err(StateError::WordCount { count: 0, expected }) };
    if lcg.parts.len() != expected {
        return Err(StateError::WordCount { count: lcg.parts.len(), expected });
    }
    for (orbit, &part) in orbits.iter().zip(&lcg.parts) {
        let increment = lcg.increment.filter(|_| orbit.parameters.runtime_add);
        orbit.parameters.check(part, increment.unwrap_or(orbit.map.add))?;
    }
    Ok(lcg)
}

impl<N: Definition> Codec for Lcg<N> {
    fn encode(&self) -> State {
        State::Lcg(LcgState::of(&[self.orbit()]))
    }

    fn decode(&mut self, state: &State) -> Result<(), StateError> {
        let lcg = checked(state, &[self.orbit()])?;
        self.state = lcg.parts[0];
        self.increment = lcg.increment.unwrap_or(self.increment);
        Ok(())
    }
}

macro_rules! combined_codec {
    ($count:literal: $($part:ident $index:tt),+) => {
        impl<$($part: Definition),+> Codec for ($(Lcg<$part>,)+)
        where
            Self: LcgEngine,
        {
            fn encode(&self) -> State {
                State::Lcg(LcgState::of(self.orbits().as_ref()))
            }

            fn decode(&mut self, state: &State) -> Result<(), StateError> {
                let lcg = checked(state, self.orbits().as_ref())?;
                self.set_state_unchecked(&lcg.parts);
                Ok(())
            }
        }
    };
}

crate::families::for_each_tuple!(combined_codec);
