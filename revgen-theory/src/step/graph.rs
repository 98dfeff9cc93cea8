//! A step in static single assignment form: a graph of operations on integers, each of which is made once.

use std::collections::HashMap;

use super::integer::{Binary, IntegerType, Unary};
use crate::TokenRange;

/// A node's index. Its operands have smaller ones.
pub type Id = usize;

/// What a node computes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Operation {
    /// A word of the state before the step. The words after it are numbered on from there.
    Input(usize),
    Literal(u128),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    /// Rust that only rustc can evaluate, such as a named constant or a call.
    Opaque(Vec<Piece>),
}

/// A part of an opaque expression.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Piece {
    /// The user's token with this index.
    Token(usize),
    Text(String),
    Operand(Id),
}

/// What a node's value depends on, in rising order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dependence {
    Literals,
    Constants,
    State,
}

/// An operation, with what is known of its result.
#[derive(Clone)]
pub struct Node {
    pub operation: Operation,
    /// `None` where it is left to rustc's inference.
    pub ty: Option<IntegerType>,
    pub dependence: Dependence,
    /// The bits that can be 1.
    pub possible_bits: u128,
    /// The user's operator.
    pub place: TokenRange,
}

/// The nodes of a step and of its inverse.
pub struct Graph {
    pub word: IntegerType,
    /// How many words the state has.
    pub words: usize,
    pub nodes: Vec<Node>,
    ids: HashMap<(Operation, Option<IntegerType>), Id>,
}

impl Operation {
    pub fn operands(&self) -> Vec<Id> {
        match self {
            Self::Input(_) | Self::Literal(_) => Vec::new(),
            Self::Unary(_, a) => vec![*a],
            Self::Binary(_, a, b) => vec![*a, *b],
            Self::Opaque(pieces) => pieces
                .iter()
                .filter_map(|piece| if let Piece::Operand(id) = piece { Some(*id) } else { None })
                .collect(),
        }
    }

    /// The same operation on other operands.
    pub fn map(&self, new: impl Fn(Id) -> Id) -> Self {
        let piece = |piece: &Piece| {
            if let Piece::Operand(id) = piece { Piece::Operand(new(*id)) } else { piece.clone() }
        };
        match self {
            Self::Input(_) | Self::Literal(_) => self.clone(),
            Self::Unary(operator, a) => Self::Unary(*operator, new(*a)),
            Self::Binary(operator, a, b) => Self::Binary(*operator, new(*a), new(*b)),
            Self::Opaque(pieces) => Self::Opaque(pieces.iter().map(piece).collect()),
        }
    }
}

impl std::ops::Index<Id> for Graph {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id]
    }
}

impl Graph {
    /// The first `words` nodes are the state before the step, and as many again the state after it.
    pub fn new(bits: u32, words: usize) -> Self {
        let word = IntegerType { bits, is_signed: false };
        let mut graph = Self { word, words, nodes: Vec::new(), ids: HashMap::new() };
        for input in 0..2 * words {
            graph.push(Operation::Input(input), Some(word), &(0..0));
        }
        graph
    }

    /// Adds a node as it is, or finds its twin.
    pub fn push(
        &mut self,
        operation: Operation,
        ty: Option<IntegerType>,
        place: &TokenRange,
    ) -> Id {
        let key = (operation, ty);
        if let Some(&id) = self.ids.get(&key) {
            return id;
        }
        let operation = key.0.clone();
        let own = match operation {
            Operation::Input(_) => Dependence::State,
            Operation::Opaque(_) => Dependence::Constants,
            _ => Dependence::Literals,
        };
        let dependence =
            operation.operands().into_iter().map(|id| self[id].dependence).fold(own, Ord::max);
        let possible_bits = self.possible_bits(&operation, ty);
        self.nodes.push(Node { operation, ty, dependence, possible_bits, place: place.clone() });
        self.ids.insert(key, self.nodes.len() - 1);
        self.nodes.len() - 1
    }

    fn possible_bits(&self, operation: &Operation, ty: Option<IntegerType>) -> u128 {
        let Some(ty) = ty.filter(|ty| !ty.is_signed) else { return u128::MAX };
        let bits = |id: Id| self[id].possible_bits & ty.mask();
        match *operation {
            Operation::Literal(value) => value,
            Operation::Unary(Unary::Cast, a) => bits(a),
            Operation::Binary(Binary::And, a, b) => bits(a) & bits(b),
            Operation::Binary(Binary::Or | Binary::Xor, a, b) => bits(a) | bits(b),
            Operation::Binary(operator, a, b) if operator.moves_bits() => self
                .literal_of(b)
                .and_then(|count| operator.apply(ty, bits(a), count))
                .unwrap_or(ty.mask()),
            _ => ty.mask(),
        }
    }

