//! Reads a step, and refuses what is not linear.

use std::collections::HashMap;

use super::StateShape;
use super::program::{Node, Operation, Program, ones};
use crate::numbers::binary::Bits;
use crate::parse::{Bracket, Dialect, NumberReader, Token, TokenSlice, check_size};
use crate::{Diagnostic, Result, TokenRange};

const MAX_TOKENS: usize = 2048;

const LINEAR: &str = "a step takes `let`, `=`, `^`, shifts and rotations by a literal, `&` with a \
    literal, and `|` of parts that share no bit";

/// From the loosest to the tightest, as in Rust.
const LEVELS: [&[&str]; 6] = [&["|"], &["^"], &["&"], &["<<", ">>"], &["+", "-"], &["*", "/", "%"]];

#[derive(Clone, Copy)]
enum Term {
    Word(Node),
    Number(u128),
}

struct Parser<'a> {
    shape: &'a StateShape,
    program: Program,
    /// Each word and each `let`, by its spelling.
    names: HashMap<String, Term>,
    /// The operands and the place of each `|`.
    unions: Vec<(Node, Node, TokenRange)>,
    /// What is left of the statement.
    rest: TokenSlice<'a>,
    /// The token before that.
    last: TokenSlice<'a>,
}

pub fn read(step: TokenSlice, shape: &StateShape) -> Result<Program> {
    let body = step.bare().inside(Bracket::Curly).ok_or_else(|| {
        step.diagnostic("`step` must be a block", "write it as in `step = { x ^= x << 13; … }`")
    })?;
    if body.tokens.len() > MAX_TOKENS {
        let cause = format!("this step is longer than the limit of {MAX_TOKENS} tokens");
        return Err(step.diagnostic(cause, "write it more briefly"));
    }
    let names = shape.words.iter().enumerate().map(|(word, name)| (name.clone(), Term::Word(word)));
    let program = Program::new(shape.width, shape.words.len());
    let names = names.collect();
    let unions = Vec::new();
    let mut parser = Parser { shape, program, names, unions, rest: body, last: body };
    for statement in body.split(';').into_iter().filter(|statement| !statement.tokens.is_empty()) {
        check_size(statement)?;
        parser.statement(statement.bare())?;
    }
    parser.check_unions()?;
    Ok(parser.program)
}

fn not_linear(operator: TokenSlice, name: &str) -> Diagnostic {
    let cause =
        format!("`{name}` is not linear in the state's bits, so this step has no matrix to invert");
    let mut diagnostic = operator.diagnostic(cause, LINEAR);
    diagnostic.help.push("arithmetic that only makes the value goes in `output`".to_owned());
    diagnostic
}

