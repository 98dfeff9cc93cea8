//! The attribute's arguments.

use num_bigint::BigInt;

use super::expression::check_size;
use super::{Bracket, Dialect, NumberReader, Token, TokenSlice};
use crate::{Diagnostic, Result, TokenRange};

pub const LCG: &[&str] = &[
    "mul",
    "add",
    "modulus",
    "bits",
    "runtime_add",
    "full_period",
    "spectral",
    "min_spectral",
    "output",
    "without",
    "crate",
];
/// Those that name nothing in a Rust program.
pub const TEXT: &[&str] = LCG.split_at(8).0;
pub const COMBINED: &[&str] = LCG.split_at(8).1;
pub const XORSHIFT: &[&str] =
    &["step", "value", "bits", "full_period", "output", "without", "crate"];
pub const STEP: &[&str] = &["step", "backward", "value", "bits", "output", "without", "crate"];
pub const MRG: &[&str] =
    &["mul", "lags", "modulus", "bits", "full_period", "output", "without", "crate"];

/// A parsed value, with the tokens that it came from.
#[derive(Clone)]
pub struct Spanned<T> {
    pub value: T,
    pub place: TokenRange,
}

/// An argument that is one integer or an array of them.
#[derive(Clone)]
pub enum IntegerOrWords {
    Integer(BigInt),
    /// Least significant first.
    Words(Vec<Spanned<BigInt>>),
}

/// From the lowest bit to one past the highest, if that was given.
pub type BitRange = (BigInt, Option<BigInt>);

/// How the modulus is written, which hints whether it is really a mask.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Notation {
    #[default]
    Ordinary,
    /// One hexadecimal, octal or binary number.
    BitPattern,
    Shift,
}

/// The parsed arguments of any of the attributes. Nothing about their values has been checked.
#[derive(Clone, Default)]
pub struct Arguments {
    pub mul: Option<Spanned<IntegerOrWords>>,
    pub add: Option<Spanned<IntegerOrWords>>,
    pub lags: Option<Spanned<IntegerOrWords>>,
    pub step: Option<TokenRange>,
    pub backward: Option<TokenRange>,
    pub value: Option<TokenRange>,
    pub modulus: Option<Spanned<BigInt>>,
    pub notation: Notation,
    pub bits: Option<Spanned<BitRange>>,
    pub runtime_add: bool,
    pub full_period: Option<TokenRange>,
    pub spectral: bool,
    pub min_spectral: Option<Spanned<f64>>,
    pub output: Option<TokenRange>,
    pub without: Vec<Spanned<String>>,
    pub krate: Option<TokenRange>,
    /// The numbers that have two meanings.
    pub warnings: Vec<Diagnostic>,
}

impl Arguments {
    /// Reads all that it can, for the sake of the macro's stand-in, and gives the first error too.
    pub fn read(
        slice: TokenSlice,
        allowed: &[&str],
        dialect: Dialect,
    ) -> (Self, Option<Diagnostic>) {
        let mut arguments = Self::default();
        let mut first_error = None;
        let mut reader = NumberReader::new(dialect);
        let mut seen = Vec::new();
        for argument in slice.split(',').into_iter().filter(|item| !item.tokens.is_empty()) {
            let read = name(argument.first(), allowed, &mut seen)
                .and_then(|name| arguments.read_one(name, argument, &mut reader));
            first_error = first_error.or(read.err());
        }
        let first_error = first_error.map(|error| error.with_likely_causes(&reader.warnings));
        (Self { warnings: reader.warnings, ..arguments }, first_error)
    }

    fn read_one(
        &mut self,
        name: &str,
        argument: TokenSlice,
        reader: &mut NumberReader,
    ) -> Result<()> {
        let first = argument.first();
        let rest = argument.after(first.tokens.len());
        let flag = || match rest.tokens {
            [] => Ok(true),
            _ => Err(rest.diagnostic(
                format!("`{name}` takes no value"),
                "write it alone, with a comma after it",
            )),
        };
        let value =
            || match rest.tokens {
                [Token::Punct('='), _, ..] => Ok(rest.after(1)),
                _ => Err(first
                    .diagnostic(format!("`{name}` needs a value"), format!("write `{name} = …`"))),
            };
        let rust = || value().and_then(|value| check_size(value).map(|()| value.place()));
        match name {
            "mul" => self.mul = given(value()?, |value| number(value, reader))?,
            "add" => self.add = given(value()?, |value| number(value, reader))?,
            "lags" => self.lags = given(value()?, |value| number(value, reader))?,
            "step" => self.step = Some(value()?.place()),
            "backward" => self.backward = Some(value()?.place()),
            "value" => self.value = Some(rust()?),
            "modulus" => {
                self.notation = notation(value()?);
                self.modulus = given(value()?, |value| reader.integer(value))?;
            }
            "bits" => self.bits = given(value()?, |value| bit_range(value, reader))?,
            "runtime_add" => self.runtime_add = flag()?,
            "full_period" => self.full_period = flag()?.then(|| first.place()),
            "spectral" => self.spectral = flag()?,
            "min_spectral" => self.min_spectral = given(value()?, score)?,
            "output" => self.output = Some(rust()?),
            "without" => {
                self.without = names(rest).ok_or_else(|| {
                    argument.diagnostic(
                        "`without` takes a list of traits",
                        "write `without(Debug, Serialize)`",
                    )
                })?
            }
            _ => self.krate = Some(rust()?),
        }
        Ok(())
    }
}

