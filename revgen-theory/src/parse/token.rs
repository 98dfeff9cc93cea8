//! Tokens in a flat list, so that a place is a range and deep brackets need no recursion.

use std::fmt;

use crate::{Diagnostic, TokenRange};

/// The kinds of delimiter round a group of tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Round,
    Square,
    Curly,
    /// What `macro_rules!` puts round a fragment.
    Invisible,
}

/// In any list of these the brackets balance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token {
    Name(String),
    Literal(String),
    Punct(char),
    Open(Bracket),
    Close(Bracket),
}

impl Token {
    pub fn is(&self, character: char) -> bool {
        *self == Self::Punct(character)
    }

    pub fn depth_change(&self) -> i32 {
        i32::from(matches!(self, Self::Open(_))) - i32::from(matches!(self, Self::Close(_)))
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(text) | Self::Literal(text) => f.write_str(text),
            Self::Punct(character) => character.fmt(f),
            Self::Open(bracket) => f.write_str(["(", "[", "{", "…"][*bracket as usize]),
            Self::Close(bracket) => f.write_str([")", "]", "}", "…"][*bracket as usize]),
        }
    }
}

/// A run of tokens that knows its place.
#[derive(Clone, Copy)]
pub struct TokenSlice<'a> {
    pub tokens: &'a [Token],
    start: usize,
}

impl<'a> TokenSlice<'a> {
    pub fn new(tokens: &'a [Token]) -> Self {
        Self { tokens, start: 0 }
    }

    pub fn place(self) -> TokenRange {
        self.start..self.start + self.tokens.len()
    }

    pub fn diagnostic(self, cause: impl fmt::Display, help: impl fmt::Display) -> Diagnostic {
        Diagnostic::new(&self.place(), cause, help)
    }

    pub fn part(self, from: usize, to: usize) -> Self {
        Self { tokens: &self.tokens[from..to], start: self.start + from }
    }

    pub fn after(self, count: usize) -> Self {
        self.part(count, self.tokens.len())
    }

    /// The first token, and if that is a bracket, all up to its partner.
    pub fn first(self) -> Self {
        let mut depth = 0;
        let last = self.tokens.iter().position(|token| {
            depth += token.depth_change();
            depth == 0
        });
        self.part(0, last.map_or(0, |last| last + 1))
    }

    /// What is between the brackets, if all of this is in one pair of them.
    pub fn inside(self, bracket: Bracket) -> Option<Self> {
        let length = self.tokens.len();
        (self.tokens.first() == Some(&Token::Open(bracket)) && self.first().tokens.len() == length)
            .then(|| self.part(1, length - 1))
    }

    /// Without invisible brackets.
    pub fn bare(mut self) -> Self {
        while let Some(inside) = self.inside(Bracket::Invisible) {
            self = inside;
        }
        self
    }

    /// Splits at the separators that are in no brackets, and drops what follows a trailing one. In
    /// `output`'s type, angle brackets count too.
    pub fn split(self, separator: char) -> Vec<Self> {
        let mut items = Vec::new();
        let mut from = 0;
        let mut depth = 0;
        let mut angles = 0;
        for (index, token) in self.tokens.iter().enumerate() {
            depth += token.depth_change();
            let is_type = matches!(&self.tokens[from], Token::Name(name) if name == "output");
            if depth == 0 && is_type && separator == ',' {
                angles += i32::from(token.is('<')) - i32::from(token.is('>'));
            }
            if token.is(separator) && depth == 0 && angles <= 0 {
                items.push(self.part(from, index));
                from = index + 1;
            }
        }
        items.extend((from < self.tokens.len() || items.is_empty()).then(|| self.after(from)));
        items
    }
}