impl<'a> Parser<'a> {
    fn take(&mut self, count: usize) -> TokenSlice<'a> {
        (self.last, self.rest) = (self.rest.part(0, count), self.rest.after(count));
        self.last
    }

    /// The next token, or all up to a bracket's partner.
    fn next(&mut self) -> TokenSlice<'a> {
        self.take(self.rest.first().tokens.len())
    }

    fn eat(&mut self, text: &str) -> Option<TokenSlice<'a>> {
        let count = match self.rest.tokens {
            [Token::Name(name), ..] => usize::from(name == text),
            tokens if tokens.len() < text.len() => 0,
            tokens => {
                text.len() * usize::from(text.chars().zip(tokens).all(|(c, token)| token.is(c)))
            }
        };
        (count > 0).then(|| self.take(count))
    }

    fn unexpected(&self) -> Diagnostic {
        match self.rest.tokens.first() {
            Some(token) => {
                self.rest.first().diagnostic(format!("unexpected `{token}` in a step"), LINEAR)
            }
            None => self.last.diagnostic("something is missing after this", LINEAR),
        }
    }

    fn name(&mut self) -> Result<String> {
        let [Token::Name(name)] = self.rest.first().bare().tokens else {
            return Err(self.unexpected());
        };
        self.next();
        Ok(name.clone())
    }

    fn statement(&mut self, statement: TokenSlice<'a>) -> Result<()> {
        self.rest = statement;
        if self.eat("let").is_some() {
            self.eat("mut");
            let name = self.name()?;
            if self.eat(":").is_some() && self.name()? != format!("u{}", self.shape.width) {
                let cause = format!("every word of this step is a `u{}`", self.shape.width);
                return Err(self.last.diagnostic(cause, "leave the type out"));
            }
            self.eat("=").ok_or_else(|| self.unexpected())?;
            let value = self.whole(self.rest)?;
            self.names.insert(name, value);
            return Ok(());
        }
        if !statement.tokens.iter().any(|token| token.is('=')) {
            let help = "leave it out: the value is the last word, unless `bits` or `output` says otherwise";
            return Err(statement.diagnostic("this statement assigns nothing", help));
        }
        let (name, old) = self.place()?;
        let mut operators = LEVELS.iter().copied().flatten();
        let operator = operators.find_map(|&operator| Some((operator, self.eat(operator)?)));
        self.eat("=").ok_or_else(|| self.unexpected())?;
        let mut value = self.whole(self.rest)?;
        if let Some((operator, place)) = operator {
            value = self.binary(old, operator, place, value)?;
        }
        if let Some(word) = self.shape.words.iter().position(|word| *word == name) {
            self.program.results[word] = self.word(value, statement)?;
        }
        self.names.insert(name, value);
        Ok(())
    }

    /// A word or a `let`, and its present value. A field's own key starts with `self.`, so that a `let` can
    /// take its name.
    fn place(&mut self) -> Result<(String, Term)> {
        let start = self.rest;
        let mut name = self.name()?;
        if name == "self" && self.eat(".").is_some() {
            name = format!(
                "self.{}",
                self.next().bare().tokens.first().ok_or_else(|| self.unexpected())?
            );
        }
        if self.rest.tokens.first() == Some(&Token::Open(Bracket::Square)) {
            let brackets = self.next();
            let index = self.whole(brackets.part(1, brackets.tokens.len() - 1))?;
            name = format!("{name}[{}]", Self::number(index, brackets, "an index")?);
        }
        let found = [name.clone(), format!("self.{name}")].into_iter().find_map(|key| {
            let value = *self.names.get(&key)?;
            Some((key, value))
        });
        found.ok_or_else(|| {
            let words = &self.shape.words;
            let shown = |word: usize| self.shape.name(word);
            let known = match words.len() {
                1..=4 => Vec::from_iter((0..words.len()).map(shown)).join("`, `"),
                count => format!("{}` to `{}", shown(0), shown(count - 1)),
            };
            start.part(0, start.tokens.len() - self.rest.tokens.len()).diagnostic(
                format!("`{name}` is no word of the state, and no `let` before it"),
                format!("the state is `{known}`. Write other values with `let`, and constants as numbers"),
            )
        })
    }

    /// An expression that is all of `slice`.
    fn whole(&mut self, slice: TokenSlice<'a>) -> Result<Term> {
        let after = std::mem::replace(&mut self.rest, slice);
        let value = self.level(0)?;
        if !self.rest.tokens.is_empty() {
            return Err(self.unexpected());
        }
        self.rest = after;
        Ok(value)
    }

    fn level(&mut self, level: usize) -> Result<Term> {
        let Some(operators) = LEVELS.get(level) else { return self.operand() };
        let mut left = self.level(level + 1)?;
        while let Some((operator, place)) =
            operators.iter().find_map(|&operator| Some((operator, self.eat(operator)?)))
        {
            let right = self.level(level + 1)?;
            left = self.binary(left, operator, place, right)?;
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Term> {
        if let Some(sign) = self.eat("!").or_else(|| self.eat("-")) {
            return match self.operand()? {
                Term::Number(number) if sign.tokens[0].is('!') => {
                    Ok(Term::Number(number ^ ones(self.shape.width)))
                }
                Term::Number(_) => {
                    Err(sign.diagnostic("the numbers in a step cannot be negative", LINEAR))
                }
                Term::Word(_) => Err(not_linear(sign, &sign.tokens[0].to_string())),
            };
        }
        let first = self.rest.first();
        let mut value = match (first.bare().tokens, self.rest.after(first.tokens.len()).tokens) {
            ([Token::Literal(_)], _) => {
                let mut reader = NumberReader::new(Dialect::Rust);
                let number = reader.integer(self.next())?;
                reader.warnings.pop().map_or(Ok(()), Err)?;
                Term::Number(u128::try_from(number).map_err(|_| self.too_wide(first))?)
            }
            // C's sources have these two as helpers.
            ([Token::Name(_)], [Token::Open(Bracket::Round), ..]) => {
                self.next();
                self.call(first, None)?
            }
            ([Token::Name(_)], _) => self.place()?.1,
            _ => {
                let inside = first.inside(Bracket::Round).or(first.inside(Bracket::Invisible));
                let inside = inside.ok_or_else(|| self.unexpected())?;
                self.next();
                self.whole(inside)?
            }
        };
        while self.eat(".").is_some() {
            self.name()?;
            value = self.call(self.last, Some(value))?;
        }
        Ok(value)
    }

    fn call(&mut self, function: TokenSlice<'a>, receiver: Option<Term>) -> Result<Term> {
        let name = function.bare().tokens[0].to_string();
        let is_left = match (&name[..], receiver) {
            ("rotate_left", Some(_)) | ("rotl", None) => true,
            ("rotate_right", Some(_)) | ("rotr", None) => false,
            _ if name.contains("add") || name.contains("sub") || name.contains("mul") => {
                return Err(not_linear(function, &name));
            }
            _ => return Err(function.diagnostic(format!("a step cannot call `{name}`"), LINEAR)),
        };
        let list = self.rest.first().inside(Bracket::Round).ok_or_else(|| self.unexpected())?;
        self.next();
        let mut arguments = Vec::from_iter(receiver);
        for argument in list.split(',') {
            arguments.push(self.whole(argument)?);
        }
        let [word, count] = arguments[..] else {
            return Err(function.diagnostic(format!("`{name}` takes a word and a count"), LINEAR));
        };
        let from = self.word(word, function)?;
        let count = self.count(count, function)?;
        let width = self.shape.width;
        let turn = if is_left { count } else { (width - count) % width };
        Ok(Term::Word(self.program.push(Operation::Move { from, turn, mask: ones(width) })))
    }

    fn binary(
        &mut self,
        left: Term,
        operator: &str,
        place: TokenSlice,
        right: Term,
    ) -> Result<Term> {
        let width = self.shape.width;
        let all = ones(self.shape.width);
        let operation = match (left, operator, right) {
            (Term::Number(a), _, Term::Number(b)) => {
                return fold(a, operator, b).map(Term::Number).ok_or_else(|| self.too_wide(place));
            }
            (_, "^" | "|", _) => {
                let a = self.word(left, place)?;
                let b = self.word(right, place)?;
                self.unions.extend((operator == "|").then(|| (a, b, place.place())));
                Operation::Sum(a, b)
            }
            (Term::Word(from), "&", Term::Number(mask))
            | (Term::Number(mask), "&", Term::Word(from)) => {
                if mask > all {
                    return Err(self.too_wide(place));
                }
                Operation::Move { from, turn: 0, mask }
            }
            (Term::Word(from), "<<", _) => {
                let turn = self.count(right, place)?;
                Operation::Move { from, turn, mask: all << turn & all }
            }
            (Term::Word(from), ">>", _) => {
                let count = self.count(right, place)?;
                Operation::Move { from, turn: (width - count) % width, mask: all >> count }
            }
            _ => return Err(not_linear(place, operator)),
        };
        Ok(Term::Word(self.program.push(operation)))
    }

    fn word(&mut self, term: Term, place: TokenSlice) -> Result<Node> {
        match term {
            Term::Word(node) => Ok(node),
            Term::Number(0) => Ok(self.program.push(Operation::Move { from: 0, turn: 0, mask: 0 })),
            Term::Number(number) => Err(place.diagnostic(
                format!("this brings in the constant {number}, so the step is not linear: 0 must go to 0"),
                LINEAR,
            )),
        }
    }

    fn number(term: Term, place: TokenSlice, role: &str) -> Result<u128> {
        let Term::Number(number) = term else {
            return Err(
                place.diagnostic(format!("{role} that depends on the state is not linear"), LINEAR)
            );
        };
        Ok(number)
    }

    fn count(&self, term: Term, place: TokenSlice) -> Result<u32> {
        let count = Self::number(term, place, "a count of bits")?;
        let width = self.shape.width;
        u32::try_from(count).ok().filter(|&count| count < width).ok_or_else(|| {
            let help = format!("use a count below {width}, or wider words");
            place.diagnostic(format!("this moves a word of {width} bits by {count}"), help)
        })
    }

    fn too_wide(&self, place: TokenSlice) -> Diagnostic {
        let cause = format!("this number does not fit in a word of {} bits", self.shape.width);
        place.diagnostic(cause, "check it against the type of the fields")
    }

    /// `|` is `^` where no state sets a bit on both sides.
    fn check_unions(&self) -> Result<()> {
        let mut reached = vec![0; self.program.operations.len()];
        for unit in (0..self.program.bits()).filter(|_| !self.unions.is_empty()) {
            let values = self.program.trace(Bits::unit(unit));
            reached.iter_mut().zip(values).for_each(|(reached, value)| *reached |= value);
        }
        self.unions.iter().try_for_each(|(a, b, place)| match reached[*a] & reached[*b] {
            0 => Ok(()),
            shared => Err(Diagnostic::new(
                place,
                format!(
                    "`|` is not linear here: both sides can have bit {} set",
                    shared.trailing_zeros()
                ),
                format!(
                    "for a rotation, the two shifts must add up to {}; otherwise was `^` meant?",
                    self.shape.width
                ),
            )),
        })
    }
}

fn fold(a: u128, operator: &str, b: u128) -> Option<u128> {
    match operator {
        "|" => Some(a | b),
        "^" => Some(a ^ b),
        "&" => Some(a & b),
        "<<" => a.checked_mul(1u128.checked_shl(b.try_into().ok()?)?),
        ">>" => a.checked_shr(b.try_into().ok()?),
        "+" => a.checked_add(b),
        "-" => a.checked_sub(b),
        "*" => a.checked_mul(b),
        "/" => a.checked_div(b),
        _ => a.checked_rem(b),
    }
}
