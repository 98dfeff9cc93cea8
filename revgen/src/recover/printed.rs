//! Numbers as people save them.

use std::borrow::Cow;
use std::format;
use std::string::String;
use std::vec::Vec;

use super::number::Number;
use super::{MAX_BYTES, Reading, RecoverError};

/// The numbers that a program printed, in order.
///
/// - They are split by spaces, commas, semicolons, tabs or lines, with or without quotes, or the
///   brackets of a list that Python, NumPy, Java or R printed.
/// - `?` stands for a draw that was not seen.
/// - Blank lines, `#` comments, and lines of words before the first number are passed over.
/// - A float can have any number of digits, rounded or cut, and Fortran's exponent `D`.
///
/// Decimal commas, separators of thousands, empty cells and tables of several columns could be read in
/// two ways, and are refused.
#[derive(Clone, Debug)]
pub struct Printed {
    pub(super) reading: Reading,
    /// `None` for a draw that was not seen.
    pub(super) numbers: Vec<Option<Number>>,
    /// The line of each.
    pub(super) lines: Vec<u32>,
}

impl Printed {
    /// Reads a string, or a file's bytes in UTF-8 or UTF-16.
    ///
    /// # Errors
    /// If the text is too large, has no numbers, or has anything that is no number of this reading.
    pub fn parse(text: impl AsRef<[u8]>, reading: Reading) -> Result<Self, RecoverError> {
        if text.as_ref().len() > MAX_BYTES {
            return Err(RecoverError::TooLarge);
        }
        let text = decode(text.as_ref());
        let printed = Self { reading, numbers: Vec::new(), lines: Vec::new() };
        let mut parser = Parser { printed, depth: 0, columns: None };
        for (index, line) in text.split(if text.contains('\n') { '\n' } else { '\r' }).enumerate() {
            let content = match line.split_once('#') {
                Some((content, _)) if !is_missing(line.trim_matches(is_separator)) => content,
                _ => line,
            };
            let content = content.trim_matches(is_blank);
            if !content.is_empty() {
                parser
                    .line(content, index + 1)
                    .map_err(|cause| RecoverError::BadText { line: index + 1, cause })?;
            }
        }
        if parser.printed.numbers.iter().any(Option::is_some) {
            Ok(parser.printed)
        } else {
            Err(RecoverError::NoNumbers)
        }
    }

    /// The line of the first number, counted from 1. Those before it were passed over.
    #[must_use]
    pub fn first_line(&self) -> usize {
        self.lines[0] as usize
    }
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
        // Only a header or a comment can be in a legacy code page.
        _ => String::from_utf8_lossy(bytes),
    }
}

/// With the byte-order mark, and DOS's end of file.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}' | '\x1A')
}

fn is_separator(character: char) -> bool {
    is_blank(character)
        || matches!(character, ',' | ';' | '"' | '\'' | '[' | ']' | '(' | ')' | '{' | '}')
}

/// Without the names in `array([…], dtype=int32)` and `np.float64(…)`.
fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split_inclusive(is_separator).filter_map(|piece| {
        let word = piece.trim_end_matches(is_separator);
        let is_name = word.starts_with(char::is_alphabetic)
            && (piece.ends_with('(') || word.starts_with("dtype="));
        (!word.is_empty() && !is_name).then_some(word)
    })
}

struct Parser {
    printed: Printed,
    /// The brackets that are open.
    depth: i32,
    /// How many numbers the last line had, if it could be a table's row.
    columns: Option<usize>,
}

