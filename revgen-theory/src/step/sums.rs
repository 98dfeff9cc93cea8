//! The solver's rules for equations that are linear modulo 2^w.

use std::collections::BTreeMap;

use super::graph::{Id, Operation, Piece};
use super::integer::{Binary, Unary, odd_inverse};
use super::solve::{Condition, Solver};

/// The equation Σ coefficient · unknown = `total`. The coefficients and the total are known nodes.
#[derive(Clone)]
struct Sum {
    coefficients: BTreeMap<Id, Id>,
    total: Id,
}

impl Solver<'_> {
    /// Solves `equation` if it is an odd multiple of one unknown, plus what is known.
    pub fn rearrange_sum(&mut self, equation: Id) -> Option<(Id, Id)> {
        let mut sum = self.sum_of(equation)?;
        while sum.coefficients.len() > 1 {
            self.expand_last(&mut sum)?;
        }
        let (&unknown, &coefficient) = sum.coefficients.first_key_value()?;
        let inverse = self.inverse(coefficient, equation)?;
        Some((unknown, self.graph.binary(Binary::Mul, sum.total, inverse)))
    }

    /// Gauss-Jordan elimination with odd pivots, on the equations whose coefficients are all visible.
    pub fn solve_sums(&mut self) -> bool {
        let mut sums = Vec::new();
        for equation in self.equations() {
            let Some(mut sum) = self.sum_of(equation) else { continue };
            while self.expand_last(&mut sum).is_some() {}
            sums.extend(
                sum.coefficients
                    .values()
                    .all(|&id| self.graph.literal_of(id).is_some())
                    .then_some(sum),
            );
        }
        for row in 0..sums.len() {
            let pivot = sums[row].clone();
            let literal = |id: Id| self.graph.literal_of(id).unwrap_or(0);
            let Some((&unknown, odd)) = pivot
                .coefficients
                .iter()
                .map(|(id, &c)| (id, literal(c)))
                .find(|(_, c)| c % 2 == 1)
            else {
                continue;
            };
            for (_, sum) in sums.iter_mut().enumerate().filter(|&(other, _)| other != row) {
                let Some(own) =
                    sum.coefficients.get(&unknown).and_then(|&id| self.graph.literal_of(id))
                else {
                    continue;
                };
                let ratio = self.graph.literal(own.wrapping_mul(odd_inverse(odd)).wrapping_neg());
                for (&other, &coefficient) in &pivot.coefficients {
                    let term = self.graph.binary(Binary::Mul, coefficient, ratio);
                    self.add_term(sum, other, term);
                }
                let opposite = self.graph.unary(Unary::Neg, ratio);
                self.subtract_product(sum, pivot.total, opposite);
            }
        }
        let mut has_learnt = false;
        for Sum { coefficients, total } in sums {
            if let [(unknown, coefficient)] = Vec::from_iter(coefficients)[..]
                && let Some(inverse) = self.inverse(coefficient, unknown)
            {
                let value = self.graph.binary(Binary::Mul, total, inverse);
                self.learn(unknown, value);
                has_learnt = true;
            }
        }
        has_learnt
    }

    fn sum_of(&mut self, equation: Id) -> Option<Sum> {
        let mut sum = Sum { coefficients: BTreeMap::new(), total: self.value(equation)? };
        let one = self.graph.literal(1);
        self.expand(&mut sum, equation, one).then_some(sum)
    }

    /// Replaces the latest unknown that is itself a sum by its terms.
    fn expand_last(&mut self, sum: &mut Sum) -> Option<()> {
        for (id, coefficient) in sum.coefficients.clone().into_iter().rev() {
            if self.spend(8) && self.expand(sum, id, coefficient) {
                sum.coefficients.remove(&id);
                return Some(());
            }
        }
        None
    }

    /// Adds the terms of `coefficient` · `id`, or returns false if `id` is not a sum.
    fn expand(&mut self, sum: &mut Sum, id: Id, coefficient: Id) -> bool {
        let opposite = self.graph.unary(Unary::Neg, coefficient);
        let terms = match self.graph[id].operation {
            Operation::Binary(Binary::Add, a, b) => vec![(a, coefficient), (b, coefficient)],
            Operation::Binary(Binary::Sub, a, b) => vec![(a, coefficient), (b, opposite)],
            Operation::Unary(Unary::Neg, a) => vec![(a, opposite)],
            Operation::Unary(Unary::Not, a) => {
                vec![(a, opposite), (self.graph.literal(1), opposite)]
            }
            Operation::Binary(operator @ (Binary::Mul | Binary::Shl), a, b) => {
                match (self.value(a), self.value(b)) {
                    (_, Some(factor)) => {
                        vec![(a, self.graph.binary(operator, coefficient, factor))]
                    }
                    (Some(factor), _) if operator == Binary::Mul => {
                        vec![(b, self.graph.binary(operator, coefficient, factor))]
                    }
                    _ => return false,
                }
            }
            _ => return false,
        };
        terms.into_iter().for_each(|(term, coefficient)| self.add_term(sum, term, coefficient));
        true
    }

    fn add_term(&mut self, sum: &mut Sum, term: Id, coefficient: Id) {
        if let Some(value) = self.value(term) {
            return self.subtract_product(sum, value, coefficient);
        }
        let earlier = sum.coefficients.remove(&term);
        let coefficient = earlier
            .map_or(coefficient, |earlier| self.graph.binary(Binary::Add, earlier, coefficient));
        if self.graph.literal_of(coefficient) != Some(0) {
            sum.coefficients.insert(term, coefficient);
        }
    }

    fn subtract_product(&mut self, sum: &mut Sum, value: Id, coefficient: Id) {
        let is_negative =
            self.graph.literal_of(coefficient).is_some_and(|c| c > self.graph.word.mask() / 2);
        let size =
            if is_negative { self.graph.unary(Unary::Neg, coefficient) } else { coefficient };
        let product = self.graph.binary(Binary::Mul, value, size);
        sum.total = self.graph.binary(
            if is_negative { Binary::Add } else { Binary::Sub },
            sum.total,
            product,
        );
    }

    /// The inverse of an odd coefficient. That of a named constant is left to rustc, which checks that it is odd.
    fn inverse(&mut self, coefficient: Id, equation: Id) -> Option<Id> {
        let graph = &mut *self.graph;
        if let Some(value) = graph.literal_of(coefficient) {
            return (value % 2 == 1).then(|| graph.literal(odd_inverse(value)));
        }
        let is_constant = graph.is_constant(coefficient);
        if is_constant {
            let one = graph.literal(1);
            let value = graph.binary(Binary::And, coefficient, one);
            let message = "this multiplies by an even constant, which loses the top bit, so the step has no inverse";
            self.conditions.push(Condition {
                value,
                place: graph[equation].place.clone(),
                message,
            });
        } else {
            let Operation::Binary(Binary::Or, a, b) = graph[coefficient].operation else {
                return None;
            };
            let is_odd = |&id: &Id| matches!(graph[id].operation, Operation::Literal(value) if value % 2 == 1);
            [a, b].into_iter().find(is_odd)?;
        }
        let [before, after] = if is_constant { ["const { ", " }"] } else { ["", ""] };
        let pieces = vec![
            Piece::Text(format!("{before}__revgen::odd_inverse(")),
            Piece::Operand(coefficient),
            Piece::Text(format!(" as u128) as {}{after}", graph.word)),
        ];
        Some(graph.push(Operation::Opaque(pieces), Some(graph.word), &(0..0)))
    }
}
