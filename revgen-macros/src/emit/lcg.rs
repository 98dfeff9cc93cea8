//! The code for `#[reversible_lcg]`.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use revgen_theory::lcg::{self, Declaration};

use super::{Expansion, docs, public_rule};
use crate::check::{Integer, LcgDeclaration};

pub fn generator(generator: &LcgDeclaration) -> TokenStream {
    let LcgDeclaration { options, layout, declaration } = generator;
    let Declaration { numbers, runtime_add, period, .. } = declaration;
    let name = &layout.item.ident;
    let krate = &options.krate;
    let packed =
        if numbers.words.is_some() { Integer::holding(numbers.ring.bits()) } else { layout.word };
    let bits = |value: Integer, low: u32, high: u32| {
        (quote!(__revgen::Bits<Self, #value, #low, #high>), quote!(#value))
    };
    let (rule, value) = match (&options.output, &declaration.bits) {
        (None, None) => bits(packed, 0, numbers.ring.bits()),
        (None, Some(range)) => {
            bits(Integer::holding(range.end - range.start), range.start, range.end)
        }
        (Some(_), _) => (quote!(__Rule), quote!(<__Rule as #krate::Output>::Value)),
    };
    let front = options
        .output
        .as_ref()
        .map(|output| public_rule(krate, &layout.item, output, &quote!(#packed)));
    let primes = period.iter().flat_map(|length| length.0.keys());

    let parameters = parameters(generator);
    let constants = constants(generator);
    let functions = functions(generator);
    let state = generator.pack(&generator.read_state());
    let increment =
        layout.increment.as_ref().map_or(quote!(0), |field| generator.pack(&quote!(self.#field)));
    let unpacked_state = generator.unpack(&quote!(engine.state));
    let unpacked_increment = generator.unpack(&quote!(engine.increment()));
    Expansion {
        options,
        item: &layout.item,
        summary: docs::summary(declaration),
        support: quote! {
            #front

            const __PARAMETERS: &__revgen::Parameters = &#parameters;

            impl __revgen::LcgDeclaration for #name {
                type Packed = #packed;
                const PARAMETERS: &'static __revgen::Parameters = __PARAMETERS;
                const PRIMES: &'static [::core::primitive::u128] = &[#(#primes),*];
            }
        },
        inherent: quote!(#constants #functions),
        state: layout.state_type(numbers),
        engine: quote!(__revgen::Lcg<__revgen::Constants<Self>>),
        rule,
        value,
        to_engine: quote!(__revgen::Lcg::declared(#state, #increment)),
        from_engine: generator.construct(&unpacked_state, &unpacked_increment),
        holds_engine: false,
        seed_bytes: (Integer::holding(numbers.ring.bits()).0.max(64) as usize / 8)
            << u8::from(*runtime_add),
    }
    .emit()
}

fn parameters(generator: &LcgDeclaration) -> TokenStream {
    let Declaration { numbers, runtime_add, .. } = &generator.declaration;
    let limits = [numbers.ring.max, numbers.base.max];
    let map = [numbers.map.mul, numbers.map.add, numbers.inverse.mul];
    let name = &generator.layout.item.ident;
    quote!(__revgen::Parameters::new([#(#limits),*], [#(#map),*], #runtime_add, #name::PERIOD))
}

fn constants(generator: &LcgDeclaration) -> TokenStream {
    let LcgDeclaration { options, layout, declaration } = generator;
    let krate = &options.krate;
    let numbers = &declaration.numbers;
    let state = layout.state_type(numbers);
    let constant = |name: TokenStream, meaning: &str, number: u128| {
        let doc = format!("{meaning}: `{}`.", numbers.show(number));
        let value =
            generator.gather(numbers.split(number).into_iter().map(Literal::u128_unsuffixed));
        quote!(#[doc = #doc] pub const #name: #state = #value;)
    };
    let mut code = TokenStream::from_iter([
        constant(quote!(MUL), "The multiplier", numbers.map.mul),
        constant(quote!(ADD), "The increment", numbers.map.add),
        constant(quote!(INV_MUL), "The multiplier of a step back", numbers.inverse.mul),
        constant(quote!(INV_ADD), "The increment of a step back", numbers.inverse.add),
    ]);
    if let Some(modulus) = numbers.base.max.checked_add(1) {
        let of = if numbers.words.is_some() { " of one word" } else { "" };
        let doc = format!("The modulus{of}: {}.", lcg::name(numbers.base));
        code.extend(quote!(#[doc = #doc] pub const MODULUS: ::core::primitive::u128 = #modulus;));
    }
    if let Some(scores) = declaration.spectral {
        let doc =
            format!("The spectral test's figures of merit in dimensions 2 to 8: `{scores:.4?}`.");
        // As bits, since clippy would take a score of 0.7071… for a mistyped constant.
        let scores =
            scores.map(f64::to_bits).map(|bits| quote!(::core::primitive::f64::from_bits(#bits)));
        code.extend(
            quote!(#[doc = #doc] pub const SPECTRAL: [::core::primitive::f64; 7] = [#(#scores),*];),
        );
    }
    let doc = format!("The longest cycle: {}.", declaration.period_name());
    let max = declaration.period.as_ref().map(|length| length.max());
    let max = max.map_or(quote!(None), |max| quote!(Some(#max)));
    quote! {
        #code
        #[doc = #doc]
        pub const PERIOD: #krate::Period = __revgen::period_above(::core::option::Option::#max);
    }
}

fn functions(generator: &LcgDeclaration) -> TokenStream {
    let LcgDeclaration { options, layout, declaration } = generator;
    let krate = &options.krate;
    let numbers = &declaration.numbers;
    let ty = layout.state_type(numbers);
    let packed = generator.pack(&quote!(state));
    let add = numbers.map.add;
    let pair = [(quote!(forward), numbers.map), (quote!(backward), numbers.inverse)].map(|(name, map)| {
        let doc = format!("One step {name}: `{}`. An argument past the modulus is reduced.", numbers.formula(map));
        let result = generator.unpack(&quote!(__PARAMETERS.#name(#packed, #add)));
        quote!(#[doc = #doc] #[inline] #[must_use] pub const fn #name(state: #ty) -> #ty { #result })
    });

    let result = quote!(::core::result::Result<Self, #krate::StateError>);
    let checked = |increment: TokenStream| {
        let words = [quote!(state), increment].map(|number| generator.widen(&number));
        let built = generator.construct(&quote!(state), &quote!(increment));
        quote! {
            match __PARAMETERS.check_words(#(#words),*) {
                ::core::result::Result::Ok(()) => ::core::result::Result::Ok(#built),
                ::core::result::Result::Err(error) => ::core::result::Result::Err(error),
            }
        }
    };
    let try_new = if declaration.runtime_add {
        quote!(Self::try_with_increment(state, Self::ADD))
    } else {
        checked(quote!(Self::ADD))
    };
    let runtime = layout.increment.as_ref().map(|field| {
        let checked = checked(quote!(increment));
        quote! {
            /// Starts from `state`, on the stream of `increment`.
            ///
            /// # Panics
            /// Where [`try_with_increment`](Self::try_with_increment) errs.
            #[inline]
            #[must_use]
            #[track_caller]
            pub const fn with_increment(state: #ty, increment: #ty) -> Self {
                match Self::try_with_increment(state, increment) {
                    ::core::result::Result::Ok(generator) => generator,
                    ::core::result::Result::Err(error) => __revgen::refuse(error),
                }
            }

            /// Starts from `state`, on the stream of `increment`.
            ///
            /// # Errors
            /// If either is out of range, the increment shares a factor with the modulus, or the
            /// state never moves.
            #[inline]
            pub const fn try_with_increment(state: #ty, increment: #ty) -> #result {
                #checked
            }

            /// This instance's increment.
            #[inline]
            #[must_use]
            pub const fn increment(&self) -> #ty {
                self.#field
            }
        }
    });
    let state = generator.read_state();
    quote! {
        #(#pair)*
        #runtime

        /// Starts from `state`.
        ///
        /// # Errors
        /// If the state is out of range, or is one that never moves.
        #[inline]
        pub const fn try_new(state: #ty) -> #result {
            #try_new
        }

        /// The present state, as [`new`](Self::new) takes it.
        #[inline]
        #[must_use]
        pub const fn state(&self) -> #ty {
            #state
        }
    }
}

/// Conversions between the user's state type, the struct's fields and the runtime's `u128`.
impl LcgDeclaration {
    fn indices(&self) -> std::ops::Range<usize> {
        0..self.declaration.numbers.words.unwrap_or(1)
    }

    /// Words as the state type.
    fn gather(&self, words: impl Iterator<Item = impl quote::ToTokens>) -> TokenStream {
        if self.declaration.numbers.words.is_some() {
            quote!([#(#words),*])
        } else {
            quote!(#(#words)*)
        }
    }

    /// The state type as an array of `u128`.
    fn widen(&self, state: &TokenStream) -> TokenStream {
        if self.declaration.numbers.words.is_none() {
            return quote!([#state as ::core::primitive::u128]);
        }
        let indices = self.indices();
        quote!({ let words = #state; [#(words[#indices] as ::core::primitive::u128),*] })
    }

    fn pack(&self, state: &TokenStream) -> TokenStream {
        let words = self.widen(state);
        quote!(__PARAMETERS.pack(#words))
    }

    fn unpack(&self, packed: &TokenStream) -> TokenStream {
        let word = self.layout.word;
        let count = self.indices().len();
        let state = self.gather(self.indices().map(|index| quote!(words[#index] as #word)));
        quote!({ let words = __PARAMETERS.unpack::<#count>(#packed); #state })
    }

    fn read_state(&self) -> TokenStream {
        let fields = self.layout.state.iter().map(|field| quote!(self.#field));
        if self.layout.is_spread { self.gather(fields) } else { quote!(#(#fields)*) }
    }

    /// A `Self`. `increment` is used only where instances carry one.
    fn construct(&self, state: &TokenStream, increment: &TokenStream) -> TokenStream {
        let fields = &self.layout.state;
        let increment_field = self.layout.increment.iter();
        let values = self
            .indices()
            .map(|index| if self.layout.is_spread { quote!(whole[#index]) } else { quote!(whole) });
        quote!({ let whole = #state; Self { #(#fields: #values,)* #(#increment_field: #increment,)* } })
    }
}
