//! Finds the parts of a graph that are linear over GF(2), and converts them to and from a [`Program`].

use std::collections::{BTreeSet, HashMap};

use super::graph::{Graph, Id, Operation};
use super::integer::{Binary, Unary};
use super::program::{self, Program, ones};
use super::solve::Solver;
use super::{MAX_BITS, undo};
use crate::numbers::binary::Bits;

/// The operands in which a node is affine over GF(2), if it is. `is_fixed` says which nodes can be a mask or a count.
pub fn linear_operands(graph: &Graph, id: Id, is_fixed: &dyn Fn(Id) -> bool) -> Option<Vec<Id>> {
    let has_one_bit = |id: Id| graph[id].possible_bits.count_ones() <= 1;
    Some(match graph[id].operation {
        _ if graph[id].ty != Some(graph.word) => return None,
        Operation::Unary(Unary::Not | Unary::SwapBytes | Unary::ReverseBits, a) => vec![a],
        Operation::Binary(Binary::Xor, a, b) => vec![a, b],
        Operation::Binary(Binary::Or | Binary::Add, a, b)
            if graph[a].possible_bits & graph[b].possible_bits == 0 =>
        {
            vec![a, b]
        }
        Operation::Binary(operator, a, b)
            if is_fixed(b) && (operator.moves_bits() || operator == Binary::And) =>
        {
            vec![a]
        }
        Operation::Binary(Binary::And, a, b) if is_fixed(a) => vec![b],
        // Any function of a single bit is affine, as in a Galois LFSR's `(x & 1).wrapping_neg()`.
        Operation::Unary(Unary::Neg, a) if has_one_bit(a) => vec![a],
        Operation::Binary(Binary::Mul | Binary::Sub, a, b) if is_fixed(b) && has_one_bit(a) => {
            vec![a]
        }
        Operation::Binary(Binary::Mul | Binary::Sub, a, b) if is_fixed(a) && has_one_bit(b) => {
            vec![b]
        }
        _ => return None,
    })
}

/// The linear part of the map from `unknowns` to `results`. All other leaves count as constants, and drop out.
///
/// Every node between must be affine with visible masks and counts, or an `|`. Returns each `|` whose sides can share a bit
/// too, with those bits.
pub fn to_program(
    graph: &Graph,
    unknowns: &[Id],
    results: &[Id],
    enters: impl Fn(Id) -> bool,
) -> (Program, Vec<(Id, u128)>) {
    let width = graph.word.bits;
    let mut program = Program::new(width, unknowns.len());
    let mut nodes: HashMap<Id, program::Node> = unknowns.iter().copied().zip(0..).collect();
    let mut unions = Vec::new();
    let enters = |id: Id| !unknowns.contains(&id) && enters(id);
    for id in graph.cone(results, enters).into_iter().filter(|&id| enters(id)) {
        let operands = Vec::from_iter(
            graph[id]
                .operation
                .operands()
                .iter()
                .filter_map(|operand| Some((*operand, *nodes.get(operand)?))),
        );
        let node = match (&graph[id].operation, &operands[..]) {
            (_, []) => continue,
            (Operation::Binary(operator, ..), &[(_, a), (_, b)]) => {
                unions.extend((*operator != Binary::Xor).then_some((id, a, b)));
                program.push(program::Operation::Sum(a, b))
            }
            (Operation::Binary(Binary::Xor | Binary::Or | Binary::Add, ..), &[(_, a)]) => a,
            (_, &[(operand, from), ..]) => {
                let terms =
                    Vec::from_iter(masked_rotations(graph, id, operand).map(|(turn, mask)| {
                        program.push(program::Operation::Move { from, turn, mask })
                    }));
                let sum = terms
                    .into_iter()
                    .reduce(|sum, term| program.push(program::Operation::Sum(sum, term)));
                sum.unwrap_or_else(|| program.zero())
            }
        };
        nodes.insert(id, node);
    }
    program.results = Vec::from_iter(
        results.iter().map(|id| nodes.get(id).copied().unwrap_or_else(|| program.zero())),
    );

    let mut reached = vec![0; program.operations.len()];
    for unit in (0..width * unknowns.len() as u32).filter(|_| !unions.is_empty()) {
        reached
            .iter_mut()
            .zip(program.trace(Bits::unit(unit)))
            .for_each(|(reached, value)| *reached |= value);
    }
    let overlaps = unions
        .into_iter()
        .map(|(id, a, b)| (id, reached[a] & reached[b]))
        .filter(|&(_, shared)| shared != 0);
    (program, overlaps.collect())
}

/// A node with one varying operand as a sum of masked rotations, found by trying each bit.
fn masked_rotations(graph: &Graph, id: Id, operand: Id) -> impl Iterator<Item = (u32, u128)> {
    let word = graph.word;
    let apply = |value: u128| match graph[id].operation {
        Operation::Unary(operator, _) => operator.apply(word, word, value),
        Operation::Binary(operator, a, b) => {
            let [a, b] = [a, b].map(|side| {
                if side == operand { value } else { graph.literal_of(side).unwrap_or(0) }
            });
            operator.apply(word, a, b).unwrap_or(0)
        }
        _ => 0,
    };
    let is_bitwise = !matches!(
        graph[id].operation,
        Operation::Unary(Unary::Neg, _) | Operation::Binary(Binary::Mul | Binary::Sub, ..)
    );
    let bits = if is_bitwise { word.mask() } else { graph[operand].possible_bits };
    let offset = apply(0);
    let images = (0..word.bits).map(|bit| apply(1 << bit & bits) ^ offset);
    undo::Block::of(images, word.bits).0.into_iter()
}

