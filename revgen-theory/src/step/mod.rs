//! Reads a generator's step as Rust, and derives its inverse, for `reversible_step` and `reversible_xorshift`.
//!
//! `syntax` parses the step, and `lower` turns it into a `graph` of operations. `solve` inverts that, and `print` writes the
//! inverse out. The forward step stays the user's own tokens, with the edits of `rewrite`. A step that is linear over GF(2)
//! is also a `program`, from which its characteristic polynomial and its period follow.

mod assignments;
mod diagnose;
mod expressions;
mod graph;
mod integer;
mod linear;
mod lower;
mod opaque;
mod parser;
mod print;
mod program;
mod rewrite;
mod solve;
mod structure;
mod sums;
mod syntax;
#[cfg(test)]
mod tests;
mod typing;
mod undo;
mod xorshift;

pub use rewrite::PLACEHOLDER;
pub use structure::Structure;
pub use xorshift::Linear;

use std::ops::Range;

use crate::parse::{Arguments, Token, TokenSlice};
use crate::{Diagnostic, Result, TokenRange, lcg};
use graph::{Graph, Id};
use integer::IntegerType;
use lower::Lowered;
use print::Reader;

pub const MAX_BITS: usize = 512;

/// Which attribute a step was given to.
#[derive(Clone, Copy, PartialEq)]
pub enum Attribute {
    Step,
    /// It refuses a step that is not linear, and also takes C's literals and helpers.
    Xorshift,
}

/// The fields of the user's struct.
pub struct StateShape {
    /// The bits in a word.
    pub width: u32,
    /// Such as `x` or `0`.
    pub fields: Vec<String>,
    /// The length of the one field, if that is an array.
    pub length: Option<usize>,
}

impl StateShape {
    /// How many words there are.
    pub fn count(&self) -> usize {
        self.length.unwrap_or(self.fields.len())
    }

    /// The shortest way in which a step can name a word.
    fn name(&self, word: usize) -> String {
        let field = &self.fields[if self.length.is_some() { 0 } else { word }];
        let owner = if field.starts_with(char::is_numeric) { "self." } else { "" };
        format!("{owner}{field}{}", self.length.map_or(String::new(), |_| format!("[{word}]")))
    }

    fn describe(&self) -> String {
        match self.count() {
            count @ ..=4 => {
                format!("`{}`", Vec::from_iter((0..count).map(|word| self.name(word))).join("`, `"))
            }
            count => format!("`{}` to `{}`", self.name(0), self.name(count - 1)),
        }
    }

    fn show(&self, state: &[u128]) -> String {
        let words = state
            .iter()
            .map(|&word| if word < 10 { word.to_string() } else { format!("{word:#X}") });
        let words = Vec::from_iter(words).join(", ");
        if state.len() == 1 { words } else { format!("[{words}]") }
    }
}

/// All that the macro knows of a declaration.
pub struct Input<'a> {
    pub attribute: Attribute,
    pub arguments: &'a Arguments,
    /// The tokens that the arguments were read from.
    pub tokens: TokenSlice<'a>,
    /// For each token, a number that is the same for names that `macro_rules!` hygiene lets see each other.
    pub contexts: &'a [usize],
    pub shape: &'a StateShape,
}

/// One direction of a step, as text with [placeholders](PLACEHOLDER).
pub enum StepCode {
    /// The user's statements, which change `__this`.
    Statements(String),
    /// A function's body, from the array `__words` to the new one.
    Derived(String),
}

/// Where a generator's value comes from, unless `output` names a type.
pub enum ValueSource {
    /// This word, after the step.
    Word(usize),
    /// The user's final expression on the state after the step, or else all of the step on the state before it.
    Expression { code: String, is_before_step: bool },
}

