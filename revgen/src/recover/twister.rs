//! A Twister's state, which is its last block of values with the tempering undone.

use std::vec::Vec;

use super::{Printed, Reading, RecoverError, clue};
use crate::arithmetic::Unsigned;
use crate::engine::{Engine, Insight};
use crate::generator::Reversible;

/// How many values in a row make a state, if `generator` can be served.
pub fn window<G: Reversible>(generator: &G, reading: Reading) -> Result<usize, RecoverError> {
    match (generator.to_engine().insight(), reading) {
        (Insight::LastValues(count), Reading::Value) => Ok(count),
        _ => Err(RecoverError::OtherFamily { family: G::Engine::FAMILY.name() }),
    }
}

pub fn recover<G: Reversible>(generator: &G, printed: &Printed) -> Result<G, RecoverError> {
    let (count, numbers) =
        (window(generator, printed.reading)?, clue::unsigned(printed, G::Value::LARGEST)?);
    let (mut run, mut longest) = (0, 0);
    let end = numbers.iter().position(|number| {
        run = if number.is_some() { run + 1 } else { 0 };
        longest = longest.max(run);
        run == count
    });
    let end = 1 + end.ok_or(RecoverError::TooShortARun { longest, needed: count })?;
    let values =
        Vec::from_iter(numbers[end - count..end].iter().flatten().map(|number| number.digits));

    let mut found = generator.clone();
    found.drive(|engine| engine.assume(&values));
    found.rewind(end as u128);
    let mut check = found.clone();
    let fits = numbers.iter().all(|number| {
        let value = check.next().into();
        number.is_none_or(|number| number.digits == value)
    });
    if fits && values.iter().any(|&value| value != 0) {
        Ok(found)
    } else {
        Err(RecoverError::NoState)
    }
}
