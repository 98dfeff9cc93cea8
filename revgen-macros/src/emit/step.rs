//! The code for `#[reversible_step]` and `#[reversible_xorshift]`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use revgen_theory::step::{Declaration, StepCode, Structure, ValueSource};
use syn::DeriveInput;

use super::linear::{self, Source};
use super::{Expansion, docs};
use crate::check::{Integer, Options, Words};
use crate::tokens::AttributeInput;

/// How many states the build checks the inverse on: a derived one, and the user's own.
const SAMPLES: [usize; 2] = [6, 64];

/// A state in its three forms: the struct's fields, the array `__words`, and the public type.
struct Forms {
    array: TokenStream,
    state: TokenStream,
    /// An expression of `state`.
    words_of_state: TokenStream,
    /// An expression of `__words`.
    state_of_words: TokenStream,
    /// An expression of `__words`.
    struct_of_words: TokenStream,
    /// An expression of `__this`.
    words_of_struct: TokenStream,
}

impl Forms {
    fn new(Words { word, fields, length }: &Words) -> Self {
        let count = length.unwrap_or(fields.len());
        let array = quote!([#word; #count]);
        let indices = 0..count;
        let (state, words_of_state, state_of_words) = match (length, count) {
            (None, 1) => (quote!(#word), quote!([state]), quote!(__words[0])),
            _ => (array.clone(), quote!(state), quote!(__words)),
        };
        let (words_of_struct, struct_of_words) = match length {
            Some(_) => (quote!(#(__this.#fields)*), quote!(Self { #(#fields: __words)* })),
            None => {
                (quote!([#(__this.#fields),*]), quote!(Self { #(#fields: __words[#indices]),* }))
            }
        };
        Self { array, state, words_of_state, state_of_words, struct_of_words, words_of_struct }
    }
}

pub fn step(
    input: &AttributeInput,
    options: &Options,
    item: &DeriveInput,
    words: &Words,
    declaration: &Declaration,
) -> TokenStream {
    let name = &item.ident;
    let krate = &options.krate;
    let forms = Forms::new(words);
    let Forms { array, state, words_of_state, state_of_words, struct_of_words, words_of_struct } =
        &forms;
    let word = words.word;
    let count = words.shape().count();
    let limbs = (count * word.0 as usize).div_ceil(64);

    let (engine, family) = match &declaration.linear {
        Some(linear) => {
            let polynomial = &linear.polynomial;
            let family = quote! {
                impl __revgen::XorshiftStep<#word, #count, #limbs> for #name {
                    const POLYNOMIAL: [::core::primitive::u64; #limbs] = [#(#polynomial),*];
                }
            };
            (quote!(__revgen::Xorshift), family)
        }
        None => {
            let Structure { fixed, linear, affine, counters } = declaration.structure;
            let family = quote! {
                impl __revgen::NonlinearStep<#word, #count> for #name {
                    const STRUCTURE: __revgen::Structure =
                        __revgen::Structure { fixed: #fixed, linear: #linear, affine: #affine, counters: #counters };
                }
            };
            (quote!(__revgen::Nonlinear), family)
        }
    };
    let period = declaration.linear.as_ref().and_then(|linear| linear.period.as_ref());
    let properties = linear::properties(&declaration.formulas, period);
    let constant = linear::period(options, period);
    let (functions, source) = functions(input, item, &forms, declaration);
    let rule = linear::rule(options, item, state, source);
    let check = check_inverse(input, item, words, declaration);
    let result = quote!(::core::result::Result);
    let error = quote!(#krate::StateError);
    let whole = if count == 1 { quote!(__words[0] as ::core::primitive::u128) } else { quote!(0) };
    Expansion {
        options,
        item,
        summary: docs::of_step(&declaration.formulas, period),
        support: quote! {
            #rule
            #functions
            #check
            #family

            impl __revgen::Step<#word, #count> for #name {
                type State = #state;
                #properties

                #[inline(always)]
                fn following(words: #array) -> #array {
                    Self::__forward(words)
                }

                #[inline(always)]
                fn preceding(words: #array) -> #array {
                    Self::__backward(words)
                }

                #[inline(always)]
                fn state(__words: #array) -> #state {
                    #state_of_words
                }
            }
        },
        inherent: quote! {
            #constant

            /// One step forward.
            #[inline]
            #[must_use]
            pub const fn forward(state: #state) -> #state {
                let __words = Self::__forward(#words_of_state);
                #state_of_words
            }

            /// One step backward.
            #[inline]
            #[must_use]
            pub const fn backward(state: #state) -> #state {
                let __words = Self::__backward(#words_of_state);
                #state_of_words
            }

            /// Starts from `state`.
            ///
            /// # Errors
            /// If the state is one that never moves, as 0 is for an xorshift.
            #[inline]
            pub const fn try_new(state: #state) -> #result<Self, #error> {
                let __words = #words_of_state;
                if Self::__same(Self::__forward(__words), __words) {
                    #result::Err(#error::NeverMoves { state: #whole })
                } else {
                    #result::Ok(#struct_of_words)
                }
            }

            /// The present state, as [`new`](Self::new) takes it.
            #[inline]
            #[must_use]
            pub const fn state(&self) -> #state {
                let __this = self;
                let __words = #words_of_struct;
                #state_of_words
            }
        },
        state: state.clone(),
        engine: quote!(#engine<Self, #word, #count, #limbs>),
        rule: quote!(__Rule),
        value: quote!(<__Rule as #krate::Output>::Value),
        to_engine: quote!({ let __this = self; #engine::new(#words_of_struct) }),
        from_engine: quote!({ let __words = engine.words; #struct_of_words }),
        holds_engine: false,
        seed_bytes: 32,
    }
    .emit()
}

/// The private functions that hold the user's tokens, and the source of the value. They are the struct's own, so that `Self` works in a step.
fn functions(
    input: &AttributeInput,
    item: &DeriveInput,
    forms: &Forms,
    declaration: &Declaration,
) -> (TokenStream, Source) {
    let name = &item.ident;
    let Forms { array, words_of_state, struct_of_words, words_of_struct, .. } = forms;
    let [forward, backward] =
        [&declaration.forward, &declaration.backward].map(|code| match code {
            StepCode::Derived(body) => input.code(body),
            StepCode::Statements(statements) => {
                let statements = input.code(statements);
                quote!(let mut __this = #struct_of_words; { #statements } #words_of_struct)
            }
        });
    let integer = Integer(declaration.value_width);
    let (word, output) = match &declaration.value {
        ValueSource::Word(index) => (quote!(#words_of_state[#index]), None),
        ValueSource::Expression { code, .. } => {
            let code = input.code(code);
            let output = quote! {
                #[inline(always)]
                fn __output(__words: #array) -> #integer {
                    let mut __this = #struct_of_words;
                    #code
                }
            };
            (quote!(#name::__output(#words_of_state)), Some(output))
        }
    };
    let max = u128::MAX >> (128 - integer.0);
    let source = Source {
        word,
        integer,
        max,
        bits: declaration.bits.clone(),
        is_before_step: matches!(
            declaration.value,
            ValueSource::Expression { is_before_step: true, .. }
        ),
    };
    let functions = quote! {
        // Each function uses a part of what the step computes, and the edits to it add brackets.
        #[allow(unused, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        impl #name {
            #[inline(always)]
            const fn __forward(__words: #array) -> #array {
                #forward
            }

            #[inline(always)]
            const fn __backward(__words: #array) -> #array {
                #backward
            }

            #output

            #[inline]
            const fn __same(left: #array, right: #array) -> ::core::primitive::bool {
                let mut index = 0;
                while index < left.len() && left[index] == right[index] {
                    index += 1;
                }
                index == left.len()
            }
        }
    };
    (functions, source)
}

/// A constant that fails the build unless the inverse undoes the step, as rustc reads both.
fn check_inverse(
    input: &AttributeInput,
    item: &DeriveInput,
    words: &Words,
    declaration: &Declaration,
) -> Option<TokenStream> {
    let step = declaration.checked_at.as_ref()?;
    let name = &item.ident;
    let word = words.word;
    let count = words.shape().count();
    let is_users = matches!(declaration.backward, StepCode::Statements(_));
    let samples = SAMPLES[usize::from(is_users)];
    let assertions = declaration.assertions.iter().map(|(constant, place, message)| {
        let constant = input.code(constant);
        quote_spanned!(input.span(place)=> if #constant == 0 { ::core::panic!("{}", #message) })
    });
    let message = if is_users {
        "`backward` does not undo `step`: there is a state that the two do not bring back\n\
         help: undo the statements in the opposite order, and check that the step loses no bit"
    } else {
        "the derived inverse does not undo this step, so rustc reads it otherwise than the attribute does\n\
         help: give each constant and each `let` its type, or give the inverse as `backward = { … }`"
    };
    let place = input.span(step);
    let failure = quote_spanned!(place=> ::core::panic!("{}", #message));
    let standstill = quote_spanned!(place=> ::core::panic!("this generator never moves: its step leaves the state as it was"));
    Some(quote! {
        #[allow(unused, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        impl #name {
            const __CHECK: () = {
                #(#assertions)*
                let mut moves = false;
                let mut sample = 0;
                while sample < #samples {
                    let mut words = [0; #count];
                    let mut index = 0;
                    while index < #count {
                        words[index] = __revgen::sample_word(sample, index, <#word>::BITS) as #word;
                        index += 1;
                    }
                    let next = Self::__forward(words);
                    if !Self::__same(Self::__backward(next), words) {
                        #failure
                    }
                    moves |= !Self::__same(next, words);
                    sample += 1;
                }
                if !moves {
                    #standstill
                }
            };
        }

        const _: () = #name::__CHECK;
    })
}
