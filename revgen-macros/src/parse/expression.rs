//! Integers as papers write them: `+`, `-`, `*`, `**`, `<<` and brackets, within fixed limits.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};
use proc_macro2::{Delimiter, Literal, TokenTree};
use syn::{Error, Lit, Result};

use super::{is_punct, stream};
use crate::mistake;

const MAX_DEPTH: usize = 32;
const MAX_TOKENS: usize = 256;
const MAX_BITS: u64 = 1024;

const SPELLING: &str = "use integers with `+`, `-`, `*`, `**`, `<<` and brackets";

pub fn evaluate(tokens: &[TokenTree]) -> Result<BigInt> {
    check_size(tokens)?;
    whole(tokens)
}

/// Bounds the recursion of whatever reads these tokens next.
pub fn check_size(tokens: &[TokenTree]) -> Result<()> {
    let mut pending: Vec<_> = tokens.iter().map(|token| (token.clone(), 0)).collect();
    let mut count = 0;
    while let Some((token, depth)) = pending.pop() {
        count += 1;
        if count > MAX_TOKENS {
            return Err(mistake(
                stream(tokens),
                format!("this is longer than the limit of {MAX_TOKENS} tokens"),
                "write it more briefly",
            ));
        }
        if let TokenTree::Group(group) = token {
            if depth == MAX_DEPTH {
                return Err(mistake(
                    stream(tokens),
                    format!("brackets are nested deeper than the limit of {MAX_DEPTH}"),
                    "remove some",
                ));
            }
            pending.extend(group.stream().into_iter().map(|inner| (inner, depth + 1)));
        }
    }
    Ok(())
}

fn whole(tokens: &[TokenTree]) -> Result<BigInt> {
    let mut parser = Parser { tokens, next: 0 };
    let value = parser.shift()?;
    match tokens.get(parser.next) {
        None => Ok(value),
        Some(token) if is_punct(token, '^') => Err(mistake(
            token,
            "`^` is exclusive or in Rust, not a power",
            "write a power with `**`, as in `2**31`",
        )),
        Some(token @ TokenTree::Ident(_)) => Err(mistake(
            token,
            format!("unexpected `{token}` after a number"),
            "arguments are separated by commas",
        )),
        Some(token) => Err(mistake(token, format!("unexpected `{token}` in a number"), SPELLING)),
    }
}

struct Parser<'a> {
    tokens: &'a [TokenTree],
    next: usize,
}

impl Parser<'_> {
    fn eat(&mut self, operator: &str) -> bool {
        let rest = &self.tokens[self.next..];
        let found = rest.len() >= operator.len()
            && operator.chars().zip(rest).all(|(c, token)| is_punct(token, c));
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

    fn ambiguous_shift(&self) -> Error {
        mistake(
            stream(self.tokens),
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
        if !self.eat("**") {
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
        let Some(token) = self.tokens.get(self.next) else {
            return Err(mistake(stream(self.tokens), "a number is missing here", SPELLING));
        };
        self.next += 1;
        match token {
            TokenTree::Literal(literal) => self.literal(literal),
            TokenTree::Group(group)
                if matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::None)
                    && !group.stream().is_empty() =>
            {
                whole(&group.stream().into_iter().collect::<Vec<_>>())
            }
            TokenTree::Ident(name) => Err(mistake(
                name,
                format!("`{name}` is a name, and a macro cannot see the values of constants"),
                "write the number itself, or pass it in through `macro_rules!`",
            )),
            _ => Err(mistake(token, format!("expected a number, found `{token}`"), SPELLING)),
        }
    }

    fn literal(&self, literal: &Literal) -> Result<BigInt> {
        let start = self.next - 1;
        // Twice the digits of the longest binary number leaves room for underscores.
        if literal.to_string().len() as u64 > 2 * MAX_BITS {
            return Err(self.too_large(start));
        }
        let float = || {
            mistake(
                literal,
                format!("`{literal}` is a float, and the parameters are exact integers"),
                "write all the digits, or a power such as `10**9`",
            )
        };
        let integer = match Lit::new(literal.clone()) {
            Lit::Int(integer) if integer.suffix().starts_with('f') => return Err(float()),
            Lit::Int(integer) => integer,
            Lit::Float(_) => return Err(float()),
            _ => {
                return Err(mistake(
                    literal,
                    format!("expected a number, found `{literal}`"),
                    SPELLING,
                ));
            }
        };
        let suffix = integer.suffix();
        if !suffix.is_empty()
            && !matches!(
                suffix.strip_prefix(['u', 'i']),
                Some("8" | "16" | "32" | "64" | "128" | "size")
            )
        {
            return Err(mistake(
                literal,
                format!("`{suffix}` is no integer type in Rust"),
                "remove the suffix",
            ));
        }
        self.bounded(start, integer.base10_parse()?)
    }

    fn exponent(&self, start: usize, exponent: &BigInt) -> Result<u32> {
        if exponent.is_negative() {
            let problem = format!("the exponent {exponent} is negative, so this is no integer");
            return Err(mistake(
                stream(&self.tokens[start..self.next]),
                problem,
                "use an exponent of 0 or more",
            ));
        }
        exponent.to_u32().filter(|&n| u64::from(n) <= MAX_BITS).ok_or_else(|| self.too_large(start))
    }

    fn bounded(&self, start: usize, value: BigInt) -> Result<BigInt> {
        if value.bits() > MAX_BITS { Err(self.too_large(start)) } else { Ok(value) }
    }

    fn too_large(&self, start: usize) -> Error {
        mistake(
            stream(&self.tokens[start..self.next]),
            format!("this number is larger than the limit of {MAX_BITS} bits"),
            "no parameter needs more than 129 bits: reduce it by the modulus",
        )
    }
}
