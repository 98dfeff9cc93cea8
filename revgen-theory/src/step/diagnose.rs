//! Explains why a step has no inverse, and warns of steps whose values would be poor.

use std::collections::HashMap;
use std::ops::Range;

use super::graph::{Graph, Id, Operation};
use super::integer::Binary;
use super::lower::Lowered;
use super::program::Program;
use super::solve::Stalled;
use super::{Input, StateShape};
use crate::numbers::binary::{Bits, Matrix};
use crate::numbers::order::Order;
use crate::parse::Token;
use crate::{Diagnostic, TokenRange};

/// The most operations that the search for two states with one image may evaluate.
const SEARCH_BUDGET: usize = 1 << 20;

const SUPPLY: &str =
    "if it has one, write it as `backward = { … }`, which is checked against the step";

fn operator_text(input: &Input, place: &TokenRange) -> String {
    let tokens = &input.tokens.tokens[place.clone()];
    let shown = if tokens.len() > 8 { &tokens[..1] } else { tokens };
    String::from_iter(shown.iter().map(Token::to_string)).replace('…', "")
}

/// The error of `reversible_xorshift` for a node that is not linear. `overlap` has the bits that the sides of an `|` share.
pub fn not_linear(input: &Input, graph: &Graph, id: Id, overlap: Option<u128>) -> Diagnostic {
    let place = &graph[id].place;
    let name = operator_text(input, place);
    let cause = match (&graph[id].operation, overlap) {
        (_, Some(shared)) => format!(
            "`{name}` is not linear here: both sides can have bit {} set",
            shared.trailing_zeros()
        ),
        (Operation::Binary(operator, ..), _)
            if operator.moves_bits() && graph[id].ty == Some(graph.word) =>
        {
            "a count of bits that depends on the state is not linear over GF(2)".to_owned()
        }
        (Operation::Binary(..), _) if graph[id].ty == Some(graph.word) => {
            format!("`{name}` of these operands is not linear over GF(2)")
        }
        _ => format!("`reversible_xorshift` cannot tell whether `{name}` is linear over GF(2)"),
    };
    let mut error = Diagnostic::new(
        place,
        cause,
        "`#[reversible_step]` takes the same step with sums, products and calls in it",
    );
    if overlap.is_some() {
        let help = format!(
            "for a rotation, the two shifts must add up to {}; otherwise was `^` meant?",
            graph.word.bits
        );
        error.help.insert(0, help);
    }
    error
}

/// The error for a step that the solver could not invert. `merged` are two states with one image, if those are known.
pub fn no_inverse(
    input: &Input,
    step: &Lowered,
    stalled: &Stalled,
    merged: Option<[Vec<u128>; 2]>,
) -> Diagnostic {
    let graph = &step.graph;
    let shape = input.shape;
    let own = stalled.equation.map(|id| &graph[id].place).filter(|place| !place.is_empty());
    let place = own.unwrap_or(&step.assignments[stalled.word]);
    let order = graph.cone(&step.results, |_| true);
    let image = |state: &[u128]| graph.evaluate(&order, &step.results, state);
    let word = shape.name(stalled.word);
    if let Some([first, second]) = merged.or_else(|| collision(graph, order.len(), &image))
        && let Some(both) = image(&first)
    {
        let [first, second, both] = [first, second, both].map(|state| shape.show(&state));
        let help = match stalled.equation.map(|id| &graph[id].operation) {
            None => format!("`{word}` is set before anything has kept its old value"),
            Some(Operation::Binary(Binary::Mul, ..)) => "a product can be undone only if its factor is odd".to_owned(),
            Some(Operation::Binary(Binary::Shl | Binary::Shr, ..)) => {
                "it loses bits, as `x = x << 1` does and `x ^= x << 1` does not. Look for a missing `^`".to_owned()
            }
            Some(_) => "this operation loses bits that nothing else keeps. Check it against the source".to_owned(),
        };
        return Diagnostic::new(
            place,
            format!("this step has no inverse: it takes both {first} and {second} to {both}"),
            help,
        );
    }
    let reason = match stalled.equation {
        _ if stalled.is_out_of_budget => "the search reached its bound".to_owned(),
        Some(_) => format!("no rule undoes `{}` here", operator_text(input, place)),
        None => {
            return Diagnostic::new(
                place,
                format!("this step has no inverse: it never reads the old value of `{word}`"),
                "keep that value in another word, or remove the field",
            );
        }
    };
    Diagnostic::new(
        place,
        format!("the inverse of this step could not be derived: {reason}. It may still have one"),
        SUPPLY,
    )
}

