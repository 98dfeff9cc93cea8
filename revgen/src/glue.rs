//! What the macros' output calls, and the command and the Python package too. None of it is public API: the crates pin each other's version.

pub use rand_core::{SeedableRng, TryRng};
#[cfg(feature = "serde")]
pub use serde;

pub use crate::arithmetic::{OfSize, mix, odd_inverse, rotate_left, rotate_right};
pub use crate::cycle::{LONG_PERIOD, joint_period, period_above, refuse};
pub use crate::engine::{Engine, Family, Jump};
pub use crate::families::lcg::{Bits, Constants, Lcg, LcgDeclaration, Parameters};
pub use crate::families::linear::StepProperties;
pub use crate::families::mrg::{Coefficients, Mrg, MrgStep, Sum};
pub use crate::families::nonlinear::{Nonlinear, NonlinearStep, Structure};
pub use crate::families::step::{Step, sample_word};
pub use crate::families::xorshift::{Xorshift, XorshiftStep};
pub use crate::families::{Checked, Combination, Described, Part, kind_of, mismatch};
pub use crate::generator::seed::{from_seed, try_from_rng};
pub use crate::generator::{FromEngine, check_max, drive_copy, next_bytes, next_word};
pub use crate::output::OutputShape;
#[cfg(feature = "serde")]
pub use crate::save::{load, save};
pub use crate::{
    __revgen_rng_methods as rng_methods, __revgen_seeding_methods as seeding_methods,
    __revgen_serde as serde_impl,
};
// For revgen-catalog and the crates above it.
#[cfg(feature = "recover")]
pub use crate::{
    cycle::SEARCHES,
    draw::OutputRule,
    draw::below::Below,
    draw::bytes::whole_words,
    draw::conversion::{Floats, Singles, Values},
    draw::fill::fill_either_way,
    draw::keyed::KeyedDistribution,
    draw::normal::Normal,
    dynamics::Noise,
    families::nonlinear::TOO_FAR,
    families::state::{Codec, State},
    generator::has_room,
    recover::{DynGenerator, DynState},
    runtime::seeds::{Failure, Seeded},
    runtime::{PRESETS, declaration_text, find_preset},
};

/// The lexer, with which the command reads saved states.
#[cfg(feature = "recover")]
pub mod text {
    pub use crate::text::{Lexeme, TokenKind, classify, decode, is_row_index, lexemes, lines};
}

// Whether revgen has the feature must be settled here: in the macro's output, `cfg` would ask about
// the user's crate.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __revgen_serde {
    (Serialize for $name:ident) => {
        impl $crate::__private::serde::Serialize for $name {
            fn serialize<__S: $crate::__private::serde::Serializer>(
                &self,
                serializer: __S,
            ) -> ::core::result::Result<__S::Ok, __S::Error> {
                $crate::__private::save(self, serializer)
            }
        }
    };
    (Deserialize for $name:ident) => {
        impl<'de> $crate::__private::serde::Deserialize<'de> for $name {
            fn deserialize<__D: $crate::__private::serde::Deserializer<'de>>(
                deserializer: __D,
            ) -> ::core::result::Result<Self, __D::Error> {
                $crate::__private::load(deserializer)
            }
        }
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __revgen_serde {
    ($($ignored:tt)*) => {};
}
