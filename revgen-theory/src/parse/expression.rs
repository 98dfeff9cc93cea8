//! Integers as papers write them: `+`, `-`, `*`, `**`, `<<` and brackets, within fixed limits.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::{Bracket, Token, TokenSlice, literal};
use crate::{Diagnostic, Result};

const MAX_DEPTH: i32 = 32;
const MAX_TOKENS: usize = 256;
const MAX_BITS: u64 = 1024;

const SYNTAX: &str = "use integers with `+`, `-`, `*`, `**`, `<<` and brackets";

/// Where an expression comes from, which decides whether `^` is a power.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Rust,
    /// Outside Rust, `^` is a power.
    Text,
}

/// Reads numbers, and collects those that have two meanings.
pub struct NumberReader {
    dialect: Dialect,
    pub warnings: Vec<Diagnostic>,
}

impl NumberReader {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, warnings: Vec::new() }
    }

    pub fn integer(&mut self, slice: TokenSlice) -> Result<BigInt> {
        check_size(slice)?;
        self.whole(slice)
    }

    fn whole(&mut self, slice: TokenSlice) -> Result<BigInt> {
        let mut parser = Parser { reader: self, slice, next: 0 };
        let value = parser.shift()?;
        let extra = slice.after(parser.next).first();
        Err(match extra.tokens.first() {
            None => return Ok(value),
            Some(Token::Punct('^')) => extra.diagnostic(
                "`^` is exclusive or in Rust, not a power",
                "write a power with `**`, as in `2**31`",
            ),
            Some(Token::Name(name)) => extra.diagnostic(
                format!("unexpected `{name}` after a number"),
                "arguments are separated by commas",
            ),
            Some(token) => extra.diagnostic(format!("unexpected `{token}` in a number"), SYNTAX),
        })
    }
}

/// Bounds the recursion of whatever reads these tokens next.
pub fn check_size(slice: TokenSlice) -> Result<()> {
    let mut depth = 0;
    for token in slice.tokens {
        depth += token.depth_change();
        if depth > MAX_DEPTH {
            let cause = format!("brackets are nested deeper than the limit of {MAX_DEPTH}");
            return Err(slice.diagnostic(cause, "remove some"));
        }
    }
    if slice.tokens.iter().filter(|token| token.depth_change() >= 0).count() > MAX_TOKENS {
        let cause = format!("this is longer than the limit of {MAX_TOKENS} tokens");
        return Err(slice.diagnostic(cause, "write it more briefly"));
    }
    Ok(())
}

