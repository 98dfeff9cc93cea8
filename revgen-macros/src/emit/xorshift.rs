//! The code for `#[reversible_xorshift]`.

use proc_macro2::TokenStream;
use quote::quote;
use revgen_theory::xorshift::{Declaration, Program, StateShape};
use syn::DeriveInput;

use super::linear::{self, LastWord};
use super::{Expansion, docs};
use crate::check::{Options, Words};

pub fn xorshift(
    options: &Options,
    item: &DeriveInput,
    words: &Words,
    declaration: &Declaration,
) -> TokenStream {
    let Declaration { forward, backward, polynomial, bits, period } = declaration;
    let name = &item.ident;
    let krate = &options.krate;
    let shape = &words.shape();
    let word = words.word;
    let fields = &words.fields;
    let count = shape.words.len();
    let limbs = polynomial.len();
    let array = quote!([#word; #count]);
    let indices = Vec::from_iter(0..count);

    // The first two are expressions of `state` and of `words`, and the others turn the fields to `words` and back.
    let (state, as_words, as_state) = match (words.length, count) {
        (None, 1) => (quote!(#word), quote!([state]), quote!(words[0])),
        _ => (array.clone(), quote!(state), quote!(words)),
    };
    let (read, built) = match words.length {
        Some(_) => (quote!(#(self.#fields)*), quote!(Self { #(#fields: words)* })),
        None => (quote!([#(self.#fields),*]), quote!(Self { #(#fields: words[#indices]),* })),
    };

    let formulas = [forward, backward].map(|program| formula(program, shape));
    let [forward, backward] = [forward, backward].map(code);
    let last = count - 1;
    let max = u128::MAX >> (128 - word.0);
    let last = LastWord { word: quote!(#as_words[#last]), integer: word, max, bits: bits.clone() };
    let rule = linear::rule(options, item, &state, last);
    let properties = linear::properties(&formulas, period.as_ref());
    let constant = linear::period(options, period.as_ref());
    let result = quote!(::core::result::Result);
    let error = quote!(#krate::StateError);
    let whole = if count == 1 { quote!(words[0] as ::core::primitive::u128) } else { quote!(0) };
    Expansion {
        options,
        item,
        summary: docs::of_linear(&formulas, period.as_ref()),
        support: quote! {
            #rule

            #[inline(always)]
            const fn __forward(words: #array) -> #array {
                #forward
            }

            #[inline(always)]
            const fn __backward(words: #array) -> #array {
                #backward
            }

            #[inline]
            const fn __check(words: #array) -> #result<(), #error> {
                let next = __forward(words);
                if #(next[#indices] == words[#indices])&&* {
                    #result::Err(#error::NeverMoves { state: #whole })
                } else {
                    #result::Ok(())
                }
            }

            impl __revgen::XorshiftStep<#word, #count, #limbs> for #name {
                type State = #state;
                const POLYNOMIAL: [::core::primitive::u64; #limbs] = [#(#polynomial),*];
                #properties

                #[inline(always)]
                fn following(words: #array) -> #array {
                    __forward(words)
                }

                #[inline(always)]
                fn preceding(words: #array) -> #array {
                    __backward(words)
                }

                #[inline(always)]
                fn state(words: #array) -> #state {
                    #as_state
                }

                #[inline]
                fn check(words: #array) -> #result<(), #error> {
                    __check(words)
                }
            }
        },
        inherent: quote! {
            #constant

            /// One step forward.
            #[inline]
            #[must_use]
            pub const fn forward(state: #state) -> #state {
                let words = __forward(#as_words);
                #as_state
            }

            /// One step backward.
            #[inline]
            #[must_use]
            pub const fn backward(state: #state) -> #state {
                let words = __backward(#as_words);
                #as_state
            }

            /// Starts from `state`.
            ///
            /// # Errors
            /// If the state is one that never moves, as 0 is.
            #[inline]
            pub const fn try_new(state: #state) -> #result<Self, #error> {
                let words = #as_words;
                match __check(words) {
                    #result::Ok(()) => #result::Ok(#built),
                    #result::Err(error) => #result::Err(error),
                }
            }

            /// The present state, as [`new`](Self::new) takes it.
            #[inline]
            #[must_use]
            pub const fn state(&self) -> #state {
                let words = #read;
                #as_state
            }
        },
        state,
        engine: quote!(__revgen::Xorshift<Self, #word, #count, #limbs>),
        rule: quote!(__Rule),
        value: quote!(<__Rule as #krate::Output>::Value),
        to_engine: quote!(__revgen::Xorshift::new(#read)),
        from_engine: quote!({ let words = engine.words; #built }),
        holds_engine: false,
        seed_bytes: 32,
    }
    .emit()
}

/// A function's body, from `words` to the new words. It keeps the order of the operations, which tells in speed.
fn code(program: &Program) -> TokenStream {
    let (lets, results) = program.to_rust(0, |word| format!("words[{word}]"));
    format!("{} [{}]", lets.concat(), results.join(",")).parse().unwrap_or_default()
}

/// For people, in the user's names.
fn formula(program: &Program, shape: &StateShape) -> String {
    let (mut lines, results) = program.to_rust(60, |word| shape.name(word).to_owned());
    if lines.len() > 24 {
        return format!("{} shifts, masks and exclusive ors", program.live().len() - results.len());
    }
    let names = Vec::from_iter((0..results.len()).map(|word| shape.name(word)));
    lines.push(match (&names[..], &results[..]) {
        ([name], [result]) => format!("{name} = {result};"),
        _ => format!("({}) = ({});", names.join(", "), results.join(", ")),
    });
    lines.join("\n")
}
