//! Lists the subsets of a log's body that could be the draws, and the ways to read the edges of each.

use std::vec;
use std::vec::Vec;

use super::log::{Log, Reparsed};
use super::regions::{Regions, distinct};
use super::table::{Field, MAX_ORDINAL, Table};
use super::{FieldSet, Layout};
use crate::text::Number;

/// Past these counts, the user must say where the draws are.
const MAX_CHOICES: usize = 12;
const MAX_PREAMBLE: usize = 3;

/// One subset of the body's fields, taken to be the draws.
pub struct Choice<'a> {
    /// They differ at the edges. Those that claim the most come first, and the last claims no more than any other.
    pub layouts: Vec<Layout<'a>>,
    /// Whether it has all of the body that looks like draws.
    pub is_natural: bool,
    /// Set if the text's commas or the like are taken as parts of numbers.
    pub reparsed: Option<&'a Reparsed>,
    /// The draws are taken to be integers.
    pub is_integer: bool,
    /// The numbers are an arithmetic sequence, so probably a row index.
    pub is_index: bool,
}

impl Log {
    /// With the text as it stands, the likeliest first. `admits` says whether a number could be a draw.
    pub fn choices(&self, is_integer: bool, admits: &dyn Fn(Number) -> bool) -> Vec<Choice<'_>> {
        Chooser::new(self, None, is_integer, admits).choices()
    }

    /// The same, with decimal commas or separators of thousands.
    pub fn reparsed_choices(
        &self,
        is_integer: bool,
        admits: &dyn Fn(Number) -> bool,
    ) -> Vec<Choice<'_>> {
        let choices = |text| Chooser::new(self, Some(text), is_integer, admits).choices();
        self.reparsed().iter().flat_map(choices).collect()
    }
}

/// What is known of a log's body, from which its choices follow.
struct Chooser<'a> {
    table: &'a Table,
    reparsed: Option<&'a Reparsed>,
    regions: Regions,
    is_integer: bool,
    /// The user has said where the draws start.
    has_start: bool,
    /// Each `?` on a line of its own, which belongs to any choice.
    unseen: FieldSet,
    /// The arithmetic sequences, such as an index or a time.
    indices: FieldSet,
    /// One of those is too long to be chance.
    has_sure_index: bool,
    /// The body without the indices, unless that leaves nothing.
    data: FieldSet,
}

impl<'a> Chooser<'a> {
    fn new(
        log: &'a Log,
        reparsed: Option<&'a Reparsed>,
        is_integer: bool,
        admits: &dyn Fn(Number) -> bool,
    ) -> Self {
        let table = reparsed.map_or(&log.plain, |text| &text.table);
        let regions = Regions::of(table, is_integer, admits);
        let body = regions.body;
        let has_unlabelled = table.weight(table.labelled(0) & regions.plausible) > 0;
        let unseen = table.select(|field| field.key == 0 && field.has_unseen && !has_unlabelled);
        let indices = table.select(Field::is_arithmetic_sequence);
        let has_sure_index = table.members(body & indices).any(|field| field.count >= 5);
        let data = if (body - indices - unseen).is_empty() { body } else { body - indices };
        let has_start = log.has_start;
        Self {
            table,
            reparsed,
            regions,
            is_integer,
            has_start,
            unseen,
            indices,
            has_sure_index,
            data,
        }
    }

