//! Derives a step's inverse.
//!
//! The new state is known, so each result is an equation. The solver learns one node after another, by the
//! cheapest rule that applies, until it knows the old state:
//!
//! 1. a node whose operands are known is computed as the step computes it;
//! 2. an equation with one unknown in an invertible position is rearranged;
//! 3. xors are combined until one word, or a word and its own shift, is left;
//! 4. sums are solved together modulo 2^w;
//! 5. GF(2)-linear equations are solved together, bit by bit.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::{Graph, Id, Operation};
use super::integer::{Binary, IntegerType, Unary};
use crate::TokenRange;

/// The most nodes that the solver may visit.
const BUDGET: usize = 1 << 21;

/// What must hold of a constant that only rustc can see, for the inverse to be right.
pub struct Condition {
    /// A constant that must not be 0.
    pub value: Id,
    pub place: TokenRange,
    pub message: &'static str,
}

/// The state of the search.
pub struct Solver<'a> {
    pub graph: &'a mut Graph,
    /// The nodes that the results depend on, and that depend on the state.
    pub live: Vec<Id>,
    /// For each of those that is known, its value in terms of the new state.
    known: Vec<Option<Id>>,
    pub conditions: Vec<Condition>,
    budget: usize,
}

/// Why there is no inverse.
pub struct Stalled {
    /// An equation that no rule solves. `None` if a word of the old state is in no equation at all.
    pub equation: Option<Id>,
    /// The first word that is still unknown.
    pub word: usize,
    pub is_out_of_budget: bool,
}

/// The words of the old state in terms of the new.
pub fn invert(graph: &mut Graph, results: &[Id]) -> Result<(Vec<Id>, Vec<Condition>), Stalled> {
    let words = graph.words;
    let mut live = graph.cone(results, |_| true);
    live.retain(|&id| !graph.is_constant(id));
    let mut known = vec![None; graph.nodes.len()];
    for (word, &result) in results.iter().enumerate() {
        known[result] = Some(words + word);
    }
    let mut solver = Solver { graph, live, known, conditions: Vec::new(), budget: BUDGET };
    loop {
        solver.propagate();
        let Some(word) = solver.known[..words].iter().position(Option::is_none) else {
            return Ok((
                solver.known[..words].iter().flatten().copied().collect(),
                solver.conditions,
            ));
        };
        let has_learnt = solver.spend(solver.live.len())
            && (solver.rearrange()
                || solver.combine_xors()
                || solver.solve_sums()
                || solver.solve_bits());
        if !has_learnt {
            let equation = solver.equations().first().copied();
            return Err(Stalled { equation, word, is_out_of_budget: solver.budget == 0 });
        }
    }
}

