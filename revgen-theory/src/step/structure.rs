//! Sorts a step's words by how they evolve, which decides how it can jump, fill and measure distances.

use super::graph::{Graph, Id, Operation};
use super::integer::{Binary, Unary};
use super::linear::linear_operands;

/// Sets of words, as one bit for each.
#[derive(Clone, Copy, Default)]
pub struct Structure {
    /// Those that never change, such as a PCG's increment. The others may use them as constants.
    pub fixed: u64,
    /// Those that follow from each other by a map that is affine over GF(2).
    pub linear: u64,
    /// Those that follow from each other by a map that is affine modulo 2^w.
    pub affine: u64,
    /// Those to which each step adds a constant.
    pub counters: u64,
}

pub fn of(graph: &Graph, results: &[Id]) -> Structure {
    let set = |test: &dyn Fn(usize) -> bool| {
        (0..results.len()).filter(|&word| test(word)).map(|word| 1u64 << word).sum::<u64>()
    };
    let fixed = set(&|word| results[word] == word);
    let order = graph.cone(results, |_| true);
    // The changing words that each node reads.
    let mut reads = vec![0u64; graph.nodes.len()];
    for &id in &order {
        let own = if id < graph.words { 1 << id & !fixed } else { 0 };
        reads[id] = graph[id]
            .operation
            .operands()
            .into_iter()
            .fold(own, |all, operand| all | reads[operand]);
    }
    let is_fixed = |id: Id| reads[id] == 0;

    // The largest set of words that read only each other, and only through operations that pass `test`.
    let closed = |test: &dyn Fn(Id) -> bool| {
        let mut passes = vec![true; reads.len()];
        for &id in order.iter().filter(|&&id| id >= graph.words && !is_fixed(id)) {
            passes[id] = test(id)
                && graph[id].operation.operands().into_iter().all(|operand| passes[operand]);
        }
        let start = set(&|word| passes[results[word]]) & !fixed;
        results.iter().fold(start, |kept, _| kept & set(&|word| reads[results[word]] & !kept == 0))
    };
    let is_affine = |id: Id| match graph[id].operation {
        Operation::Unary(Unary::Not | Unary::Neg, _)
        | Operation::Binary(Binary::Add | Binary::Sub, ..) => true,
        Operation::Binary(Binary::Mul, a, b) => is_fixed(a) || is_fixed(b),
        Operation::Binary(Binary::Shl, _, count) => is_fixed(count),
        _ => false,
    };
    let is_counter = |word: usize| {
        let mut id = results[word];
        loop {
            id = match graph[id].operation {
                Operation::Binary(Binary::Add | Binary::Sub, a, b) if is_fixed(b) => a,
                Operation::Binary(Binary::Add, a, b) if is_fixed(a) => b,
                _ => return id == word,
            }
        }
    };
    let affine = closed(&is_affine);
    let linear = closed(&|id| linear_operands(graph, id, &is_fixed).is_some());
    // A part that is both, such as a swap, jumps more quickly as an affine one.
    let linear = if linear & !affine == 0 { 0 } else { linear };
    Structure { fixed, linear, affine, counters: set(&is_counter) & !fixed }
}