impl Parser {
    fn line(&mut self, mut line: &str, number: usize) -> Result<(), String> {
        let before = self.printed.numbers.len();
        if before == 0 && is_header(line) {
            return Ok(());
        }
        // R starts each line with the place of its first number.
        let after_place = line.strip_prefix('[').and_then(|rest| rest.split_once("] "));
        let after_place = after_place.filter(|(place, _)| place.parse() == Ok(before + 1));
        line = after_place.map_or(line, |(_, rest)| rest);

        if line.contains([',', ';']) {
            self.check_commas(line)?;
        }
        // A table is the likelier cause of a bad number, so that is reported first.
        let (mut count, mut fault) = (0, Ok(()));
        for word in words(line) {
            match (word != "?").then(|| self.number(word)).transpose() {
                Ok(read) => self.printed.numbers.push(read),
                Err(cause) => fault = fault.and(Err(cause)),
            }
            self.printed.lines.push(number as u32);
            count += 1;
        }

        let change = |byte| {
            i32::from(matches!(byte, b'[' | b'(' | b'{'))
                - i32::from(matches!(byte, b']' | b')' | b'}'))
        };
        self.depth += line.bytes().map(change).sum::<i32>();
        // One list that is wrapped stays inside its brackets. A table's rows have their own, or none.
        let is_wrapped = self.depth > 0 && !line.contains([']', '}']);
        let is_row = count > 1 && after_place.is_none() && !is_wrapped;
        if is_row && self.columns == Some(count) {
            return Err(format!(
                "this line and the one before have {count} numbers each, as a table of several columns \
                 would. Keep one column, or put the numbers in one pair of brackets if they are one list"
            ));
        }
        if count > 0 {
            self.columns = is_row.then_some(count);
        }
        fault
    }

    fn check_commas(&self, line: &str) -> Result<(), String> {
        let cells = line.trim_matches(is_separator).split([',', ';']);
        if cells.clone().count() > 1
            && cells.into_iter().any(|cell| cell.trim_matches(is_separator).is_empty())
        {
            return Err("there is an empty cell; write `?` for a draw that was not seen".into());
        }
        let is_digits =
            |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let groups = line.split(|c| c != ',' && is_separator(c)).filter(|group| !group.is_empty());
        let is_alone = groups.clone().nth(1).is_none() && !line.contains('"');
        for group in groups.map(|group| group.trim_end_matches(',')) {
            let Some((head, tail)) = group.trim_start_matches(['-', '+']).split_once(',') else {
                continue;
            };
            let next = tail.split([',', 'e', 'E', 'd', 'D']).next().unwrap_or("");
            if self.printed.reading.is_float() {
                if is_digits(head) && is_digits(next) {
                    return Err(format!(
                        "`{head},{next}` seems to have a decimal comma; write a point"
                    ));
                }
            } else if !is_alone
                && head.len() <= 3
                && tail.split(',').all(|part| part.len() == 3 && is_digits(part))
            {
                return Err(format!(
                    "`{}` seems to have commas between its thousands; remove them",
                    shortened(group)
                ));
            }
        }
        Ok(())
    }

    fn number(&self, word: &str) -> Result<Number, String> {
        let (reading, shown) = (self.printed.reading, || shortened(word));
        let number = Number::parse(word).ok_or_else(|| {
            format!(
                "`{}` is no number; put `#` before a comment, and `?` for a draw that was not seen",
                shown()
            )
        })?;
        if reading.is_float() {
            let cause =
                || format!("`{}` is not from 0 to 1, as the reading `{reading}` needs", shown());
            return number.is_from_0_to_1().then_some(number).ok_or_else(cause);
        }
        number.whole().ok_or_else(|| match number.is_from_0_to_1() {
            true => format!("`{}` is no whole number, as the reading `{reading}` needs; try `float`", shown()),
            false => format!("`{}` is no whole number, or may have lost digits; the reading `{reading}` needs them all", shown()),
        })
    }
}

/// What programs and spreadsheets write in place of a number. It is neither a header nor a comment.
fn is_missing(word: &str) -> bool {
    let marks = "nan inf infinity na n/a none null #n/a #div/0! #name? #null! #num! #ref! #value!";
    marks.split(' ').any(|mark| mark.eq_ignore_ascii_case(word.trim_start_matches(['-', '+'])))
}

/// A line of data with a slip in it must not pass for one, since the state would then come out late.
fn is_header(line: &str) -> bool {
    let count = |word: &str, test: fn(&char) -> bool| word.chars().filter(test).count();
    let is_word = |word: &&str| {
        *word != "?"
            && !is_missing(word)
            && count(word, |c| c.is_numeric()) <= count(word, |c| !c.is_numeric() && *c != '.')
            && Number::parse(word).is_none()
    };
    let (all, prose) = (words(line).count(), words(line).filter(is_word).count());
    2 * prose > all && words(line).next().is_some_and(|first| is_word(&first))
}

fn shortened(word: &str) -> String {
    let mut shown: String = word.chars().take(48).flat_map(char::escape_debug).collect();
    shown.extend(word.chars().nth(48).map(|_| '…'));
    shown
}
