//! A linear step as straight-line code, in which each value is made once.

use std::collections::HashMap;

use crate::numbers::binary::{Bits, Matrix};

/// An operation's place in its program, which stands for its result.
pub type Node = usize;

/// One GF(2)-linear operation on words.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operation {
    /// A word of the state.
    Word(usize),
    Sum(Node, Node),
    /// A rotation to the left, and then a mask. Shifts are such too.
    Move {
        from: Node,
        turn: u32,
        mask: u128,
    },
}

/// A GF(2)-linear step in static single assignment form.
#[derive(Clone)]
pub struct Program {
    /// The bits in a word.
    pub width: u32,
    /// The words of the state come first.
    pub operations: Vec<Operation>,
    /// The new state's words.
    pub results: Vec<Node>,
    places: HashMap<Operation, Node>,
}

/// A word with all its bits set.
pub fn ones(width: u32) -> u128 {
    u128::MAX >> (128 - width)
}

pub fn rotate(word: u128, turn: u32, width: u32) -> u128 {
    (word << turn | word >> 1 >> (width - 1 - turn)) & ones(width)
}

impl Program {
    /// The step that changes nothing.
    pub fn new(width: u32, words: usize) -> Self {
        let operations = (0..words).map(Operation::Word).collect();
        Self { width, operations, results: (0..words).collect(), places: HashMap::new() }
    }

    pub fn push(&mut self, operation: Operation) -> Node {
        match operation {
            Operation::Move { from, turn: 0, mask } if mask == ones(self.width) => from,
            _ => *self.places.entry(operation).or_insert_with(|| {
                self.operations.push(operation);
                self.operations.len() - 1
            }),
        }
    }

    /// Every node's value.
    pub fn trace(&self, state: Bits) -> Vec<u128> {
        let mut values = Vec::with_capacity(self.operations.len());
        for operation in &self.operations {
            values.push(match *operation {
                Operation::Word(index) => state.word(index, self.width),
                Operation::Sum(a, b) => values[a] ^ values[b],
                Operation::Move { from, turn, mask } => {
                    rotate(values[from], turn, self.width) & mask
                }
            });
        }
        values
    }

    fn run(&self, state: Bits) -> Bits {
        let values = self.trace(state);
        Bits::of_words(self.results.iter().map(|&node| values[node]), self.width)
    }

    pub fn zero(&mut self) -> Node {
        self.push(Operation::Move { from: 0, turn: 0, mask: 0 })
    }

    pub fn bits(&self) -> u32 {
        self.width * self.results.len() as u32
    }

    pub fn matrix(&self) -> Matrix {
        Matrix((0..self.bits()).map(|unit| self.run(Bits::unit(unit))).collect())
    }

    /// The nodes that the results depend on, in order.
    pub fn live(&self) -> Vec<Node> {
        let mut is_live = vec![false; self.operations.len()];
        self.results.iter().for_each(|&node| is_live[node] = true);
        for (node, operation) in self.operations.iter().enumerate().rev() {
            match *operation {
                Operation::Sum(a, b) if is_live[node] => (is_live[a], is_live[b]) = (true, true),
                Operation::Move { from, .. } if is_live[node] => is_live[from] = true,
                _ => {}
            }
        }
        (0..is_live.len()).filter(|&node| is_live[node]).collect()
    }

    /// The count of operations, plus the longest chain of them.
    pub fn cost(&self) -> usize {
        let live = self.live();
        let mut depths = vec![0; self.operations.len()];
        for &node in &live {
            depths[node] = match self.operations[node] {
                Operation::Word(_) => 0,
                Operation::Sum(a, b) => 1 + usize::max(depths[a], depths[b]),
                Operation::Move { from, .. } => 1 + depths[from],
            };
        }
        live.len() + depths.into_iter().max().unwrap_or(0)
    }
}
