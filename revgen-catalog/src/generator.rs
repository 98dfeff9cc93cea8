//! A generator that was chosen by name: how it starts, and its state.

use std::any::Any;

use revgen::__private::{DynGenerator, Failure, State};
use revgen::StateError;
use revgen::recover::Program;
use revgen_theory::BigInt;
use serde::ser::Error;
use serde::{Serialize, Serializer};

use crate::erased::Erased;

/// Any preset or run-time LCG, at some state.
pub struct Generator(pub(crate) Box<dyn Erased>);

impl Generator {
    /// The present state.
    pub fn state(&self) -> State {
        self.0.state()
    }

    /// This generator at `state`.
    pub fn at_state(&self, state: &State) -> Result<Self, StateError> {
        let mut moved = self.clone();
        moved.0.set_state(state)?;
        Ok(moved)
    }

    /// This generator at the state that people write as these numbers. A negative one is a word in two's complement.
    pub fn at_numbers(&self, numbers: &[BigInt]) -> Result<Self, Failure> {
        let width = self.word_width();
        let unsigned = |number: &BigInt| {
            let is_signed = width
                .is_some_and(|width| *number < BigInt::ZERO && (!number).bits() < width.into());
            let word = width.filter(|_| is_signed).map(|width| number + (BigInt::from(1) << width));
            u128::try_from(word.as_ref().unwrap_or(number)).map_err(|_| {
                format!(
                    "the state {number} is out of range: it must be from 0 to below the modulus"
                )
            })
        };
        let numbers = numbers.iter().map(unsigned).collect::<Result<Vec<_>, _>>()?;
        Ok(self.at_state(&self.state().parse(&numbers)?)?)
    }

    /// The bits in each of a state's numbers, if those fill a machine word and so may be written with a sign.
    pub fn word_width(&self) -> Option<u32> {
        let too_large = self.state().parse(&vec![u128::MAX; self.state().numbers().len()]).ok()?;
        let bits = match self.at_state(&too_large) {
            Err(StateError::OutOfRange { max, .. }) => max.ilog2() + 1,
            _ => u128::BITS,
        };
        (bits >= 8 && bits.is_power_of_two()).then_some(bits)
    }

    /// Undoes [`at_numbers`](Self::at_numbers), for a state that was written as `count` numbers.
    pub fn written_as(&self, count: usize) -> Vec<u128> {
        match self.state() {
            State::Lcg(lcg) => lcg.written_as(count),
            // With no position, a Mersenne Twister's words are the last that it has handed out.
            State::Block { words, position } if count == words.len() => {
                let mut earlier = self.clone();
                earlier.0.skip(false, count as u128);
                let used = position as usize;
                [&earlier.state().numbers()[used..count], &words[..used]].concat()
            }
            state => state.numbers(),
        }
    }

    /// This generator, seeded as its original program does.
    pub fn as_original(&self, seed: &[BigInt]) -> Result<Self, Failure> {
        self.0.as_original(seed).map(Self)
    }

    /// This generator, seeded as `program` does. It must be that program's.
    pub fn as_program(&self, program: &Program, seed: &[BigInt]) -> Result<Self, Failure> {
        let mut seeded = self.clone();
        program.seed(&mut *seeded.0, seed)?;
        Ok(seeded)
    }

    /// This generator, seeded from the first words of a `SeedSequence`: four, and for a Mersenne Twister 312.
    pub fn as_numpy(&self, words: &[u64]) -> Self {
        Self(self.0.as_numpy(words))
    }

    /// This generator at a state that serde has saved.
    pub fn at_json(&self, saved: serde_json::Value) -> serde_json::Result<Self> {
        self.0.at_json(saved).map(Self)
    }

    /// The preset itself, for the calls that it has from its original.
    pub fn downcast_mut<G: Any>(&mut self) -> Option<&mut G> {
        (&mut *self.0 as &mut dyn Any).downcast_mut()
    }

    /// Its single draws and short jumps.
    pub fn as_dyn(&mut self) -> &mut dyn DynGenerator {
        &mut *self.0
    }
}

impl Clone for Generator {
    fn clone(&self) -> Self {
        Self(self.0.duplicate())
    }
}

impl PartialEq for Generator {
    fn eq(&self, other: &Self) -> bool {
        self.0.equals(&*other.0)
    }
}

/// It works with serde_json alone.
impl Serialize for Generator {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.to_json().map_err(S::Error::custom)?.serialize(serializer)
    }
}
