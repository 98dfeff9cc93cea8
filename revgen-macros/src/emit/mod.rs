//! Writes constants and thin functions. The algorithms are in `revgen`, behind `__private`.

mod combined;
mod docs;
mod lcg;
mod linear;
mod mrg;
mod step;

pub use combined::combination;
pub use lcg::generator;
pub use mrg::mrg;
pub use step::step;

use proc_macro2::{TokenStream, TokenTree};
use quote::{format_ident, quote};
use syn::{DeriveInput, Meta, Path, Type};

use crate::check::{OWN_NEW, OWN_SEEDING, Options};

/// What all generators have in common, with their differences as code.
struct Expansion<'a> {
    options: &'a Options,
    item: &'a DeriveInput,
    /// A paragraph for the end of the struct's docs.
    summary: String,
    /// Items that stand beside the impls.
    support: TokenStream,
    /// Items of the inherent impl, including `try_new`.
    inherent: TokenStream,
    state: TokenStream,
    engine: TokenStream,
    rule: TokenStream,
    value: TokenStream,
    /// An expression of `self`.
    to_engine: TokenStream,
    /// An expression of `engine`.
    from_engine: TokenStream,
    /// Whether the struct's one field is the engine itself.
    holds_engine: bool,
    seed_bytes: usize,
}

impl Expansion<'_> {
    fn emit(self) -> TokenStream {
        let Self {
            options,
            item,
            summary,
            support,
            inherent,
            state,
            engine,
            rule,
            value,
            to_engine,
            from_engine,
            holds_engine,
            seed_bytes,
        } = self;
        let name = &item.ident;
        let krate = &options.krate;
        let derived = [derived_names(item), options.without.clone()].concat();
        let lacking = |names: &[(&str, &str)]| -> Vec<_> {
            let missing =
                names.iter().filter(|(_, name)| !derived.iter().any(|derived| derived == name));
            missing
                .map(|(module, name)| (format_ident!("{module}"), format_ident!("{name}")))
                .collect()
        };
        let standard = [
            ("clone", "Clone"),
            ("fmt", "Debug"),
            ("cmp", "PartialEq"),
            ("cmp", "Eq"),
            ("hash", "Hash"),
        ];
        let derives =
            lacking(&standard).into_iter().map(|(module, name)| quote!(::core::#module::#name));
        let serde = lacking(&[("ser", "Serialize"), ("de", "Deserialize")])
            .into_iter()
            .map(|(_, name)| name);

        let lacks = |own: &str| !options.without.iter().any(|name| name == own);
        let seeding = lacks(OWN_SEEDING).then(|| {
            quote! {
                impl __revgen::SeedableRng for #name {
                    type Seed = [::core::primitive::u8; #seed_bytes];

                    __revgen::seeding_methods!();
                }
            }
        });
        let drive = if holds_engine {
            quote!(work(&mut self.0))
        } else {
            quote!(__revgen::drive_copy(self, work))
        };
        let new = lacks(OWN_NEW).then(|| {
            quote! {
                /// Starts from `state`.
                ///
                /// # Panics
                /// If the state is out of range, or is one that never moves.
                #[inline]
                #[must_use]
                #[track_caller]
                pub const fn new(state: #state) -> Self {
                    match Self::try_new(state) {
                        ::core::result::Result::Ok(generator) => generator,
                        ::core::result::Result::Err(error) => __revgen::refuse(error),
                    }
                }
            }
        });

        let mut item = item.clone();
        item.attrs.push(syn::parse_quote!(#[doc = ""]));
        item.attrs.push(syn::parse_quote!(#[doc = #summary]));
        quote! {
            #[derive(#(#derives),*)]
            #item

            const _: () = {
                use #krate::__private as __revgen;

                #support

                impl #name {
                    #inherent

                    #new

                    /// The length of the cycle that this state is on, which can be shorter than
                    /// [`PERIOD`](Self::PERIOD).
                    #[inline]
                    #[must_use]
                    pub fn period(&self) -> #krate::Period {
                        <Self as #krate::Reversible>::period(self)
                    }
                }

                impl #krate::Reversible for #name {
                    type Value = #value;
                    type Engine = #engine;
                    type OutputRule = #rule;

                    #[inline]
                    fn to_engine(&self) -> Self::Engine {
                        #to_engine
                    }

                    #[inline(always)]
                    fn drive<__T>(&mut self, work: impl ::core::ops::FnOnce(&mut Self::Engine) -> __T) -> __T {
                        #drive
                    }
                }

                impl __revgen::FromEngine for #name {
                    #[inline]
                    fn from_engine(engine: Self::Engine) -> Self {
                        #from_engine
                    }
                }

                impl __revgen::TryRng for #name {
                    type Error = ::core::convert::Infallible;

                    __revgen::rng_methods!();
                }

                #seeding

                #(__revgen::serde_impl!(#serde for #name);)*
            };
        }
    }
}

/// The integer type that `integer` stands for, without naming any private type that it mentions.
fn same_integer(integer: &TokenStream) -> TokenStream {
    quote!(__revgen::OfSize<{ ::core::mem::size_of::<#integer>() }>)
}

/// Declares `__Rule`, a public front for the user's output, which can then be private.
fn public_rule(
    krate: &Path,
    item: &DeriveInput,
    output: &Type,
    state: &TokenStream,
) -> TokenStream {
    // In there, `Self` would mean the front.
    let name = &item.ident;
    let written = quote!(#output);
    let own = if written.to_string() == "Self" { quote!(#name) } else { written };
    let output = quote!(<#own as #krate::Output>);
    let check = quote! {
        if ::core::cfg!(debug_assertions) {
            __revgen::check_max::<#name, #own>(&__IS_CHECKED);
        }
    };
    let value = same_integer(&quote!(#output::Value));
    quote! {
        pub struct __Rule;

        static __IS_CHECKED: ::core::sync::atomic::AtomicBool = ::core::sync::atomic::AtomicBool::new(false);

        impl #krate::Output for __Rule {
            type State = #state;
            type Value = #value;
            const MAX: ::core::primitive::u128 = #output::MAX;
            const BEFORE_STEP: ::core::primitive::bool = #output::BEFORE_STEP;
            const SHAPE: __revgen::OutputShape = #output::SHAPE;
            const GIVES_HIGH_HALF: ::core::primitive::bool = #output::GIVES_HIGH_HALF;

            #[inline(always)]
            fn value(state: Self::State) -> Self::Value {
                #output::value(state)
            }

            #[inline(always)]
            fn float(state: Self::State) -> ::core::primitive::f64 {
                #check
                #output::float(state)
            }

            #[inline(always)]
            fn float_in_lane(state: Self::State) -> ::core::primitive::f64 {
                #check
                #output::float_in_lane(state)
            }
        }
    }
}

/// Every name in the struct's own `derive` lists.
fn derived_names(item: &DeriveInput) -> Vec<String> {
    fn collect(tokens: TokenStream, names: &mut Vec<String>) {
        for token in tokens {
            match token {
                TokenTree::Ident(name) => names.push(name.to_string()),
                TokenTree::Group(fragment) => collect(fragment.stream(), names),
                _ => {}
            }
        }
    }
    let mut names = Vec::new();
    for attribute in &item.attrs {
        if let Meta::List(list) = &attribute.meta
            && list.path.segments.last().is_some_and(|segment| segment.ident == "derive")
        {
            collect(list.tokens.clone(), &mut names);
        }
    }
    names
}
