//! Parses an expression, with Rust's precedence.

use super::syntax::{
    Expression, ExpressionKind, Operator, STATEMENTS, block_length, operator_at, position,
    starts_with,
};
use crate::parse::{Bracket, Token, TokenSlice};
use crate::{Diagnostic, Result};

/// The binary operators, from the loosest to the tightest.
const LEVELS: [&[&str]; 9] = [
    &["||"],
    &["&&"],
    &["==", "!=", "<=", ">=", "<", ">"],
    &["|"],
    &["^"],
    &["&"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

pub fn expression(slice: TokenSlice) -> Result<Expression> {
    let mut parser = Parser::new(slice);
    let value = parser.level(0)?;
    parser.finish(value)
}

pub fn expression_or_raw(slice: TokenSlice) -> Expression {
    expression(slice).unwrap_or(Expression { place: slice.place(), kind: ExpressionKind::Raw })
}

/// A recursive-descent parser for one expression.
pub struct Parser<'a> {
    pub rest: TokenSlice<'a>,
    /// What was taken last.
    last: TokenSlice<'a>,
}

impl<'a> Parser<'a> {
    pub fn new(slice: TokenSlice<'a>) -> Self {
        Self { rest: slice, last: slice }
    }

    pub fn take(&mut self, count: usize) -> TokenSlice<'a> {
        self.last = self.rest.part(0, count);
        self.rest = self.rest.after(count);
        self.last
    }

    /// Takes one token, or all up to a bracket's partner.
    fn next(&mut self) -> TokenSlice<'a> {
        self.take(self.rest.first().tokens.len())
    }

    fn since(&self, start: usize, kind: ExpressionKind) -> Expression {
        Expression { place: start..self.rest.place().start, kind }
    }

    fn unexpected(&self) -> Diagnostic {
        match self.rest.tokens.first() {
            Some(token) => {
                self.rest.first().diagnostic(format!("unexpected `{token}` in a step"), STATEMENTS)
            }
            None => self.last.diagnostic("something is missing after this", STATEMENTS),
        }
    }

    pub fn finish(&self, value: Expression) -> Result<Expression> {
        if self.rest.tokens.is_empty() { Ok(value) } else { Err(self.unexpected()) }
    }

    pub fn level(&mut self, level: usize) -> Result<Expression> {
        let Some(operators) = LEVELS.get(level) else { return self.cast() };
        let mut left = self.level(level + 1)?;
        while let Some(text) = operator_at(self.rest).filter(|text| operators.contains(text)) {
            let operator = Operator { text, place: self.take(text.len()).place() };
            let right = self.level(level + 1)?;
            left = self.since(
                left.place.start,
                ExpressionKind::Binary(operator, left.into(), right.into()),
            );
        }
        Ok(left)
    }

    fn cast(&mut self) -> Result<Expression> {
        let mut value = self.unary()?;
        while starts_with(self.rest, &["as"]) {
            let keyword = self.next().place();
            let name = self.path()?.pop().unwrap_or_default();
            value =
                self.since(value.place.start, ExpressionKind::Cast(value.into(), keyword, name));
        }
        Ok(value)
    }

    fn unary(&mut self) -> Result<Expression> {
        let start = self.rest.place().start;
        let Some(&Token::Punct(sign @ ('!' | '-' | '*' | '&'))) = self.rest.tokens.first() else {
            return self.postfix();
        };
        self.next();
        let kind = if sign == '&' && starts_with(self.rest, &["mut"]) {
            self.next();
            ExpressionKind::BorrowMut(self.unary()?.into())
        } else {
            ExpressionKind::Unary(sign, self.unary()?.into())
        };
        Ok(self.since(start, kind))
    }

    fn postfix(&mut self) -> Result<Expression> {
        let mut value = self.primary()?;
        loop {
            let start = value.place.start;
            let first = self.rest.first();
            let kind = if let Some(inside) = first.inside(Bracket::Square) {
                self.next();
                ExpressionKind::Index(value.into(), expression(inside)?.into())
            } else if let Some(arguments) = self.arguments()? {
                ExpressionKind::Call(value.into(), arguments)
            } else if first.tokens == [Token::Punct('.')] && operator_at(self.rest).is_none() {
                self.next();
                let [name @ (Token::Name(_) | Token::Literal(_))] = self.rest.first().bare().tokens
                else {
                    return Err(self.unexpected());
                };
                let place = self.next().place();
                match self.arguments()? {
                    Some(arguments) => {
                        ExpressionKind::Method(value.into(), name.to_string(), place, arguments)
                    }
                    None => ExpressionKind::Field(value.into(), name.to_string()),
                }
            } else {
                return Ok(value);
            };
            value = self.since(start, kind);
        }
    }

    fn arguments(&mut self) -> Result<Option<Vec<Expression>>> {
        let Some(inside) = self.rest.first().inside(Bracket::Round) else { return Ok(None) };
        self.next();
        items(inside).map(Some)
    }

    fn primary(&mut self) -> Result<Expression> {
        let start = self.rest.place().start;
        let first = self.rest.first();
        let kind = if let Some(length) = block_length(self.rest) {
            self.take(length);
            ExpressionKind::Raw
        } else if let [Token::Literal(_)] = first.bare().tokens {
            self.next();
            ExpressionKind::Literal
        } else if let [Token::Name(_) | Token::Punct(':')] = first.bare().tokens {
            let path = self.path()?;
            let is_macro = matches!(self.rest.tokens, [Token::Punct('!'), Token::Open(_), ..]);
            self.take(if is_macro { 1 + self.rest.after(1).first().tokens.len() } else { 0 });
            if is_macro { ExpressionKind::Raw } else { ExpressionKind::Path(path) }
        } else if let Some(inside) =
            first.inside(Bracket::Round).or(first.inside(Bracket::Invisible))
        {
            self.next();
            match position(inside, |tail| tail.tokens[0].is(',')) {
                None if !inside.tokens.is_empty() => {
                    ExpressionKind::Brackets(expression(inside)?.into())
                }
                _ => ExpressionKind::List(items(inside)?),
            }
        } else if let Some(inside) = first.inside(Bracket::Square) {
            self.next();
            ExpressionKind::List(items(inside)?)
        } else {
            return Err(self.unexpected());
        };
        Ok(self.since(start, kind))
    }

    fn path(&mut self) -> Result<Vec<String>> {
        let has_colons =
            |rest: TokenSlice| matches!(rest.tokens, [Token::Punct(':'), Token::Punct(':'), ..]);
        let mut names = Vec::new();
        while names.is_empty() || has_colons(self.rest) {
            if has_colons(self.rest) {
                self.take(2);
                names.extend(names.is_empty().then(String::new));
            }
            let [Token::Name(name)] = self.rest.first().bare().tokens else {
                return Err(self.unexpected());
            };
            names.push(name.clone());
            self.next();
        }
        Ok(names)
    }
}

fn items(inside: TokenSlice) -> Result<Vec<Expression>> {
    inside.split(',').into_iter().filter(|item| !item.tokens.is_empty()).map(expression).collect()
}
