//! Splits a log's fields into its body, what comes before that, and what comes after.

use std::vec::Vec;

use super::FieldSet;
use super::table::{Field, MAX_ORDINAL, Table};
use crate::text::Number;

/// Where in a log the fields that could be draws lie. A *group* is all such fields with one label.
pub struct Regions {
    /// All the fields whose numbers could be draws.
    pub plausible: FieldSet,
    /// The group with the most digits.
    pub main: FieldSet,
    /// That group, and all that are interleaved with it.
    pub body: FieldSet,
    pub body_groups: Vec<FieldSet>,
    /// The groups before the body, the nearest first. Each is a title's or the first draws'.
    pub preamble: Vec<FieldSet>,
    /// The fields after the body.
    pub footer: FieldSet,
}

impl Regions {
    /// `admits` says whether a number could be a draw.
    pub fn of(table: &Table, is_integer: bool, admits: &dyn Fn(Number) -> bool) -> Self {
        let plausible = plausible_fields(table, is_integer, admits);
        let groups =
            distinct(table.members(plausible).map(|field| table.labelled(field.key) & plausible));
        let main = groups.iter().copied().rev().max_by_key(|&group| table.weight(group));
        let main = main.unwrap_or_default();
        let mut body = interleaved(table, main, &groups);
        // Where a few numbers each have a label of their own, no label marks the body.
        if table.count(body) < 4 && 2 * table.count(body) < table.count(plausible) {
            body = plausible;
        }
        let (body_groups, mut preamble): (Vec<_>, Vec<_>) =
            groups.into_iter().partition(|&group| !(group & body).is_empty());
        preamble.retain(|&group| table.extent(group)[0] < table.extent(body)[0]);
        preamble.reverse();
        let footer = plausible - body - preamble.iter().copied().collect();
        Self { plausible, main, body, body_groups, preamble, footer }
    }
}

/// `start`, with every group that reaches into its stretch of the log.
fn interleaved(table: &Table, start: FieldSet, groups: &[FieldSet]) -> FieldSet {
    groups.iter().fold(start, |body, _| {
        let [first, last] = table.extent(body);
        let overlaps =
            |&group: &FieldSet| table.extent(group)[0] <= last && first <= table.extent(group)[1];
        body | groups.iter().copied().filter(overlaps).collect()
    })
}

/// The fields in which most numbers could be draws. If there is none, all that have any, so that the fault is named.
fn plausible_fields(table: &Table, is_integer: bool, admits: &dyn Fn(Number) -> bool) -> FieldSet {
    let plausible = table.select(|field| is_plausible(table, field, is_integer, admits));
    let filled = table.select(|field| field.weight > 0 || field.malformed > 0);
    let longest = |set| table.members(set).map(|field| field.count).max().unwrap_or(0);
    // A stray number in a title does not stand in for a body that is at fault.
    let is_stray = longest(plausible) == 1 && longest(filled) > 2 && plausible.len() < 3;
    if (plausible & filled).is_empty() || is_stray { plausible | filled } else { plausible }
}

fn is_plausible(
    table: &Table,
    field: &Field,
    is_integer: bool,
    admits: &dyn Fn(Number) -> bool,
) -> bool {
    // The numbers of a single row stand or fall together.
    let group = table.members(table.labelled(field.key));
    let is_row = group.clone().all(|other| other.count == 1 || other.ordinal == MAX_ORDINAL);
    let judged = group.filter(|other| is_row || other.ordinal == field.ordinal);
    let numbers = Vec::from_iter(judged.clone().flat_map(|other| other.sample.iter().copied()));
    let total = numbers.len() + judged.map(|other| other.malformed).sum::<usize>();
    if total == 0 {
        let is_alone = field.ordinal == 0 && table.labelled(field.key).len() == 1;
        return field.has_unseen || field.count == 1 || is_alone;
    }
    let is_setting = field.is_setting && field.count == 1;
    let has_type = is_integer || numbers.iter().any(|number| number.places > 0);
    !is_setting && has_type && 2 * numbers.iter().filter(|&&number| admits(number)).count() >= total
}

/// The sets without repeats, in their order.
pub fn distinct(sets: impl Iterator<Item = FieldSet>) -> Vec<FieldSet> {
    sets.fold(Vec::new(), |mut kept, set| {
        kept.extend((!kept.contains(&set)).then_some(set));
        kept
    })
}
