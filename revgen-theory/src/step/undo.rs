//! Derives the inverse of a GF(2)-linear step, as code.
//!
//! Each operation of the step is an equation between whole words, and Gauss's elimination solves them
//! much as a person would. Where that gets stuck or takes longer, the inverse matrix is written out.

use std::collections::BTreeMap;

use super::program::{Node, Operation, Program, ones, rotate};
use crate::numbers::binary::{Bits, Matrix};

/// How many orders of elimination are tried.
const ATTEMPTS: u64 = 12;

pub fn backward(forward: &Program, inverse: &Matrix) -> Program {
    let width = forward.width;
    let words = forward.results.len();
    let mut written_out = Program::new(width, words);
    for row in 0..words {
        let mut sum = None;
        for (column, images) in inverse.0.chunks(width as usize).enumerate() {
            let block = Block::of(images.iter().map(|image| image.word(row, width)), width);
            sum = block.add_to(sum, Some(column), &mut written_out);
        }
        written_out.results[row] = sum.unwrap_or(row);
    }
    // In products of two terms. Past this, the code would be no shorter than the matrix.
    let budget = &mut (1 << 20);
    let solved = (0..ATTEMPTS).filter_map(|attempt| solve(forward, attempt, budget));
    solved.chain([written_out]).min_by_key(Program::cost).unwrap_or_else(|| forward.clone())
}

/// A linear map of one word, as a sum of rotations: a mask for each turn.
#[derive(Clone, Default, PartialEq)]
pub struct Block(pub BTreeMap<u32, u128>);

impl Block {
    fn identity(width: u32) -> Self {
        Self([(0, ones(width))].into())
    }

    /// From the image of each bit.
    pub fn of(images: impl Iterator<Item = u128>, width: u32) -> Self {
        let mut masks = vec![0; width as usize];
        for (from, mut image) in (0..).zip(images) {
            while image != 0 {
                let to = image.trailing_zeros();
                masks[((to + width - from) % width) as usize] |= 1 << to;
                image &= image - 1;
            }
        }
        Self((0..).zip(masks).filter(|&(_, mask)| mask != 0).collect())
    }

    fn plus(mut self, terms: impl IntoIterator<Item = (u32, u128)>) -> Self {
        terms.into_iter().for_each(|(turn, mask)| *self.0.entry(turn).or_default() ^= mask);
        self.0.retain(|_, mask| *mask != 0);
        self
    }

    /// `first`, and then this.
    fn after(&self, first: &Self, width: u32) -> Self {
        Self::default().plus(self.0.iter().flat_map(|(&turn, &mask)| {
            let both = move |(early, kept): (&u32, &u128)| {
                ((early + turn) % width, rotate(*kept, turn, width) & mask)
            };
            first.0.iter().map(both)
        }))
    }

    /// The inverse, as factors that commute.
    fn inverse(&self, width: u32) -> Option<Vec<Self>> {
        if let [(&turn, &mask)] = Vec::from_iter(&self.0)[..] {
            return (mask == ones(width))
                .then(|| vec![Self([((width - turn) % width, mask)].into())]);
        }
        // If some power of N is 0, the inverse of 1 + N is (1 + N)(1 + N²)(1 + N⁴)….
        let one = Self::identity(width);
        let mut power = self.clone().plus(one.0.clone());
        let mut factors = Vec::new();
        while !power.0.is_empty() && power.0.len() <= 4 && factors.len() <= width.ilog2() as usize {
            factors.push(power.clone().plus(one.0.clone()));
            power = power.after(&power, width);
        }
        if power.0.is_empty() {
            return Some(factors);
        }
        let image = |bit: u32| {
            self.0.iter().fold(0, |sum, (&turn, mask)| sum ^ rotate(1 << bit, turn, width) & mask)
        };
        let matrix = Matrix((0..width).map(|bit| Bits::of_words([image(bit)], width)).collect());
        let images = matrix.inverse().ok()?.0.into_iter().map(|image| image.word(0, width));
        Some(vec![Self::of(images, width)])
    }

    /// Writes the code that adds this times `word` to `sum`. `None` stands for 0.
    fn add_to(
        &self,
        mut sum: Option<Node>,
        word: Option<Node>,
        code: &mut Program,
    ) -> Option<Node> {
        let Some(from) = word else { return sum };
        for (&turn, &mask) in &self.0 {
            let term = code.push(Operation::Move { from, turn, mask });
            sum = Some(sum.map_or(term, |sum| code.push(Operation::Sum(sum, term))));
        }
        sum
    }
}

