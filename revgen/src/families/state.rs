//! A state whose generator is chosen at run time, and the numbers that people write it as.

use std::format;
use std::string::String;
use std::vec::Vec;

use super::lcg::LcgState;
use super::words::WordCodec;
use crate::cycle::StateError;

/// Any generator's state, apart from the type of its engine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum State {
    /// Of an LCG, or of several that are combined.
    Lcg(LcgState),
    /// Of an xorshift or an MRG.
    Words(Vec<u128>),
    /// Of a Mersenne Twister.
    Block {
        /// The words that it hands out in turn.
        words: Vec<u128>,
        /// How many of them it has handed out.
        position: u128,
    },
}

/// Converts an engine to and from a [`State`].
pub trait Codec {
    /// The present state.
    fn encode(&self) -> State;
    /// Goes to `state`, or else stays as it is.
    fn decode(&mut self, state: &State) -> Result<(), StateError>;
}

impl<E: WordCodec> Codec for E {
    fn encode(&self) -> State {
        State::of_words(&mut self.to_words(), E::HAS_POSITION)
    }

    fn decode(&mut self, state: &State) -> Result<(), StateError> {
        let mut numbers = state.numbers().into_iter();
        if numbers.len() != E::COUNT {
            return Err(StateError::WordCount { count: numbers.len(), expected: E::COUNT });
        }
        *self = E::from_words(&mut || numbers.next().unwrap_or(0))?;
        Ok(())
    }
}

impl State {
    fn of_words(numbers: &mut dyn Iterator<Item = u128>, has_position: bool) -> Self {
        let mut words = Vec::from_iter(numbers);
        match words.pop_if(|_| has_position) {
            Some(position) => Self::Block { words, position },
            None => Self::Words(words),
        }
    }

    /// The numbers that it is written as: its words or its parts, and then any position.
    pub fn numbers(&self) -> Vec<u128> {
        match self {
            Self::Lcg(lcg) => lcg.words(),
            Self::Words(words) => words.clone(),
            Self::Block { words, position } => [words, &[*position][..]].concat(),
        }
    }

    /// Its [`numbers`](Self::numbers), and then any increment of its own.
    pub fn with_increment(&self) -> Vec<u128> {
        match self {
            Self::Lcg(lcg) => lcg.written_as(usize::MAX),
            _ => self.numbers(),
        }
    }

    /// Another state of this generator, from [`numbers`](Self::numbers) or one of their usual variants. With no
    /// position, a block counts as used up.
    pub fn parse(&self, numbers: &[u128]) -> Result<Self, String> {
        let count = numbers.len();
        match self {
            Self::Lcg(lcg) => lcg.parse(numbers).map(Self::Lcg),
            Self::Words(words) if count == words.len() => Ok(Self::Words(numbers.into())),
            Self::Words(words) => Err(wrong_count(count, words.len(), "")),
            Self::Block { words, .. } => match numbers.split_at_checked(words.len()) {
                Some((block, [])) => {
                    Ok(Self::Block { words: block.into(), position: count as u128 })
                }
                Some((block, &[position])) => Ok(Self::Block { words: block.into(), position }),
                _ => Err(wrong_count(count, words.len(), ", and a position if it has one")),
            },
        }
    }
}

/// The error for a state that is written with too many numbers, or too few.
pub(super) fn wrong_count(count: usize, wanted: usize, more: &str) -> String {
    format!("the count of numbers in the state is {count}, and this generator takes {wanted}{more}")
}
