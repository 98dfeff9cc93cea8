//! The attribute's arguments.

use num_bigint::BigInt;

use super::expression::check_size;
use super::{Bracket, Dialect, Phrase, Reader, Token};
use crate::{Place, Problem, Result};

pub const SINGLE: &[&str] = &[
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
pub const TEXT: &[&str] = SINGLE.split_at(8).0;
pub const COMBINED: &[&str] = SINGLE.split_at(8).1;
pub const XORSHIFT: &[&str] = &["step", "bits", "full_period", "output", "without", "crate"];
pub const RECURRENCE: &[&str] =
    &["mul", "lags", "modulus", "bits", "full_period", "output", "without", "crate"];

#[derive(Clone)]
pub struct Given<T> {
    pub value: T,
    pub place: Place,
}

#[derive(Clone)]
pub enum Number {
    Whole(BigInt),
    /// Least significant first.
    Words(Vec<Given<BigInt>>),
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

#[derive(Clone, Default)]
pub struct Arguments {
    pub mul: Option<Given<Number>>,
    pub add: Option<Given<Number>>,
    pub lags: Option<Given<Number>>,
    pub step: Option<Place>,
    pub modulus: Option<Given<BigInt>>,
    pub notation: Notation,
    pub bits: Option<Given<BitRange>>,
    pub runtime_add: bool,
    pub full_period: Option<Place>,
    pub spectral: bool,
    pub min_spectral: Option<Given<f64>>,
    pub output: Option<Place>,
    pub without: Vec<Given<String>>,
    pub krate: Option<Place>,
    /// The numbers that have two meanings.
    pub doubts: Vec<Problem>,
}

impl Arguments {
    /// Reads all that it can, for the sake of the macro's stand-in, and gives the first error too.
    pub fn read(phrase: Phrase, allowed: &[&str], dialect: Dialect) -> (Self, Option<Problem>) {
        let (mut arguments, mut first_error) = (Self::default(), None);
        let (mut reader, mut seen) = (Reader::new(dialect), Vec::new());
        for argument in phrase.split(',').into_iter().filter(|item| !item.tokens.is_empty()) {
            let read = name(argument.first(), allowed, &mut seen)
                .and_then(|name| arguments.read_one(name, argument, &mut reader));
            first_error = first_error.or(read.err());
        }
        let first_error = first_error.map(|error| error.suspecting(&reader.doubts));
        (Self { doubts: reader.doubts, ..arguments }, first_error)
    }

    fn read_one(&mut self, name: &str, argument: Phrase, reader: &mut Reader) -> Result<()> {
        let first = argument.first();
        let rest = argument.after(first.tokens.len());
        let flag = || match rest.tokens {
            [] => Ok(true),
            _ => Err(rest.problem(
                format!("`{name}` takes no value"),
                "write it alone, with a comma after it",
            )),
        };
        let value = || match rest.tokens {
            [Token::Punct('='), _, ..] => Ok(rest.after(1)),
            _ => {
                Err(first.problem(format!("`{name}` needs a value"), format!("write `{name} = …`")))
            }
        };
        let rust = || value().and_then(|value| check_size(value).map(|()| value.place()));
        match name {
            "mul" => self.mul = given(value()?, |value| number(value, reader))?,
            "add" => self.add = given(value()?, |value| number(value, reader))?,
            "lags" => self.lags = given(value()?, |value| number(value, reader))?,
            "step" => self.step = Some(value()?.place()),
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
                    argument.problem(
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

fn name<'a>(first: Phrase<'a>, allowed: &[&str], seen: &mut Vec<&'a str>) -> Result<&'a str> {
    match first.bare().tokens {
        [Token::Name(name)] if seen.contains(&&name[..]) => {
            Err(first.problem(format!("`{name}` is given twice"), "remove one of them"))
        }
        [Token::Name(name)] if allowed.contains(&&name[..]) => {
            seen.push(name);
            Ok(name)
        }
        tokens => Err(first.problem(
            format!("unknown argument `{}`", tokens.first().unwrap_or(&first.tokens[0])),
            format!("the arguments are `{}`", allowed.join("`, `")),
        )),
    }
}

fn given<T>(phrase: Phrase, read: impl FnOnce(Phrase) -> Result<T>) -> Result<Option<Given<T>>> {
    Ok(Some(Given { value: read(phrase.bare())?, place: phrase.place() }))
}

fn number(phrase: Phrase, reader: &mut Reader) -> Result<Number> {
    let Some(array) = phrase.inside(Bracket::Square) else {
        return reader.integer(phrase).map(Number::Whole);
    };
    let word = |word: Phrase| match word.tokens {
        [] => Err(phrase.problem(
            "a word of this array is missing",
            "write a number for each word, least significant first",
        )),
        _ => Ok(Given { value: reader.integer(word)?, place: word.place() }),
    };
    array.split(',').into_iter().map(word).collect::<Result<_>>().map(Number::Words)
}

fn notation(phrase: Phrase) -> Notation {
    let mut content =
        phrase.tokens.iter().filter(|token| matches!(token, Token::Literal(_) | Token::Punct(_)));
    match (content.next(), content.next()) {
        (Some(Token::Literal(text)), None) if text.starts_with('0') => Notation::BitPattern,
        _ if phrase.tokens.iter().any(|token| token.is('<')) => Notation::Shift,
        _ => Notation::Ordinary,
    }
}

fn bit_range(phrase: Phrase, reader: &mut Reader) -> Result<BitRange> {
    let not_a_range =
        || phrase.problem("`bits` must be a range", "write `16..48`, `16..=47` or `16..`");
    let mut depth = 0;
    let dots = phrase.tokens.windows(2).position(|pair| {
        depth += pair[0].depth_change();
        depth == 0 && pair.iter().all(|token| token.is('.'))
    });
    let dots = dots.ok_or_else(not_a_range)?;
    let low = if dots == 0 { BigInt::ZERO } else { reader.integer(phrase.part(0, dots))? };
    let end = phrase.after(dots + 2);
    let high = match end.tokens {
        [] => None,
        [Token::Punct('=')] => return Err(not_a_range()),
        [Token::Punct('='), ..] => Some(reader.integer(end.after(1))? + 1),
        _ => Some(reader.integer(end)?),
    };
    Ok((low, high))
}

fn score(phrase: Phrase) -> Result<f64> {
    let score = match phrase.tokens {
        [Token::Literal(text)] => {
            let number = text.split(|c: char| c.is_alphabetic() && !matches!(c, 'e' | 'E')).next();
            number.and_then(|number| number.replace('_', "").parse().ok())
        }
        _ => None,
    };
    score.filter(|score| (0.0..=1.0).contains(score)).ok_or_else(|| {
        phrase.problem(
            "`min_spectral` must be a number from 0 to 1",
            "good multipliers reach `min_spectral = 0.7`",
        )
    })
}

/// The last name of each path in a bracketed list.
fn names(phrase: Phrase) -> Option<Vec<Given<String>>> {
    let paths = phrase.inside(Bracket::Round)?.split(',');
    let last_name = |path: Phrase| match path.bare().tokens {
        [Token::Name(name)] | [.., Token::Punct(':'), Token::Name(name)] => {
            Some(Given { value: name.clone(), place: path.place() })
        }
        _ => None,
    };
    paths.into_iter().filter(|path| !path.tokens.is_empty()).map(last_name).collect()
}
