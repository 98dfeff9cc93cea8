//! The code for `#[reversible_mrg]`.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use revgen_theory::lcg::name as modulus_name;
use revgen_theory::mrg::Declaration;
use syn::{DeriveInput, Member, parse_quote};

use super::linear::{self, Source};
use super::{Expansion, docs};
use crate::check::{Integer, Options};

/// Up to this order, moving the words along costs less than keeping a ring.
const SHORT: usize = 8;

/// Without a `field`, the struct gets one.
pub fn mrg(
    options: &Options,
    item: &DeriveInput,
    field: Option<Member>,
    declaration: &Declaration,
) -> TokenStream {
    let Declaration { ring, mul, inv_mul, bits, period, .. } = declaration;
    let DeriveInput { attrs, vis, ident: name, .. } = item;
    let krate = &options.krate;
    let word = Integer::holding(ring.bits());
    let order = mul.len();
    let max = ring.max as u64;
    let state = quote!([#word; #order]);
    let wide = Integer(64);

    let holds_engine = field.is_none() && order > SHORT;
    let held = if holds_engine {
        quote!(#krate::__private::Mrg<#name, #word, #order>)
    } else {
        state.clone()
    };
    let item = &if field.is_some() {
        item.clone()
    } else {
        parse_quote!(#(#attrs)* #vis struct #name(#held);)
    };
    let field = field.unwrap_or(0.into());
    let (read, built, to_engine, from_engine) = if holds_engine {
        (
            quote!(*self.0.words()),
            quote!(Self(__revgen::Mrg::new(state))),
            quote!(self.0),
            quote!(Self(engine)),
        )
    } else {
        let built = |words| quote!(Self { #field: #words });
        let engine = quote!(__revgen::Mrg::new(self.#field));
        (quote!(self.#field), built(quote!(state)), engine, built(quote!(*engine.words())))
    };

    // Both take the words oldest first, and `mul` starts with the newest.
    let sum = |coefficients: Vec<&u128>| {
        let terms =
            coefficients.into_iter().enumerate().filter(|&(_, &coefficient)| coefficient != 0);
        let (indices, coefficients): (Vec<_>, Vec<_>) =
            terms.map(|(index, &c)| (index, c as u64)).unzip();
        quote! {
            let sum = const { &__revgen::Sum::new(#max, [#(#coefficients),*]) };
            sum.of([#(words[#indices] as #wide),*]) as #word
        }
    };
    let following = sum(mul.iter().rev().collect());
    let preceding = sum(inv_mul.iter().collect());
    let [mul, inv_mul] = [mul, inv_mul].map(|numbers| {
        let numbers = numbers.iter().copied().map(Literal::u128_unsuffixed);
        quote!([#(#numbers),*])
    });

    let formulas = [true, false].map(|forward| declaration.formula(forward));
    let [forward_doc, backward_doc] =
        [("forward", &formulas[0]), ("backward", &formulas[1])].map(|(way, formula)| {
            format!("One step {way}: `{formula}`. A word past the modulus is reduced.")
        });
    let last = order - 1;
    let modulus = ring.max + 1;
    let indices = Vec::from_iter(0..order);
    let older = &indices[..last];
    let newer = &indices[1..];
    let modulus_doc = format!("The modulus: {}.", modulus_name(*ring));
    let newest = Source {
        word: quote!(state[#last]),
        integer: word,
        max: ring.max,
        bits: bits.clone(),
        is_before_step: false,
    };
    let rule = linear::rule(options, item, &state, newest);
    let properties = linear::properties(&formulas, period.as_ref());
    let constant = linear::period(options, period.as_ref());
    let result = quote!(::core::result::Result);
    Expansion {
        options,
        item,
        summary: docs::of_mrg(&formulas, period.as_ref()),
        support: quote! {
            #rule

            const __COEFFICIENTS: &__revgen::Coefficients<#order> = &__revgen::Coefficients::new(#max, #mul, #inv_mul);

            #[inline(always)]
            const fn __following(words: &#state) -> #word {
                #following
            }

            #[inline(always)]
            const fn __preceding(words: &#state) -> #word {
                #preceding
            }

            #[inline]
            const fn __reduced(mut words: #state) -> #state {
                let mut index = 0;
                while index < #order {
                    words[index] = (words[index] as ::core::primitive::u128 % #modulus) as #word;
                    index += 1;
                }
                words
            }

            impl __revgen::MrgStep<#word, #order> for #name {
                const COEFFICIENTS: &'static __revgen::Coefficients<#order> = __COEFFICIENTS;
                #properties

                #[inline(always)]
                fn following(words: &#state) -> #word {
                    __following(words)
                }

                #[inline(always)]
                fn preceding(words: &#state) -> #word {
                    __preceding(words)
                }
            }
        },
        inherent: quote! {
            /// The coefficients of `x[n−1]`, `x[n−2]` and so on in `x[n]`.
            pub const MUL: #state = #mul;
            /// The coefficients of `x[n+1]`, `x[n+2]` and so on in `x[n]`.
            pub const INV_MUL: #state = #inv_mul;
            #[doc = #modulus_doc]
            pub const MODULUS: ::core::primitive::u128 = #modulus;
            #constant

            #[doc = #forward_doc]
            #[inline]
            #[must_use]
            pub const fn forward(state: #state) -> #state {
                let words = __reduced(state);
                [#(words[#newer],)* __following(&words)]
            }

            #[doc = #backward_doc]
            #[inline]
            #[must_use]
            pub const fn backward(state: #state) -> #state {
                let words = __reduced(state);
                [__preceding(&words), #(words[#older]),*]
            }

            /// Starts from `state`, whose oldest word is first.
            ///
            /// # Errors
            /// If a word is out of range, or the state is one that never moves.
            #[inline]
            pub const fn try_new(state: #state) -> #result<Self, #krate::StateError> {
                match __COEFFICIENTS.check([#(state[#indices] as #wide),*]) {
                    #result::Ok(()) => #result::Ok(#built),
                    #result::Err(error) => #result::Err(error),
                }
            }

            /// The present state, as [`new`](Self::new) takes it.
            #[inline]
            #[must_use]
            pub const fn state(&self) -> #state {
                #read
            }
        },
        state,
        engine: quote!(__revgen::Mrg<Self, #word, #order>),
        rule: quote!(__Rule),
        value: quote!(<__Rule as #krate::Output>::Value),
        to_engine,
        from_engine,
        holds_engine,
        seed_bytes: 32,
    }
    .emit()
}