/// The sum of blocks times the forward step's nodes is a node of the backward one, or 0.
#[derive(Default)]
struct Equation {
    terms: BTreeMap<Node, Block>,
    known: Option<Node>,
}

impl Equation {
    fn add(&mut self, node: Node, block: Block) {
        let sum = self.terms.remove(&node).unwrap_or_default().plus(block.0);
        self.terms.extend((!sum.0.is_empty()).then_some((node, sum)));
    }
}

fn equations(forward: &Program) -> Vec<Equation> {
    let one = || Block::identity(forward.width);
    let equation = |terms: Vec<(Node, Block)>, known| {
        let mut equation = Equation { known, ..Equation::default() };
        terms.into_iter().for_each(|(node, block)| equation.add(node, block));
        equation
    };
    let results = forward.results.iter().enumerate();
    let results = results.map(|(word, &node)| equation(vec![(node, one())], Some(word)));
    let operations = forward.live().into_iter().filter_map(|node| match forward.operations[node] {
        Operation::Word(_) => None,
        Operation::Sum(a, b) => Some(vec![(node, one()), (a, one()), (b, one())]),
        Operation::Move { from, turn, mask } => {
            Some(vec![(node, one()), (from, Block([(turn, mask)].into()))])
        }
    });
    results.chain(operations.map(|terms| equation(terms, None))).collect()
}

/// Markowitz's rule: the pivot is the one that makes the fewest new terms, and then the simplest. `attempt` breaks ties.
fn solve(forward: &Program, attempt: u64, budget: &mut usize) -> Option<Program> {
    let width = forward.width;
    let mut equations = equations(forward);
    let mut code = Program::new(width, forward.results.len());
    let mut solved = Vec::new();
    let apply = |factors: &[Block], word, code: &mut Program| {
        factors.iter().fold(word, |word, factor| factor.add_to(None, word, code))
    };
    while !equations.is_empty() {
        let mut uses = vec![0; forward.operations.len()];
        equations
            .iter()
            .flat_map(|equation| equation.terms.keys())
            .for_each(|&node| uses[node] += 1);
        let mut pivots = Vec::new();
        for (index, Equation { terms, .. }) in equations.iter().enumerate() {
            let fill = |node: Node| (terms.len() - 1) * (uses[node] - 1);
            pivots.extend(
                terms.iter().map(|(&node, block)| (fill(node), block.0.len(), index, node)),
            );
        }
        let (index, node, inverse) = loop {
            let luck = |place: usize| {
                (place as u64 + 1).wrapping_mul(attempt * 2 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15)
            };
            let best = (0..pivots.len())
                .min_by_key(|&place| (pivots[place].0, pivots[place].1, luck(place)))?;
            let (_, size, index, node) = pivots.swap_remove(best);
            *budget = budget.checked_sub(pivots.len() + size * width as usize)?;
            if let Some(inverse) = equations[index].terms[&node].inverse(width) {
                break (index, node, inverse);
            }
        };

        let mut pivot = equations.remove(index);
        pivot.terms.remove(&node);
        let mut product = |a: &Block, b: &Block| {
            *budget = budget.checked_sub(a.0.len() * b.0.len())?;
            Some(a.after(b, width))
        };
        for equation in &mut equations {
            let Some(block) = equation.terms.remove(&node) else { continue };
            let value = apply(&inverse, pivot.known, &mut code);
            equation.known = block.add_to(equation.known, value, &mut code);
            let ratio = inverse.iter().try_fold(block, |ratio, factor| product(&ratio, factor))?;
            for (&other, block) in &pivot.terms {
                equation.add(other, product(&ratio, block)?);
            }
        }
        solved.push((node, inverse, pivot));
    }

    let mut values = vec![None; forward.operations.len()];
    for (node, inverse, Equation { terms, known }) in solved.into_iter().rev() {
        let sum = terms
            .iter()
            .fold(known, |sum, (&other, block)| block.add_to(sum, values[other], &mut code));
        values[node] = apply(&inverse, sum, &mut code);
    }
    code.results = values[..code.results.len()].iter().copied().collect::<Option<_>>()?;
    Some(code)
}