/// A recursive-descent parser for one integer expression.
struct Parser<'a> {
    reader: &'a mut NumberReader,
    slice: TokenSlice<'a>,
    next: usize,
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a [Token] {
        &self.slice.tokens[self.next..]
    }

    fn since(&self, start: usize) -> TokenSlice<'a> {
        self.slice.part(start, self.next)
    }

    fn eat(&mut self, operator: &str) -> bool {
        let rest = self.rest();
        let found = rest.len() >= operator.len()
            && operator.chars().zip(rest).all(|(c, token)| token.is(c));
        self.next += if found { operator.len() } else { 0 };
        found
    }

    /// Rust shifts last and a paper shifts first, so anything that the order would change is refused.
    fn shift(&mut self) -> Result<BigInt> {
        let left = self.product()?;
        if !self.eat("<<") {
            let sum = self.rest_of_sum(left)?;
            return if self.eat("<<") { Err(self.ambiguous_shift()) } else { Ok(sum) };
        }
        let count = self.signed()?;
        if ["+", "-", "*", "<<"].iter().any(|operator| self.eat(operator)) {
            return Err(self.ambiguous_shift());
        }
        let count = self.exponent(0, &count)?;
        self.bounded(0, left << count)
    }

    fn ambiguous_shift(&self) -> Diagnostic {
        self.slice.diagnostic(
            "this shift needs brackets: Rust reads `1 << 31 - 1` as `1 << (31 - 1)`",
            "write `(1 << 31) - 1` or `1 << (31 - 1)`, whichever is meant",
        )
    }

    fn rest_of_sum(&mut self, mut sum: BigInt) -> Result<BigInt> {
        loop {
            if self.eat("+") {
                sum += self.product()?;
            } else if self.eat("-") {
                sum -= self.product()?;
            } else {
                return Ok(sum);
            }
        }
    }

    fn product(&mut self) -> Result<BigInt> {
        let start = self.next;
        let mut product = self.signed()?;
        while self.eat("*") {
            let factor = self.signed()?;
            product = self.bounded(start, product * factor)?;
        }
        Ok(product)
    }

    /// A power, which binds more tightly than its sign and groups from the right.
    fn signed(&mut self) -> Result<BigInt> {
        if self.eat("-") {
            return Ok(-self.signed()?);
        }
        let start = self.next;
        let base = self.atom()?;
        if !(self.eat("**") || self.reader.dialect == Dialect::Text && self.eat("^")) {
            return Ok(base);
        }
        let exponent = self.signed()?;
        let exponent = self.exponent(start, &exponent)?;
        if base.bits().saturating_sub(1) * u64::from(exponent) > MAX_BITS {
            return Err(self.too_large(start));
        }
        self.bounded(start, base.pow(exponent))
    }

    fn atom(&mut self) -> Result<BigInt> {
        let start = self.next;
        let first = self.slice.after(self.next).first();
        self.next += first.tokens.len();
        let inside = first.inside(Bracket::Round).or(first.inside(Bracket::Invisible));
        if let Some(inside) = inside.filter(|inside| !inside.tokens.is_empty()) {
            return self.reader.whole(inside);
        }
        match first.tokens {
            [] => Err(self.slice.diagnostic("a number is missing here", SYNTAX)),
            [Token::Literal(text)] => self.literal(start, text),
            // C's `UINT64_C(…)` and its kin only add a suffix.
            [Token::Name(name)]
                if matches!(name.trim_start_matches('U'), "INT32_C" | "INT64_C")
                    && self.rest().first() == Some(&Token::Open(Bracket::Round)) =>
            {
                self.atom()
            }
            [Token::Name(name)] if self.reader.dialect == Dialect::Rust => Err(first.diagnostic(
                format!("`{name}` is a name, and a macro cannot see the values of constants"),
                "write the number itself, or pass it in through `macro_rules!`",
            )),
            [token, ..] => {
                Err(first.diagnostic(format!("expected a number, found `{token}`"), SYNTAX))
            }
        }
    }

    fn literal(&mut self, start: usize, text: &str) -> Result<BigInt> {
        // Twice the digits of the longest binary number leaves room for underscores.
        if text.len() as u64 > 2 * MAX_BITS {
            return Err(self.too_large(start));
        }
        let text = self.rest_of_float(start, text.to_owned())?;
        // Another macro can put the sign inside the token.
        let (sign, text) = text.strip_prefix('-').map_or((1, &text[..]), |text| (-1, text));
        let (value, warning) = literal::read(text, &self.since(start).place())?;
        self.reader.warnings.extend(warning);
        self.bounded(start, value * sign)
    }

    /// Rust cuts Fortran's `16807.d0` and `1.0D+09` into several tokens.
    fn rest_of_float(&mut self, start: usize, mut text: String) -> Result<String> {
        if let [Token::Punct('.'), Token::Name(tail), ..] = self.rest() {
            (text, self.next) = (format!("{text}.{tail}"), self.next + 2);
        }
        let letter = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        if let (
            "d" | "D" | "e" | "E",
            [Token::Punct(sign @ ('+' | '-')), Token::Literal(tens), ..],
        ) = (letter, self.rest())
        {
            self.next += 2;
            if letter.eq_ignore_ascii_case("d") && !tens.starts_with('0') {
                return Err(self.since(start).diagnostic(
                    format!("`{text}{sign}{tens}` is a sum in Java, but has an exponent in Fortran"),
                    format!("remove the `{letter}` for the sum, or write `e` in its place for the exponent"),
                ));
            }
            text = format!("{text}{sign}{tens}");
        }
        Ok(text)
    }

    fn exponent(&self, start: usize, exponent: &BigInt) -> Result<u32> {
        if exponent.is_negative() {
            let cause = format!("the exponent {exponent} is negative, so this is not an integer");
            return Err(self.since(start).diagnostic(cause, "use an exponent of 0 or more"));
        }
        exponent.to_u32().filter(|&n| u64::from(n) <= MAX_BITS).ok_or_else(|| self.too_large(start))
    }

    fn bounded(&self, start: usize, value: BigInt) -> Result<BigInt> {
        if value.bits() > MAX_BITS { Err(self.too_large(start)) } else { Ok(value) }
    }

    fn too_large(&self, start: usize) -> Diagnostic {
        self.since(start).diagnostic(
            format!("this number is larger than the limit of {MAX_BITS} bits"),
            "no parameter needs more than 129 bits: reduce it by the modulus",
        )
    }
}
