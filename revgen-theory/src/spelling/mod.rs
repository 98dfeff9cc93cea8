//! From tokens to arguments, each still tied to the tokens that gave it.

mod arguments;
mod expression;
mod literal;
mod token;

pub use arguments::{
    Arguments, COMBINED, Given, Notation, Number, RECURRENCE, SINGLE, TEXT, XORSHIFT,
};
pub use expression::{Dialect, Reader, check_size};
pub use token::{Bracket, Phrase, Token};
