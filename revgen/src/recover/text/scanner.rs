//! The numbers in a text, each with the label and the place that it has on its line.

use core::ops::ControlFlow;
use std::string::String;

use crate::arithmetic::mix;
use crate::text::{
    Lexeme, Number, TokenKind, classify, is_blank, is_quote, is_row_index, is_separator, lexemes,
    lines,
};

/// A number or what stands in its place, and where it is.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub line: usize,
    pub label: Label<'a>,
    /// How many tokens come between it and its label, its line's start or its bracket.
    pub ordinal: usize,
    /// Its cell from 1, or its field if the line has only spaces between them.
    pub column: usize,
}

/// The word before a number, or the first word on its line.
#[derive(Clone, Copy, Default)]
pub struct Label<'a> {
    pub word: &'a str,
    /// The same for words that differ only in their digits, and 0 for none.
    pub key: u64,
    /// Whether `=`, `:` or a bracket follows the word.
    pub is_assigned: bool,
}

fn pieces(line: &str) -> impl Iterator<Item = (&str, &str, &str)> {
    lexemes(line, is_separator).map(|Lexeme { gap, text, rest }| (gap, text, rest))
}

fn is_word(piece: &str) -> bool {
    piece.contains(char::is_alphanumeric) && classify(piece).is_none()
}

fn key_of(word: &str) -> u64 {
    word.bytes()
        .filter(|byte| !byte.is_ascii_digit())
        .fold(1, |key, byte| mix(key ^ u64::from(byte)))
}

/// Calls `visit` with each token, until it breaks.
pub fn scan<'a, B>(
    text: &'a str,
    visit: &mut dyn FnMut(Token<'a>) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let mut lines = lines(text).filter(|(_, line)| line.contains(|c| !is_blank(c))).peekable();
    let mut scanner = Scanner { label: Label::default(), depth: 0, visit };
    let mut widths = [0; 2];
    while let Some((number, line)) = lines.next() {
        let bare = line.trim_matches(is_blank);
        // Stars over or under a title are no number.
        if bare.bytes().all(|byte| byte == b'*') {
            let is_title = |next: &str| pieces(next).next().is_some_and(|piece| is_word(piece.1));
            let before_title = lines.peek().is_some_and(|(_, next)| is_title(next));
            if before_title || bare.len() > 25 || widths.contains(&bare.len()) {
                widths = [bare.len(); 2];
                continue;
            }
        }
        widths[0] = if bare.starts_with(char::is_alphabetic) { bare.len() } else { 0 };
        match Number::parse(bare).filter(|_| scanner.depth == 0 && !line.contains('\t')) {
            // Most lines are just that.
            Some(alone) => {
                let kind = TokenKind::Number(alone);
                let label = Label::default();
                (scanner.visit)(Token {
                    kind,
                    text: bare,
                    line: number,
                    label,
                    ordinal: 0,
                    column: 1,
                })?;
            }
            None => scanner.line(number, line)?,
        }
    }
    ControlFlow::Continue(())
}

/// The state that a scan carries from line to line.
struct Scanner<'a, 'b, B> {
    /// It lasts to the end of its line, or of its brackets.
    label: Label<'a>,
    depth: usize,
    visit: &'b mut dyn FnMut(Token<'a>) -> ControlFlow<B>,
}