impl Solver<'_> {
    /// Returns whether there is any budget left.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.budget = self.budget.saturating_sub(steps);
        self.budget > 0
    }

    pub fn value(&self, id: Id) -> Option<Id> {
        if self.graph.is_constant(id) { Some(id) } else { self.known[id] }
    }

    pub fn learn(&mut self, id: Id, value: Id) {
        self.known[id] = Some(value);
    }

    fn has_unknown_operand(&self, id: Id) -> bool {
        self.graph[id].operation.operands().into_iter().any(|operand| self.value(operand).is_none())
    }

    /// The nodes that are known, although an operand is not.
    pub fn equations(&self) -> Vec<Id> {
        self.live
            .iter()
            .copied()
            .filter(|&id| self.known[id].is_some() && self.has_unknown_operand(id))
            .collect()
    }

    fn propagate(&mut self) {
        for index in 0..self.live.len() {
            let id = self.live[index];
            if id >= self.graph.words && self.known[id].is_none() && !self.has_unknown_operand(id) {
                let known = &self.known;
                self.known[id] =
                    Some(self.graph.rebuild(id, |operand| known[operand].unwrap_or(operand)));
            }
        }
    }

    /// From the last operation to the first, so that one pass undoes a whole chain.
    fn rearrange(&mut self) -> bool {
        let mut has_learnt = false;
        for index in (0..self.live.len()).rev() {
            let id = self.live[index];
            let Some(result) = self.known[id].filter(|_| self.has_unknown_operand(id)) else {
                continue;
            };
            let solved = match self.graph[id].operation {
                Operation::Unary(
                    operator @ (Unary::Not | Unary::SwapBytes | Unary::ReverseBits),
                    a,
                ) => Some((a, self.graph.unary(operator, result))),
                Operation::Binary(operator, a, b) => match (self.value(a), operator, self.value(b))
                {
                    (None, Binary::Xor, Some(other)) => {
                        Some((a, self.graph.binary(operator, result, other)))
                    }
                    (Some(other), Binary::Xor, None) => {
                        Some((b, self.graph.binary(operator, result, other)))
                    }
                    (None, Binary::RotateLeft, Some(count)) => {
                        Some((a, self.graph.binary(Binary::RotateRight, result, count)))
                    }
                    (None, Binary::RotateRight, Some(count)) => {
                        Some((a, self.graph.binary(Binary::RotateLeft, result, count)))
                    }
                    _ => None,
                },
                _ => None,
            };
            if let Some((unknown, value)) = solved.or_else(|| self.rearrange_sum(id)) {
                self.learn(unknown, value);
                has_learnt = true;
            }
        }
        has_learnt
    }

    /// Gaussian elimination on whole words. A row is a set of nodes whose xor is 0.
    fn combine_xors(&mut self) -> bool {
        let mut rows = BTreeMap::new();
        for id in self.live.clone() {
            if let Operation::Binary(Binary::Xor, a, b) = self.graph[id].operation {
                let mut row = BTreeSet::from([id]);
                row.extend([a, b].into_iter().filter(|_| a != b));
                if let (Some(pivot), row) = self.reduce(row, &rows) {
                    rows.insert(pivot, row);
                }
            }
        }
        let unknown =
            Vec::from_iter(self.live.iter().rev().copied().filter(|&id| self.known[id].is_none()));
        let alone = unknown.iter().map(|&id| (id, None));
        let with_shift = Vec::from_iter(unknown.iter().filter_map(|&id| {
            let shift = self.own_shift(id)?;
            Some((shift.word, Some(shift)))
        }));
        for (word, shift) in alone.chain(with_shift) {
            let target = [word].into_iter().chain(shift.map(|shift| shift.term)).collect();
            if let (None, rest) = self.reduce(target, &rows) {
                let values = Vec::from_iter(rest.into_iter().rev().filter_map(|id| self.value(id)));
                let zero = self.graph.literal(0);
                let sum = values
                    .into_iter()
                    .fold(zero, |sum, value| self.graph.binary(Binary::Xor, sum, value));
                let value = shift.map_or(sum, |shift| self.undo_xorshift(sum, shift));
                self.learn(word, value);
                return true;
            }
        }
        false
    }

    /// Adds rows to `row` until its last unknown is no row's pivot. Returns that unknown, if one is left.
    fn reduce(
        &mut self,
        mut row: BTreeSet<Id>,
        rows: &BTreeMap<Id, BTreeSet<Id>>,
    ) -> (Option<Id>, BTreeSet<Id>) {
        loop {
            let pivot = row.iter().rev().copied().find(|&id| self.value(id).is_none());
            match pivot.and_then(|pivot| rows.get(&pivot)) {
                Some(other) if self.spend(row.len() + other.len()) => row = &row ^ other,
                _ => return (pivot, row),
            }
        }
    }

    /// `term` as `(word << count) & mask` or the same with `>>`, for an unknown word and a constant count and mask.
    fn own_shift(&self, term: Id) -> Option<OwnShift> {
        let (shifted, mask) = match self.graph[term].operation {
            Operation::Binary(Binary::And, a, b) if self.graph.is_constant(b) => (a, Some(b)),
            Operation::Binary(Binary::And, a, b) if self.graph.is_constant(a) => (b, Some(a)),
            _ => (term, None),
        };
        let Operation::Binary(direction @ (Binary::Shl | Binary::Shr), word, count) =
            self.graph[shifted].operation
        else {
            return None;
        };
        let is_usable = self.graph.is_constant(count)
            && self.graph.literal_of(count) != Some(0)
            && self.value(word).is_none();
        is_usable.then_some(OwnShift { term, word, direction, count, mask })
    }

    /// A shift N is nilpotent, so the inverse of 1 + N is (1 + N)(1 + N²)(1 + N⁴)….
    fn undo_xorshift(
        &mut self,
        mut value: Id,
        OwnShift { term, direction, count, mut mask, .. }: OwnShift,
    ) -> Id {
        let graph = &mut *self.graph;
        let bits = graph.word.bits;
        let visible = graph.literal_of(count).map(|count| count as u32);
        let as_count =
            graph.push(Operation::Unary(Unary::Cast, count), Some(IntegerType::U32), &(0..0));
        if visible.is_none() {
            let message = "this shift's count is 0, so the xor with it has no inverse";
            self.conditions.push(Condition {
                value: as_count,
                place: graph[term].place.clone(),
                message,
            });
        }
        for round in
            (0..bits.ilog2()).take_while(|round| visible.is_none_or(|count| count << round < bits))
        {
            let (operator, count) = match visible {
                Some(count) => (direction, graph.count(count << round)),
                None => {
                    let doublings = graph.count(round);
                    let count = graph.push(
                        Operation::Binary(Binary::Shl, as_count, doublings),
                        Some(IntegerType::U32),
                        &(0..0),
                    );
                    (
                        if direction == Binary::Shl {
                            Binary::UnboundedShl
                        } else {
                            Binary::UnboundedShr
                        },
                        count,
                    )
                }
            };
            let mut shifted = graph.binary(operator, value, count);
            if let Some(mask) = &mut mask {
                shifted = graph.binary(Binary::And, shifted, *mask);
                let moved = graph.binary(operator, *mask, count);
                *mask = graph.binary(Binary::And, *mask, moved);
            }
            value = graph.binary(Binary::Xor, value, shifted);
        }
        value
    }
}

/// A term that is a word's own shift, perhaps masked.
#[derive(Clone, Copy)]
struct OwnShift {
    term: Id,
    word: Id,
    direction: Binary,
    count: Id,
    mask: Option<Id>,
}
