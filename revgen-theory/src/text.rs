//! Declarations and numbers that come as text. Here a number with two meanings is an error.

use std::fmt;
use std::ops::Range;

use num_bigint::BigInt;

use crate::Diagnostic;
use crate::lcg::{self, Declaration};
use crate::parse::{Arguments, Bracket, Dialect, NumberReader, TEXT, Token, TokenSlice};

/// A problem, with the text that it is in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextError {
    text: String,
    /// Its place is in bytes.
    diagnostic: Diagnostic,
}

impl TextError {
    pub fn new(
        text: &str,
        bytes: Range<usize>,
        cause: impl fmt::Display,
        help: impl fmt::Display,
    ) -> Self {
        Self { text: text.to_owned(), diagnostic: Diagnostic::new(&bytes, cause, help) }
    }

    pub fn bytes(&self) -> Range<usize> {
        self.diagnostic.place.clone()
    }
}

impl fmt::Display for TextError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// The characters shown of each of the faulty text, what is before it and what is after.
        const SHOWN: usize = 60;

        let Diagnostic { place, cause, help } = &self.diagnostic;
        let plain = |text: &str| -> Vec<_> {
            text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
        };
        let [before, at_fault, after] = [..place.start, ..place.end, ..self.text.len()]
            .map(|range| plain(&self.text[range]).len());
        let from = before.saturating_sub(SHOWN);
        let marked = (at_fault - before).min(SHOWN);
        let line = String::from_iter(&plain(&self.text)[from..after.min(before + marked + SHOWN)]);
        write!(
            f,
            "{cause}\n    {line}\n    {}{}",
            " ".repeat(before - from),
            "^".repeat(marked.max(1))
        )?;
        help.iter().try_for_each(|help| write!(f, "\nhelp: {help}"))
    }
}

impl std::error::Error for TextError {}

/// The attribute's arguments, with or without `#[reversible_lcg(…)]` round them.
pub fn declaration(text: &str) -> Result<Declaration, TextError> {
    read(text, |slice| {
        let (arguments, error) =
            Arguments::read(unwrapped(slice).unwrap_or(slice), TEXT, Dialect::Text);
        let declaration = error.map_or_else(|| lcg::declaration(&arguments), Err)?;
        declaration.warnings.first().cloned().map_or(Ok(declaration), Err)
    })
}

/// Integers between commas, with or without square brackets round them.
pub fn integers(text: &str) -> Result<Vec<BigInt>, TextError> {
    read(text, |slice| {
        let items = slice.inside(Bracket::Square).unwrap_or(slice).split(',');
        let mut reader = NumberReader::new(Dialect::Text);
        let integers = items.into_iter().map(|item| reader.integer(item)).collect();
        reader.warnings.into_iter().next().map_or(integers, Err)
    })
}

fn unwrapped(slice: TokenSlice) -> Option<TokenSlice> {
    let attribute = slice.after(slice.tokens.first().filter(|token| token.is('#')).map(|_| 1)?);
    let call = attribute.inside(Bracket::Square)?;
    let name = call
        .tokens
        .iter()
        .position(|token| matches!(token, Token::Name(name) if name == "reversible_lcg"))?;
    call.after(name + 1).inside(Bracket::Round)
}

fn read<T>(text: &str, parse: impl FnOnce(TokenSlice) -> crate::Result<T>) -> Result<T, TextError> {
    let (tokens, spans) = lex(text)?;
    parse(TokenSlice::new(&tokens)).map_err(|mut diagnostic| {
        diagnostic.place = match &spans[diagnostic.place] {
            [] => 0..text.len(),
            spans => spans[0].start..spans[spans.len() - 1].end,
        };
        TextError { text: text.to_owned(), diagnostic }
    })
}

/// The tokens, and the bytes of each.
pub(crate) fn lex(text: &str) -> Result<(Vec<Token>, Vec<Range<usize>>), TextError> {
    let mut tokens = Vec::new();
    let mut spans = Vec::new();
    let mut open = Vec::new();
    let mut start = 0;
    let unbalanced = |at: usize| {
        TextError::new(text, at..at + 1, "this bracket has no partner", "add one, or remove it")
    };
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let length = match first {
            '0'..='9' => literal_length(rest),
            _ if is_word(first) => rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        let bracket = if matches!(first, '(' | ')') { Bracket::Round } else { Bracket::Square };
        let token = match first {
            '0'..='9' => Token::Literal(rest[..length].to_owned()),
            '(' | '[' => {
                open.push((bracket, start));
                Token::Open(bracket)
            }
            ')' | ']' => match open.pop() {
                Some((opened, _)) if opened == bracket => Token::Close(bracket),
                _ => return Err(unbalanced(start)),
            },
            // What is copied from a paper has a true minus sign.
            '−' => Token::Punct('-'),
            _ if is_word(first) => Token::Name(rest[..length].to_owned()),
            _ => Token::Punct(first),
        };
        if !first.is_whitespace() {
            tokens.push(token);
            spans.push(start..start + length);
        }
        start += length;
    }
    open.pop().map_or(Ok((tokens, spans)), |(_, at)| Err(unbalanced(at)))
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn literal_length(text: &str) -> usize {
    let goes_on = |&(at, character): &(usize, char)| match character {
        '.' => !text[at + 1..].starts_with('.'),
        '\'' => text[at + 1..].starts_with(is_word),
        '+' | '-' => text[..at].ends_with(['e', 'E']) && !text[1..].starts_with(['x', 'X']),
        _ => is_word(character),
    };
    text.char_indices().find(|pair| !goes_on(pair)).map_or(text.len(), |(at, _)| at)
}
