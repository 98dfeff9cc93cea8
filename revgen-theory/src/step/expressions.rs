//! Lowers a step's expressions to nodes. One that is not understood becomes opaque, which need not stop the solver.

use super::graph::{Id, Operation, Piece};
use super::integer::{Binary, IntegerType, Unary};
use super::lower::{Location, Lowering, Value, out_of_bounds};
use super::rewrite::placeholder;
use super::syntax::{Expression, ExpressionKind};
use crate::parse::{Dialect, NumberReader};
use crate::{Diagnostic, Result, TokenRange};

impl Lowering<'_> {
    pub fn node(&mut self, expression: &Expression) -> Result<Id> {
        let value = self.value(expression)?;
        self.single(value, &expression.place)
    }

    /// A tuple or an array counts as one opaque value here.
    pub fn single(&mut self, value: Value, place: &TokenRange) -> Result<Id> {
        match value {
            Value::Node(id) => Ok(id),
            Value::Borrow(_) => Err(changes_state(place)),
            Value::List(items) => {
                let mut pieces = vec![Piece::Text("[".into())];
                for item in items {
                    pieces.extend([
                        Piece::Operand(self.single(item, place)?),
                        Piece::Text(", ".into()),
                    ]);
                }
                pieces.push(Piece::Text("]".into()));
                Ok(self.typer.graph.push(Operation::Opaque(pieces), None, place))
            }
        }
    }

    /// The value of an index or a bound, if the macro can see it.
    fn visible(&mut self, expression: &Expression) -> Result<Option<usize>> {
        let id = self.node(expression)?;
        let id = self.typer.settle_alone(id)?;
        Ok(self.typer.graph.literal_of(id).map(|value| value.min(u32::MAX.into()) as usize))
    }

    pub fn number(&mut self, expression: &Expression, role: &str) -> Result<usize> {
        self.visible(expression)?.ok_or_else(|| {
            let cause = format!("{role} must be a number that the attribute can see");
            Diagnostic::new(
                &expression.place,
                cause,
                "write a literal, or declare the `const` inside the step",
            )
        })
    }

    /// `None` unless the expression names a variable, or an element at a fixed place in one.
    pub fn location(&mut self, expression: &Expression) -> Result<Option<Location>> {
        let whole = |variable| Location { variable, indices: Vec::new() };
        let (base, index) = match &expression.kind {
            ExpressionKind::Path(path) if path.len() == 1 => {
                let token = self.slice(&expression.place).bare().place().start;
                let Some(variable) = self.resolve(token) else { return Ok(None) };
                let tokens = self.input.tokens.tokens;
                let own =
                    self.variables[variable].token.map(|binding| placeholder(tokens, binding));
                let contexts = self.input.contexts;
                if self.variables[variable]
                    .token
                    .is_none_or(|binding| contexts[binding] != contexts[token])
                {
                    let name =
                        own.unwrap_or_else(|| format!("__this.{}", placeholder(tokens, token)));
                    self.edits.replace(&expression.place, &name);
                }
                self.uses.reads.insert(variable);
                return Ok(Some(match &self.variables[variable].value {
                    Value::Borrow(target) => target.clone(),
                    _ => whole(variable),
                }));
            }
            ExpressionKind::Field(base, name) if is_self(base) => {
                return Ok(self
                    .input
                    .shape
                    .fields
                    .iter()
                    .position(|field| field == name)
                    .map(whole));
            }
            ExpressionKind::Brackets(inner) | ExpressionKind::Unary('*', inner) => {
                return self.location(inner);
            }
            ExpressionKind::Field(base, name) => (self.location(base)?, name.parse().ok()),
            ExpressionKind::Index(base, index) => match self.location(base)? {
                None => return Ok(None),
                base => (base, self.visible(index)?),
            },
            _ => return Ok(None),
        };
        let (Some(mut location), Some(index)) = (base, index) else { return Ok(None) };
        match self.load(&location) {
            Value::List(items) if index >= items.len() => {
                Err(out_of_bounds(&expression.place, items.len()))
            }
            Value::List(_) => {
                location.indices.push(index);
                Ok(Some(location))
            }
            _ => Ok(None),
        }
    }

    pub fn load(&mut self, location: &Location) -> Value {
        self.uses.reads.insert(location.variable);
        let element = |value: &'_ Value, &index: &usize| match value {
            Value::List(items) => items[index].clone(),
            other => other.clone(),
        };
        location
            .indices
            .iter()
            .fold(self.variables[location.variable].value.clone(), |value, index| {
                element(&value, index)
            })
    }

    pub fn value(&mut self, expression: &Expression) -> Result<Value> {
        let place = &expression.place;
        self.spend(1, place)?;
        if let Some(location) = self.location(expression)? {
            let value = self.load(&location);
            self.spend(size(&value) / 16, place)?;
            return Ok(value);
        }
        let node = match &expression.kind {
            ExpressionKind::Brackets(inner) => return self.value(inner),
            ExpressionKind::List(items) => {
                self.is_plain = false;
                return items
                    .iter()
                    .map(|item| self.value(item))
                    .collect::<Result<_>>()
                    .map(Value::List);
            }
            ExpressionKind::BorrowMut(target) => {
                self.is_plain = false;
                return self
                    .location(target)?
                    .map(Value::Borrow)
                    .ok_or_else(|| changes_state(place));
            }
            ExpressionKind::Literal => self.literal(place)?,
            ExpressionKind::Path(path) => self.constant(path, place),
            ExpressionKind::Unary(sign @ ('!' | '-'), operand) => {
                let operand = self.node(operand)?;
                let operator = if *sign == '!' { Unary::Not } else { Unary::Neg };
                Some(self.typer.unary(operator, operand, false, &(place.start..place.start + 1))?)
            }
            ExpressionKind::Binary(operator, left, right) => {
                match Binary::OPERATORS.iter().find(|known| known.0 == operator.text) {
                    Some(&(_, binary)) => {
                        let operands = [self.node(left)?, self.node(right)?];
                        let id = self.typer.binary(binary, operands, false, &operator.place)?;
                        if let Some(function) = self.wrapping_function(binary, id) {
                            self.edits.replace(&operator.place, ",");
                            self.edits.wrap(place, &format!("{function}("), ")");
                        }
                        Some(id)
                    }
                    None => None,
                }
            }
            ExpressionKind::Cast(operand, keyword, name) => match IntegerType::named(name) {
                Some(ty) => {
                    self.is_plain = false;
                    let operand = self.node(operand)?;
                    Some(self.typer.cast(operand, ty, keyword)?)
                }
                None => None,
            },
            ExpressionKind::Method(receiver, name, name_place, arguments) => self.method(
                name,
                name_place,
                [&**receiver].into_iter().chain(arguments).collect(),
                None,
            )?,
            ExpressionKind::Call(function, arguments) => self.call(function, arguments, place)?,
            _ => None,
        };
        node.map_or_else(|| self.opaque(expression), Ok).map(Value::Node)
    }

    /// The function that stands for `+`, `-` or `*` on the state, so that it wraps in every build.
    pub fn wrapping_function(&self, operator: Binary, result: Id) -> Option<String> {
        let graph = &self.typer.graph;
        let (name, _) = Binary::METHODS[..3].iter().find(|known| known.1 == operator)?;
        let ty = graph[result].ty.filter(|_| !graph.is_constant(result))?;
        Some(format!("::core::primitive::{ty}::{name}"))
    }

    /// `None` if it is not an integer.
    fn literal(&mut self, place: &TokenRange) -> Result<Option<Id>> {
        let slice = self.slice(place);
        let text = slice.bare().tokens[0].to_string();
        let (digits, suffix) = text.split_at(text.find(['u', 'i']).unwrap_or(text.len()));
        let ty = IntegerType::named(suffix);
        let radix = [("0x", 16), ("0o", 8), ("0b", 2)]
            .into_iter()
            .find(|(prefix, _)| digits.starts_with(prefix));
        let as_rust = u128::from_str_radix(
            &digits[2 * usize::from(radix.is_some())..].replace('_', ""),
            radix.map_or(10, |found| found.1),
        );
        let as_rust =
            as_rust.ok().filter(|_| ty.is_some() || matches!(suffix, "" | "usize" | "isize"));
        let mut value = as_rust;
        if self.typer.is_lenient {
            let mut reader = NumberReader::new(Dialect::Rust);
            value = reader.integer(slice).ok().and_then(|number| number.try_into().ok());
            reader.warnings.pop().map_or(Ok(()), Err)?;
            if let (None, Some(value), false) = (as_rust, value, text.contains('.')) {
                self.edits.replace(place, &value.to_string());
            }
        }
        Ok(value.map(|value| {
            self.typer.graph.push(
                Operation::Literal(value),
                ty.filter(|ty| value <= ty.mask()),
                place,
            )
        }))
    }

    /// `u32::MAX` and `u32::BITS`.
    fn constant(&mut self, path: &[String], place: &TokenRange) -> Option<Id> {
        let [.., owner, name] = path else { return None };
        let ty = IntegerType::named(owner)?;
        let (value, ty) = match &name[..] {
            "MAX" => (ty.max(), ty),
            "BITS" => (ty.bits.into(), IntegerType::U32),
            _ => return None,
        };
        Some(self.typer.graph.push(Operation::Literal(value), Some(ty), place))
    }

    /// An integer's method, whose receiver is the first argument. `owner` is its type, if the call names that.
    fn method(
        &mut self,
        name: &str,
        place: &TokenRange,
        arguments: Vec<&Expression>,
        owner: Option<IntegerType>,
    ) -> Result<Option<Id>> {
        let unary = Unary::METHODS.iter().find(|known| known.0 == name && arguments.len() == 1);
        let binary = Binary::METHODS.iter().find(|known| known.0 == name && arguments.len() == 2);
        if unary.is_none() && binary.is_none() {
            return Ok(None);
        }
        let Value::Node(mut receiver) = self.value(arguments[0])? else { return Ok(None) };
        receiver = owner.map_or(Ok(receiver), |ty| self.typer.settle(receiver, ty))?;
        self.is_plain &= name.starts_with("rotate");
        if let Some(&(_, operator)) = binary {
            let operands = [receiver, self.node(arguments[1])?];
            return self.typer.binary(operator, operands, true, place).map(Some);
        }
        unary.map(|&(_, operator)| self.typer.unary(operator, receiver, true, place)).transpose()
    }

    fn call(
        &mut self,
        function: &Expression,
        arguments: &[Expression],
        place: &TokenRange,
    ) -> Result<Option<Id>> {
        let ExpressionKind::Path(path) = &function.kind else { return Ok(None) };
        let name = &path[path.len() - 1][..];
        let owner = path.len().checked_sub(2).and_then(|index| IntegerType::named(&path[index]));
        match (owner, name, arguments) {
            (Some(ty), "from", [operand]) => {
                // `From` cannot be called in a `const fn`.
                self.is_plain = false;
                let operand = self.node(operand)?;
                let operand = self.typer.settle_alone(operand)?;
                self.edits.replace(&function.place, "");
                self.edits.wrap(place, "(", &format!("as ::core::primitive::{ty})"));
                self.typer.cast(operand, ty, &function.place).map(Some)
            }
            (Some(_), ..) => self.method(name, &function.place, arguments.iter().collect(), owner),
            // C's sources have these two as helpers. `reversible_xorshift` supplies them.
            (None, "rotl" | "rotr", _) => {
                let method = if name == "rotl" { "rotate_left" } else { "rotate_right" };
                if arguments.len() != 2 {
                    return Err(Diagnostic::new(
                        &function.place,
                        format!("`{name}` takes a word and a count"),
                        format!("write `{name}(x, 7)`"),
                    ));
                } else if self.typer.is_lenient && path.len() == 1 {
                    self.edits.replace(
                        &function.place,
                        &format!("::core::primitive::{}::{method}", self.typer.graph.word),
                    );
                }
                self.method(method, &function.place, arguments.iter().collect(), None)
            }
            _ => Ok(None),
        }
    }
}

pub fn is_self(expression: &Expression) -> bool {
    matches!(&expression.kind, ExpressionKind::Path(path) if path == &["self"])
}

fn size(value: &Value) -> usize {
    if let Value::List(items) = value { items.iter().map(size).sum() } else { 1 }
}

pub fn changes_state(place: &TokenRange) -> Diagnostic {
    Diagnostic::new(
        place,
        "an expression in a step cannot change a variable",
        "make the change in an assignment of its own",
    )
}
