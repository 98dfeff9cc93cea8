//! Lowers the statements that change variables: assignments, swaps, and an array's rotations.

use super::graph::{Id, Operation, Piece};
use super::integer::Binary;
use super::lower::{BY_HAND, Location, Lowering, Value, mismatch, out_of_bounds};
use super::rewrite::placeholder;
use super::syntax::{self, Expression, ExpressionKind, Operator};
use crate::parse::Token;
use crate::{Diagnostic, Result, TokenRange};

impl Lowering<'_> {
    pub fn assignment(
        &mut self,
        target: &Expression,
        operator: &Operator,
        source: &Expression,
    ) -> Result<()> {
        let mut value = self.value(source)?;
        if let Some(&(_, binary)) =
            Binary::OPERATORS.iter().find(|(text, _)| *text == operator.text)
        {
            let operands = [self.node(target)?, self.single(value, &source.place)?];
            let id = self.typer.binary(binary, operands, false, &operator.place)?;
            if let Some(function) = self.wrapping_function(binary, id) {
                let old = self.edits.text(self.input.tokens.tokens, &target.place);
                self.edits.replace(&operator.place, &format!("= {function}({old},"));
                self.edits.wrap(&source.place, "", ")");
            }
            value = Value::Node(id);
        }
        self.assign(target, value, &operator.place)
    }

    fn assign(&mut self, target: &Expression, value: Value, place: &TokenRange) -> Result<()> {
        if let ExpressionKind::List(targets) = &target.kind {
            self.is_plain = false;
            let Value::List(items) = value else { return Err(mismatch(&target.place)) };
            (items.len() == targets.len()).then_some(()).ok_or_else(|| mismatch(&target.place))?;
            return targets
                .iter()
                .zip(items)
                .try_for_each(|(target, item)| self.assign(target, item, place));
        }
        let location = self.target(target)?;
        self.store(&location, value, place)
    }

    /// The location that an assignment or a swap changes.
    fn target(&mut self, target: &Expression) -> Result<Location> {
        self.location(target)?.ok_or_else(|| {
            let cause = "this is not a word of the state at a fixed place, nor a `let` before it";
            Diagnostic::new(
                &target.place,
                cause,
                format!("the state is {}", self.input.shape.describe()),
            )
        })
    }

    pub fn store(&mut self, location: &Location, value: Value, place: &TokenRange) -> Result<()> {
        self.uses.writes.insert(location.variable);
        let old = self.load(location);
        match (&old, value) {
            (Value::List(old), Value::List(items)) if old.len() == items.len() => {
                for (index, item) in items.into_iter().enumerate() {
                    let indices = [&location.indices[..], &[index]].concat();
                    self.store(&Location { indices, ..*location }, item, place)?;
                }
            }
            (&Value::Node(old), Value::Node(mut id)) => {
                let is_field = location.variable < self.input.shape.fields.len();
                if is_field {
                    id = self.annotate(id, &self.typer.graph.word.to_string(), place).map_err(
                        |mut error| {
                            error.help = vec!["check it against the type of the fields".to_owned()];
                            error
                        },
                    )?;
                    self.assignments
                        [location.indices.first().copied().unwrap_or(location.variable)] =
                        place.clone();
                } else if let Some(ty) = self.typer.graph[old].ty {
                    id = self.typer.settle(id, ty)?;
                }
                let mut slot = &mut self.variables[location.variable].value;
                for &index in &location.indices {
                    let Value::List(items) = slot else { return Err(mismatch(place)) };
                    slot = &mut items[index];
                }
                *slot = Value::Node(id);
            }
            _ => return Err(mismatch(place)),
        }
        Ok(())
    }

    /// A swap, or a rotation of an array.
    pub fn effect(&mut self, expression: &Expression) -> Result<()> {
        let place = &expression.place;
        match &expression.kind {
            ExpressionKind::Call(function, arguments) if matches!(&function.kind, ExpressionKind::Path(path) if path.last().is_some_and(|name| name == "swap")) =>
            {
                let borrows = arguments
                    .iter()
                    .map(|argument| self.value(argument))
                    .collect::<Result<Vec<_>>>()?;
                if let [Value::Borrow(one), Value::Borrow(other)] = &borrows[..] {
                    let values = [self.load(other), self.load(one)];
                    return [one, other]
                        .into_iter()
                        .zip(values)
                        .try_for_each(|(to, value)| self.store(to, value, place));
                }
            }
            ExpressionKind::Method(array, name, name_place, arguments) => {
                if let Some(location) = self.location(array)?
                    && let Value::List(mut items) = self.load(&location)
                    && matches!(
                        (&name[..], arguments.len()),
                        ("swap", 2) | ("rotate_left" | "rotate_right", 1)
                    )
                {
                    let numbers = arguments
                        .iter()
                        .map(|each| self.number(each, "this argument"))
                        .collect::<Result<Vec<_>>>()?;
                    match (&name[..], &numbers[..]) {
                        ("swap", &[i, j]) if i.max(j) < items.len() => items.swap(i, j),
                        ("rotate_left", &[count]) if count <= items.len() => {
                            items.rotate_left(count)
                        }
                        ("rotate_right", &[count]) if count <= items.len() => {
                            items.rotate_right(count)
                        }
                        _ => return Err(out_of_bounds(place, items.len())),
                    }
                    if name != "swap" {
                        // An array's own rotations cannot be called in a `const fn`.
                        self.edits.replace(&(name_place.start - 1..name_place.end), ",");
                        self.edits.wrap(place, &format!("__revgen::{name}(&mut "), ")");
                    }
                    return self.store(&location, Value::List(items), place);
                }
            }
            _ => {}
        }
        if self.takes_any_statement {
            return self.raw_statement(place);
        }
        Err(
            match syntax::has_effect(self.slice(place))
                || !matches!(self.value(expression)?, Value::Node(id) if self.is_understood(id))
            {
                true => Diagnostic::new(
                    place,
                    "the inverse cannot be derived through this statement",
                    format!("write it as assignments, {BY_HAND}"),
                ),
                false => Diagnostic::new(
                    place,
                    "this statement computes a value, and drops it",
                    "assign it to a field. If it is the generator's output, make it the last, with no semicolon",
                ),
            },
        )
    }

    pub fn is_understood(&self, id: Id) -> bool {
        !matches!(self.typer.graph[id].operation, Operation::Opaque(_))
    }

    /// A statement that only rustc reads. All that it names is unknown afterwards.
    pub fn raw_statement(&mut self, place: &TokenRange) -> Result<()> {
        let tokens = self.input.tokens.tokens;
        let fields = self.input.shape.fields.len();
        let named = self.free_names(place);
        let [mut before, mut after] = ["{".to_owned(), ";".to_owned()];
        for &(token, _) in named.iter().filter(|&&(_, variable)| variable < fields) {
            let name = placeholder(tokens, token);
            before += &format!("let mut {name} = __this.{name};");
            after += &format!("__this.{name} = {name};");
        }
        if after.len() > 1 && self.slice(place).tokens.contains(&Token::Name("self".into())) {
            let cause = "this statement names the state both with `self` and without";
            return Err(Diagnostic::new(place, cause, "write `self.` before every field in it"));
        }
        self.edits.wrap(place, &before, &(after + "}"));
        let mut state = Vec::new();
        self.variables[..fields].iter().for_each(|field| field.value.flatten(&mut state));
        let mut pending = Vec::from_iter(
            (0..fields)
                .chain(named.into_iter().map(|(_, variable)| variable))
                .map(|variable| Location { variable, indices: Vec::new() }),
        );
        while let Some(location) = pending.pop() {
            self.spend(1, place)?;
            match self.load(&location) {
                Value::List(items) => pending.extend((0..items.len()).map(|index| Location {
                    indices: [&location.indices[..], &[index]].concat(),
                    ..location
                })),
                Value::Node(old) => {
                    let pieces = state
                        .iter()
                        .copied()
                        .map(Piece::Operand)
                        .chain([Piece::Text(self.operations.to_string())]);
                    let id = self.typer.graph.push(
                        Operation::Opaque(pieces.collect()),
                        self.typer.graph[old].ty,
                        place,
                    );
                    self.store(&location, Value::Node(id), place)?;
                }
                Value::Borrow(_) => {}
            }
        }
        Ok(())
    }
}
