//! Numbers that survive text formats.

use core::fmt::Display;
use core::str::FromStr;
use std::string::String;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A number that text formats hold as a string wherever a reader might round it.
pub struct Exact<T>(pub T);

/// A number type that can say whether a text format would keep its exact value.
pub trait TextSafe: Display + FromStr<Err: Display> + Serialize {
    fn survives_text(&self) -> bool;
}

impl TextSafe for f64 {
    /// Many JSON parsers, serde_json's default among them, can miss a float's last bit.
    fn survives_text(&self) -> bool {
        false
    }
}

impl TextSafe for i64 {
    fn survives_text(&self) -> bool {
        self.unsigned_abs() < 1 << 53
    }
}

impl TextSafe for u32 {
    fn survives_text(&self) -> bool {
        true
    }
}

impl<T: TextSafe> Serialize for Exact<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() && !self.0.survives_text() {
            serializer.collect_str(&self.0)
        } else {
            self.0.serialize(serializer)
        }
    }
}

impl<'de, T: TextSafe + Deserialize<'de>> Deserialize<'de> for Exact<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "expected a number within range, or a string that holds one")]
        enum Text<T> {
            Number(T),
            String(String),
        }

        if !deserializer.is_human_readable() {
            return T::deserialize(deserializer).map(Self);
        }
        match Text::deserialize(deserializer)? {
            Text::Number(number) => Ok(Self(number)),
            Text::String(text) => text
                .parse()
                .map(Self)
                .map_err(|error| D::Error::custom(format_args!("{error}: {text:?}"))),
        }
    }
}
