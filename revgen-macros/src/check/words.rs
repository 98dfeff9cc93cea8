//! Where in the user's struct the words of an xorshift or an MRG live.

use quote::ToTokens;
use revgen_theory::mrg;
use revgen_theory::xorshift::{MAX_BITS, StateShape};
use syn::{DeriveInput, Member, Result};

use super::layout::{Integer, NOT_AN_INTEGER, array, fields};
use crate::error_at;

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
            error_at(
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
        let word = Integer::named(element).ok_or_else(|| error_at(first, NOT_AN_INTEGER, HELP))?;
        if let Some(odd) =
            fields.iter().skip(1).find(|field| Integer::named(&field.ty) != Some(word))
        {
            return Err(error_at(
                &odd.ty,
                "the fields differ in type",
                "give them all the type of the first",
            ));
        }
        match length.unwrap_or(fields.len()) as u128 * u128::from(word.0) {
            0 => Err(no_words()),
            bits if bits > MAX_BITS as u128 => Err(error_at(
                fields,
                format!("the state has {bits} bits, and the limit is {MAX_BITS}"),
                "the presets have the Mersenne Twisters, and `reversible_mrg` takes longer sums",
            )),
            _ => Ok(Self { word, fields: fields.members().collect(), length }),
        }
    }

    pub fn shape(&self) -> StateShape {
        let names = self.fields.iter().map(|field| format!("self.{}", field.to_token_stream()));
        let words = match self.length {
            Some(length) => names
                .flat_map(|name| (0..length).map(move |word| format!("{name}[{word}]")))
                .collect(),
            None => names.collect(),
        };
        StateShape { width: self.word.0, words }
    }
}

/// An MRG's one field, unless the struct has none.
pub fn ring_field(item: &DeriveInput, declaration: &mrg::Declaration) -> Result<Option<Member>> {
    let fields = fields(item)?;
    let word = Integer::holding(declaration.ring.bits());
    let order = declaration.mul.len();
    let fits = |field: &syn::Field| {
        array(&field.ty).is_some_and(|(element, length)| {
            (Integer::named(element), length) == (Some(word), order)
        })
    };
    if fields.len() > 1 || !fields.iter().all(fits) {
        let diagnostic = format!("this MRG's state is one `[u{}; {order}]`", word.0);
        return Err(error_at(
            fields,
            diagnostic,
            "give the struct one field of that type, or none",
        ));
    }
    Ok(fields.members().next())
}
