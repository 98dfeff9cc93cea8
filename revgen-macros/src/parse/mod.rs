//! From the attribute's tokens to its arguments, each still tied to the tokens that gave it.

mod expression;

use num_bigint::BigInt;
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Lit, Path, Result, Type};

use crate::mistake;
use expression::evaluate;

pub const SINGLE: &[&str] = &[
    "mul",
    "add",
    "modulus",
    "bits",
    "output",
    "runtime_add",
    "full_period",
    "spectral",
    "min_spectral",
    "crate",
];
pub const COMBINED: &[&str] = &["output", "crate"];

#[derive(Clone)]
pub struct Given<T> {
    pub value: T,
    tokens: TokenStream,
}

impl<T> ToTokens for Given<T> {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

#[derive(Clone)]
pub enum Number {
    Whole(BigInt),
    /// Least significant first.
    Words(Vec<BigInt>),
}

/// From the lowest bit to one past the highest, if that was given.
pub type BitRange = (BigInt, Option<BigInt>);

#[derive(Clone, Default)]
pub struct Arguments {
    pub mul: Option<Given<Number>>,
    pub add: Option<Given<Number>>,
    pub modulus: Option<Given<BigInt>>,
    pub bits: Option<Given<BitRange>>,
    pub output: Option<Type>,
    pub runtime_add: bool,
    pub full_period: Option<Ident>,
    pub spectral: bool,
    pub min_spectral: Option<Given<f64>>,
    pub krate: Option<Path>,
}

impl Arguments {
    /// Reads all that it can, for the stand-in's sake, and gives the first error too.
    pub fn read(tokens: TokenStream, allowed: &[&str]) -> (Self, Option<syn::Error>) {
        let (mut arguments, mut first_error, mut seen) = (Self::default(), None, Vec::new());
        for argument in split_arguments(tokens) {
            if let Err(error) = arguments.read_one(&argument, allowed, &mut seen) {
                first_error.get_or_insert(error);
            }
        }
        (arguments, first_error)
    }

