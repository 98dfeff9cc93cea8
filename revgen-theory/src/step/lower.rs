//! Runs a step's statements symbolically, which gives its graph, and edits its tokens along the way.

use std::collections::{BTreeSet, HashMap};

use super::graph::{Graph, Id, Operation, Piece};
use super::integer::IntegerType;
use super::rewrite::Edits;
use super::syntax::{Body, Loop, Pattern, Statement, StatementKind};
use super::typing::Typer;
use super::{Attribute, Input};
use crate::parse::{Token, TokenSlice};
use crate::{Diagnostic, Result, TokenRange};

/// The most operations that a step may have, with its loops unrolled.
const MAX_OPERATIONS: usize = 8192;

pub const BY_HAND: &str = "or give `#[reversible_step]` the inverse too, as `backward = { … }`";

/// What a variable or an expression holds.
#[derive(Clone)]
pub enum Value {
    Node(Id),
    /// A tuple or an array.
    List(Vec<Value>),
    /// `&mut`.
    Borrow(Location),
}

/// A variable, or an element of one.
#[derive(Clone)]
pub struct Location {
    pub variable: usize,
    pub indices: Vec<usize>,
}

/// A field or a `let`. The fields come first, in their order.
pub struct Variable {
    /// The index of a `let`'s token.
    pub token: Option<usize>,
    pub value: Value,
}

/// The variables that one top-level statement reads and writes.
#[derive(Default)]
pub struct Uses {
    pub reads: BTreeSet<usize>,
    pub writes: BTreeSet<usize>,
}

/// A step as a graph, and as code.
pub struct Lowered {
    pub graph: Graph,
    /// The words of the new state.
    pub results: Vec<Id>,
    /// The last assignment to each word.
    pub assignments: Vec<TokenRange>,
    pub output: Option<(Id, TokenRange)>,
    /// The statements that the new state depends on, as the user wrote them.
    pub state_code: String,
    /// The final expression, after all the statements if it needs them.
    pub output_code: String,
    /// Whether it does, so that it must run on the state before the step.
    pub output_repeats_step: bool,
    /// Whether it has nothing but assignments of literals, shifts, rotations and bit operators.
    pub is_plain: bool,
}

/// The state of the symbolic run.
pub struct Lowering<'a> {
    pub input: &'a Input<'a>,
    pub typer: Typer,
    pub edits: Edits,
    pub variables: Vec<Variable>,
    /// The `let`s that are in scope, the innermost last.
    scope: Vec<usize>,
    pub uses: Uses,
    /// The first occurrence of each opaque expression, by its text, so that equal ones share a node.
    pub opaque: HashMap<String, Id>,
    pub is_plain: bool,
    pub assignments: Vec<TokenRange>,
    pub operations: usize,
    /// Whether the user supplies the inverse, so that statements need not be understood.
    pub takes_any_statement: bool,
}

pub fn lower(
    input: &Input,
    body: &Body,
    place: &TokenRange,
    takes_any_statement: bool,
) -> Result<Lowered> {
    let shape = input.shape;
    let graph = Graph::new(shape.width, shape.count());
    let field = |index| match shape.length {
        Some(length) => Value::List((0..length).map(Value::Node).collect()),
        None => Value::Node(index),
    };
    let mut lowering = Lowering {
        input,
        typer: Typer { graph, is_lenient: input.attribute == Attribute::Xorshift },
        edits: Edits::default(),
        variables: (0..shape.fields.len())
            .map(|index| Variable { token: None, value: field(index) })
            .collect(),
        scope: Vec::new(),
        uses: Uses::default(),
        opaque: HashMap::new(),
        is_plain: body.output.is_none(),
        assignments: vec![place.clone(); shape.count()],
        operations: 0,
        takes_any_statement,
    };
    let mut uses = Vec::new();
    for statement in &body.statements {
        lowering.statement(statement)?;
        uses.push(std::mem::take(&mut lowering.uses));
    }
    let output = body
        .output
        .as_ref()
        .map(|output| Ok((lowering.node(output)?, output.place.clone())))
        .transpose()?;

    let Lowering { typer, edits, variables, assignments, is_plain, .. } = lowering;
    let tokens = input.tokens.tokens;
    let code =
        Vec::from_iter(body.statements.iter().map(|statement| edits.statement(tokens, statement)));
    let is_live = live_statements(&uses, shape.fields.len());
    let mut results = Vec::new();
    variables[..shape.fields.len()].iter().for_each(|field| field.value.flatten(&mut results));
    let output_place = output.as_ref().map_or(0..0, |(_, place)| place.clone());
    let output_repeats_step = needs_statements(body, &variables, tokens, &output_place);
    let repeated = if output_repeats_step { code.concat() } else { String::new() };
    Ok(Lowered {
        graph: typer.graph,
        results,
        assignments,
        state_code: code
            .iter()
            .zip(is_live)
            .filter(|pair| pair.1)
            .map(|pair| &pair.0[..])
            .collect(),
        output_code: repeated + &edits.text(tokens, &output_place),
        output_repeats_step,
        output,
        is_plain,
    })
}

