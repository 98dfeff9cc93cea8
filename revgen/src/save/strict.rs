//! Refusing unknown fields, but only after the known ones are read.
//!
//! A later format may have new fields, and a tool may have sorted them before `format`. The error
//! should then name the format, where serde's `deny_unknown_fields` would stop at the new field.

use core::fmt;

use serde::de::{
    self, DeserializeSeed, Error, IgnoredAny, IntoDeserializer, MapAccess, SeqAccess, Visitor,
};
use serde::{Deserialize, Deserializer};

type Fields = &'static [&'static str];

/// Loads a struct that derives `Deserialize`.
pub fn strictly<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    T::deserialize(Strict { inner: deserializer, fields: &[] })
}

/// Wraps a deserializer, and in turn its visitor and its map.
struct Strict<T> {
    inner: T,
    fields: Fields,
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Strict<D> {
    type Error = D::Error;

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: Fields,
        inner: V,
    ) -> Result<V::Value, D::Error> {
        self.inner.deserialize_struct(name, fields, Strict { inner, fields })
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.inner.deserialize_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Strict<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.expecting(f)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<V::Value, A::Error> {
        self.inner.visit_seq(items)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<V::Value, A::Error> {
        self.inner.visit_map(Strict { inner: (map, None), fields: self.fields })
    }
}

/// Beside the map is the error for its first unknown field.
impl<'de, A: MapAccess<'de>> MapAccess<'de> for Strict<(A, Option<A::Error>)> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, A::Error> {
        let (map, unknown) = &mut self.inner;
        while let Some(key) = map.next_key_seed(Key(self.fields, core::marker::PhantomData))? {
            match key {
                Ok(field) => return seed.deserialize(field.into_deserializer()).map(Some),
                Err(error) => {
                    let error = unknown.take().unwrap_or(error);
                    if map.next_value::<IgnoredAny>().is_err() {
                        return Err(error);
                    }
                    *unknown = Some(error);
                }
            }
        }
        unknown.take().map_or(Ok(None), Err)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.inner.0.next_value_seed(seed)
    }
}

/// Reads a field's name, or else makes an error of type `E` and does not raise it.
struct Key<E>(Fields, core::marker::PhantomData<E>);

impl<'de, E: Error> DeserializeSeed<'de> for Key<E> {
    type Value = Result<&'static str, E>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl<E: Error> Visitor<'_> for Key<E> {
    type Value = Result<&'static str, E>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a field")
    }

    fn visit_str<F: Error>(self, name: &str) -> Result<Self::Value, F> {
        let known = self.0.iter().copied().find(|&field| field == name);
        Ok(known.ok_or_else(|| E::unknown_field(name, self.0)))
    }

    fn visit_bytes<F: Error>(self, name: &[u8]) -> Result<Self::Value, F> {
        self.visit_str(core::str::from_utf8(name).unwrap_or("?"))
    }

    /// Packed formats number the fields.
    fn visit_u64<F: Error>(self, index: u64) -> Result<Self::Value, F> {
        let known = usize::try_from(index).ok().and_then(|index| self.0.get(index).copied());
        Ok(known.ok_or_else(|| E::invalid_value(de::Unexpected::Unsigned(index), &self)))
    }
}
