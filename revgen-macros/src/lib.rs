//! The attribute macros of revgen. Depend on `revgen`, which re-exports them.
//!
//! `parse` reads tokens, `check` judges them with the help of `theory`, and `emit` writes the code.
//! The first two can fail, and the last cannot.

mod check;
mod emit;
mod parse;
#[cfg(test)]
mod tests;
mod theory;

use proc_macro::TokenStream;
use proc_macro2::TokenStream as Code;
use syn::DeriveInput;

/// Turns a struct into the generator x → `mul`·x + `add` (mod `modulus`), and works out its inverse.
#[doc = include_str!("reversible_lcg.md")]
#[proc_macro_attribute]
pub fn reversible_lcg(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand(arguments.into(), item.into(), single).into()
}

/// Turns a struct of declared generators into one generator, whose parts step together.
#[doc = include_str!("combined_lcg.md")]
#[proc_macro_attribute]
pub fn combined_lcg(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand(arguments.into(), item.into(), combined).into()
}

/// There is code even after a failure, so that the user sees one error and no cascade.
type Outcome = (Code, Option<syn::Error>);

fn single(arguments: Code, item: &DeriveInput) -> Outcome {
    let (arguments, error) = parse::Arguments::read(arguments, parse::SINGLE);
    match error.map_or_else(|| check::generator(&arguments, item), Err) {
        Ok(generator) => (emit::generator(&generator), None),
        Err(error) => (emit::generator(&check::stand_in(&arguments, item)), Some(error)),
    }
}

fn combined(arguments: Code, item: &DeriveInput) -> Outcome {
    let (arguments, error) = parse::Arguments::read(arguments, parse::COMBINED);
    match error.map_or_else(|| check::combination(&arguments, item), Err) {
        Ok(combination) => (emit::combination(&combination), None),
        Err(error) => (quote::quote!(#item), Some(error)),
    }
}

fn expand(arguments: Code, item: Code, work: fn(Code, &DeriveInput) -> Outcome) -> Code {
    let (mut code, error) = match syn::parse2(item.clone()) {
        Ok(item) => work(arguments, &item),
        Err(error) => (item, Some(syn::Error::new(error.span(), check::NOT_A_STRUCT))),
    };
    code.extend(error.map(syn::Error::into_compile_error));
    code
}

/// An error that underlines `tokens`, with the rule on one line and the way out on the next.
fn mistake(
    tokens: impl quote::ToTokens,
    problem: impl std::fmt::Display,
    help: impl std::fmt::Display,
) -> syn::Error {
    syn::Error::new_spanned(tokens, format!("{problem}\nhelp: {help}"))
}