/// A constant that must not be 0, as text, with the operator to blame and what to say if it is.
pub type Assertion = (String, TokenRange, &'static str);

/// A valid declaration.
pub struct Declaration {
    pub forward: StepCode,
    pub backward: StepCode,
    pub assertions: Vec<Assertion>,
    /// What to blame if the inverse fails on a sample state. There is no such check if both directions are derived.
    pub checked_at: Option<TokenRange>,
    /// The step and its inverse, for people. The inverse is empty if the user wrote it.
    pub formulas: [String; 2],
    pub value: ValueSource,
    /// The width of the value's type, before `bits` picks from it.
    pub value_width: u32,
    pub bits: Range<u32>,
    /// Set if the step is linear over GF(2), with visible constants.
    pub linear: Option<Linear>,
    pub structure: Structure,
    pub warnings: Vec<Diagnostic>,
}

pub fn declaration(input: &Input) -> Result<Declaration> {
    let Input { arguments, shape, .. } = input;
    let place = arguments.step.as_ref().ok_or_else(|| {
        let help =
            "give the forward step, as in `step = { x ^= x << 13; x ^= x >> 7; x ^= x << 17; }`";
        Diagnostic::new(&(0..0), "`step` is missing", help)
    })?;
    let mut step = read(input, place, "step")?;
    if step.results.iter().copied().eq(0..shape.count()) {
        return Err(never_moves(place));
    }
    let program = xorshift::program(input, &step)?;
    let (inverse, conditions, linear) = match (&arguments.backward, &program) {
        (Some(_), _) => (None, Vec::new(), None),
        (None, Some(program)) => {
            let (inverse, linear) = xorshift::invert(input, &mut step, program, place)?;
            (Some(inverse), Vec::new(), Some(linear))
        }
        (None, None) => {
            let solved = solve::invert(&mut step.graph, &step.results);
            let (inverse, conditions) =
                solved.map_err(|stalled| diagnose::no_inverse(input, &step, &stalled, None))?;
            (Some(inverse), conditions, None)
        }
    };
    xorshift::check_full_period(input, linear.as_ref())?;
    let (value, value_width) = value(input, &step)?;
    let bits = lcg::bits(arguments, value_width)?.unwrap_or(0..value_width);
    let warnings = warnings(input, &step, &value, &bits, linear.as_ref());

    // A linear step is shown in the same operations as its inverse.
    let inputs = Vec::from_iter(0..shape.count());
    let shown = program.map_or(step.results.clone(), |program| {
        linear::from_program(&mut step.graph, &program, &inputs)
    });
    let graph = &step.graph;
    let is_derived = input.attribute == Attribute::Xorshift && step.is_plain;
    let assertion = |condition: solve::Condition| {
        let code =
            print::code(graph, &[condition.value], input.tokens.tokens, Reader::Compiler, &|_| {
                String::new()
            });
        (
            format!("{{ {} {} }}", code.lets.concat(), code.results[0]),
            condition.place,
            condition.message,
        )
    };
    Ok(Declaration {
        forward: if is_derived {
            derived(input, graph, &step.results)
        } else {
            StepCode::Statements(step.state_code.clone())
        },
        backward: match (&inverse, &arguments.backward) {
            (_, Some(place)) => users_inverse(input, place)?,
            (inverse, None) => derived(input, graph, inverse.as_ref().unwrap_or(&inputs)),
        },
        assertions: conditions.into_iter().map(assertion).collect(),
        checked_at: (!is_derived || linear.is_none())
            .then(|| arguments.backward.as_ref().unwrap_or(place).clone()),
        formulas: inverse.map_or(Default::default(), |inverse| {
            [&shown, &inverse].map(|results| formula(input, graph, results))
        }),
        structure: structure::of(graph, &step.results),
        value,
        value_width,
        bits,
        linear,
        warnings,
    })
}

/// Something of this shape, to keep the user's other code compiling after an error.
pub fn stand_in(input: &Input) -> Declaration {
    let value_width = declared_value(input).ok().flatten().map_or(input.shape.width, |ty| ty.bits);
    let [forward, backward] = [(); 2].map(|()| StepCode::Derived("__words".to_owned()));
    Declaration {
        forward,
        backward,
        assertions: Vec::new(),
        checked_at: None,
        formulas: Default::default(),
        value: ValueSource::Expression { code: "0".to_owned(), is_before_step: false },
        value_width,
        bits: lcg::bits(input.arguments, value_width).ok().flatten().unwrap_or(0..value_width),
        linear: None,
        structure: Structure::default(),
        warnings: Vec::new(),
    }
}

fn read(input: &Input, place: &TokenRange, name: &str) -> Result<Lowered> {
    let body = syntax::body(input.tokens.part(place.start, place.end), name)?;
    lower::lower(input, &body, place, input.arguments.backward.is_some())
}

fn never_moves(place: &TokenRange) -> Diagnostic {
    let cause = "this generator never moves: its step leaves every state as it was";
    Diagnostic::new(place, cause, "assign to the fields, and not only to a `let`")
}

fn users_inverse(input: &Input, place: &TokenRange) -> Result<StepCode> {
    let inverse = read(input, place, "backward")?;
    match inverse.output {
        Some((_, output)) => {
            let help = "remove it: a step back returns what the step returned";
            Err(Diagnostic::new(
                &output,
                "`backward` ends in a value, which would have no effect",
                help,
            ))
        }
        None => Ok(StepCode::Statements(inverse.state_code)),
    }
}

/// The type that `value = …` names.
fn declared_value(input: &Input) -> Result<Option<IntegerType>> {
    let Some(place) = &input.arguments.value else { return Ok(None) };
    let ty = match input.tokens.part(place.start, place.end).bare().tokens {
        [Token::Name(name)] => IntegerType::named(name).filter(|ty| !ty.is_signed),
        _ => None,
    };
    let help = "write `u8`, `u16`, `u32`, `u64` or `u128`";
    ty.map(Some)
        .ok_or_else(|| Diagnostic::new(place, "`value` must be an unsigned integer type", help))
}

fn value(input: &Input, step: &Lowered) -> Result<(ValueSource, u32)> {
    let Input { arguments, shape, .. } = input;
    let declared = declared_value(input)?;
    let Some((output, place)) = &step.output else {
        let last = shape.count() - 1;
        if let Some(place) = &arguments.value {
            let help = "end the step in an expression, or pick bits of the last word with `bits`";
            return Err(Diagnostic::new(
                place,
                "`value` is the type of the step's final expression, and this step has none",
                help,
            ));
        } else if step.results[last] == last && arguments.output.is_none() {
            let cause = format!(
                "the value is the last word, `{}`, and the step never changes that",
                shape.name(last)
            );
            return Err(Diagnostic::new(
                &step.assignments[last],
                cause,
                "end the step in the expression that is its output",
            ));
        }
        return Ok((ValueSource::Word(last), shape.width));
    };
    let wanted = declared.unwrap_or(step.graph.word);
    if let Some(place) = &arguments.output {
        return Err(Diagnostic::new(
            place,
            "the step ends in an expression, which is its output already",
            "remove that, or `output`",
        ));
    } else if let Some(ty) = step.graph[*output].ty.filter(|&ty| ty != wanted) {
        let help = if ty.is_signed {
            format!("cast it with `as u{}`", ty.bits)
        } else {
            format!("say so with `value = {ty}`")
        };
        return Err(Diagnostic::new(
            place,
            format!("the output is a `{ty}`, and the generator's value is a `{wanted}`"),
            help,
        ));
    }
    let source = match step.results.iter().position(|result| result == output) {
        Some(word) if word == *output => {
            return Err(Diagnostic::new(
                place,
                "the output is a word that the step never changes",
                "end the step in another expression",
            ));
        }
        Some(word)
            if step
                .graph
                .cone(&[*output], |_| true)
                .iter()
                .all(|&id| step.graph[id].ty.is_some()) =>
        {
            ValueSource::Word(word)
        }
        _ => ValueSource::Expression {
            code: step.output_code.clone(),
            is_before_step: step.output_repeats_step,
        },
    };
    Ok((source, wanted.bits))
}

fn warnings(
    input: &Input,
    step: &Lowered,
    value: &ValueSource,
    bits: &Range<u32>,
    linear: Option<&Linear>,
) -> Vec<Diagnostic> {
    let place = input.arguments.step.clone().unwrap_or(0..0);
    let changing = diagnose::changing_bits(step);
    let narrow = match (value, &step.output) {
        _ if input.arguments.output.is_some() => None,
        (&ValueSource::Word(word), _) => changing
            .as_ref()
            .and_then(|changing| diagnose::narrow_value(&place, changing[word], bits)),
        (_, output) => output.as_ref().and_then(|(id, place)| {
            diagnose::narrow_value(place, step.graph[*id].possible_bits, bits)
        }),
    };
    let short = || diagnose::short_period(&place, linear?.period.as_ref(), changing.as_ref()?);
    narrow.or_else(short).into_iter().collect()
}

fn derived(input: &Input, graph: &Graph, results: &[Id]) -> StepCode {
    let code = print::code(graph, results, input.tokens.tokens, Reader::Compiler, &|word| {
        format!("__words[{word}]")
    });
    StepCode::Derived(format!("{} [{}]", code.lets.concat(), code.results.join(",")))
}

/// For people, in the user's names.
fn formula(input: &Input, graph: &Graph, results: &[Id]) -> String {
    const MAX_LINES: usize = 200;

    let shape = input.shape;
    let print::Code { lets: mut lines, results } =
        print::code(graph, results, input.tokens.tokens, Reader::Person, &|word| shape.name(word));
    if lines.len() > MAX_LINES {
        return format!("{} statements, which are too many to show", lines.len() + 1);
    }
    let names = Vec::from_iter((0..results.len()).map(|word| shape.name(word)));
    lines.push(match (&names[..], &results[..]) {
        ([name], [result]) => format!("{name} = {result};"),
        _ => format!("({}) = ({});", names.join(", "), results.join(", ")),
    });
    lines.join("\n")
}
