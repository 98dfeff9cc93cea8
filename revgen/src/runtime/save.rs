//! Saving a run-time generator in the declared ones' format.

use std::format;
use std::vec::Vec;

use serde::de::{DeserializeSeed, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::RuntimeLcg;
use crate::arithmetic::{Modulus, Unsigned};
use crate::families::lcg::LcgEngine;
use crate::output::{Scale, Window};
use crate::save::{self, SavedLcg, strictly};

fn fingerprint(window: Window, modulus: &Modulus) -> u64 {
    let scale = Scale::new(window.max(modulus.max()));
    save::fingerprint(false, scale.range.max(), |number| {
        let value = modulus.reduce(number) >> window.low & window.mask();
        (value, scale.float(value))
    })
}

impl<V: Unsigned> RuntimeLcg<V> {
    fn fingerprint(&self) -> u64 {
        fingerprint(self.shared().window, &self.shared().parameters.modulus)
    }

    fn restore<E: Error>(&self, saved: &SavedLcg) -> Result<Self, E> {
        let part = saved.parts_for(&[&self.shared().parameters], self.fingerprint())?[0];
        self.with_increment(part.state.0, part.add.0).map_err(E::custom)
    }
}

impl<V: Unsigned> Serialize for RuntimeLcg<V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        SavedLcg::new(self.engine.orbits().as_ref(), self.fingerprint()).serialize(serializer)
    }
}

/// Loads a state of this same generator.
impl<'de, V: Unsigned> DeserializeSeed<'de> for &RuntimeLcg<V> {
    type Value = RuntimeLcg<V>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<RuntimeLcg<V>, D::Error> {
        self.restore(&strictly(deserializer)?)
    }
}

/// Finds the bits from the saved fingerprint. That can fail for values of one or two bits.
impl<'de, V: Unsigned> Deserialize<'de> for RuntimeLcg<V> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let saved: SavedLcg = strictly(deserializer)?;
        let [part] = saved.parts.as_slice() else {
            return Err(D::Error::custom(
                "a run-time generator has one part, and these data do not",
            ));
        };
        let modulus = Modulus::above(part.modulus.0.wrapping_sub(1));
        let windows = (0..modulus.bits())
            .flat_map(|low| (low + 1..=modulus.bits()).map(move |high| Window { low, high }));
        let fitting =
            windows.filter(|&window| u128::from(fingerprint(window, &modulus)) == saved.output.0);
        let Window { low, high } = match Vec::from_iter(fitting)[..] {
            [window] => window,
            [] => Err(D::Error::custom(
                "the state was saved by a generator whose value is no range of its bits",
            ))?,
            _ => Err(D::Error::custom(
                "several ranges of bits fit these data: load them through a `&RuntimeLcg` that has the right one",
            ))?,
        };
        let mul = part.mul.0;
        let add = part.add.0;
        let max = modulus.max();
        let text = format!("mul = {mul}, add = {add}, modulus = {max} + 1, bits = {low}..{high}");
        text.parse::<Self>().map_err(D::Error::custom)?.restore(&saved)
    }
}