    fn read_one(
        &mut self,
        tokens: &[TokenTree],
        allowed: &[&str],
        seen: &mut Vec<Ident>,
    ) -> Result<()> {
        let Some((first, rest)) = tokens.split_first() else { return Ok(()) };
        let name = match &ungroup(std::slice::from_ref(first))[..] {
            [TokenTree::Ident(name)] if allowed.iter().any(|known| name == known) => name.clone(),
            _ => {
                let help = format!("the arguments are `{}`", allowed.join("`, `"));
                return Err(mistake(first, format!("unknown argument `{first}`"), help));
            }
        };
        if seen.contains(&name) {
            return Err(mistake(&name, format!("`{name}` is given twice"), "remove one of them"));
        }
        seen.push(name.clone());

        let flag = || match rest {
            [] => Ok(true),
            _ => Err(mistake(
                stream(rest),
                format!("`{name}` takes no value"),
                "write it alone, with a comma after it",
            )),
        };
        let value = || match rest {
            [equals, value @ ..] if is_punct(equals, '=') && !value.is_empty() => Ok(value),
            _ => Err(mistake(
                &name,
                format!("`{name}` needs a value"),
                format!("write `{name} = …`"),
            )),
        };
        match name.to_string().as_str() {
            "mul" => self.mul = Some(given(value()?, number)?),
            "add" => self.add = Some(given(value()?, number)?),
            "modulus" => self.modulus = Some(given(value()?, evaluate)?),
            "bits" => self.bits = Some(given(value()?, bit_range)?),
            "output" => {
                self.output = Some(syntax(
                    value()?,
                    "`output` must be a type",
                    "name one that implements `revgen::Output`",
                )?)
            }
            "runtime_add" => self.runtime_add = flag()?,
            "full_period" => self.full_period = flag()?.then(|| name.clone()),
            "spectral" => self.spectral = flag()?,
            "min_spectral" => self.min_spectral = Some(given(value()?, score)?),
            _ => {
                self.krate = Some(syntax(
                    value()?,
                    "`crate` must be a path",
                    "write it without quotes, as in `crate = ::my_revgen`",
                )?)
            }
        }
        Ok(())
    }
}

/// Splits at commas, except those inside the angle brackets of `output`'s type.
fn split_arguments(tokens: TokenStream) -> Vec<Vec<TokenTree>> {
    let (mut arguments, mut current, mut depth) = (Vec::new(), Vec::<TokenTree>::new(), 0);
    for token in tokens {
        if is_punct(&token, ',') && depth <= 0 {
            arguments.push(std::mem::take(&mut current));
            continue;
        }
        if matches!(current.first(), Some(TokenTree::Ident(name)) if name == "output") {
            depth += i32::from(is_punct(&token, '<')) - i32::from(is_punct(&token, '>'));
        }
        current.push(token);
    }
    arguments.push(current);
    arguments
}

fn given<T>(tokens: &[TokenTree], read: fn(&[TokenTree]) -> Result<T>) -> Result<Given<T>> {
    Ok(Given { value: read(&ungroup(tokens))?, tokens: stream(tokens) })
}

fn syntax<T: syn::parse::Parse>(tokens: &[TokenTree], problem: &str, help: &str) -> Result<T> {
    expression::check_size(tokens)?;
    syn::parse2(stream(tokens)).map_err(|_| mistake(stream(tokens), problem, help))
}

fn number(tokens: &[TokenTree]) -> Result<Number> {
    let [TokenTree::Group(array)] = tokens else { return evaluate(tokens).map(Number::Whole) };
    if array.delimiter() != Delimiter::Bracket {
        return evaluate(tokens).map(Number::Whole);
    }
    let inside: Vec<_> = array.stream().into_iter().collect();
    let mut words: Vec<_> = inside.split(|token| is_punct(token, ',')).collect();
    if words.len() > 1 && words[words.len() - 1].is_empty() {
        words.pop();
    }
    if words.iter().any(|word| word.is_empty()) {
        return Err(mistake(
            array,
            "a word of this array is missing",
            "write a number for each word, least significant first",
        ));
    }
    words.into_iter().map(evaluate).collect::<Result<_>>().map(Number::Words)
}

fn bit_range(tokens: &[TokenTree]) -> Result<BitRange> {
    let not_a_range =
        || mistake(stream(tokens), "`bits` must be a range", "write `16..48`, `16..=47` or `16..`");
    let dots = tokens.windows(2).position(|pair| pair.iter().all(|token| is_punct(token, '.')));
    let (low, rest) = tokens.split_at(dots.ok_or_else(not_a_range)?);
    let low = if low.is_empty() { BigInt::ZERO } else { evaluate(low)? };
    let high = match &rest[2..] {
        [] => None,
        [equals] if is_punct(equals, '=') => return Err(not_a_range()),
        [equals, last @ ..] if is_punct(equals, '=') => Some(evaluate(last)? + 1),
        end => Some(evaluate(end)?),
    };
    Ok((low, high))
}

fn score(tokens: &[TokenTree]) -> Result<f64> {
    let score = match tokens {
        [TokenTree::Literal(literal)] => match Lit::new(literal.clone()) {
            Lit::Float(float) => float.base10_parse().ok(),
            Lit::Int(integer) => integer.base10_parse().ok(),
            _ => None,
        },
        _ => None,
    };
    score.filter(|score| (0.0..=1.0).contains(score)).ok_or_else(|| {
        mistake(
            stream(tokens),
            "`min_spectral` must be a number from 0 to 1",
            "good multipliers reach `min_spectral = 0.7`",
        )
    })
}

/// Takes off the invisible brackets that `macro_rules!` puts round a fragment.
fn ungroup(tokens: &[TokenTree]) -> Vec<TokenTree> {
    let mut tokens = tokens.to_vec();
    while let [TokenTree::Group(group)] = &tokens[..]
        && group.delimiter() == Delimiter::None
    {
        tokens = group.stream().into_iter().collect();
    }
    tokens
}

fn is_punct(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == character)
}

fn stream(tokens: &[TokenTree]) -> TokenStream {
    tokens.iter().cloned().collect()
}
