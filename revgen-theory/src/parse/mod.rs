//! From tokens to arguments, each still tied to the tokens that gave it.

mod arguments;
mod expression;
mod literal;
mod token;

pub use arguments::{
    Arguments, COMBINED, IntegerOrWords, LCG, MRG, Notation, STEP, Spanned, TEXT, XORSHIFT,
};
pub use expression::{Dialect, NumberReader, check_size};
pub use token::{Bracket, Token, TokenSlice};
