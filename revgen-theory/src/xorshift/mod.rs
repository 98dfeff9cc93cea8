//! Judges a step of shifts and exclusive ors, and works out what follows from it.

mod program;
mod step;
#[cfg(test)]
mod tests;
mod undo;

pub use program::Program;

use std::ops::Range;

use num_bigint::BigUint;

use crate::numbers::Factoriser;
use crate::numbers::binary::{Bits, Modulo};
use crate::numbers::order::Order;
use crate::parse::{Arguments, TokenSlice};
use crate::{Diagnostic, Result, lcg};

pub const MAX_BITS: usize = 512;

/// The state's words.
#[derive(Clone)]
pub struct StateShape {
    pub width: u32,
    /// Such as `self.x` or `self.s[0]`.
    pub words: Vec<String>,
}

impl StateShape {
    /// The shortest way in which a step can name a word.
    pub fn name(&self, word: usize) -> &str {
        let name = &self.words[word];
        name.strip_prefix("self.")
            .filter(|field| !field.starts_with(char::is_numeric))
            .unwrap_or(name)
    }

    fn show(&self, state: Bits) -> String {
        let words = (0..self.words.len()).map(|word| match state.word(word, self.width) {
            small @ ..10 => small.to_string(),
            large => format!("{large:#X}"),
        });
        let words = Vec::from_iter(words).join(", ");
        if self.words.len() == 1 { words } else { format!("[{words}]") }
    }
}

/// A sound declaration.
pub struct Declaration {
    pub forward: Program,
    pub backward: Program,
    /// One that the step satisfies, with the state's bits as its degree. Its top term is left out.
    pub polynomial: Vec<u64>,
    /// The last word's bits that make the value.
    pub bits: Range<u32>,
    pub period: Option<Order>,
}

/// `all` is the phrase that the arguments were read from.
pub fn declaration(
    arguments: &Arguments,
    all: TokenSlice,
    shape: &StateShape,
) -> Result<Declaration> {
    let place = arguments.step.as_ref().ok_or_else(|| {
        let help =
            "give the forward step, as in `step = { x ^= x << 13; x ^= x >> 7; x ^= x << 17; }`";
        Diagnostic::new(&(0..0), "`step` is missing", help)
    })?;
    let forward = step::read(all.part(place.start, place.end), shape)?;
    let matrix = forward.matrix();
    let size = forward.bits();
    let inverse = matrix.inverse().map_err(|lost| {
        let first = Bits::unit(u32::from(lost == Bits::unit(0)));
        let mut second = first;
        second ^= lost;
        let [first, second, both] = [first, second, forward.run(first)].map(|state| shape.show(state));
        Diagnostic::new(
            place,
            format!("this step has no inverse: it takes both {first} and {second} to {both}"),
            "it loses bits, as `x = x << 1` does and `x ^= x << 1` does not. Look for a missing `^`, \
             or a word that is set before it is read",
        )
    })?;
    let minimal = matrix.minimal_polynomial();
    let x_plus_one = Bits::of_words([3], 8);
    if minimal == x_plus_one {
        let cause = "this generator never moves: its step leaves every state as it was";
        return Err(Diagnostic::new(place, cause, "assign to the fields, and not only to a `let`"));
    }

    let period = Order::of(&Modulo::new(minimal), 2, &mut Factoriser::new());
    let is_full =
        period.as_ref().is_some_and(|order| order.length() + 1u8 == BigUint::from(1u8) << size);
    if let Some(request) = arguments.full_period.as_ref().filter(|_| !is_full) {
        let found = period
            .as_ref()
            .map_or(String::new(), |order| format!(", and is {}", Order::name(Some(order))));
        return Err(Diagnostic::new(
            request,
            format!(
                "the period is not 2^{size} − 1{found}: the characteristic polynomial over GF(2) is not primitive"
            ),
            "check each shift's count and direction against the source, or remove `full_period`",
        ));
    }
    let mut polynomial =
        (minimal.top().unwrap_or(0)..size).fold(minimal, |product, _| product.times(x_plus_one));
    polynomial ^= Bits::unit(size);
    Ok(Declaration {
        backward: undo::backward(&forward, &inverse),
        forward,
        polynomial: (0..size.div_ceil(64) as usize)
            .map(|word| polynomial.word(word, 64) as u64)
            .collect(),
        bits: lcg::bits(arguments, shape.width)?.unwrap_or(0..shape.width),
        period,
    })
}

/// Something of this shape, to keep the user's other code compiling after an error.
pub fn stand_in(arguments: &Arguments, shape: &StateShape) -> Declaration {
    let still = Program::new(shape.width, shape.words.len());
    Declaration {
        polynomial: vec![1; still.bits().div_ceil(64) as usize],
        forward: still.clone(),
        backward: still,
        bits: lcg::bits(arguments, shape.width).ok().flatten().unwrap_or(0..shape.width),
        period: None,
    }
}
