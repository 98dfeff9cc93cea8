//! The saved form of LCGs.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::fields::List;
use super::{Format, SavedInteger, Stored, fingerprint, same, strictly};
use crate::draw::OutputRule;
use crate::engine::Engine;
use crate::families::lcg::{
    Constants, DeclaredLcg, Lcg, LcgDeclaration, LcgEngine, MAX_PARTS, Orbit, Parameters,
};
use crate::generator::FromEngine;

/// An LCG or a combined one, as serde sees it.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Generator")]
pub(crate) struct SavedLcg {
    pub format: Format,
    pub output: SavedInteger,
    pub parts: SavedParts,
}

pub(crate) type SavedParts = List<SavedPart, MAX_PARTS>;

/// The parameters and the state of one LCG.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedPart {
    pub mul: SavedInteger,
    pub add: SavedInteger,
    /// 0 stands for 2^128.
    pub modulus: SavedInteger,
    pub state: SavedInteger,
}

impl SavedLcg {
    pub fn new(orbits: &[Orbit], fingerprint: u64) -> Self {
        let parts = orbits.iter().map(|orbit| SavedPart {
            mul: SavedInteger(orbit.map.mul),
            add: SavedInteger(orbit.map.add),
            modulus: SavedInteger(orbit.modulus().max().wrapping_add(1)),
            state: SavedInteger(orbit.state),
        });
        Self { format: Format(1), output: SavedInteger(fingerprint.into()), parts: parts.collect() }
    }

    pub fn restore<G: FromEngine<Engine: DeclaredLcg>, E: Error>(&self) -> Result<G, E> {
        let parts = self.parts_for(G::Engine::PARTS, declared_fingerprint::<G>())?;
        let engine = G::Engine::try_assemble(|index| (parts[index].state.0, parts[index].add.0));
        engine.map(G::from_engine).map_err(E::custom)
    }

    /// Refuses a generator that would not continue the saved stream.
    pub fn parts_for<E: Error>(
        &self,
        own: &[&Parameters],
        fingerprint: u64,
    ) -> Result<&[SavedPart], E> {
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

fn declared_fingerprint<G: FromEngine<Engine: DeclaredLcg>>() -> u64 {
    let at = |number: u128| {
        G::Engine::assemble(|part| {
            let parameters = G::Engine::PARTS[part];
            (parameters.modulus.reduce(number), parameters.add)
        })
    };
    let before_step = <G::OutputRule as OutputRule<G::Engine>>::READS_BEFORE_STEP;
    fingerprint(before_step, G::OutputRule::scale_of(&at(0)).range.max(), |number| {
        let engine = &at(number);
        (
            G::OutputRule::value_of(engine, engine.state()).into(),
            G::OutputRule::float_of(engine, engine.state()),
        )
    })
}

macro_rules! stored {
    ($count:literal: $($part:ident $index:tt),+) => {
        stored!([$($part),+] ($(Lcg<Constants<$part>>,)+));
    };
    ([$($part:ident),+] $engine:ty) => {
        impl<$($part: LcgDeclaration),+> Stored for $engine
        where
            Self: DeclaredLcg,
        {
            fn save<Own: FromEngine<Engine = Self>, To: Serializer>(&self, to: To) -> Result<To::Ok, To::Error> {
                SavedLcg::new(self.orbits().as_ref(), declared_fingerprint::<Own>()).serialize(to)
            }

            fn load<'de, Own: FromEngine<Engine = Self>, Data: Deserializer<'de>>(data: Data) -> Result<Own, Data::Error> {
                strictly::<SavedLcg, Data>(data)?.restore()
            }
        }
    };
}

stored!([A] Lcg<Constants<A>>);
crate::families::for_each_tuple!(stored);
