//! Sorts a log's numbers into fields, by their label and their position on the line.

use core::ops::{ControlFlow, RangeInclusive};
use std::string::String;
use std::vec::Vec;

use super::FieldSet;
use super::scanner::{self, Token, shortened};
use crate::text::{Number, TokenKind};

/// Later positions on a line share one field, and so do the labels past the limit.
pub const MAX_ORDINAL: usize = 15;
const MAX_FIELDS: usize = 60;
const SAMPLE: usize = 9;

/// Labels of numbers that are no draws.
const SETTINGS: &str = "seed iseed randseed state run version count size length dtype stop";

/// Which tokens the user asked for.
#[derive(Clone, Debug)]
pub struct Filter {
    pub lines: RangeInclusive<usize>,
    pub column: Option<usize>,
    pub label: Option<String>,
}

/// All the tokens that have one label, and one position after it.
#[derive(Clone, Debug, Default)]
pub struct Field {
    pub key: u64,
    pub ordinal: usize,
    /// That of its first token.
    pub column: usize,
    pub is_assigned: bool,
    pub is_setting: bool,
    /// The places of its first and last token among all.
    pub extent: [u64; 2],
    pub count: u64,
    /// The characters of all its numbers.
    pub weight: u64,
    /// Its first token that is not blank.
    pub text: String,
    pub line: usize,
    pub sample: Vec<Number>,
    pub malformed: usize,
    pub has_unseen: bool,
}

/// A log's text, with a summary of each of its fields.
#[derive(Clone, Debug)]
pub struct Table {
    pub text: String,
    filter: Filter,
    pub fields: Vec<Field>,
    /// The first line that has no label, and its numbers if they are few and whole.
    pub top: (usize, Vec<i128>),
    /// The first line that is neither one number nor part of a plain list.
    pub ambiguous_line: Option<usize>,
    /// Whether the text stops in the middle of a line, at a token.
    pub may_be_cut: bool,
}

impl Field {
    /// As an index, a time or a constant does.
    pub fn is_arithmetic_sequence(&self) -> bool {
        // The first can be a header.
        let sample = &self.sample[usize::from(self.sample.len() > 5)..];
        let steps = Vec::from_iter(sample.windows(2).map(|two| two[1].to_f64() - two[0].to_f64()));
        match steps[..] {
            [] => false,
            [step] => step == 1.0,
            [step, ..] => steps.iter().all(|other| (other - step).abs() <= step.abs() / 100.0),
        }
    }

    fn add(&mut self, token: &Token, place: u64) {
        (self.extent[1], self.count) = (place, self.count + 1);
        if self.text.is_empty() && token.kind != TokenKind::Blank {
            (self.text, self.line) = (shortened(token.text), token.line);
        }
        let has_room = self.sample.len() + self.malformed < SAMPLE;
        match token.kind {
            TokenKind::Number(number) => {
                self.weight += token.text.len() as u64;
                self.sample.extend(has_room.then_some(number));
            }
            TokenKind::Malformed => self.malformed += usize::from(has_room),
            _ => self.has_unseen |= token.kind == TokenKind::Unseen,
        }
    }
}

impl Table {
    pub fn new(text: String, filter: Filter) -> Self {
        let mut table = Self {
            text,
            filter,
            fields: Vec::new(),
            top: (0, Vec::new()),
            ambiguous_line: None,
            may_be_cut: false,
        };
        let mut fields = Vec::<Field>::new();
        let mut place = 0;
        let mut ambiguous_line = None;
        let mut top = (0, Some(Vec::new()));
        let mut may_be_cut = false;
        let _ = table.scan::<()>(&mut |token| {
            if token.kind == TokenKind::Trailing {
                return ControlFlow::Continue(());
            }
            let (key, ordinal) = name(&fields, &token);
            let known =
                fields.iter().position(|field| (field.key, field.ordinal) == (key, ordinal));
            let index = known.unwrap_or_else(|| {
                let label = token.label;
                let is_setting =
                    SETTINGS.split(' ').any(|word| word.eq_ignore_ascii_case(label.word));
                let is_assigned = label.is_assigned;
                let extent = [place; 2];
                fields.push(Field {
                    key,
                    ordinal,
                    column: token.column,
                    is_assigned,
                    is_setting,
                    extent,
                    ..Field::default()
                });
                fields.len() - 1
            });
            if key != 0 || known.is_some() && (1..MAX_ORDINAL).contains(&ordinal) {
                ambiguous_line = ambiguous_line.or(Some(token.line));
            }
            if key == 0 && (top.0 == 0 || top.0 == token.line) {
                let whole = if let TokenKind::Number(x) = token.kind { x.to_i128() } else { None };
                let so_far = top.1.take().filter(|numbers| numbers.len() < MAX_ORDINAL);
                let whole =
                    whole.or((token.kind == TokenKind::Blank && ordinal == 0).then_some(-1));
                top = (
                    token.line,
                    so_far.zip(whole).map(|(numbers, x)| [numbers, [x].into()].concat()),
                );
            }
            fields[index].add(&token, place);
            (place, may_be_cut) =
                (place + 1, table.is_at_end(&token) && may_be_cut_at(&token, place, &fields));
            ControlFlow::Continue(())
        });
        (table.fields, table.top) = (fields, (top.0, top.1.unwrap_or_default()));
        (table.ambiguous_line, table.may_be_cut) = (ambiguous_line, may_be_cut);
        table
    }

