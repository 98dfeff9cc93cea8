//! Where in the user's struct the state lives.

use std::fmt::Display;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use revgen_theory::lcg::Numbers;
use syn::{Data, DeriveInput, Expr, Field, Fields, Lit, Member, Result, Type, parse_quote};

use crate::error_at;

pub const NOT_A_STRUCT: &str =
    "a generator must be a struct\nhelp: put the attribute on one such as `struct MyGenerator;`";

const NOT_AN_INTEGER: &str = "a field must be `u8`, `u16`, `u32`, `u64` or `u128`, written out: a macro cannot see through an alias";

/// An unsigned integer type, by its bits.
#[derive(Clone, Copy, PartialEq)]
pub struct Integer(pub u32);

impl Integer {
    /// The first of `u32`, `u64` and `u128` that has this many bits.
    pub fn holding(bits: u32) -> Self {
        Self(bits.next_power_of_two().max(32))
    }

    /// The one that `ty` names.
    pub fn named(ty: &Type) -> Option<Self> {
        let Type::Path(path) = bare(ty) else { return None };
        let name = &path.path.segments.last()?.ident;
        [8, 16, 32, 64, 128].into_iter().find(|width| *name == format!("u{width}")).map(Self)
    }
}

impl ToTokens for Integer {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let name = Ident::new(&format!("u{}", self.0), Span::call_site());
        tokens.extend(quote!(::core::primitive::#name));
    }
}

/// The user's struct, and which of its fields hold an LCG's state and increment.
pub struct StructLayout {
    /// The struct, with any fields that it lacked.
    pub item: DeriveInput,
    pub word: Integer,
    /// One field with the whole state, or one for each word.
    pub state: Vec<Member>,
    /// Whether the words are in separate fields.
    pub is_spread: bool,
    pub increment: Option<Member>,
}

pub fn fields(item: &DeriveInput) -> Result<&Fields> {
    let fields = match &item.data {
        Data::Struct(data) => &data.fields,
        Data::Enum(data) => return Err(syn::Error::new_spanned(data.enum_token, NOT_A_STRUCT)),
        Data::Union(data) => return Err(syn::Error::new_spanned(data.union_token, NOT_A_STRUCT)),
    };
    let generic = |tokens: &dyn ToTokens| {
        error_at(
            tokens,
            "a generator cannot be generic: its numbers are fixed at compile time",
            "declare one struct for each, with `macro_rules!` if there are many",
        )
    };
    match &item.generics.where_clause {
        _ if !item.generics.params.is_empty() => Err(generic(&item.generics)),
        Some(clause) => Err(generic(clause)),
        None => Ok(fields),
    }
}

impl StructLayout {
    pub fn check(item: &DeriveInput, numbers: &Numbers, runtime_add: bool) -> Result<Self> {
        let fields = fields(item)?;
        let Some(first) = fields.iter().next() else {
            return Ok(Self::invent(item, numbers, runtime_add));
        };
        let (word, array_length) = field_type(first, numbers)?;
        let is_spread = numbers.words.is_some() && array_length.is_none();
        let count = if is_spread { numbers.words.unwrap_or(1) } else { 1 };

        let declares_increment = runtime_add && !is_spread && fields.len() == 2;
        if fields.len() != count && !declares_increment {
            let diagnostic = format!(
                "the number of fields is {}, and the number of words in the state is {}",
                fields.len(),
                numbers.words.unwrap_or(1)
            );
            return Err(error_at(
                fields,
                diagnostic,
                "give the struct one field for each word of `mul`, or none",
            ));
        }
        for field in fields {
            if field_type(field, numbers)? != (word, array_length) {
                return Err(error_at(
                    &field.ty,
                    "the fields differ in type",
                    "give them all the type of the first",
                ));
            }
        }

        let mut members: Vec<_> = fields.members().collect();
        let increment = if declares_increment { members.pop() } else { None };
        let layout = Self { item: item.clone(), word, state: members, is_spread, increment };
        Ok(if runtime_add && !declares_increment { layout.with_increment(numbers) } else { layout })
    }

