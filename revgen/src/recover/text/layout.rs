//! Reads a log's draws under one assumption about where they are.

use core::cell::OnceCell;
use core::ops::ControlFlow;
use std::format;
use std::vec::Vec;

use super::FieldSet;
use super::scanner::{Token, shortened};
use super::table::Table;
use crate::recover::RecoverError;
use crate::text::{Number, TokenKind};

/// This many numbers guide a search. The others only check what it finds.
const HEAD: usize = 512;

/// One way to read a log: the fields that hold the draws, and what is made of its first and last lines.
#[derive(Clone)]
pub struct Layout<'a> {
    pub table: &'a Table,
    pub fields: FieldSet,
    /// All the fields whose numbers could be draws.
    pub plausible: FieldSet,
    /// The earliest of `fields`, if they come before the body and could be a title's.
    pub doubtful_start: FieldSet,
    /// A first line that could be a header, and whether it is taken for one.
    pub header: Option<(usize, bool)>,
    /// The zeros that end a number are taken as padding.
    pub is_padded: bool,
    /// The last number is taken as cut short.
    pub is_cut: bool,
    head: OnceCell<Result<Head, RecoverError>>,
}

/// A number in the log that is taken to be a draw.
#[derive(Clone, Copy)]
pub struct LoggedDraw {
    /// How many draws come before it.
    pub index: u64,
    pub line: usize,
    pub number: Number,
}

/// What a layout finds in the place of a draw.
pub enum Entry<'a> {
    Number(LoggedDraw),
    /// With its index and its line. The same goes for an empty cell.
    Blank(u64, usize),
    /// What is left of the last number.
    Cut(u64, &'a str),
}

/// A layout's first numbers, which guide the search.
#[derive(Clone)]
pub struct Head {
    pub numbers: Vec<LoggedDraw>,
    /// The index and the line of the first blank.
    pub blank: Option<(u64, usize)>,
    /// Whether there is nothing more to check.
    pub is_all: bool,
}

impl<'a> Layout<'a> {
    pub(super) fn new(table: &'a Table, fields: FieldSet, plausible: FieldSet) -> Self {
        let (doubtful_start, head) = Default::default();
        Self {
            table,
            fields,
            plausible,
            doubtful_start,
            header: None,
            is_padded: false,
            is_cut: false,
            head,
        }
    }

    /// A copy with one change.
    pub(super) fn with(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut copy = self.clone();
        change(&mut copy);
        copy
    }

    /// Visits all its draws but those written as `?`, until `visit` returns false. Returns whether it got through.
    pub fn each(
        &self,
        visit: &mut dyn FnMut(Entry) -> Result<bool, RecoverError>,
    ) -> Result<bool, RecoverError> {
        let table = self.table;
        let mut index = 0;
        let outcome = table.scan(&mut |token| {
            // A line's last separator leaves a cell empty only in a table.
            let ends_a_list = token.kind == TokenKind::Trailing
                && token.ordinal > 0
                && table.has(self.fields, &Token { ordinal: token.ordinal - 1, ..token });
            if ends_a_list || self.header == Some((token.line, true)) || !table.has(self.fields, &token) {
                return ControlFlow::Continue(());
            }
            let line = token.line;
            let goes_on = match token.kind {
                _ if self.is_cut && table.is_at_end(&token) => visit(Entry::Cut(index, token.text)),
                TokenKind::Number(number) => visit(Entry::Number(LoggedDraw { index, line, number: self.as_meant(number, line) })),
                TokenKind::Unseen => Ok(true),
                TokenKind::Blank | TokenKind::Trailing => visit(Entry::Blank(index, line)),
                TokenKind::Malformed => {
                    let cause = format!(
                        "`{}` is no number; put `#` before a comment, and `?` for a draw that was not seen",
                        shortened(token.text)
                    );
                    Err(RecoverError::BadText { line, cause })
                }
            };
            index += 1;
            if goes_on == Ok(true) { ControlFlow::Continue(()) } else { ControlFlow::Break(goes_on) }
        });
        outcome.break_value().unwrap_or(Ok(true))
    }

    /// The most decimals that its first numbers have.
    pub fn places(&self) -> i32 {
        let numbers = self.table.members(self.fields).flat_map(|field| &field.sample);
        numbers.map(|number| number.places).max().unwrap_or(0)
    }

    fn as_meant(&self, number: Number, line: usize) -> Number {
        match self.header {
            // Any float could be cut to `0`. As a draw, it has the decimals of the others.
            Some((top, _)) if top == line && number.digits == 0 => {
                Number { places: self.places(), ..number }
            }
            _ if self.is_padded => number.unpadded(),
            _ => number,
        }
    }

    pub fn head(&self) -> Result<&Head, RecoverError> {
        let head = self.head.get_or_init(|| {
            let mut numbers = Vec::new();
            let mut blank = None;
            let is_all = self.each(&mut |entry| {
                match entry {
                    Entry::Number(seen) => numbers.push(seen),
                    Entry::Blank(index, line) => blank = blank.or(Some((index, line))),
                    Entry::Cut(..) => return Ok(false),
                }
                Ok(numbers.len() < HEAD)
            })?;
            if numbers.is_empty() {
                Err(RecoverError::NoNumbers)
            } else {
                Ok(Head { numbers, blank, is_all })
            }
        });
        head.as_ref().map_err(Clone::clone)
    }

    /// About how many numbers it has.
    pub fn count(&self) -> Result<f64, RecoverError> {
        let seen = &self.head()?.numbers;
        let all: u64 = self.table.count(self.fields);
        let share = seen.len() as f64 / (seen[seen.len() - 1].index - seen[0].index + 1) as f64;
        Ok(if seen.len() < HEAD {
            seen.len() as f64
        } else {
            (all - seen[0].index.min(all)) as f64 * share
        })
    }
}