impl<'a, B> Scanner<'a, '_, B> {
    fn line(&mut self, number: usize, line: &'a str) -> ControlFlow<B> {
        let has_letters = line.bytes().any(|byte| byte > b'@' && !b"eEdD[]".contains(&byte));
        let mut words = pieces(if has_letters { line } else { "" }).filter(|x| is_word(x.1));
        let first_word = words.next().map(|(_, word, _)| word);
        let has_numbers = first_word.is_none() && line.contains(|c| !is_separator(c))
            || pieces(line)
                .any(|(_, piece, _)| matches!(classify(piece), Some(TokenKind::Number(_))));
        let delimiter =
            [';', ',', '\t'].into_iter().find(|&mark| line.bytes().any(|byte| byte == mark as u8));
        let is_alone = |gap: &str, rest: &str, is_first: bool| {
            let rest = rest.trim_start_matches(|c| c == ' ' || c == '\r' || is_quote(c));
            delimiter.is_some_and(|mark| {
                (is_first || gap.contains(mark)) && (rest.is_empty() || rest.starts_with(mark))
            })
        };
        // A word with a cell to itself is a row's name, which can differ from row to row.
        let key = |word| match pieces(if delimiter.is_some() { line } else { "" })
            .enumerate()
            .take(64)
            .find(|(_, x)| x.1 == word)
        {
            Some((place, (gap, _, rest))) if is_alone(gap, rest, place == 0) => 2,
            _ => key_of(word),
        };
        if self.depth == 0 {
            // Numbers that come before any word go by the one that follows.
            let key = first_word.map_or(0, |word| !key(word));
            self.label = Label { key, ..Label::default() };
        }

        let column = usize::from(delimiter.is_some());
        let label = self.label;
        let mut token =
            Token { kind: TokenKind::Blank, text: "", line: number, label, ordinal: 0, column };
        let mut tail = line;
        let mut is_first = true;
        for (gap, piece, rest) in pieces(line) {
            self.cross(gap, delimiter, has_numbers, is_first, &mut token)?;
            if delimiter.is_none() && (is_first || gap.contains(is_blank)) {
                token.column += 1;
            }
            let next = rest.trim_start_matches(|c| is_blank(c) || is_quote(c) || "])".contains(c));
            let is_key = next.starts_with([':', '=']);
            let is_place = is_first && is_row_index(Lexeme { gap, text: piece, rest });
            let kind = if piece == "-" && next.is_empty() {
                Some(TokenKind::Blank)
            } else {
                classify(piece)
            };
            match kind {
                Some(_) if is_key || is_place => token.ordinal = 0,
                Some(kind) if has_numbers || gap.contains([':', '=']) => {
                    self.give(kind, piece, &mut token)?;
                }
                None if piece.contains(char::is_alphanumeric) => {
                    let is_assigned = is_key || next.starts_with(['[', '(']);
                    let key = if is_alone(gap, rest, is_first) { 2 } else { key_of(piece) };
                    (self.label, token.ordinal) = (Label { word: piece, key, is_assigned }, 0);
                }
                _ => {}
            }
            (tail, is_first) = (rest, false);
        }
        self.cross(tail, delimiter, has_numbers, is_first, &mut token)?;
        if is_first && tail.trim_matches(is_blank) == "\"\"" {
            self.give(TokenKind::Blank, "", &mut token)?;
        } else if has_numbers
            && self.depth == 0
            && delimiter.is_some_and(|mark| tail.contains(mark))
        {
            self.give(TokenKind::Trailing, "", &mut token)?;
        }
        ControlFlow::Continue(())
    }

    /// Counts the brackets and cells in a run of separators.
    fn cross(
        &mut self,
        gap: &str,
        delimiter: Option<char>,
        has_numbers: bool,
        is_first: bool,
        token: &mut Token<'a>,
    ) -> ControlFlow<B> {
        let mut is_empty = is_first && self.depth == 0;
        for character in gap.chars() {
            match character {
                '[' | '(' | '{' => (self.depth, token.ordinal) = (self.depth + 1, 0),
                ']' | ')' | '}' => self.depth = self.depth.saturating_sub(1),
                _ if Some(character) == delimiter => {
                    // Tabs also indent and align.
                    if is_empty && has_numbers && character != '\t' {
                        self.give(TokenKind::Blank, "", token)?;
                    }
                    (is_empty, token.column) = (true, token.column + 1);
                }
                _ => {}
            }
        }
        ControlFlow::Continue(())
    }

    fn give(&mut self, kind: TokenKind, text: &'a str, token: &mut Token<'a>) -> ControlFlow<B> {
        (self.visit)(Token { kind, text, label: self.label, ..*token })?;
        token.ordinal += 1;
        ControlFlow::Continue(())
    }
}

pub fn shortened(word: &str) -> String {
    let mut shown: String = word.chars().take(48).flat_map(char::escape_debug).collect();
    shown.extend(word.chars().nth(48).map(|_| '…'));
    shown
}
