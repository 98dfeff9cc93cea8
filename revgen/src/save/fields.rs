//! The kinds of field that saved values are made of.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{Error, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The format's version. It comes first, so that a later format is named before it is misread.
#[derive(Clone, Copy)]
pub struct Format<const LATEST: u8 = 1>(pub u8);

impl<const LATEST: u8> Serialize for Format<LATEST> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        SavedInteger(self.0.into()).serialize(serializer)
    }
}

impl<'de, const LATEST: u8> Deserialize<'de> for Format<LATEST> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match SavedInteger::deserialize(deserializer)? {
            SavedInteger(known) if (1..=LATEST.into()).contains(&known) => Ok(Self(known as u8)),
            SavedInteger(other) => Err(D::Error::custom(format_args!(
                "the data are in format {other}, and this release of revgen reads them up to format {LATEST}"
            ))),
        }
    }
}

/// An unsigned integer. Text formats hold it as a string if JavaScript would round it, and binary
/// formats as its low and high halves, since not all of them have 128-bit integers.
#[derive(Clone, Copy, Default)]
pub struct SavedInteger(pub u128);

impl Serialize for SavedInteger {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !serializer.is_human_readable() {
            (self.0 as u64, (self.0 >> 64) as u64).serialize(serializer)
        } else if self.0 < 1 << 53 {
            serializer.serialize_u64(self.0 as u64)
        } else {
            serializer.collect_str(&self.0)
        }
    }
}

impl<'de> Deserialize<'de> for SavedInteger {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(NumberVisitor)
        } else {
            deserializer.deserialize_tuple(2, NumberVisitor)
        }
    }
}

/// Reads a [`SavedInteger`] from a number or a string.
struct NumberVisitor;

impl<'de> Visitor<'de> for NumberVisitor {
    type Value = SavedInteger;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an integer from 0 to 2^128 − 1, written as a string if it is large")
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<SavedInteger, E> {
        Ok(SavedInteger(number.into()))
    }

    fn visit_u128<E: Error>(self, number: u128) -> Result<SavedInteger, E> {
        Ok(SavedInteger(number))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<SavedInteger, E> {
        self.visit_i128(number.into())
    }

    fn visit_i128<E: Error>(self, number: i128) -> Result<SavedInteger, E> {
        let negative = |_| E::invalid_value(Unexpected::Other("a negative number"), &self);
        u128::try_from(number).map(SavedInteger).map_err(negative)
    }

    fn visit_str<E: Error>(self, digits: &str) -> Result<SavedInteger, E> {
        digits
            .parse()
            .map(SavedInteger)
            .map_err(|_| E::invalid_value(Unexpected::Str(digits), &self))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut halves: A) -> Result<SavedInteger, A::Error> {
        let mut half = |index| {
            halves.next_element::<u64>()?.ok_or_else(|| A::Error::invalid_length(index, &self))
        };
        Ok(SavedInteger(u128::from(half(0)?) | u128::from(half(1)?) << 64))
    }
}

/// A sequence of at most `N` items, which needs no allocator.
pub struct List<T, const N: usize> {
    items: [T; N],
    length: usize,
}

impl<T, const N: usize> List<T, N> {
    pub fn as_slice(&self) -> &[T] {
        &self.items[..self.length]
    }
}

impl<T: Copy + Default, const N: usize> FromIterator<T> for List<T, N> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut list = Self { items: [T::default(); N], length: 0 };
        for item in items {
            list.items[list.length] = item;
            list.length += 1;
        }
        list
    }
}

impl<T: Serialize, const N: usize> Serialize for List<T, N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_slice().serialize(serializer)
    }
}

impl<'de, T: Copy + Default + Deserialize<'de>, const N: usize> Deserialize<'de> for List<T, N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(ListVisitor(PhantomData))
    }
}

/// Reads a [`List`] with no allocation.
struct ListVisitor<T, const N: usize>(PhantomData<T>);

impl<'de, T: Copy + Default + Deserialize<'de>, const N: usize> Visitor<'de> for ListVisitor<T, N> {
    type Value = List<T, N>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a list of at most {N} parts")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<List<T, N>, A::Error> {
        let mut list = List::from_iter([]);
        while let Some(item) = items.next_element()? {
            *list
                .items
                .get_mut(list.length)
                .ok_or_else(|| A::Error::invalid_length(N + 1, &self))? = item;
            list.length += 1;
        }
        Ok(list)
    }
}