/// Whether the final expression may name something that the statements declare. If not, it reads just the new state,
/// and a step back need not take the step again to find its value.
fn needs_statements(
    body: &Body,
    variables: &[Variable],
    tokens: &[Token],
    output: &TokenRange,
) -> bool {
    let may_declare_items = |statement: &Statement| {
        matches!(statement.kind, StatementKind::Import | StatementKind::Raw)
    };
    let mut lets = variables.iter().filter_map(|variable| variable.token);
    body.statements.iter().any(may_declare_items)
        || lets.any(|name| tokens[output.clone()].contains(&tokens[name]))
}

/// Those that only serve the output are left out of the `const fn`, so they can call anything.
fn live_statements(uses: &[Uses], fields: usize) -> Vec<bool> {
    let mut needed = BTreeSet::from_iter(0..fields);
    let mut is_live = vec![false; uses.len()];
    for (statement, is_live) in uses.iter().zip(&mut is_live).rev() {
        *is_live = statement.writes.is_empty() || !statement.writes.is_disjoint(&needed);
        needed.extend(statement.reads.iter().chain(&statement.writes).filter(|_| *is_live));
    }
    is_live
}

impl Value {
    pub fn flatten(&self, nodes: &mut Vec<Id>) {
        match self {
            Self::Node(id) => nodes.push(*id),
            Self::List(items) => items.iter().for_each(|item| item.flatten(nodes)),
            Self::Borrow(_) => {}
        }
    }
}