    /// A tuple struct with the name, visibility and attributes of `item`.
    pub fn invent(item: &DeriveInput, numbers: &Numbers, runtime_add: bool) -> Self {
        let DeriveInput { attrs, vis, ident, .. } = item;
        let word = Integer::holding(numbers.base.bits());
        let state = state_type(word, numbers);
        let item = parse_quote!(#(#attrs)* #vis struct #ident(#state););
        let layout = Self { item, word, state: vec![0.into()], is_spread: false, increment: None };
        if runtime_add { layout.with_increment(numbers) } else { layout }
    }

    fn with_increment(mut self, numbers: &Numbers) -> Self {
        let ty = self.state_type(numbers);
        if let Data::Struct(data) = &mut self.item.data {
            let mut name = String::from("increment");
            while data
                .fields
                .iter()
                .any(|field| field.ident.as_ref().is_some_and(|ident| *ident == name))
            {
                name.push('_');
            }
            let name = Ident::new(&name, Span::call_site());
            match &mut data.fields {
                Fields::Named(fields) => fields.named.push(parse_quote!(#name: #ty)),
                Fields::Unnamed(fields) => fields.unnamed.push(parse_quote!(#ty)),
                Fields::Unit => {}
            }
            self.increment = data.fields.members().last();
        }
        self
    }

    pub fn state_type(&self, numbers: &Numbers) -> TokenStream {
        state_type(self.word, numbers)
    }
}

fn state_type(word: Integer, numbers: &Numbers) -> TokenStream {
    numbers.words.map_or(quote!(#word), |count| quote!([#word; #count]))
}

/// The field's word, and its length if it is an array.
fn field_type(field: &Field, numbers: &Numbers) -> Result<(Integer, Option<usize>)> {
    let (element, length) = match array(&field.ty) {
        Some((element, length)) if Some(length) == numbers.words => (element, Some(length)),
        _ => (bare(&field.ty), None),
    };
    let bits = numbers.base.bits();
    let fitting = format!("u{}", bits.next_power_of_two().max(8));
    match Integer::named(element).map(|integer| integer.0) {
        Some(width) if width >= bits => Ok((Integer(width), length)),
        Some(width) => Err(error_at(
            element,
            format!(
                "`u{width}` is too narrow: it must hold {}, which has {bits} bits",
                numbers.base.max
            ),
            format!("use `{fitting}`"),
        )),
        None => Err(not_unsigned(
            &field.ty,
            match numbers.words {
                Some(words) => {
                    format!("use `{fitting}` for each word, or one field of `[{fitting}; {words}]`")
                }
                None => format!("use `{fitting}`"),
            },
        )),
    }
}

/// The element and the length, if that is a literal.
pub fn array(ty: &Type) -> Option<(&Type, usize)> {
    let Type::Array(array) = bare(ty) else { return None };
    Some((bare(&array.elem), literal(&array.len)?))
}

/// Without the invisible brackets of a `macro_rules!` fragment.
fn bare(ty: &Type) -> &Type {
    if let Type::Group(group) = ty { bare(&group.elem) } else { ty }
}

fn literal(expression: &Expr) -> Option<usize> {
    match expression {
        Expr::Group(group) => literal(&group.expr),
        Expr::Lit(syn::ExprLit { lit: Lit::Int(integer), .. }) => integer.base10_parse().ok(),
        _ => None,
    }
}

/// Why `ty` cannot be a word of the state. `help` is for a type that is not one of Rust's integers.
pub fn not_unsigned(ty: &Type, help: impl Display) -> syn::Error {
    match &ty.to_token_stream().to_string()[..] {
        name @ ("usize" | "isize") => error_at(
            ty,
            format!("the width of `{name}` depends on the platform, and so would the stream"),
            "write `u32` or `u64`",
        ),
        name @ ("i8" | "i16" | "i32" | "i64" | "i128") => error_at(
            ty,
            format!("a state's words are unsigned, and `{name}` is signed"),
            format!(
                "write `u{0}`, which wraps round in the same way; a shift that copies the sign is `((x as i{0}) >> 3) as u{0}`",
                &name[1..]
            ),
        ),
        _ => error_at(ty, NOT_AN_INTEGER, help),
    }
}
