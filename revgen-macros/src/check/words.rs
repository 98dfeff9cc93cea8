//! Where in the user's struct the words of a step or an MRG live.

use quote::ToTokens;
use revgen_theory::mrg;
use revgen_theory::step::{MAX_BITS, StateShape};
use syn::{DeriveInput, Member, Result, Type};

use super::layout::{Integer, array, fields, not_unsigned};
use crate::error_at;

/// A step's: a field for each, or one array.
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
        let (element, length) =
            array(first).map_or((first, None), |(element, length)| (element, Some(length)));
        if fields.len() > 1 && fields.iter().any(|field| array(&field.ty).is_some()) {
            let help = "put all the words in the array; in place of an index into it, rotate it, as in `s.rotate_left(1)`";
            return Err(error_at(fields, "an array must be the struct's only field", help));
        }
        let word = word_type(element, HELP)?;
        for field in fields.iter().skip(1) {
            word_type(&field.ty, HELP)?;
        }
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
        let fields = self.fields.iter().map(|field| field.to_token_stream().to_string()).collect();
        StateShape { width: self.word.0, fields, length: self.length }
    }
}

fn word_type(ty: &Type, help: &str) -> Result<Integer> {
    Integer::named(ty).ok_or_else(|| not_unsigned(ty, help))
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