impl Lowering<'_> {
    pub fn slice(&self, place: &TokenRange) -> TokenSlice<'_> {
        self.input.tokens.part(place.start, place.end)
    }

    /// Counts an operation against the limit.
    pub fn spend(&mut self, count: usize, place: &TokenRange) -> Result<()> {
        self.operations += count;
        if self.operations > MAX_OPERATIONS {
            let cause = format!(
                "with its loops unrolled, this step has more than the limit of {MAX_OPERATIONS} operations"
            );
            return Err(Diagnostic::new(place, cause, "take fewer rounds"));
        }
        Ok(())
    }

    /// The variable that the name with this index stands for, as rustc's hygiene has it.
    pub fn resolve(&self, token: usize) -> Option<usize> {
        let Input { tokens, contexts, shape, .. } = self.input;
        let name = &tokens.tokens[token];
        let lets = || {
            self.scope
                .iter()
                .rev()
                .filter_map(|&variable| Some((variable, self.variables[variable].token?)))
        };
        let named = |same_context: bool| {
            lets().find(|&(_, own)| {
                tokens.tokens[own] == *name && (!same_context || contexts[own] == contexts[token])
            })
        };
        let field = shape
            .fields
            .iter()
            .position(|field| matches!(name, Token::Name(name) if name == field));
        named(true).map(|found| found.0).or(field).or(named(false).map(|found| found.0))
    }

    fn statement(&mut self, statement: &Statement) -> Result<()> {
        let place = &statement.place;
        self.spend(1, place)?;
        self.is_plain &= matches!(
            statement.kind,
            StatementKind::Let(Pattern::Name(_), ..) | StatementKind::Assign(..)
        );
        match &statement.kind {
            StatementKind::Let(pattern, annotation, expression) => {
                let mut value = self.value(expression)?;
                if let (Value::Node(id), Some(name)) = (&mut value, annotation) {
                    *id = self.annotate(*id, name, &expression.place)?;
                }
                self.bind(pattern, value)
            }
            StatementKind::Assign(target, operator, value) => {
                self.assignment(target, operator, value)
            }
            StatementKind::Effect(expression) => self.effect(expression),
            StatementKind::For(for_loop) => self.unroll(for_loop),
            StatementKind::Block(body) => self.block(body, None),
            StatementKind::Import => Ok(()),
            StatementKind::Raw if self.takes_any_statement => self.raw_statement(place),
            StatementKind::Raw => {
                let keyword = self.slice(place).first();
                let cause = match &keyword.tokens[0].to_string()[..] {
                    "for" => "a `for` in a step must run over a range of numbers, such as `0..4`"
                        .to_owned(),
                    name => {
                        format!("the inverse cannot be derived through a statement with `{name}`")
                    }
                };
                let help = format!(
                    "write it without a branch, as in `x ^= (x & 1).wrapping_neg() & MASK`, {BY_HAND}"
                );
                Err(keyword.diagnostic(cause, help))
            }
        }
    }

    pub fn annotate(&mut self, id: Id, name: &str, place: &TokenRange) -> Result<Id> {
        let Some(ty) = IntegerType::named(name) else { return Ok(id) };
        let id = self.typer.settle(id, ty)?;
        match self.typer.graph[id].ty {
            None => self.typer.cast(id, ty, place),
            Some(own) if own == ty => Ok(id),
            Some(own) => Err(Diagnostic::new(
                place,
                format!("this is a `{own}`, and not a `{ty}`"),
                "leave the type out",
            )),
        }
    }

    fn block(&mut self, body: &[Statement], binding: Option<(&Pattern, Value)>) -> Result<()> {
        let depth = self.scope.len();
        binding.map_or(Ok(()), |(pattern, value)| self.bind(pattern, value))?;
        body.iter().try_for_each(|statement| self.statement(statement))?;
        self.scope.truncate(depth);
        Ok(())
    }

    fn unroll(&mut self, for_loop: &Loop) -> Result<()> {
        let first = self.number(&for_loop.first, "the start of this range")?;
        let end = self.number(&for_loop.end, "the end of this range")?
            + usize::from(for_loop.is_inclusive);
        self.spend(end.saturating_sub(first), &for_loop.end.place)?;
        let bounds = [self.node(&for_loop.first)?, self.node(&for_loop.end)?];
        let ty = bounds.into_iter().find_map(|id| self.typer.graph[id].ty);
        for round in first..end {
            let value = if for_loop.is_reversed { end - 1 - (round - first) } else { round };
            let id =
                self.typer.graph.push(Operation::Literal(value as u128), ty, &for_loop.end.place);
            self.block(&for_loop.body, Some((&for_loop.pattern, Value::Node(id))))?;
        }
        Ok(())
    }

    fn bind(&mut self, pattern: &Pattern, value: Value) -> Result<()> {
        match (pattern, value) {
            (&Pattern::Name(token), value) => {
                self.uses.writes.insert(self.variables.len());
                self.scope.push(self.variables.len());
                self.variables.push(Variable { token: Some(token), value });
                Ok(())
            }
            (Pattern::List(_, patterns), Value::List(items)) if patterns.len() == items.len() => {
                patterns.iter().zip(items).try_for_each(|(pattern, item)| self.bind(pattern, item))
            }
            // A call's result, such as that of `overflowing_add`.
            (Pattern::List(place, patterns), Value::Node(whole)) => {
                let is_array = self.slice(place).tokens[0].to_string() == "[";
                for (index, pattern) in patterns.iter().enumerate() {
                    let part = Piece::Text(if is_array {
                        format!("[{index}]")
                    } else {
                        format!(".{index}")
                    });
                    let id = self.typer.graph.push(
                        Operation::Opaque(vec![Piece::Operand(whole), part]),
                        None,
                        place,
                    );
                    self.bind(pattern, Value::Node(id))?;
                }
                Ok(())
            }
            (Pattern::List(place, _), _) => Err(mismatch(place)),
        }
    }
}

pub fn mismatch(place: &TokenRange) -> Diagnostic {
    Diagnostic::new(
        place,
        "the two sides do not have the same number of elements",
        "write a tuple or an array of the same length on each side",
    )
}

pub fn out_of_bounds(place: &TokenRange, length: usize) -> Diagnostic {
    Diagnostic::new(
        place,
        format!("this is out of bounds: the array has {length} words"),
        "count the words from 0",
    )
}
