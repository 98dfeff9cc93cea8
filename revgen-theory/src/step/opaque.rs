//! Expressions that the solver does not look into. It needs only the variables that they read, to evaluate them again.

use super::expressions::{changes_state, is_self};
use super::graph::{Id, Operation, Piece};
use super::lower::{Location, Lowering, Value};
use super::rewrite::placeholder;
use super::syntax::{self, Expression, ExpressionKind};
use crate::parse::{Bracket, Token};
use crate::{Diagnostic, Result, TokenRange};

impl Lowering<'_> {
    /// Each name in these tokens that stands for a variable, once: its token's index, and the variable.
    pub fn free_names(&mut self, place: &TokenRange) -> Vec<(usize, usize)> {
        let tokens = self.input.tokens.tokens;
        let mut found = Vec::<(usize, usize)>::new();
        for index in place.clone() {
            let is_member = tokens[index - 1].is('.') && !tokens[index - 2].is('.');
            let Some(variable) = self.resolve(index).filter(|_| !is_member) else { continue };
            let contexts = self.input.contexts;
            if !found
                .iter()
                .any(|&(other, known)| known == variable && contexts[other] == contexts[index])
            {
                self.uses.reads.insert(variable);
                found.push((index, variable));
            }
        }
        found
    }

    /// The expression's own tokens, with each part that reads a variable as an operand.
    pub fn opaque(&mut self, expression: &Expression) -> Result<Id> {
        let place = &expression.place;
        let tokens = self.input.tokens.tokens;
        self.is_plain = false;
        let (parts, operator): (Vec<&Expression>, _) = match &expression.kind {
            ExpressionKind::Field(base, _) if is_self(base) => {
                let help = format!("the state is {}", self.input.shape.describe());
                return Err(Diagnostic::new(place, "the struct has no such field", help));
            }
            ExpressionKind::Raw => return self.raw(place),
            ExpressionKind::Path(_) if is_self(expression) => return self.raw(place),
            ExpressionKind::Method(base, ..) if is_self(base) => return self.raw(place),
            ExpressionKind::Field(base, _) | ExpressionKind::Unary(_, base) => (vec![base], place),
            ExpressionKind::Cast(base, keyword, _) => (vec![base], keyword),
            ExpressionKind::Index(base, index) => (vec![base, index], place),
            ExpressionKind::Binary(operator, left, right) => (vec![left, right], &operator.place),
            ExpressionKind::Call(function, arguments) => {
                self.free_names(&function.place);
                (arguments.iter().collect(), &function.place)
            }
            ExpressionKind::Method(base, _, name, arguments) => {
                ([&**base].into_iter().chain(arguments).collect(), name)
            }
            _ => (Vec::new(), place),
        };
        let mut pieces = Vec::new();
        let mut next = place.start;
        for part in parts {
            pieces.extend((next..part.place.start).map(Piece::Token));
            pieces.push(Piece::Operand(self.node(part)?));
            next = part.place.end;
        }
        pieces.extend((next..place.end).map(Piece::Token));
        if let ExpressionKind::Method(..) = expression.kind {
            self.guard(place, "");
        }
        let key = String::from_iter(pieces.iter().map(|piece| match piece {
            Piece::Token(index) => format!("{} ", tokens[*index]),
            Piece::Operand(id) => format!("#{id} "),
            Piece::Text(text) => text.clone(),
        }));
        let graph = &mut self.typer.graph;
        Ok(*self
            .opaque
            .entry(key)
            .or_insert_with(|| graph.push(Operation::Opaque(pieces), None, operator)))
    }

    /// Makes rustc refuse these tokens if they change the state, which the analysis would not have seen.
    pub fn guard(&mut self, place: &TokenRange, bindings: &str) {
        let is_self = |token: &Token| matches!(token, Token::Name(name) if name == "self");
        let names_field = self
            .free_names(place)
            .iter()
            .any(|&(_, variable)| self.variables[variable].token.is_none());
        if names_field || self.slice(place).tokens.iter().any(is_self) {
            self.edits.wrap(place, &format!("({{ let __this = &__this; {bindings}"), "})");
        }
    }

    /// An array with 0 for each element that the tokens cannot read, if they index `name` by literals alone.
    fn indexed_part(&mut self, value: Value, name: &Token, place: &TokenRange) -> Value {
        let tokens = self.slice(place).tokens;
        let index = |at: usize| match tokens.get(at + 1..at + 4)? {
            [Token::Open(Bracket::Square), Token::Literal(index), Token::Close(_)] => {
                index.parse().ok()
            }
            _ => None,
        };
        let indices: Option<Vec<usize>> =
            (0..tokens.len()).filter(|&at| tokens[at] == *name).map(index).collect();
        let (Value::List(items), Some(indices @ [_, ..])) = (&value, indices.as_deref()) else {
            return value;
        };
        let mut items = items.clone();
        for (index, item) in items.iter_mut().enumerate() {
            if let Value::Node(id) = item
                && !indices.contains(&index)
                && self.typer.graph[*id].ty == Some(self.typer.graph.word)
            {
                *id = self.typer.graph.literal(0);
            }
        }
        Value::List(items)
    }

    /// Tokens that may bind names of their own, so the variables are bound round them and not replaced.
    pub fn raw(&mut self, place: &TokenRange) -> Result<Id> {
        let tokens = self.input.tokens.tokens;
        let names = self.free_names(place);
        let has_let = self.slice(place).tokens.contains(&Token::Name("let".into()));
        if !has_let && syntax::has_effect(self.slice(place)) {
            return Err(changes_state(place));
        }
        let mut pieces = vec![Piece::Text("{ ".into())];
        let mut bindings = String::new();
        for (token, variable) in names {
            let value = match self.variables[variable].value.clone() {
                Value::Borrow(location) => self.load(&location),
                value => value,
            };
            let value = self.indexed_part(value, &tokens[token], place);
            let value = Piece::Operand(self.single(value, place)?);
            pieces.extend([
                Piece::Text("let ".into()),
                Piece::Token(token),
                Piece::Text(" = ".into()),
                value,
                Piece::Text("; ".into()),
            ]);
            if self.variables[variable].token.is_none() {
                bindings += &format!("let {0} = __this.{0};", placeholder(tokens, token));
            }
        }
        let fields = &self.input.shape.fields;
        let is_state = |index: usize| {
            tokens[index] == Token::Name("self".into()) && !tokens[index + 1].is(':')
        };
        if place.clone().any(is_state) {
            // A field that is not named is not needed.
            let is_named = |field: &String| {
                place.clone().filter(|&index| is_state(index)).any(|index| {
                    let member = tokens
                        .get(index + 2)
                        .filter(|_| tokens[index + 1].is('.'))
                        .map(Token::to_string);
                    member.is_none_or(|member| member == *field || !fields.contains(&member))
                })
            };
            let is_only_fields = place.clone().filter(|&index| is_state(index)).all(|index| {
                tokens.get(index + 2).is_some_and(|member| fields.contains(&member.to_string()))
            });
            pieces.push(Piece::Text("let __this = &Self { ".into()));
            for (variable, field) in fields.iter().enumerate() {
                let mut value = self.load(&Location { variable, indices: Vec::new() });
                if is_only_fields {
                    value = self.indexed_part(value, &Token::Name(field.clone()), place);
                }
                let value = if is_named(field) {
                    self.single(value, place)?
                } else {
                    self.typer.graph.literal(0)
                };
                pieces.extend([
                    Piece::Text(format!("{field}: ")),
                    Piece::Operand(value),
                    Piece::Text(", ".into()),
                ]);
            }
            pieces.push(Piece::Text("}; ".into()));
        }
        pieces.extend(place.clone().map(|index| {
            if is_state(index) { Piece::Text("__this".into()) } else { Piece::Token(index) }
        }));
        pieces.push(Piece::Text(" }".into()));
        self.guard(place, &bindings);
        Ok(self.typer.graph.push(Operation::Opaque(pieces), None, place))
    }
}
