//! What is known of a generator whatever its state, and how people write that state.

use std::string::{String, ToString};
use std::vec::Vec;
use std::{format, vec};

use revgen_theory::check::Declaration;
use revgen_theory::{BigInt, text};

use super::{AnyGenerator, Failure, Generator};
use crate::cycle::{Period, StateError};
use crate::draw::Rule;
use crate::engine::{Engine, Family};
use crate::families::linear::Facts;
use crate::generator::Reversible;
use crate::output::Form;

#[derive(Clone)]
pub struct Kind {
    /// A preset's name, or the attribute's arguments in a standard form.
    pub spelling: String,
    /// Where a preset is from.
    pub origin: Option<&'static str>,
    pub family: Family,
    /// One of these two has an entry for each part.
    pub parts: Vec<Declaration>,
    pub steps: &'static [&'static Facts],
    pub period: Period,
    pub form: Form,
    /// The width of the largest value.
    pub value_bits: u32,
}

impl Kind {
    /// With no parts yet.
    pub(super) fn of<G: Reversible>(generator: &G, spelling: String, period: Period) -> Self {
        let (engine, family) = (&generator.to_engine(), G::Engine::FAMILY);
        let (form, value_bits) = (G::Rule::form_of(engine), G::Rule::scale_of(engine).range.bits());
        Self {
            spelling,
            origin: None,
            family,
            parts: Vec::new(),
            steps: &[],
            period,
            form,
            value_bits,
        }
    }

    pub(super) fn part(spelling: String) -> Declaration {
        text::declaration(&spelling).expect("a generator's own numbers are sound")
    }

    /// The period, however long it is.
    pub fn period_name(&self) -> String {
        let periods = self.steps.iter().map(|facts| facts.period.get().map(BigInt::from));
        match (self.steps, periods.collect::<Option<Vec<_>>>()) {
            ([facts], _) => facts.period_name.to_string(),
            ([_, ..], Some(periods)) => revgen_theory::least_common_multiple(&periods).to_string(),
            _ => self.period.to_string(),
        }
    }

    /// The numbers that a state is written as: its words or its parts, and a Twister's position.
    pub fn state_numbers(&self, generator: &dyn AnyGenerator) -> Vec<u128> {
        let numbers = generator.numbers();
        let words = self
            .parts
            .iter()
            .zip(numbers.chunks(2))
            .flat_map(|(part, own)| part.numbers.split(own[0]));
        if self.family == Family::Congruence { words.collect() } else { numbers }
    }

    /// Undoes [`at_state`](Self::at_state), for a state that was given as `count` numbers.
    pub fn numbers_as_given(&self, generator: &dyn AnyGenerator, count: usize) -> Vec<u128> {
        let (numbers, written) = (generator.numbers(), self.state_numbers(generator));
        match (&self.parts[..], written.split_last()) {
            _ if count == written.len() => written,
            ([_], _) if count == 1 => vec![numbers[0]],
            ([part], _) => [written, part.numbers.split(numbers[1])].concat(),
            // With no position, a Twister's words are the last that it has handed out.
            (_, Some((&position, block))) => {
                let mut earlier = generator.duplicate();
                earlier.leap_by(false, &[count as u64]);
                [&earlier.numbers()[position as usize..count], &block[..position as usize]].concat()
            }
            (_, None) => written,
        }
    }

    /// Takes a number for each word or part, or all words as one. With `runtime_add`, the increment's
    /// words can follow, and a Twister's position can.
    pub fn at_state(
        &self,
        generator: &dyn AnyGenerator,
        numbers: &[BigInt],
    ) -> Result<Generator, Failure> {
        let unsigned = |number: &BigInt| {
            u128::try_from(number).map_err(|_| {
                format!(
                    "the state {number} is out of range: it must be from 0 to below the modulus"
                )
            })
        };
        let mut numbers = numbers.iter().map(unsigned).collect::<Result<Vec<_>, _>>()?;
        let miscounted = |count: usize, wanted: usize, more: &str| {
            format!(
                "the count of numbers in the state is {count}, and this generator takes {wanted}{more}"
            )
        };
        let Some(first) = self.parts.first() else {
            let has_position = self.family == Family::Twister;
            let (count, words) =
                (numbers.len(), generator.numbers().len() - usize::from(has_position));
            if has_position && count == words {
                numbers.push(words as u128);
            } else if count != words + usize::from(has_position) {
                Err(miscounted(
                    count,
                    words,
                    if has_position { ", and a position if it has one" } else { "" },
                ))?;
            }
            return generator.at_numbers(&numbers);
        };
        let (words, max) = (first.numbers.words.unwrap_or(1), first.numbers.base.max);
        let pack = |words: &[u128]| match words.iter().find(|&&word| word > max) {
            Some(&state) => Err(StateError::OutOfRange { state, max }),
            None => Ok(words.iter().rev().fold(0, |whole: u128, word| whole * max + whole + word)),
        };
        let declared = self.parts.iter().map(|part| part.numbers.map.add);
        let pairs = match numbers.len() {
            count if count == self.parts.len() => {
                numbers.into_iter().zip(declared).flat_map(<[_; 2]>::from).collect()
            }
            count if self.parts.len() == 1 && count == words => {
                vec![pack(&numbers)?, first.numbers.map.add]
            }
            count if first.runtime_add && count == 2 * words => {
                vec![pack(&numbers[..words])?, pack(&numbers[words..])?]
            }
            count => {
                let more =
                    if first.runtime_add { ", and as many again for an increment" } else { "" };
                Err(miscounted(count, words * self.parts.len(), more))?
            }
        };
        generator.at_numbers(&pairs)
    }
}
