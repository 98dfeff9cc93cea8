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
use revgen_theory::mrg;
use revgen_theory::parse::{self, Arguments, Dialect};
use revgen_theory::step::{self, Attribute};
use syn::DeriveInput;

use tokens::AttributeInput;

/// Turns a struct into the generator x → `mul`·x + `add` (mod `modulus`), and works out its inverse.
#[doc = include_str!("reversible_lcg.md")]
#[proc_macro_attribute]
pub fn reversible_lcg(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand(arguments.into(), item.into(), single).into()
}

/// Turns a struct and any invertible step into a generator, and works out the step back.
#[doc = include_str!("reversible_step.md")]
#[proc_macro_attribute]
pub fn reversible_step(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand(arguments.into(), item.into(), |input, item| step(input, item, Attribute::Step)).into()
}

/// Turns a struct and its step of shifts and exclusive ors into a generator, and works out the step back.
#[doc = include_str!("reversible_xorshift.md")]
#[proc_macro_attribute]
pub fn reversible_xorshift(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand(arguments.into(), item.into(), |input, item| step(input, item, Attribute::Xorshift))
        .into()
}

/// Turns a struct into a multiple recursive generator (MRG), and works out its inverse.
#[doc = include_str!("reversible_mrg.md")]
#[proc_macro_attribute]
pub fn reversible_mrg(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand(arguments.into(), item.into(), mrg).into()
}

/// Turns a struct of declared generators into one generator, whose parts step together.
#[doc = include_str!("combined_lcg.md")]
#[proc_macro_attribute]
pub fn combined_lcg(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand(arguments.into(), item.into(), combined).into()
}

/// There is code even after a failure, so that the user sees one error and no cascade.
type Outcome = (Code, Option<syn::Error>);

fn single(input: &AttributeInput, item: &DeriveInput) -> Outcome {
    let (arguments, options, error) = read(input, parse::LCG);
    let ((declaration, layout), error) = or_stand_in(
        error,
        || check::generator(&arguments, input, item),
        || check::stand_in(&arguments, item),
    );
    let mut code = Code::from_iter(
        declaration.warnings.iter().map(|warning| input.number_warning(item, warning)),
    );
    code.extend(emit::generator(&check::LcgDeclaration { options, layout, declaration }));
    (code, error)
}

fn step(input: &AttributeInput, item: &DeriveInput, attribute: Attribute) -> Outcome {
    let allowed = if attribute == Attribute::Step { parse::STEP } else { parse::XORSHIFT };
    let (arguments, options, error) = read(input, allowed);
    let words = match check::Words::check(item) {
        Ok(words) => words,
        Err(unsound) => return (quote::quote!(#item), error.or(Some(unsound))),
    };
    let given = &step::Input {
        attribute,
        arguments: &arguments,
        tokens: input.slice(),
        contexts: &input.contexts(),
        shape: &words.shape(),
    };
    let (declaration, error) = or_stand_in(
        error,
        || step::declaration(given).map_err(|diagnostic| input.error(diagnostic)),
        || step::stand_in(given),
    );
    let mut code = Code::from_iter(
        declaration.warnings.iter().map(|warning| input.step_warning(item, warning)),
    );
    code.extend(emit::step(input, &options, item, &words, &declaration));
    (code, error)
}

fn mrg(input: &AttributeInput, item: &DeriveInput) -> Outcome {
    let (arguments, options, error) = read(input, parse::MRG);
    let (declaration, error) = or_stand_in(
        error,
        || mrg::declaration(&arguments).map_err(|diagnostic| input.error(diagnostic)),
        || mrg::stand_in(&arguments),
    );
    let field = check::ring_field(item, &declaration);
    let warnings = declaration.warnings.iter();
    let mut code = Code::from_iter(warnings.map(|warning| input.number_warning(item, warning)));
    code.extend(emit::mrg(&options, item, field.clone().unwrap_or(None), &declaration));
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

fn combined(input: &AttributeInput, item: &DeriveInput) -> Outcome {
    let (_, options, error) = read(input, parse::COMBINED);
    match error.map_or_else(|| check::combination(options, item), Err) {
        Ok(combination) => (emit::combination(&combination), None),
        Err(error) => (quote::quote!(#item), Some(error)),
    }
}

fn read(
    input: &AttributeInput,
    allowed: &[&str],
) -> (Arguments, check::Options, Option<syn::Error>) {
    let (arguments, diagnostic) = Arguments::read(input.slice(), allowed, Dialect::Rust);
    let (options, error) = check::Options::read(&arguments, input);
    (arguments, options, diagnostic.map(|diagnostic| input.error(diagnostic)).or(error))
}

fn expand(arguments: Code, item: Code, work: fn(&AttributeInput, &DeriveInput) -> Outcome) -> Code {
    let (mut code, error) = match syn::parse2(item.clone()) {
        Ok(item) => work(&AttributeInput::new(arguments), &item),
        Err(error) => (item, Some(syn::Error::new(error.span(), check::NOT_A_STRUCT))),
    };
    code.extend(error.map(syn::Error::into_compile_error));
    code
}

/// An error that underlines `tokens`, with the rule on one line and the way out on the next.
fn error_at(
    tokens: impl quote::ToTokens,
    diagnostic: impl std::fmt::Display,
    help: impl std::fmt::Display,
) -> syn::Error {
    syn::Error::new_spanned(tokens, format!("{diagnostic}\nhelp: {help}"))
}
