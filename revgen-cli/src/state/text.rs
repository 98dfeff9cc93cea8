//! The numbers in a saved state, each with its place in the text.

use std::ops::Range;

use revgen::__private::text::{self, Lexeme, TokenKind};
use revgen_theory::BigInt;

/// R's `NA`, which is also one of a state's words.
pub const NA: i32 = i32::MIN;

/// One number in a file.
#[derive(Clone)]
pub struct StateNumber {
    /// Without R's suffix `L`.
    pub bytes: Range<usize>,
    pub line: usize,
    /// `None` if it is not an integer, or may have been rounded.
    pub value: Option<BigInt>,
    /// Whether its line has words, other than those that go with a list.
    pub is_among_words: bool,
}

/// All but those in comments, and the indices that R prints in brackets.
pub fn numbers(file: &str) -> Vec<StateNumber> {
    // A state can sit in any markup, so all punctuation separates.
    let is_separator = |c: char| !c.is_alphanumeric() && !"_.+-−".contains(c);
    let mut numbers = Vec::new();
    for (line, content) in text::lines(file) {
        let mut lexemes = text::lexemes(content, is_separator).peekable();
        lexemes.next_if(|&first| text::is_row_index(first));
        let (found, words): (Vec<_>, Vec<_>) = lexemes.partition(|each| is_number(each.text));
        let is_word = |text: &str| {
            text.contains(char::is_alphabetic) && !matches!(text, "c" | "None" | "null")
        };
        let is_among_words = words.iter().any(|word| is_word(word.text));
        numbers.extend(found.into_iter().map(|lexeme| {
            let start = lexeme.text.as_ptr().addr() - file.as_ptr().addr();
            let bytes = start..start + lexeme.text.trim_end_matches('L').len();
            StateNumber { bytes, line, value: value(lexeme), is_among_words }
        }));
    }
    numbers
}

fn is_number(text: &str) -> bool {
    text == "NA"
        || text.trim_start_matches(['-', '+', '−']).starts_with(|c: char| c.is_ascii_digit())
}

fn value(Lexeme { gap, text, rest }: Lexeme) -> Option<BigInt> {
    if text == "NA" {
        return Some(NA.into());
    }
    let Some(TokenKind::Number(number)) = text::classify(&text.replace('_', "")) else {
        return None;
    };
    let digits = number.as_integer()?.digits;
    // A log's numbers check each other, and a state's do not. So a float must have had room for the units.
    let may_be_rounded = text.trim_end_matches('.').contains('.') && digits >> 53 != 0;
    // A spreadsheet can write −5 as (5).
    let is_bracketed = gap.ends_with('(') && rest.starts_with(')');
    let sign = if number.is_negative { -1 } else { 1 };
    (!may_be_rounded && !is_bracketed).then(|| BigInt::from(digits) * sign)
}
