//! The case of a step that is linear over GF(2): its matrix, its characteristic polynomial and its period.

use num_bigint::BigUint;

use super::graph::{Id, Operation};
use super::integer::Binary;
use super::linear::{self, linear_operands};
use super::lower::Lowered;
use super::program::Program;
use super::{Attribute, Input, diagnose, never_moves, solve, undo};
use crate::numbers::binary::{Bits, Modulo};
use crate::numbers::factor::Factoriser;
use crate::numbers::order::Order;
use crate::{Diagnostic, Result, TokenRange};

/// What follows from a linear step's matrix.
pub struct Linear {
    /// A polynomial of which the step is a root, with the state's bits as its degree. Its top term is left out.
    pub polynomial: Vec<u64>,
    pub period: Option<Order>,
}

/// The step as a program, if it is linear with visible constants. `reversible_xorshift` refuses one that is not even affine.
pub fn program(input: &Input, step: &Lowered) -> Result<Option<Program>> {
    let graph = &step.graph;
    let refuse = |id: Id, overlap| match input.attribute {
        Attribute::Xorshift => Err(diagnose::not_linear(input, graph, id, overlap)),
        Attribute::Step => Ok(None),
    };
    let order = graph.cone(&step.results, |_| true);
    let operations =
        || order.iter().copied().filter(|&id| id >= graph.words && !graph.is_constant(id));
    let is_affine = |id: Id| linear_operands(graph, id, &|id| graph.is_constant(id)).is_some();
    // Whether the sides of an `|` can share a bit is settled exactly below, where the constants are visible.
    let is_union = |id: Id| match graph[id].operation {
        Operation::Binary(Binary::Or, a, b) => {
            graph[id].ty == Some(graph.word) && !graph.is_constant(a) && !graph.is_constant(b)
        }
        _ => false,
    };
    if let Some(id) = operations().find(|&id| !is_affine(id) && !is_union(id)) {
        return refuse(id, None);
    }
    let zero = vec![0; graph.words];
    let has_no_offset = |id: Id| graph.evaluate(&order, &[id], &zero) == Some(vec![0]);
    let mut sides =
        operations().filter(|&id| !is_affine(id)).flat_map(|id| graph[id].operation.operands());
    if graph.evaluate(&order, &step.results, &zero).as_ref() != Some(&zero)
        || !sides.all(has_no_offset)
    {
        return operations().find(|&id| !is_affine(id)).map_or(Ok(None), |id| refuse(id, None));
    }
    let inputs = Vec::from_iter(0..graph.words);
    match linear::to_program(graph, &inputs, &step.results, |id| !graph.is_constant(id)) {
        (_, overlaps) if !overlaps.is_empty() => refuse(overlaps[0].0, Some(overlaps[0].1)),
        (program, _) => Ok(Some(program)),
    }
}

/// The old state's words in terms of the new, and the rest that follows from the matrix.
pub fn invert(
    input: &Input,
    step: &mut Lowered,
    program: &Program,
    place: &TokenRange,
) -> Result<(Vec<Id>, Linear)> {
    let matrix = program.matrix();
    let inverse = matrix.inverse().map_err(|lost| singular(input, step, program, lost))?;
    let minimal = matrix.minimal_polynomial();
    let x_plus_one = Bits::of_words([3], 8);
    if minimal == x_plus_one {
        return Err(never_moves(place));
    }
    let size = program.bits();
    let mut polynomial =
        (minimal.top().unwrap_or(0)..size).fold(minimal, |product, _| product.times(x_plus_one));
    polynomial ^= Bits::unit(size);
    let linear = Linear {
        polynomial: (0..size.div_ceil(64) as usize)
            .map(|word| polynomial.word(word, 64) as u64)
            .collect(),
        period: Order::of(&Modulo::new(minimal), 2, &mut Factoriser::new()),
    };
    let words = step.graph.words;
    let new_state = Vec::from_iter(words..2 * words);
    Ok((
        linear::from_program(&mut step.graph, &undo::backward(program, &inverse), &new_state),
        linear,
    ))
}

/// `lost` is a state other than 0 that the step takes to 0.
fn singular(input: &Input, step: &mut Lowered, program: &Program, lost: Bits) -> Diagnostic {
    let first = Bits::unit(u32::from(lost == Bits::unit(0)));
    let mut second = first;
    second ^= lost;
    let merged = [first, second].map(|state| {
        Vec::from_iter((0..step.graph.words).map(|word| state.word(word, program.width)))
    });
    diagnose::ignored_bits(input.shape, step, program).unwrap_or_else(|| {
        // The solver stalls at the operator that loses the bits.
        let stalled = solve::invert(&mut step.graph, &step.results).err();
        let stalled =
            stalled.unwrap_or(solve::Stalled { equation: None, word: 0, is_out_of_budget: false });
        diagnose::no_inverse(input, step, &stalled, Some(merged))
    })
}

pub fn check_full_period(input: &Input, linear: Option<&Linear>) -> Result<()> {
    let Some(request) = &input.arguments.full_period else { return Ok(()) };
    let Some(Linear { period, .. }) = linear else {
        let cause = "the period cannot be proved: the step xors in a constant, or has one whose value the attribute cannot see";
        return Err(Diagnostic::new(
            request,
            cause,
            "write the numbers as literals or as `const`s inside the step, or remove `full_period`",
        ));
    };
    let size = input.shape.width as usize * input.shape.count();
    if period.as_ref().is_some_and(|order| order.length() + 1u8 == BigUint::from(1u8) << size) {
        return Ok(());
    }
    let found = period
        .as_ref()
        .map_or(String::new(), |order| format!(", and is {}", Order::name(Some(order))));
    Err(Diagnostic::new(
        request,
        format!(
            "the period is not 2^{size} − 1{found}: the characteristic polynomial over GF(2) is not primitive"
        ),
        "check each shift's count and direction against the source, or remove `full_period`",
    ))
}