fn name<'a>(first: TokenSlice<'a>, allowed: &[&str], seen: &mut Vec<&'a str>) -> Result<&'a str> {
    match first.bare().tokens {
        [Token::Name(name)] if seen.contains(&&name[..]) => {
            Err(first.diagnostic(format!("`{name}` is given twice"), "remove one of them"))
        }
        [Token::Name(name)] if allowed.contains(&&name[..]) => {
            seen.push(name);
            Ok(name)
        }
        tokens => Err(first.diagnostic(
            format!("unknown argument `{}`", tokens.first().unwrap_or(&first.tokens[0])),
            format!("the arguments are `{}`", allowed.join("`, `")),
        )),
    }
}

fn given<T>(
    slice: TokenSlice,
    read: impl FnOnce(TokenSlice) -> Result<T>,
) -> Result<Option<Spanned<T>>> {
    Ok(Some(Spanned { value: read(slice.bare())?, place: slice.place() }))
}

fn number(slice: TokenSlice, reader: &mut NumberReader) -> Result<IntegerOrWords> {
    let Some(array) = slice.inside(Bracket::Square) else {
        return reader.integer(slice).map(IntegerOrWords::Integer);
    };
    let word = |word: TokenSlice| match word.tokens {
        [] => Err(slice.diagnostic(
            "a word of this array is missing",
            "write a number for each word, least significant first",
        )),
        _ => Ok(Spanned { value: reader.integer(word)?, place: word.place() }),
    };
    array.split(',').into_iter().map(word).collect::<Result<_>>().map(IntegerOrWords::Words)
}

fn notation(slice: TokenSlice) -> Notation {
    let mut content =
        slice.tokens.iter().filter(|token| matches!(token, Token::Literal(_) | Token::Punct(_)));
    match (content.next(), content.next()) {
        (Some(Token::Literal(text)), None) if text.starts_with('0') => Notation::BitPattern,
        _ if slice.tokens.iter().any(|token| token.is('<')) => Notation::Shift,
        _ => Notation::Ordinary,
    }
}

fn bit_range(slice: TokenSlice, reader: &mut NumberReader) -> Result<BitRange> {
    let not_a_range =
        || slice.diagnostic("`bits` must be a range", "write `16..48`, `16..=47` or `16..`");
    let mut depth = 0;
    let dots = slice.tokens.windows(2).position(|pair| {
        depth += pair[0].depth_change();
        depth == 0 && pair.iter().all(|token| token.is('.'))
    });
    let dots = dots.ok_or_else(not_a_range)?;
    let low = if dots == 0 { BigInt::ZERO } else { reader.integer(slice.part(0, dots))? };
    let end = slice.after(dots + 2);
    let high = match end.tokens {
        [] => None,
        [Token::Punct('=')] => return Err(not_a_range()),
        [Token::Punct('='), ..] => Some(reader.integer(end.after(1))? + 1),
        _ => Some(reader.integer(end)?),
    };
    Ok((low, high))
}

fn score(slice: TokenSlice) -> Result<f64> {
    let score = match slice.tokens {
        [Token::Literal(text)] => {
            let number = text.split(|c: char| c.is_alphabetic() && !matches!(c, 'e' | 'E')).next();
            number.and_then(|number| number.replace('_', "").parse().ok())
        }
        _ => None,
    };
    score.filter(|score| (0.0..=1.0).contains(score)).ok_or_else(|| {
        slice.diagnostic(
            "`min_spectral` must be a number from 0 to 1",
            "good multipliers reach `min_spectral = 0.7`",
        )
    })
}

/// The last name of each path in a bracketed list.
fn names(slice: TokenSlice) -> Option<Vec<Spanned<String>>> {
    let paths = slice.inside(Bracket::Round)?.split(',');
    let last_name = |path: TokenSlice| match path.bare().tokens {
        [Token::Name(name)] | [.., Token::Punct(':'), Token::Name(name)] => {
            Some(Spanned { value: name.clone(), place: path.place() })
        }
        _ => None,
    };
    paths.into_iter().filter(|path| !path.tokens.is_empty()).map(last_name).collect()
}
