//! Where in the user's struct the words of an xorshift or a recurrence live.

use quote::ToTokens;
use revgen_theory::recurrence;
use revgen_theory::xorshift::{MAX_BITS, Shape};
use syn::{DeriveInput, Member, Result};

use super::layout::{Integer, NOT_AN_INTEGER, array, fields};
use crate::mistake;

/// An xorshift's: a field for each, or one array.
pub struct Words {
    pub word: Integer,
    pub fields: Vec<Member>,
    /// The array's length.
    pub length: Option<usize>,
}

impl Words {
    pub fn check(item: &DeriveInput) -> Result<Self> {
        const HELP: &str = "write `{ x: u64 }`, `{ x: u32, y: u32 }` or `{ s: [u64; 4] }`";

        let fields = fields(item)?;
        let no_words = || {
            mistake(
                &item.ident,
                "the step needs a state to work on, and this struct has none",
                HELP,
            )
        };
        let first = &fields.iter().next().ok_or_else(no_words)?.ty;
        let (element, length) = match array(first) {
            Some((element, length)) if fields.len() == 1 => (element, Some(length)),
            _ => (first, None),
        };
        let word = Integer::named(element).ok_or_else(|| mistake(first, NOT_AN_INTEGER, HELP))?;
        if let Some(odd) =
            fields.iter().skip(1).find(|field| Integer::named(&field.ty) != Some(word))
        {
            return Err(mistake(
                &odd.ty,
                "the fields differ in type",
                "give them all the type of the first",
            ));
        }
        match length.unwrap_or(fields.len()) as u128 * u128::from(word.0) {
            0 => Err(no_words()),
            bits if bits > MAX_BITS as u128 => Err(mistake(
                fields,
                format!("the state has {bits} bits, and the limit is {MAX_BITS}"),
                "the presets have the Mersenne Twisters, and `reversible_mrg` takes longer sums",
            )),
            _ => Ok(Self { word, fields: fields.members().collect(), length }),
        }
    }

    pub fn shape(&self) -> Shape {
        let names = self.fields.iter().map(|field| format!("self.{}", field.to_token_stream()));
        let words = match self.length {
            Some(length) => names
                .flat_map(|name| (0..length).map(move |word| format!("{name}[{word}]")))
                .collect(),
            None => names.collect(),
        };
        Shape { width: self.word.0, words }
    }
}

/// A recurrence's one field, unless the struct has none.
pub fn ring_field(
    item: &DeriveInput,
    declaration: &recurrence::Declaration,
) -> Result<Option<Member>> {
    let (fields, word, order) =
        (fields(item)?, Integer::holding(declaration.ring.bits()), declaration.mul.len());
    let fits = |field: &syn::Field| {
        array(&field.ty).is_some_and(|(element, length)| {
            (Integer::named(element), length) == (Some(word), order)
        })
    };
    if fields.len() > 1 || !fields.iter().all(fits) {
        let problem = format!("this recurrence's state is one `[u{}; {order}]`", word.0);
        return Err(mistake(fields, problem, "give the struct one field of that type, or none"));
    }
    Ok(fields.members().next())
}