    fn choices(&self) -> Vec<Choice<'a>> {
        let choice = |set: FieldSet| Choice {
            layouts: self.layouts(set),
            is_natural: set == self.data || set == self.regions.body && !self.has_sure_index,
            reparsed: self.reparsed,
            is_integer: self.is_integer,
            is_index: self.has_sure_index && (set - self.indices).is_empty(),
        };
        let subsets = self.subsets().into_iter().filter(|&set| !(set - self.unseen).is_empty());
        distinct(subsets).into_iter().take(MAX_CHOICES).map(choice).collect()
    }

    /// The likeliest first: all of the body, its labels that repeat, each label, each column, and all
    /// columns but the first.
    fn subsets(&self) -> Vec<FieldSet> {
        let Self { table, data, .. } = *self;
        let Regions { body, ref body_groups, .. } = self.regions;
        let mut sets = if self.has_sure_index { vec![data, body] } else { vec![body, data] };
        sets.push(
            data & body_groups.iter().copied().filter(|&group| table.count(group) > 1).collect(),
        );
        sets.extend(body_groups.iter().map(|&group| group & data));
        let columns = data & table.select(|field| field.count > 1 && field.ordinal < MAX_ORDINAL);
        // A row with odd words in it has fields of its own, in the same columns.
        sets.extend(columns.singletons().flat_map(|one| [one, table.in_columns_of(one) & body]));
        sets.extend((columns == data).then(|| data.singletons().skip(1).collect::<FieldSet>()));
        sets
    }

    /// Each start, with and without the footer, a last number that was cut, and zeros that pad.
    fn layouts(&self, set: FieldSet) -> Vec<Layout<'a>> {
        let table = self.table;
        let mut layouts = self.starts(set);
        let footer = self.aligned(self.regions.footer, set);
        let is_padded = |number: &Number| number.unpadded() != *number;
        let may_be_padded =
            !self.is_integer && table.members(set).any(|field| field.sample.iter().any(is_padded));
        if !footer.is_empty() {
            layouts = Vec::from_iter(
                layouts
                    .into_iter()
                    .flat_map(|own| [own.with(|it| it.fields = it.fields | footer), own]),
            );
        }
        if table.may_be_cut {
            layouts = Vec::from_iter(
                layouts.into_iter().flat_map(|own| [own.clone(), own.with(|it| it.is_cut = true)]),
            );
        }
        if may_be_padded {
            layouts = Vec::from_iter(
                layouts
                    .into_iter()
                    .flat_map(|own| [own.clone(), own.with(|it| it.is_padded = true)]),
            );
        }
        layouts
    }

    /// If `set` is only some columns of the body, those of `edge` that lie in the same columns.
    fn aligned(&self, edge: FieldSet, set: FieldSet) -> FieldSet {
        let table = self.table;
        let with_main_label: FieldSet =
            table.members(self.regions.main).map(|field| table.labelled(field.key)).collect();
        let is_partial = table.weight(with_main_label - set) > 0;
        let same_columns = edge & table.in_columns_of(set);
        if is_partial && !same_columns.is_empty() { same_columns } else { edge }
    }

    /// `set` with each start that it could have, the earliest first.
    fn starts(&self, set: FieldSet) -> Vec<Layout<'a>> {
        let body = Layout::new(self.table, set | self.unseen, self.regions.plausible);
        let preamble =
            Vec::from_iter(self.regions.preamble.iter().map(|&group| self.aligned(group, set)));
        let extended = |count: usize| {
            body.with(|it| {
                it.fields = it.fields | preamble[..count].iter().copied().collect();
                it.doubtful_start = preamble[..count]
                    .last()
                    .copied()
                    .filter(|_| !self.has_start)
                    .unwrap_or_default();
            })
        };
        if self.has_start {
            return vec![extended(preamble.len())];
        }
        let counts = (1..=preamble.len())
            .rev()
            .filter(|&count| count <= MAX_PREAMBLE || count == preamble.len());
        counts.map(extended).chain(self.headers(&body)).collect()
    }

    /// `body`, with and without its first line if that could be a header. pandas numbers its columns, and some
    /// programs start with the count.
    fn headers(&self, body: &Layout<'a>) -> Vec<Layout<'a>> {
        let (line, top) = &self.table.top;
        let counts_from = |first: i128| top.iter().copied().eq((first..).take(top.len()));
        // An empty first cell stands as −1.
        let has_empty_corner = top.len() > 1 && counts_from(-1);
        let could_be_header = match top[..] {
            [] => false,
            [alone] if !self.is_integer || alone + 1 == self.table.count(body.fields).into() => {
                true
            }
            _ => has_empty_corner || counts_from(0),
        };
        let is_in_body =
            self.table.members(body.fields).any(|field| field.line == *line && field.count > 1);
        let with_header = |is_header| body.with(|it| it.header = Some((*line, is_header)));
        match could_be_header && is_in_body {
            false => vec![body.clone()],
            true if has_empty_corner => vec![with_header(true)],
            true => vec![with_header(false), with_header(true)],
        }
    }
}
