//! The code for `#[combined_lcg]`.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Frame, public_rule, same_integer};
use crate::check::Combination;

pub fn combination(combination: &Combination) -> TokenStream {
    let Combination { options, item, parts, output } = combination;
    let krate = &options.krate;
    let (fields, types): (Vec<_>, Vec<_>) = parts.iter().cloned().unzip();
    let indices: Vec<_> = (0..parts.len()).map(syn::Index::from).collect();
    let count = parts.len();
    let word = |part| same_integer(&quote!(<#part as __revgen::Declaration>::Packed));
    let words: Vec<_> = types.iter().map(word).collect();
    let (first_word, positions) = (&words[0], (0..count).collect::<Vec<_>>());
    let state = quote!([#first_word; #count]);
    let front = public_rule(krate, item, output, &state);
    Frame {
        options,
        item,
        summary: format!(" A combined generator: its {count} parts step together, and its state is an array of theirs."),
        support: quote! {
            #front

            /// A public front for each part, which can then be private.
            pub struct __Part<const POSITION: ::core::primitive::usize>;

            #(impl __revgen::Declaration for __Part<#positions> {
                type Packed = #words;
                const PARAMETERS: &'static __revgen::Parameters = <#types as __revgen::Declaration>::PARAMETERS;
                const PRIMES: &'static [::core::primitive::u128] = <#types as __revgen::Declaration>::PRIMES;
            })*
        },
        inherent: quote! {
            /// The longest cycle: the least common multiple of the parts' periods.
            pub const PERIOD: #krate::Period = __revgen::joint_period(&[#(<#types>::PERIOD),*]);

            /// Starts each part from its element of `state`.
            ///
            /// # Errors
            /// If a part's state is out of range, or is one that never moves.
            #[inline]
            pub const fn try_new(state: #state) -> ::core::result::Result<Self, #krate::StateError> {
                ::core::result::Result::Ok(Self {#(
                    #fields: match <#types>::try_new(state[#indices]) {
                        ::core::result::Result::Ok(part) => part,
                        ::core::result::Result::Err(error) => return ::core::result::Result::Err(error),
                    }
                ),*})
            }

            /// The parts' states, as [`new`](Self::new) takes them.
            #[inline]
            #[must_use]
            pub const fn state(&self) -> #state {
                [#(self.#fields.state()),*]
            }
        },
        state,
        engine: quote!((#(__revgen::Lcg<__revgen::Fixed<__Part<#positions>>>),*)),
        rule: quote!(__Rule),
        value: quote!(<__Rule as #krate::Output>::Value),
        to_engine: quote!((#(#krate::Reversible::to_engine(&self.#fields).relabel()),*)),
        from_engine: quote!(Self { #(#fields: __revgen::FromEngine::from_engine(engine.#indices.relabel())),* }),
        seed_bytes: 32,
    }
    .emit()
}
