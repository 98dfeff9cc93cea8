//! The code that steps and MRGs have in common.

use std::ops::Range;

use proc_macro2::TokenStream;
use quote::quote;
use revgen_theory::numbers::order::Order;
use syn::DeriveInput;

use super::public_rule;
use crate::check::{Integer, Options};

/// The constant `PERIOD`.
pub fn period(options: &Options, order: Option<&Order>) -> TokenStream {
    let krate = &options.krate;
    let doc = format!("The longest cycle: {}.", Order::name(order));
    let period = match order.map(|order| u128::try_from(order.length() - 1u8)) {
        Some(Ok(max)) => quote!(__revgen::period_above(::core::option::Option::Some(#max))),
        Some(Err(_)) => quote!(__revgen::LONG_PERIOD),
        None => quote!(__revgen::period_above(::core::option::Option::None)),
    };
    quote!(#[doc = #doc] pub const PERIOD: #krate::Period = #period;)
}

/// The constant `PROPERTIES`, in an impl for the struct.
pub fn properties(formulas: &[String; 2], order: Option<&Order>) -> TokenStream {
    let name = Order::name(order);
    let bits = order.map_or(0, |order| order.length().bits() as u32 - 1);
    let primes = order.filter(|_| bits < 128).into_iter().flat_map(|order| order.factors.keys());
    let primes = primes.filter_map(|prime| u128::try_from(prime).ok());
    let is_irreducible = order.is_some_and(|order| order.is_irreducible);
    quote! {
        const PROPERTIES: &'static __revgen::StepProperties = &__revgen::StepProperties {
            formulas: [#(#formulas),*],
            period: Self::PERIOD,
            period_name: #name,
            period_bits: #bits,
            primes: &[#(#primes),*],
            is_irreducible: #is_irreducible,
        };
    }
}

/// The word that makes the value, unless `output` does.
pub struct Source {
    /// An expression of `state`.
    pub word: TokenStream,
    pub integer: Integer,
    pub max: u128,
    pub bits: Range<u32>,
    /// Whether `state` is the one that a step leaves.
    pub is_before_step: bool,
}

/// Declares `__Rule`.
pub fn rule(
    options: &Options,
    item: &DeriveInput,
    state: &TokenStream,
    source: Source,
) -> TokenStream {
    let krate = &options.krate;
    if let Some(output) = &options.output {
        return public_rule(krate, item, output, state);
    }
    let Source { word, integer, max, bits, is_before_step } = source;
    let low = bits.start;
    let width = bits.end - bits.start;
    let value = if width == integer.0 { integer } else { Integer::holding(width) };
    let mask = u128::MAX >> (128 - width);
    let max = mask.min(max >> low);
    quote! {
        pub struct __Rule;

        impl #krate::Output for __Rule {
            type State = #state;
            type Value = #value;
            const MAX: ::core::primitive::u128 = #max;
            const BEFORE_STEP: ::core::primitive::bool = #is_before_step;
            const SHAPE: __revgen::OutputShape = __revgen::OutputShape::Mixed;

            #[inline(always)]
            fn value(state: #state) -> #value {
                (#word as ::core::primitive::u128 >> #low & #mask) as #value
            }
        }
    }
}
