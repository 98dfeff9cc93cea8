//! Any generator, from its spelling.

use std::fmt::Debug;

use revgen::__private::{self as private, Declared, Engine, Form, FromEngine};
use revgen::rand_core::SeedableRng;
use revgen::{ParseError, Period, Reversible, RuntimeLcg, StateError, presets};
use revgen_theory::check::Declaration;
use revgen_theory::{BigInt, text};
use serde::Serialize;
use serde::de::DeserializeSeed;
use serde_json::Value;

use crate::Failure;
use crate::seeds::Seeded;

/// What is known of a generator, whatever its state.
#[derive(Clone)]
pub struct Kind {
    /// A preset's name and origin.
    pub preset: Option<(&'static str, &'static str)>,
    /// The preset's name, or the attribute's arguments in a standard form.
    pub spelling: String,
    pub parts: Vec<Declaration>,
    pub period: Period,
    pub form: Form,
}

/// A preset, or a run-time generator.
pub trait Source:
    Reversible + Seeded + Serialize + Debug + PartialEq + Send + Sync + 'static
{
    /// This generator, with each part at a `(state, increment)`.
    fn restart(&self, parts: &[(u128, u128)]) -> Result<Self, StateError>;
    /// `from_seed`, of as many of these bytes as that takes.
    fn reseed(&self, bytes: &[u8; 32]) -> Self;
    /// A saved state of this same generator.
    fn load(&self, saved: Value) -> serde_json::Result<Self>;

    /// Each part's `(state, increment)`.
    fn parts(&self) -> Vec<(u128, u128)> {
        self.to_engine()
            .orbits()
            .as_ref()
            .iter()
            .map(|orbit| (orbit.state, orbit.map.add))
            .collect()
    }
}

/// Work that is generic over the generator.
pub trait Job {
    type Output;

    fn run<G: Source>(self, kind: Kind, generator: G) -> Self::Output;
}

macro_rules! sources {
    ($($name:ident $origin:literal),+) => {
        pub const PRESETS: &[&str] = &[$(stringify!($name)),+];

        /// Runs `job` on the generator that `spelling` stands for.
        pub fn with<J: Job>(spelling: &str, job: J) -> Result<J::Output, ParseError> {
            Ok(match private::find_preset(spelling)?.map(|index| PRESETS[index]) {
                $(Some(name @ stringify!($name)) => {
                    let generator = presets::$name::seed_from_u64(0);
                    let generator = generator.restart(&declared_start(&generator)).unwrap_or(generator);
                    job.run(Kind::of(&generator, Some((name, $origin)), presets::$name::PERIOD), generator)
                })+
                _ => {
                    let generator: RuntimeLcg = spelling.parse()?;
                    job.run(Kind::of(&generator, None, generator.longest_period()), generator)
                }
            })
        }

        $(impl Source for presets::$name {
            fn restart(&self, parts: &[(u128, u128)]) -> Result<Self, StateError> {
                Declared::try_assemble(|index| parts[index]).map(Self::from_engine)
            }

            fn reseed(&self, bytes: &[u8; 32]) -> Self {
                Self::from_seed(std::array::from_fn(|index| bytes[index]))
            }

            fn load(&self, saved: Value) -> serde_json::Result<Self> {
                serde_json::from_value(saved)
            }
        })+
    };
}

revgen::__revgen_presets!(sources);

/// A state of 1 moves in every preset. Seeding would pick an increment other than the declared one.
fn declared_start<G: FromEngine>(_: &G) -> Vec<(u128, u128)> {
    G::Engine::PARTS.iter().map(|parameters| (1, parameters.declared_increment())).collect()
}

impl Source for RuntimeLcg {
    fn restart(&self, parts: &[(u128, u128)]) -> Result<Self, StateError> {
        self.with_increment(parts[0].0, parts[0].1)
    }

    fn reseed(&self, bytes: &[u8; 32]) -> Self {
        self.with_seed_bytes(bytes)
    }

    fn load(&self, saved: Value) -> serde_json::Result<Self> {
        DeserializeSeed::deserialize(self, saved)
    }
}

impl Kind {
    fn of<G: Source>(
        generator: &G,
        preset: Option<(&'static str, &'static str)>,
        period: Period,
    ) -> Self {
        let spelling = preset
            .map_or_else(|| private::spelling(generator).concat(), |(name, _)| name.to_owned());
        Self {
            preset,
            spelling,
            parts: private::declarations(generator),
            period,
            form: private::form(generator),
        }
    }

    /// The numbers that a state is written as: its words, or its parts.
    pub fn state_numbers(&self, parts: &[(u128, u128)]) -> Vec<u128> {
        self.parts
            .iter()
            .zip(parts)
            .flat_map(|(part, &(state, _))| part.numbers.split(state))
            .collect()
    }

    pub fn parse_state<G: Source>(&self, generator: &G, text: &str) -> Result<G, Failure> {
        self.at_state(generator, &text::integers(text)?)
    }

    /// Takes a number for each word or part, or all words as one. With `runtime_add`, the increment's
    /// words can follow.
    pub fn at_state<G: Source>(&self, generator: &G, numbers: &[BigInt]) -> Result<G, Failure> {
        let unsigned = |number: &BigInt| {
            u128::try_from(number).map_err(|_| {
                format!(
                    "the state {number} is out of range: it must be from 0 to below the modulus"
                )
            })
        };
        let numbers = numbers.iter().map(unsigned).collect::<Result<Vec<_>, _>>()?;
        let first = &self.parts[0];
        let (words, max) = (first.numbers.words.unwrap_or(1), first.numbers.base.max);
        let pack = |words: &[u128]| match words.iter().find(|&&word| word > max) {
            Some(&state) => Err(StateError::OutOfRange { state, max }),
            None => Ok(words.iter().rev().fold(0, |whole: u128, word| whole * max + whole + word)),
        };
        let declared = self.parts.iter().map(|part| part.numbers.map.add);
        let parts = match numbers.len() {
            count if count == self.parts.len() => numbers.into_iter().zip(declared).collect(),
            count if self.parts.len() == 1 && count == words => {
                vec![(pack(&numbers)?, first.numbers.map.add)]
            }
            count if first.runtime_add && count == 2 * words => {
                vec![(pack(&numbers[..words])?, pack(&numbers[words..])?)]
            }
            count => {
                let more =
                    if first.runtime_add { ", and as many again for an increment" } else { "" };
                let wanted = words * self.parts.len();
                Err(format!(
                    "the count of numbers in the state is {count}, and this generator takes {wanted}{more}"
                ))?
            }
        };
        Ok(generator.restart(&parts)?)
    }
}
