//! The saved form of congruences.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::fields::List;
use super::{Format, Number, Stored, fingerprint, same, strictly};
use crate::draw::Rule;
use crate::engine::Engine;
use crate::families::congruence::{
    Assembled, Congruences, Declaration, Fixed, Lcg, MAX_PARTS, Orbit, Parameters,
};
use crate::generator::FromEngine;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Generator")]
pub(crate) struct Saved {
    pub format: Format,
    pub output: Number,
    pub parts: Parts,
}

pub(crate) type Parts = List<Part, MAX_PARTS>;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Part {
    pub mul: Number,
    pub add: Number,
    /// 0 stands for 2^128.
    pub modulus: Number,
    pub state: Number,
}

impl Saved {
    pub fn new(orbits: &[Orbit], fingerprint: u64) -> Self {
        let parts = orbits.iter().map(|orbit| Part {
            mul: Number(orbit.map.mul),
            add: Number(orbit.map.add),
            modulus: Number(orbit.modulus().max().wrapping_add(1)),
            state: Number(orbit.state),
        });
        Self { format: Format(1), output: Number(fingerprint.into()), parts: parts.collect() }
    }

    pub fn restore<G: FromEngine<Engine: Assembled>, E: Error>(&self) -> Result<G, E> {
        let parts = self.parts_for(G::Engine::PARTS, declared_fingerprint::<G>())?;
        let engine = G::Engine::try_assemble(|index| (parts[index].state.0, parts[index].add.0));
        engine.map(G::from_engine).map_err(E::custom)
    }

    /// Refuses a generator that would not continue the saved stream.
    pub fn parts_for<E: Error>(&self, own: &[&Parameters], fingerprint: u64) -> Result<&[Part], E> {
        let parts = self.parts.as_slice();
        same("number of parts", parts.len() as u128, own.len() as u128)?;
        for (part, own) in parts.iter().zip(own) {
            same("`modulus`", part.modulus.0, own.modulus.max().wrapping_add(1))?;
            same("`mul`", part.mul.0, own.mul.value)?;
            if !own.runtime_add {
                same("`add`", part.add.0, own.add)?;
            }
        }
        same("`output` fingerprint", self.output.0, fingerprint.into())?;
        Ok(parts)
    }
}

fn declared_fingerprint<G: FromEngine<Engine: Assembled>>() -> u64 {
    let at = |number: u128| {
        G::Engine::assemble(|part| {
            let parameters = G::Engine::PARTS[part];
            (parameters.modulus.reduce(number), parameters.add)
        })
    };
    let before_step = <G::Rule as Rule<G::Engine>>::READS_BEFORE_STEP;
    fingerprint(before_step, G::Rule::scale_of(&at(0)).range.max(), |number| {
        let engine = &at(number);
        (
            G::Rule::value_of(engine, engine.state()).into(),
            G::Rule::float_of(engine, engine.state()),
        )
    })
}

macro_rules! stored {
    ($count:literal: $($part:ident $index:tt),+) => {
        stored!([$($part),+] ($(Lcg<Fixed<$part>>,)+));
    };
    ([$($part:ident),+] $engine:ty) => {
        impl<$($part: Declaration),+> Stored for $engine
        where
            Self: Assembled,
        {
            fn save<Own: FromEngine<Engine = Self>, To: Serializer>(&self, to: To) -> Result<To::Ok, To::Error> {
                Saved::new(self.orbits().as_ref(), declared_fingerprint::<Own>()).serialize(to)
            }

            fn load<'de, Own: FromEngine<Engine = Self>, Data: Deserializer<'de>>(data: Data) -> Result<Own, Data::Error> {
                strictly::<Saved, Data>(data)?.restore()
            }
        }
    };
}

stored!([A] Lcg<Fixed<A>>);
crate::families::for_each_tuple!(stored);
