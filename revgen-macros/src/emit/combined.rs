//! The code for `#[combined_lcg]`.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

use super::{Expansion, public_rule};
use crate::check::CombinedDeclaration;

pub fn combination(combination: &CombinedDeclaration) -> TokenStream {
    let CombinedDeclaration { options, item, parts, output } = combination;
    let krate = &options.krate;
    let (fields, types): (Vec<_>, Vec<_>) = parts.iter().cloned().unzip();
    let indices: Vec<_> = (0..parts.len()).map(syn::Index::from).collect();
    let count = parts.len();
    let state = quote!(<<__Parts as __revgen::Combination>::Engine as __revgen::Engine>::State);
    let first = &types[0];
    let checked = |ty| quote!(<#ty as __revgen::Checked<__IS_VALID>>::Type);
    let tuple = checked(quote!((#(#types),*)));
    let each = Vec::from_iter(types.iter().map(|ty| checked(quote!(#ty))));
    let engine = checked(quote!(<#first as #krate::Reversible>::Engine));
    let family = quote!(<#engine as __revgen::Part>);
    let is_valid = quote_spanned! {Span::call_site().located_at(item.ident.span())=>
        const __IS_VALID: ::core::primitive::bool = match __revgen::mismatch(&[#(__revgen::kind_of::<#types>()),*]) {
            ::core::option::Option::Some(cause) => ::core::panic!("{}", cause),
            ::core::option::Option::None => true,
        };
    };
    let front = public_rule(krate, item, output, &state);
    Expansion {
        options,
        item,
        summary: format!(" A combined generator: its {count} parts step together, and its state is an array of theirs."),
        support: quote! {
            #front
            #is_valid

            /// A public front for the parts, which can then be private: a bound may name them.
            pub struct __Parts;

            impl<__Engine> __revgen::Combination for __Parts
            where
                #tuple: __revgen::Combination<Engine = __Engine>,
            {
                type Engine = __Engine;
            }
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
                [#(<#each>::state(&self.#fields)),*]
            }
        },
        state,
        engine: quote!(<__Parts as __revgen::Combination>::Engine),
        rule: quote!(__Rule),
        value: quote!(<__Rule as #krate::Output>::Value),
        to_engine: quote!(#family::join((#(#krate::Reversible::to_engine(&self.#fields)),*))),
        from_engine: quote!({
            let parts: (#(<#types as #krate::Reversible>::Engine),*) = #family::split(engine);
            Self { #(#fields: __revgen::FromEngine::from_engine(parts.#indices)),* }
        }),
        holds_engine: false,
        seed_bytes: 32,
    }
    .emit()
}