    pub fn is_at_end(&self, token: &Token) -> bool {
        token.text.as_bytes().as_ptr_range().end == self.text.as_bytes().as_ptr_range().end
    }

    /// Visits the tokens that the user asked for.
    pub fn scan<'a, B>(
        &'a self,
        visit: &mut dyn FnMut(Token<'a>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let Filter { lines, column, label } = &self.filter;
        scanner::scan(&self.text, &mut |token| {
            let is_wanted = lines.contains(&token.line)
                && column.is_none_or(|column| column == token.column)
                && label.as_ref().is_none_or(|label| label.eq_ignore_ascii_case(token.label.word));
            let ordinal = if column.is_some() { 0 } else { token.ordinal };
            if is_wanted { visit(Token { ordinal, ..token }) } else { ControlFlow::Continue(()) }
        })
    }

    /// Whether the slot of `token` is one of `set`.
    pub fn has(&self, set: FieldSet, token: &Token) -> bool {
        let name = name(&self.fields, token);
        let index = self.fields.iter().position(|field| (field.key, field.ordinal) == name);
        index.is_some_and(|index| set.contains(index))
    }

    pub fn select(&self, test: impl Fn(&Field) -> bool) -> FieldSet {
        (0..self.fields.len())
            .filter(|&index| test(&self.fields[index]))
            .map(FieldSet::only)
            .collect()
    }

    pub fn members(&self, set: FieldSet) -> impl Iterator<Item = &Field> + Clone {
        (0..)
            .zip(&self.fields)
            .filter(move |&(index, _)| set.contains(index))
            .map(|(_, field)| field)
    }

    pub fn labelled(&self, key: u64) -> FieldSet {
        self.select(|field| field.key == key)
    }

    pub fn in_columns_of(&self, set: FieldSet) -> FieldSet {
        self.select(|field| self.members(set).any(|own| own.column == field.column))
    }

    /// How many tokens these fields have.
    pub fn count(&self, set: FieldSet) -> u64 {
        self.members(set).map(|field| field.count).sum()
    }

    /// How many characters their numbers have.
    pub fn weight(&self, set: FieldSet) -> u64 {
        self.members(set).map(|field| field.weight).sum()
    }

    /// The places of their first and last token among all.
    pub fn extent(&self, set: FieldSet) -> [u64; 2] {
        let ends = self.members(set).flat_map(|field| field.extent);
        [ends.clone().min().unwrap_or(0), ends.max().unwrap_or(0)]
    }
}

fn name(fields: &[Field], token: &Token) -> (u64, usize) {
    let name = (token.label.key, token.ordinal.min(MAX_ORDINAL));
    let has_room = fields.len() < MAX_FIELDS || fields.iter().any(|x| (x.key, x.ordinal) == name);
    if has_room { name } else { (1, token.ordinal.min(3)) }
}

/// A few numbers on one line were typed. A float that is cut still fits, unless it has lost its exponent.
fn may_be_cut_at(last: &Token, place: u64, fields: &[Field]) -> bool {
    let is_long = place >= 64 || fields.iter().any(|field| (1..last.line).contains(&field.line));
    let lost_exponent = |field: &Field| {
        field.text.contains(['e', 'E', 'd', 'D']) && field.text.len() > last.text.len()
    };
    is_long
        && (last.kind == TokenKind::Malformed
            || !last.text.contains('.')
            || fields.iter().any(lost_exponent))
}
