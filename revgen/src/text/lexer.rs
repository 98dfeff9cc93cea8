//! Splits a text into lines and lexemes, and says which of those are numbers.

use std::borrow::Cow;
use std::string::String;
use std::vec::Vec;

use super::Number;

/// What stands in the place of a number.
#[derive(Clone, Copy, PartialEq)]
pub enum TokenKind {
    /// A number, perhaps with the suffix of a C float or an R integer.
    Number(Number),
    /// `?`, for a draw that was not seen.
    Unseen,
    /// An empty cell, or the stars of a number that did not fit its field.
    Blank,
    /// The empty cell after a line's last separator, which may only end the line.
    Trailing,
    /// A mistyped number, or a word such as `NaN`.
    Malformed,
}

/// A run of characters between separators.
#[derive(Clone, Copy)]
pub struct Lexeme<'a> {
    /// The separators before it.
    pub gap: &'a str,
    /// The characters themselves.
    pub text: &'a str,
    /// All that follows on the line.
    pub rest: &'a str,
}

/// Text from a file's bytes, in UTF-8 or UTF-16.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&Vec::from_iter(
            bytes.as_chunks().0.iter().map(|&pair| unit(pair)),
        ))
    };
    match bytes {
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes).into(),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => utf16(u16::from_be_bytes).into(),
        // Only a label or a comment can be in a legacy code page.
        _ => String::from_utf8_lossy(bytes),
    }
}

/// White space, the byte-order mark, and DOS's end of file.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}' | '\x1A')
}

pub fn is_quote(character: char) -> bool {
    matches!(character, '"' | '\'' | '`' | '“' | '”' | '‘' | '’')
}

/// What can stand between two numbers in any file.
#[inline]
pub fn is_separator(character: char) -> bool {
    match character {
        '0'..='9' | '.' | 'a'..='z' | 'A'..='Z' => false,
        ',' | ';' | '[' | ']' | '(' | ')' | '{' | '}' | '=' | ':' | '|' => true,
        _ => is_blank(character) || is_quote(character),
    }
}

/// Each line with its number, and without its comment.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let end = if text.contains('\n') { '\n' } else { '\r' };
    (1..).zip(text.split(end).map(|line| match line.bytes().any(|byte| byte == b'#') {
        true => without_comment(line),
        false => line,
    }))
}

fn without_comment(mut line: &str) -> &str {
    // knitr puts `##` or `#>` before what R prints.
    let output = line.trim_start_matches(|c| is_blank(c) || c == '#' || c == '>');
    if lexemes(output, is_separator)
        .next()
        .is_some_and(|first| first.gap == "[" && is_row_index(first))
    {
        line = output;
    }
    let is_comment = |&(place, _): &(usize, &str)| {
        let after = &line[place + 1..];
        let rest = after.trim_start_matches(|c: char| c.is_ascii_digit());
        let word = line[place..].split(is_separator).next().unwrap_or("");
        // As in `#2: 0.4` and `Draw #2 is 0.4`.
        let is_count = rest.len() < after.len()
            && (rest.starts_with(':') || line[..place].trim_end().ends_with(char::is_alphabetic));
        !is_count && !is_missing(word)
    };
    line.match_indices('#').find(is_comment).map_or(line, |(place, _)| &line[..place])
}

/// The runs of characters in a line that `is_separator` does not take.
#[inline]
pub fn lexemes(
    mut rest: &str,
    is_separator: impl Fn(char) -> bool + Copy,
) -> impl Iterator<Item = Lexeme<'_>> {
    core::iter::from_fn(move || {
        let (gap, from) = rest.split_at(rest.find(|c| !is_separator(c))?);
        let mut end = from.find(is_separator).unwrap_or(from.len());
        // A time of day is one lexeme.
        if let [b':', b'0'..=b'5', b'0'..=b'9', b':', b'0'..=b'5', ..] = from.as_bytes()[end..] {
            end = from[end + 4..].find(is_separator).map_or(from.len(), |more| end + 4 + more);
        }
        rest = &from[end..];
        Some(Lexeme { gap, text: &from[..end], rest })
    })
}

/// Whether a line's first lexeme is the index that R prints there, as in `[7] 1 2 3`.
pub fn is_row_index(first: Lexeme) -> bool {
    let next = first.rest.trim_start_matches(|c| is_blank(c) || is_quote(c) || "])".contains(c));
    first.gap.ends_with('[')
        && first.rest.strip_prefix(']').is_some_and(|rest| rest.starts_with(is_blank))
        && !next.is_empty()
        && !next.starts_with([',', '['])
        && first.text.bytes().all(|byte| byte.is_ascii_digit())
}

/// What programs and spreadsheets write in place of a number.
fn is_missing(word: &str) -> bool {
    const MARKS: [&str; 16] = [
        "nan", "inf", "infinity", "na", "n/a", "none", "null", "#n/a", "#div/0!", "#name?",
        "#null!", "#num!", "#ref!", "#value!", "...", "…",
    ];
    let word = word.trim_start_matches(['-', '+']);
    MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(word))
}

/// `None` for a word. A mistyped number must not pass for one, since every later number would then be misplaced.
pub fn classify(text: &str) -> Option<TokenKind> {
    let unsuffixed = || Number::parse(text.strip_suffix(['f', 'L', '.'])?);
    if let Some(number) = Number::parse(text).or_else(unsuffixed) {
        return Some(TokenKind::Number(number));
    }
    if text.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return is_missing(text).then_some(TokenKind::Malformed);
    }
    let digits = text.chars().filter(|c| c.is_numeric()).count();
    let others = text.chars().filter(|c| !c.is_numeric() && *c != '.').count();
    let parts = || text.split(['-', '/', '.']).skip(1);
    let is_date = text.contains(':') || parts().count() == 2 && parts().any(|part| part.len() == 2);
    match text {
        "?" => Some(TokenKind::Unseen),
        _ if text.bytes().all(|byte| byte == b'*') => Some(TokenKind::Blank),
        _ => (is_missing(text) || digits > others && !is_date).then_some(TokenKind::Malformed),
    }
}
