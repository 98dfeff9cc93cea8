//! The one lexer for users' files, which logs and saved states share: encodings, lines, comments and numbers.

mod lexer;
mod number;

pub use lexer::{
    Lexeme, TokenKind, classify, decode, is_blank, is_quote, is_row_index, is_separator, lexemes,
    lines,
};
pub use number::{Number, with_point};
