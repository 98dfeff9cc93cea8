//! Saves and loads a PCG in rand_pcg's layout, for `#[serde(with = …)]`. Feature `serde`.
//!
//! ```
//! #[derive(serde::Serialize, serde::Deserialize)]
//! struct Checkpoint {
//!     #[serde(with = "revgen::presets::rand_pcg_format")]
//!     rng: revgen::presets::Pcg64,
//! }
//! ```
//!
//! Text formats need this only to write that layout, since the four generators load it directly.
//! It holds the state and the increment alone, so nothing can tell if it is loaded into the wrong
//! PCG. An even increment, or a state that never moves, is refused.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Pcg32, Pcg64, Pcg64Dxsm, Pcg64Mcg};
use crate::cycle::StateError;
use crate::generator::FromEngine;
use crate::save::{self, Format, SavedInteger, SavedLcg, SavedParts, present, strictly};

/// Writes what rand_pcg would.
///
/// # Errors
/// If the serializer fails.
pub fn serialize<G: layout::Pcg, S: Serializer>(
    generator: &G,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    generator.layout().serialize(serializer)
}

/// Reads what rand_pcg wrote.
///
/// # Errors
/// If the data are not in that layout, or the generator cannot start from them.
pub fn deserialize<'de, G: layout::Pcg, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<G, D::Error> {
    G::from_layout(Deserialize::deserialize(deserializer)?).map_err(D::Error::custom)
}

mod layout {
    use serde::Serialize;
    use serde::de::DeserializeOwned;

    use super::{FromEngine, StateError};

    /// The four generators that rand_pcg has.
    pub trait Pcg: FromEngine {
        type Layout: Serialize + DeserializeOwned;

        fn layout(&self) -> Self::Layout;
        fn from_layout(layout: Self::Layout) -> Result<Self, StateError>;
    }
}

macro_rules! layouts {
    ($($preset:ident as $name:ident { $($field:ident: $word:ty),+ } by $constructor:ident;)+) => {$(
        const _: () = {
            #[derive(Serialize, Deserialize)]
            #[serde(deny_unknown_fields)]
            pub struct $name {
                $($field: $word),+
            }

            impl layout::Pcg for $preset {
                type Layout = $name;

                fn layout(&self) -> $name {
                    $name { $($field: self.$field()),+ }
                }

                fn from_layout(layout: $name) -> Result<Self, StateError> {
                    Self::$constructor($(layout.$field),+)
                }
            }

            /// The fields of both layouts. No name is in both, so the keys tell which it is.
            #[derive(Default, Deserialize)]
            #[serde(rename = "Generator", default)]
            struct Either {
                #[serde(deserialize_with = "present")]
                format: Option<Format>,
                #[serde(deserialize_with = "present")]
                output: Option<SavedInteger>,
                #[serde(deserialize_with = "present")]
                parts: Option<SavedParts>,
                $(#[serde(deserialize_with = "present")] $field: Option<$word>,)+
            }

            /// Text formats can also be in [rand_pcg's layout](super::rand_pcg_format).
            impl<'de> Deserialize<'de> for $preset {
                fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                    if !deserializer.is_human_readable() {
                        return save::load(deserializer);
                    }
                    let Either { format, output, parts, $($field),+ } = strictly(deserializer)?;
                    let missing = D::Error::missing_field;
                    if $($field.is_none())&&+ {
                        let format = format.ok_or_else(|| missing("format"))?;
                        let output = output.ok_or_else(|| missing("output"))?;
                        SavedLcg { format, output, parts: parts.ok_or_else(|| missing("parts"))? }.restore()
                    } else if format.is_none() && output.is_none() && parts.is_none() {
                        Self::$constructor($($field.ok_or_else(|| missing(stringify!($field)))?),+)
                            .map_err(D::Error::custom)
                    } else {
                        Err(D::Error::custom("these data mix revgen's fields with rand_pcg's"))
                    }
                }
            }
        };
    )+};
}

layouts! {
    Pcg32 as Lcg64Xsh32 { state: u64, increment: u64 } by try_with_increment;
    Pcg64 as Lcg128Xsl64 { state: u128, increment: u128 } by try_with_increment;
    Pcg64Dxsm as Lcg128CmDxsm64 { state: u128, increment: u128 } by try_with_increment;
    Pcg64Mcg as Mcg128Xsl64 { state: u128 } by try_new;
}
