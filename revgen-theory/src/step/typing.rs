//! Gives literals the types that rustc would, and folds them in those types.

use std::collections::HashMap;

use super::graph::{Dependence, Graph, Id, Operation};
use super::integer::{Binary, IntegerType, Unary};
use crate::{Diagnostic, Result, TokenRange};

/// Builds a graph's nodes from the user's operators.
pub struct Typer {
    pub graph: Graph,
    /// Whether constants that rustc would refuse, such as `(1 << 64) - 1` for a `u64`, are folded exactly.
    pub is_lenient: bool,
}

impl Typer {
    /// Whether a node is still waiting for its context to give it a type, or to be folded.
    fn is_open(&self, mut id: Id) -> bool {
        loop {
            let node = &self.graph[id];
            match node.operation {
                _ if node.dependence == Dependence::Literals => return true,
                Operation::Unary(Unary::Not | Unary::Neg, a) | Operation::Binary(_, a, _)
                    if node.ty.is_none() =>
                {
                    id = a
                }
                _ => return false,
            }
        }
    }

    /// `id` where a value of the type `ty` is wanted.
    pub fn settle(&mut self, id: Id, ty: IntegerType) -> Result<Id> {
        if !self.is_open(id) {
            return Ok(id);
        }
        let order = self.graph.cone(&[id], |id| self.is_open(id));
        let place = self.graph[id].place.clone();
        let is_of_type = self.graph[id].ty.is_none_or(|own| own == ty);
        if let Some(settled) = is_of_type.then(|| self.fold_as_rustc(&order, ty)).flatten() {
            return Ok(settled);
        }
        match self.fold_exactly(&order).filter(|&value| value <= ty.max()) {
            Some(value) if self.is_lenient || !is_of_type => {
                Ok(self.graph.push(Operation::Literal(value), Some(ty), &place))
            }
            _ if matches!(self.graph[id].operation, Operation::Unary(Unary::Neg, _)) => {
                Err(Diagnostic::new(
                    &place,
                    format!("a `{ty}` cannot be negative"),
                    "write `!0` for all ones, or use `wrapping_neg`",
                ))
            }
            _ => Err(Diagnostic::new(
                &place,
                format!("this number does not fit in a `{ty}`"),
                "check it against the type of the fields",
            )),
        }
    }

    /// `None` where rustc would report an overflow.
    fn fold_as_rustc(&mut self, order: &[Id], ty: IntegerType) -> Option<Id> {
        let mut new = HashMap::new();
        for &id in order {
            let node = self.graph[id].clone();
            // A count of bits has a type of its own.
            if !self.is_open(id)
                || node.ty.is_some_and(|own| own != ty) && node.operation.operands().is_empty()
            {
                new.insert(id, id);
                continue;
            }
            let operation = node.operation.map(|operand| new[&operand]);
            let values: Option<Vec<_>> =
                operation.operands().into_iter().map(|id| self.graph.literal_of(id)).collect();
            let operation = match (&operation, values.as_deref()) {
                (&Operation::Literal(value), _) if value > ty.max() && node.ty.is_none() => {
                    return None;
                }
                (Operation::Unary(Unary::Neg, _), _) if !ty.is_signed => return None,
                (Operation::Unary(operator, _), Some(&[a])) => {
                    Operation::Literal(operator.apply(ty, ty, a))
                }
                (Operation::Binary(operator, ..), Some(&[a, b])) => {
                    let is_checked = matches!(operator, Binary::Add | Binary::Sub | Binary::Mul)
                        && !ty.is_signed;
                    let value = operator.apply(ty, a, b)?;
                    Operation::Literal(
                        (!is_checked || operator.exact(a, b) == Some(value)).then_some(value)?,
                    )
                }
                _ => operation,
            };
            new.insert(id, self.graph.push(operation, Some(ty), &node.place));
        }
        Some(new[order.last()?])
    }

    /// With no limit of width, but that `!` flips the bits of a word.
    fn fold_exactly(&self, order: &[Id]) -> Option<u128> {
        let mut values = HashMap::new();
        for &id in order {
            let value = match self.graph[id].operation {
                Operation::Literal(value) => value,
                Operation::Unary(Unary::Not, a) => values[&a] ^ self.graph.word.mask(),
                Operation::Binary(operator, a, b) => operator.exact(values[&a], values[&b])?,
                _ => return None,
            };
            values.insert(id, value);
        }
        Some(values[order.last()?])
    }

    /// `id` as a count or an index, whose type nothing else constrains.
    pub fn settle_alone(&mut self, id: Id) -> Result<Id> {
        self.settle(id, self.graph[id].ty.unwrap_or(IntegerType::I32))
    }