/// Adds a program's operations to the graph, on these inputs. Returns its results.
pub fn from_program(graph: &mut Graph, program: &Program, inputs: &[Id]) -> Vec<Id> {
    let width = program.width;
    let all = ones(width);
    let mut ids = vec![0; program.operations.len()];
    for node in program.live() {
        ids[node] = match program.operations[node] {
            program::Operation::Word(index) => inputs[index],
            program::Operation::Sum(a, b) => graph.binary(Binary::Xor, ids[a], ids[b]),
            program::Operation::Move { from, turn, mask } => {
                let (operator, count) = match turn {
                    1.. if mask & !(all << turn) == 0 => (Binary::Shl, turn),
                    1.. if mask & all << turn == 0 => (Binary::Shr, width - turn),
                    _ => (Binary::RotateLeft, turn),
                };
                let count = graph.count(count);
                let moved = graph.binary(operator, ids[from], count);
                let mask = graph.literal(mask);
                graph.binary(Binary::And, moved, mask)
            }
        };
    }
    program.results.iter().map(|&node| ids[node]).collect()
}

impl Solver<'_> {
    /// Looks for as many affine equations as they have unknowns, and inverts their matrix.
    pub fn solve_bits(&mut self) -> bool {
        let mut singles = Vec::new();
        let mut full = Vec::new();
        for equation in self.equations() {
            let Some(mut unknowns) = self.unknown_operands(equation) else { continue };
            let mut single = None;
            loop {
                single = single.or(unknowns.first().copied().filter(|_| unknowns.len() == 1));
                let next =
                    unknowns.iter().rev().find_map(|&id| Some((id, self.unknown_operands(id)?)));
                let Some((id, operands)) = next.filter(|_| self.spend(unknowns.len())) else {
                    break;
                };
                unknowns.remove(&id);
                unknowns.extend(operands);
            }
            singles.extend(single.map(|unknown| (vec![equation], BTreeSet::from([unknown]))));
            full.push((equation, unknowns));
        }
        let within = |unknowns: BTreeSet<Id>| {
            let equations = full.iter().filter(|(_, own)| own.is_subset(&unknowns));
            (Vec::from_iter(equations.map(|(equation, _)| *equation)), unknowns)
        };
        // Each equation's own unknowns, and then all that are connected to those.
        let connected = |start: &BTreeSet<Id>| {
            full.iter().fold(start.clone(), |all, _| {
                full.iter()
                    .fold(all, |all, (_, own)| if own.is_disjoint(&all) { all } else { &all | own })
            })
        };
        if !self.spend(full.len().pow(3)) {
            return false;
        }
        let systems = full
            .iter()
            .map(|(_, own)| own.clone())
            .chain(full.iter().map(|(_, own)| connected(own)));
        let systems = BTreeSet::from_iter(systems.map(within));
        singles
            .into_iter()
            .chain(systems)
            .any(|(equations, unknowns)| self.solve_system(&equations, &Vec::from_iter(unknowns)))
    }

    /// The unknown operands of a node that is affine in them, with visible masks and counts.
    fn unknown_operands(&self, id: Id) -> Option<BTreeSet<Id>> {
        let operands = linear_operands(self.graph, id, &|id| self.graph.literal_of(id).is_some())?;
        Some(operands.into_iter().filter(|&id| self.value(id).is_none()).collect())
    }

    fn solve_system(&mut self, equations: &[Id], unknowns: &[Id]) -> bool {
        let bits = unknowns.len() * self.graph.word.bits as usize;
        if equations.len() != unknowns.len()
            || bits > MAX_BITS
            || !self.spend(bits * self.live.len())
        {
            return false;
        }
        // Each equation gets a copy as its root. Where the original is another's operand, it counts as known.
        let first = self.graph.nodes.len();
        for &equation in equations {
            self.graph.nodes.push(self.graph[equation].clone());
        }
        let roots = Vec::from_iter(first..self.graph.nodes.len());
        let enters = |id: Id| roots.contains(&id) || self.value(id).is_none();
        let (program, _) = to_program(self.graph, unknowns, &roots, enters);
        let Ok(inverse) = program.matrix().inverse() else { return false };

        // What the known terms add is each equation's value where the unknowns are 0.
        let order = self.graph.cone(&roots, |id| enters(id) && !unknowns.contains(&id));
        let zero = self.graph.literal(0);
        let mut at_zero = HashMap::new();
        for id in order {
            let known = if roots.contains(&id) { None } else { self.value(id) };
            let value = known.or(unknowns.contains(&id).then_some(zero));
            at_zero.insert(
                id,
                value.unwrap_or_else(|| self.graph.rebuild(id, |operand| at_zero[&operand])),
            );
        }
        let mut totals = Vec::new();
        for (&equation, root) in equations.iter().zip(&roots) {
            totals.push(self.graph.binary(
                Binary::Xor,
                self.value(equation).unwrap_or(zero),
                at_zero[root],
            ));
        }
        let values = from_program(self.graph, &undo::backward(&program, &inverse), &totals);
        unknowns.iter().zip(values).for_each(|(&unknown, value)| self.learn(unknown, value));
        true
    }
}