/// Tries states that differ from a few others in one or two bits, or in a whole word.
fn collision(
    graph: &Graph,
    cost: usize,
    image: &dyn Fn(&[u128]) -> Option<Vec<u128>>,
) -> Option<[Vec<u128>; 2]> {
    let (words, mask, bits) = (graph.words, graph.word.mask(), graph.word.bits);
    let bases = [vec![0; words], vec![1; words], vec![mask; words]]
        .into_iter()
        .chain((0..4).map(|seed| sample(graph, seed)));
    let changes = [1, mask ^ mask >> 1, mask]
        .into_iter()
        .chain((1..bits - 1).map(|bit| 1 << bit))
        .chain(2..256);
    let variants = |base: Vec<u128>| {
        let pairs = move |(index, change)| {
            (0..words).flat_map(move |a| {
                (a..if index < 3 { words } else { a + 1 }).map(move |b| (a, b, change))
            })
        };
        let changed = changes.clone().enumerate().flat_map(pairs);
        [base.clone()].into_iter().chain(changed.map(move |(a, b, change)| {
            let mut state = base.clone();
            state[a] = base[a] ^ change & mask;
            state[b] = base[b] ^ change & mask;
            state
        }))
    };
    let mut seen = HashMap::new();
    for state in bases.flat_map(variants).take(SEARCH_BUDGET / (cost + words + 16)) {
        let Some(result) = image(&state) else { continue };
        if let Some(other) = seen.insert(result, state.clone()).filter(|other| *other != state) {
            return Some([other, state]);
        }
    }
    None
}

/// A pseudorandom state.
fn sample(graph: &Graph, seed: usize) -> Vec<u128> {
    let word = |index: usize| {
        let product = (1 + (seed * 64 + index) as u128)
            .wrapping_mul(0x9E37_79B9_7F4A_7C15_F39C_C060_5CED_C835);
        (product ^ product >> 67)
            .wrapping_mul(0xDA94_2042_E4DD_58B5_DA94_2042_E4DD_58B5)
            .rotate_left(64)
            & graph.word.mask()
    };
    (0..graph.words).map(word).collect()
}

/// The error for a linear step that ignores some bits, and is invertible on the others, as taus88 is.
pub fn ignored_bits(shape: &StateShape, step: &Lowered, program: &Program) -> Option<Diagnostic> {
    let mut columns = program.matrix().0;
    let ignored =
        Vec::from_iter((0..program.bits()).filter(|&bit| columns[bit as usize] == Bits::ZERO));
    ignored.iter().for_each(|&bit| columns[bit as usize] = Bits::unit(bit));
    let word = (*ignored.first()? / shape.width) as usize;
    let mask: u128 = ignored
        .iter()
        .filter(|&&bit| (bit / shape.width) as usize == word)
        .map(|bit| 1 << (bit % shape.width))
        .sum();
    let all = step.graph.word.mask();
    Matrix(columns).inverse().ok().filter(|_| mask != all)?;
    let name = shape.name(word);
    let mut error = Diagnostic::new(
        &step.assignments[word],
        format!(
            "this step never reads the bits {mask:#X} of `{name}`, so they are no part of the generator's state, and cannot be restored"
        ),
        format!(
            "leave such bits as they are: write `let new = …; {name} = new & {:#X} | {name} & {mask:#X};`, and make the output from `new`",
            all ^ mask
        ),
    );
    if (mask + 1).is_power_of_two() || mask.count_ones() * 2 < shape.width {
        return Some(error);
    }
    error.help.insert(
        0,
        "if the generator's words are narrower than the fields, use a narrower type".to_owned(),
    );
    Some(error)
}

/// The bits of each word that some step changes, as far as sampling shows. `None` if only rustc can evaluate the step.
pub fn changing_bits(step: &Lowered) -> Option<Vec<u128>> {
    let graph = &step.graph;
    let order = graph.cone(&step.results, |_| true);
    let mut changed = vec![0; graph.words];
    for seed in 0..64 {
        let state = sample(graph, seed);
        let image = graph.evaluate(&order, &step.results, &state)?;
        changed
            .iter_mut()
            .zip(state.iter().zip(image))
            .for_each(|(bits, (old, new))| *bits |= old ^ new);
        if changed.iter().all(|&bits| bits == graph.word.mask()) {
            break;
        }
    }
    Some(changed)
}

/// The warning for a value whose top bit is not among the `varying` ones.
pub fn narrow_value(place: &TokenRange, varying: u128, bits: &Range<u32>) -> Option<Diagnostic> {
    let top = (u128::BITS - varying.leading_zeros()).min(bits.end);
    (top < bits.end).then(|| {
        Diagnostic::new(
            place,
            format!("bits {top} to {} of the value never change, so its floats will not spread over [0, 1)", bits.end - 1),
            format!("use a narrower type, or take the bits that do change with `bits = ..{top}`"),
        )
    })
}

/// The warning for a linear step whose period is far below what its changing bits allow.
pub fn short_period(
    place: &TokenRange,
    period: Option<&Order>,
    changing: &[u128],
) -> Option<Diagnostic> {
    let bits: u32 = changing.iter().map(|word| word.count_ones()).sum();
    period.filter(|order| order.length().bits() < u64::from(bits))?;
    Some(Diagnostic::new(
        place,
        format!(
            "this step's period is only {}, where {bits} bits allow 2^{bits} − 1",
            Order::name(period)
        ),
        "check each shift's count and direction against the source. If it is meant, put `#[allow(deprecated)]` on the struct",
    ))
}
