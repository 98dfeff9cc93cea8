//! From tokens to arguments, each still tied to the tokens that gave it.

mod arguments;
mod expression;
mod literal;
mod token;

pub use arguments::{Arguments, COMBINED, Given, Notation, Number, SINGLE, TEXT};
pub use expression::{Dialect, Reader};
pub use token::{Bracket, Phrase, Token};