    pub fn literal_of(&self, id: Id) -> Option<u128> {
        let Node { operation: Operation::Literal(value), ty: Some(_), .. } = self[id] else {
            return None;
        };
        Some(value)
    }

    pub fn is_constant(&self, id: Id) -> bool {
        self[id].dependence < Dependence::State
    }

    /// A literal of the words' type.
    pub fn literal(&mut self, value: u128) -> Id {
        self.push(Operation::Literal(value & self.word.mask()), Some(self.word), &(0..0))
    }

    /// A count of bits.
    pub fn count(&mut self, value: u32) -> Id {
        self.push(Operation::Literal(value.into()), Some(IntegerType::U32), &(0..0))
    }

    /// An operation on a word, simplified.
    pub fn unary(&mut self, operator: Unary, a: Id) -> Id {
        match (operator, &self[a].operation, self.literal_of(a)) {
            (.., Some(value)) => self.literal(operator.apply(self.word, self.word, value)),
            (Unary::Neg, &Operation::Binary(Binary::Sub, x, y), _) => {
                self.binary(Binary::Sub, y, x)
            }
            _ => self.push(Operation::Unary(operator, a), Some(self.word), &(0..0)),
        }
    }

    /// An operation on words, simplified.
    pub fn binary(&mut self, operator: Binary, a: Id, b: Id) -> Id {
        use Binary::{Add, And, Mul, Or, Sub, Xor};

        let ones = self.word.mask();
        let [x, y] = [a, b].map(|id| self.literal_of(id));
        if let Some(value) = x.zip(y).and_then(|(x, y)| operator.apply(self.word, x, y)) {
            return self.literal(value);
        }
        match (x, operator, y) {
            (Some(0), Add | Or | Xor, _) | (Some(1), Mul, _) | (_, Mul | And, Some(0)) => b,
            (_, Add | Sub | Or | Xor, Some(0)) | (_, Mul, Some(1)) | (Some(0), Mul | And, _) => a,
            (Some(0), ..) | (.., Some(0)) if operator.moves_bits() => a,
            (_, And, Some(mask)) if self[a].possible_bits & !mask == 0 => a,
            (_, Mul, Some(factor)) if factor == ones => self.unary(Unary::Neg, a),
            _ => self.push(Operation::Binary(operator, a, b), Some(self.word), &(0..0)),
        }
    }

    /// `id`'s operation on other operands, simplified if it is one on words.
    pub fn rebuild(&mut self, id: Id, new: impl Fn(Id) -> Id) -> Id {
        let Node { operation, ty, place, .. } = self[id].clone();
        match operation.map(new) {
            Operation::Unary(operator, a) if ty == Some(self.word) && operator != Unary::Cast => {
                self.unary(operator, a)
            }
            Operation::Binary(operator, a, b) if ty == Some(self.word) => {
                self.binary(operator, a, b)
            }
            operation => self.push(operation, ty, &place),
        }
    }

    /// The nodes that `roots` depend on, in order. The search goes into a node's operands only if it passes `enters`.
    pub fn cone(&self, roots: &[Id], enters: impl Fn(Id) -> bool) -> Vec<Id> {
        let mut found = std::collections::BTreeSet::new();
        let mut pending = roots.to_vec();
        while let Some(id) = pending.pop() {
            if found.insert(id) && enters(id) {
                pending.extend(self[id].operation.operands());
            }
        }
        found.into_iter().collect()
    }

    /// The values of `results` for this state, unless one needs rustc to evaluate it. `order` is their cone.
    pub fn evaluate(&self, order: &[Id], results: &[Id], state: &[u128]) -> Option<Vec<u128>> {
        let mut values = vec![0; order.last().map_or(0, |last| last + 1)];
        for &id in order {
            let ty = self[id].ty?;
            values[id] = match self[id].operation {
                Operation::Input(word) => state[word % self.words],
                Operation::Literal(value) => value,
                Operation::Unary(operator, a) => operator.apply(self[a].ty?, ty, values[a]),
                Operation::Binary(operator, a, b) => operator.apply(ty, values[a], values[b])?,
                Operation::Opaque(_) => return None,
            };
        }
        Some(results.iter().map(|&id| values[id]).collect())
    }
}