    /// A method's receiver has its type already, so what a method makes of literals is folded at once.
    fn method(&mut self, operation: Operation, ty: Option<IntegerType>, place: &TokenRange) -> Id {
        let values: Option<Vec<_>> =
            operation.operands().into_iter().map(|id| self.graph.literal_of(id)).collect();
        let value = ty.and_then(|ty| match (&operation, values.as_deref()?) {
            (&Operation::Unary(operator, a), &[value]) => {
                Some(operator.apply(self.graph[a].ty?, ty, value))
            }
            (Operation::Binary(operator, ..), &[a, b]) => operator.apply(ty, a, b),
            _ => None,
        });
        self.graph.push(value.map_or(operation, Operation::Literal), ty, place)
    }

    pub fn unary(
        &mut self,
        operator: Unary,
        a: Id,
        is_method: bool,
        place: &TokenRange,
    ) -> Result<Id> {
        let ty = self.graph[a].ty;
        match ty.filter(|_| is_method) {
            Some(own) => {
                self.settle(a, own).map(|a| self.method(Operation::Unary(operator, a), ty, place))
            }
            None => Ok(self.graph.push(Operation::Unary(operator, a), ty, place)),
        }
    }

    pub fn cast(&mut self, a: Id, ty: IntegerType, place: &TokenRange) -> Result<Id> {
        // A bare literal takes the type that it is cast to.
        let inner = if let Operation::Unary(Unary::Not, inner) = self.graph[a].operation {
            inner
        } else {
            a
        };
        let is_bare = matches!(self.graph[inner].operation, Operation::Literal(_))
            && self.graph[a].ty.is_none();
        let a = if is_bare { self.settle(a, ty)? } else { self.settle_alone(a)? };
        if self.graph[a].ty == Some(ty) {
            return Ok(a);
        }
        Ok(self.method(Operation::Unary(Unary::Cast, a), Some(ty), place))
    }

    pub fn binary(
        &mut self,
        operator: Binary,
        [mut a, mut b]: [Id; 2],
        is_method: bool,
        place: &TokenRange,
    ) -> Result<Id> {
        let [is_a_open, is_b_open] = [a, b].map(|id| self.is_open(id));
        let [a_type, b_type] = [a, b].map(|id| self.graph[id].ty);
        let ty = match operator.moves_bits() {
            true => a_type,
            false if is_a_open && !is_method => b_type.or(a_type),
            false => a_type.or(b_type),
        };
        let is_deferred = is_a_open && (is_b_open || operator.moves_bits()) && !is_method;
        if operator.moves_bits() {
            b = self.settle_alone(b)?;
            self.check_count(operator, ty.filter(|_| !is_deferred), b, place)?;
        }
        let Some(own) = ty.filter(|_| !is_deferred) else {
            return Ok(self.graph.push(Operation::Binary(operator, a, b), ty, place));
        };
        a = self.settle(a, own)?;
        b = if operator.moves_bits() { b } else { self.settle(b, own)? };
        let operation = self.rotation(operator, a, b).unwrap_or(Operation::Binary(operator, a, b));
        Ok(self.method(operation, ty, place))
    }

    fn check_count(
        &self,
        operator: Binary,
        ty: Option<IntegerType>,
        count: Id,
        place: &TokenRange,
    ) -> Result<()> {
        let (Some(IntegerType { bits, .. }), Some(value)) = (ty, self.graph.literal_of(count))
        else {
            return Ok(());
        };
        if self.graph[count].ty.is_some_and(|ty| value > ty.max()) {
            return Err(Diagnostic::new(
                place,
                "a count of bits cannot be negative",
                "shift or rotate the other way",
            ));
        } else if value >= bits.into() && matches!(operator, Binary::Shl | Binary::Shr) {
            let help = format!("use a count below {bits}, or wider words");
            return Err(Diagnostic::new(
                place,
                format!("this shifts a word of {bits} bits by {value}"),
                help,
            ));
        }
        Ok(())
    }

    /// `x << k | x >> (BITS - k)`, where the value of k is not visible.
    fn rotation(&mut self, operator: Binary, a: Id, b: Id) -> Option<Operation> {
        let graph = &mut self.graph;
        let (word, count, direction) = [[a, b], [b, a]].into_iter().find_map(|pair| {
            let [
                Operation::Binary(way, word, count),
                Operation::Binary(other_way, same_word, rest),
            ] = pair.map(|id| graph[id].operation.clone())
            else {
                return None;
            };
            let Operation::Binary(Binary::Sub, width, same_count) = graph[rest].operation else {
                return None;
            };
            let direction = match (way, other_way) {
                (Binary::Shl, Binary::Shr) => Binary::RotateLeft,
                (Binary::Shr, Binary::Shl) => Binary::RotateRight,
                _ => return None,
            };
            let is_width = graph[width].operation == Operation::Literal(graph.word.bits.into());
            let is_rotation = (word, count) == (same_word, same_count)
                && is_width
                && graph[word].ty == Some(graph.word);
            (is_rotation && matches!(operator, Binary::Or | Binary::Xor))
                .then_some((word, count, direction))
        })?;
        let count =
            graph.push(Operation::Unary(Unary::Cast, count), Some(IntegerType::U32), &(0..0));
        Some(Operation::Binary(direction, word, count))
    }
}
