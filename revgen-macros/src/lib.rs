//! The attribute macros of revgen. Depend on `revgen`, which re-exports them.
//!
//! `tokens` hands the arguments to `revgen_theory`, `check` judges the struct, and `emit` writes the
//! code. The first two can fail, and the last cannot.

mod check;
mod emit;
#[cfg(test)]
mod tests;
mod tokens;

use proc_macro::TokenStream;
use proc_macro2::TokenStream as Code;
use revgen_theory::spelling::{self, Arguments, Dialect};
use revgen_theory::{recurrence, xorshift};
use syn::DeriveInput;

use tokens::Source;

/// Turns a struct into the generator x → `mul`·x + `add` (mod `modulus`), and works out its inverse.
#[doc = include_str!("reversible_lcg.md")]
#[proc_macro_attribute]
pub fn reversible_lcg(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand(arguments.into(), item.into(), single).into()
}

/// Turns a struct and its step of shifts and exclusive ors into a generator, and works out the step back.
#[doc = include_str!("reversible_xorshift.md")]
#[proc_macro_attribute]
pub fn reversible_xorshift(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand(arguments.into(), item.into(), xorshift).into()
}

/// Turns a struct into a recurrence on several past values, and works out its inverse.
#[doc = include_str!("reversible_mrg.md")]
#[proc_macro_attribute]
pub fn reversible_mrg(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand(arguments.into(), item.into(), recurrence).into()
}

/// Turns a struct of declared generators into one generator, whose parts step together.
#[doc = include_str!("combined_lcg.md")]
#[proc_macro_attribute]
pub fn combined_lcg(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand(arguments.into(), item.into(), combined).into()
}

/// There is code even after a failure, so that the user sees one error and no cascade.
type Outcome = (Code, Option<syn::Error>);

fn single(source: &Source, item: &DeriveInput) -> Outcome {
    let (arguments, options, error) = read(source, spelling::SINGLE);
    let ((declaration, layout), error) = or_stand_in(
        error,
        || check::generator(&arguments, source, item),
        || check::stand_in(&arguments, item),
    );
    let mut code = Code::from_iter(declaration.doubts.iter().map(|doubt| source.warning(doubt)));
    code.extend(emit::generator(&check::Generator { options, layout, declaration }));
    (code, error)
}

fn xorshift(source: &Source, item: &DeriveInput) -> Outcome {
    let (arguments, options, error) = read(source, spelling::XORSHIFT);
    let words = match check::Words::check(item) {
        Ok(words) => words,
        Err(unsound) => return (quote::quote!(#item), error.or(Some(unsound))),
    };
    let shape = &words.shape();
    let (declaration, error) = or_stand_in(
        error,
        || {
            xorshift::declaration(&arguments, source.phrase(), shape)
                .map_err(|problem| source.error(problem))
        },
        || xorshift::stand_in(&arguments, shape),
    );
    (emit::xorshift(&options, item, &words, &declaration), error)
}

fn recurrence(source: &Source, item: &DeriveInput) -> Outcome {
    let (arguments, options, error) = read(source, spelling::RECURRENCE);
    let (declaration, error) = or_stand_in(
        error,
        || recurrence::declaration(&arguments).map_err(|problem| source.error(problem)),
        || recurrence::stand_in(&arguments),
    );
    let field = check::ring_field(item, &declaration);
    let doubts = arguments.doubts.iter().filter(|_| error.is_none());
    let mut code = Code::from_iter(doubts.map(|doubt| source.warning(doubt)));
    code.extend(emit::recurrence(&options, item, field.clone().unwrap_or(None), &declaration));
    (code, error.or(field.err()))
}

fn or_stand_in<T>(
    earlier: Option<syn::Error>,
    check: impl FnOnce() -> syn::Result<T>,
    stand_in: impl FnOnce() -> T,
) -> (T, Option<syn::Error>) {
    match earlier.map_or_else(check, Err) {
        Ok(checked) => (checked, None),
        Err(error) => (stand_in(), Some(error)),
    }
}

fn combined(source: &Source, item: &DeriveInput) -> Outcome {
    let (_, options, error) = read(source, spelling::COMBINED);
    match error.map_or_else(|| check::combination(options, item), Err) {
        Ok(combination) => (emit::combination(&combination), None),
        Err(error) => (quote::quote!(#item), Some(error)),
    }
}

fn read(source: &Source, allowed: &[&str]) -> (Arguments, check::Options, Option<syn::Error>) {
    let (arguments, problem) = Arguments::read(source.phrase(), allowed, Dialect::Rust);
    let (options, error) = check::Options::read(&arguments, source);
    (arguments, options, problem.map(|problem| source.error(problem)).or(error))
}

fn expand(arguments: Code, item: Code, work: fn(&Source, &DeriveInput) -> Outcome) -> Code {
    let (mut code, error) = match syn::parse2(item.clone()) {
        Ok(item) => work(&Source::new(arguments), &item),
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
