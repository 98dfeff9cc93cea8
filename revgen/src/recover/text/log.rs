//! A log's bytes, and the part of them that the user asked for.

use core::ops::RangeInclusive;
use std::format;
use std::string::{String, ToString};
use std::sync::OnceLock;
use std::vec::Vec;

use super::scanner::shortened;
use super::table::{Filter, Table};
use crate::recover::{MAX_BYTES, RecoverError};
use crate::text::{self, Number, decode, is_blank, is_quote};

/// Which of a log's numbers are the draws, where the generator cannot decide. By default it does.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Selection {
    /// A column's place from 1, its name in a header, or the label before each number.
    pub column: Option<String>,
    /// The lines that count, from 1. The first of them with a number is then no title.
    pub lines: Option<RangeInclusive<usize>>,
}

/// A log, limited to the lines and the column that the user asked for.
#[derive(Clone, Debug)]
pub struct Log {
    pub(super) plain: Table,
    pub(super) filter: Filter,
    /// Whether the user has said where the draws start.
    pub(super) has_start: bool,
    reparsed: OnceLock<Vec<Reparsed>>,
}

/// The text as it is if its commas or the like are parts of numbers.
#[derive(Clone, Debug)]
pub struct Reparsed {
    pub table: Table,
    pub line: usize,
    /// Of the first number that differs.
    pub remark: String,
}

impl Log {
    pub fn new(bytes: &[u8], selection: &Selection) -> Result<Self, RecoverError> {
        if bytes.len() > MAX_BYTES {
            return Err(RecoverError::TooLarge);
        }
        let text = without_colours(&decode(bytes));
        let has_start = selection.lines.is_some();
        let lines = selection.lines.clone().unwrap_or(1..=usize::MAX);
        let mut filter = Filter { lines, column: None, label: None };
        if let Some(column) = &selection.column {
            find_column(&text, column.trim(), &mut filter)?;
        }
        let plain = Table::new(text, filter.clone());
        if plain.fields.iter().all(|field| field.sample.is_empty() && field.malformed == 0) {
            return Err(match &selection.column {
                Some(column) => RecoverError::NoColumn { name: shortened(column) },
                None => RecoverError::NoNumbers,
            });
        }
        Ok(Self { plain, filter, has_start, reparsed: OnceLock::new() })
    }

    /// The first line that could be read in another way.
    pub fn ambiguous_line(&self) -> Option<usize> {
        self.plain.ambiguous_line
    }

    pub fn reparsed(&self) -> &[Reparsed] {
        self.reparsed.get_or_init(|| {
            let is_decimal = |parts: &[&str]| parts.len() == 2;
            let is_grouped = |parts: &[&str]| {
                parts[0].len() <= 3
                    && !parts[0].starts_with('0')
                    && parts[1..].iter().all(|x| x.len() == 3)
            };
            let grouped = ",.'’_\u{A0}\u{202F}".chars().filter_map(|mark| {
                self.reparse(mark, &is_grouped, "", "separators between its thousands")
            });
            let decimal = self.reparse(',', &is_decimal, ".", "a decimal comma");
            grouped.take(1).chain(decimal).collect()
        })
    }

    /// Joins the runs of digits that have `mark` between them, if they pass `test`.
    fn reparse(
        &self,
        mark: char,
        test: &dyn Fn(&[&str]) -> bool,
        joint: &str,
        what: &str,
    ) -> Option<Reparsed> {
        let text = Some(&self.plain.text).filter(|text| text.contains(mark))?;
        let is_part = |c: char| c.is_ascii_digit() || c == mark || c == '.';
        let mut reparsed = String::new();
        let mut first = None;
        for piece in text.split_inclusive(|c| !is_part(c)) {
            let run = piece.trim_end_matches(|c| !is_part(c)).trim_matches(mark);
            let parts = Vec::from_iter(run.split(mark).take(16));
            let is_digits = |part: &&str| !part.is_empty() && !part.contains('.');
            if (2..16).contains(&parts.len()) && parts.iter().all(is_digits) && test(&parts) {
                first = first.or(Some((reparsed.len(), run)));
                reparsed += &piece.replacen(run, &parts.join(joint), 1);
            } else {
                reparsed += piece;
            }
        }
        let (place, run) = first?;
        let line = text::lines(&text[..place]).count();
        let remark = format!("`{}` seems to have {what}", shortened(run));
        Some(Reparsed { table: Table::new(reparsed, self.filter.clone()), line, remark })
    }
}

/// Without a terminal's codes, such as `ESC[1;32m`.
fn without_colours(text: &str) -> String {
    let mut pieces = text.split("\x1B[");
    let first = pieces.next().into_iter();
    let rest =
        pieces.map(|piece| piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';'));
    first.chain(rest.map(|piece| piece.strip_prefix(['m', 'K']).unwrap_or(piece))).collect()
}

fn cells(line: &str) -> impl Iterator<Item = &str> {
    let delimiter = [';', ',', '\t'].into_iter().find(|&mark| line.contains(mark));
    let cells = line.split(move |c| delimiter.map_or(is_blank(c) || c == '|', |mark| c == mark));
    let cells = cells.filter(move |cell| delimiter.is_some() || !cell.is_empty());
    cells.map(|cell| cell.trim_matches(|c| is_blank(c) || is_quote(c) || c == '#'))
}

/// A name is that of a header if it is a whole cell, on a line that has no other numbers than names.
fn find_column(text: &str, name: &str, filter: &mut Filter) -> Result<(), RecoverError> {
    if let Ok(place @ 1..) = name.parse() {
        filter.column = Some(place);
        return Ok(());
    }
    let is_number = |cell: &str| Number::parse(cell).is_some();
    let is_header = |line: &str| {
        !line.contains(['=', ':', '{'])
            && cells(line).all(|cell| !is_number(cell) || is_number(name) && cell.len() == 1)
    };
    let end = if text.contains('\n') { '\n' } else { '\r' };
    let mut lines =
        (1..).zip(text.split(end).map(|line| line.trim_start_matches(['#', '\u{FEFF}'])));
    let header = lines.find_map(|(number, line)| {
        let place = cells(line).position(|cell| cell.eq_ignore_ascii_case(name))?;
        is_header(line).then(|| (number, place, cells(line).count()))
    });
    if let Some((number, place, count)) = header {
        // R and pandas print no name over the rows' own.
        let row = lines.find(|(_, line)| cells(line).any(is_number));
        let unnamed = row.is_some_and(|(_, line)| {
            cells(line).count() == count + 1
                && cells(line).last().is_some_and(|cell| !cell.is_empty())
        });
        filter.column = Some(place + 1 + usize::from(unnamed));
        filter.lines = *filter.lines.start().max(&(number + 1))..=*filter.lines.end();
    } else {
        let mut words = name.split(|c: char| is_blank(c) || ":=".contains(c));
        let label = words.rfind(|word| !word.is_empty());
        let label = label.ok_or_else(|| RecoverError::NoColumn { name: shortened(name) })?;
        filter.label = Some(label.to_string());
    }
    Ok(())
}
