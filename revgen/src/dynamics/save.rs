//! Saving runs with serde, in format 1, or 2 if they have waypoints. docs/saving.md describes both.

use core::fmt;
use core::marker::PhantomData;
use std::vec::Vec;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Noise;
use super::builder::check_length;
use super::exact::Exact;
use super::fixed::overflows;
use super::{Builder, DynamicsError, Frame, History, Langevin, Waypoints};
use crate::save::{Format, Number, present, strictly};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Langevin")]
struct Saved<G> {
    format: Format<2>,
    dt: Exact<f64>,
    friction: Exact<f64>,
    temperature: Exact<f64>,
    resolution: Exact<f64>,
    masses: Vec<Exact<f64>>,
    step: Exact<i64>,
    positions: Vec<Exact<i64>>,
    velocities: Vec<Exact<i64>>,
    heads: Vec<Number>,
    history: Vec<Exact<u32>>,
    generator: G,
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "present")]
    #[serde(serialize_with = "bare")]
    waypoints: Option<SavedWaypoints>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedWaypoints {
    every: Number,
    hashes: Vec<Number>,
}

fn bare<S: Serializer>(field: &Option<SavedWaypoints>, serializer: S) -> Result<S::Ok, S::Error> {
    field.as_ref().ok_or_else(|| serde::ser::Error::custom("no waypoints"))?.serialize(serializer)
}

/// Binary formats do not say where a struct ends, so there `format` must tell whether to read on.
struct EitherFormat<G>(Saved<G>);

macro_rules! either_format {
    ($($field:ident)+) => {
        impl<'de, G: Deserialize<'de>> Deserialize<'de> for EitherFormat<G> {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let fields = &["format", $(stringify!($field),)+ "waypoints"];
                deserializer.deserialize_struct("Langevin", fields, Fields(PhantomData)).map(Self)
            }
        }

        struct Fields<G>(PhantomData<G>);

        impl<'de, G: Deserialize<'de>> Visitor<'de> for Fields<G> {
            type Value = Saved<G>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a Langevin run")
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Saved<G>, A::Error> {
                Saved::deserialize(MapAccessDeserializer::new(map))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Saved<G>, A::Error> {
                let format: Format<2> = items.next_element()?.ok_or_else(|| Error::missing_field("format"))?;
                Ok(Saved {
                    format,
                    $($field: items.next_element()?.ok_or_else(|| Error::missing_field(stringify!($field)))?,)+
                    waypoints: if format.0 == 2 { items.next_element()? } else { None },
                })
            }
        }
    };
}

either_format!(dt friction temperature resolution masses step positions velocities heads history generator);

impl SavedWaypoints {
    fn restore(&self, step: i64) -> Option<Waypoints> {
        let hashes =
            self.hashes.iter().map(|hash| hash.0.try_into().ok()).collect::<Option<_>>()?;
        let waypoints =
            Waypoints { every: self.every.0.try_into().ok().filter(|&every| every > 0)?, hashes };
        (waypoints.count_at(step) == waypoints.hashes.len() as u64).then_some(waypoints)
    }
}

impl<G: Serialize> Serialize for Langevin<G> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        fn wrap<T: Copy>(numbers: &[T]) -> Vec<Exact<T>> {
            numbers.iter().copied().map(Exact).collect()
        }
        let Self { model, now, .. } = self;
        let saved = Saved {
            format: Format(if self.waypoints.is_some() { 2 } else { 1 }),
            dt: Exact(model.dt),
            friction: Exact(model.gamma),
            temperature: Exact(model.temperature),
            resolution: Exact(model.resolution),
            masses: wrap(&model.masses),
            step: Exact(self.step),
            positions: wrap(&now.positions),
            velocities: wrap(&now.velocities),
            heads: now.heads.iter().map(|&head| Number(head.into())).collect(),
            history: wrap(self.history.words()),
            generator: &self.generator,
            waypoints: self.waypoints.as_ref().map(|Waypoints { every, hashes }| SavedWaypoints {
                every: Number((*every).into()),
                hashes: hashes.iter().map(|&hash| Number(hash.into())).collect(),
            }),
        };
        saved.serialize(serializer)
    }
}

impl<'de, G: Noise + Deserialize<'de>> Deserialize<'de> for Langevin<G> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::load_with(deserializer, Ok)
    }
}

impl<G: Noise> Langevin<G> {
    /// Loads a run whose generator is made by `finish`, from what the data hold in its place.
    #[doc(hidden)]
    pub fn load_with<'de, D: Deserializer<'de>, S: Deserialize<'de>>(
        deserializer: D,
        finish: impl FnOnce(S) -> Result<G, D::Error>,
    ) -> Result<Self, D::Error> {
        fn unwrap<T>(numbers: Vec<Exact<T>>) -> Vec<T> {
            numbers.into_iter().map(|number| number.0).collect()
        }
        let EitherFormat::<S>(saved) = strictly(deserializer)?;
        let (positions, velocities) = (unwrap(saved.positions), unwrap(saved.velocities));
        let settings =
            Builder::new(saved.dt.0).friction(saved.friction.0).temperature(saved.temperature.0);
        let settings = settings.resolution(saved.resolution.0).masses(&unwrap(saved.masses));
        let model = settings.model(positions.len(), 0.0, 0.0).map_err(D::Error::custom)?;

        check_length("velocities", velocities.len(), positions.len()).map_err(D::Error::custom)?;
        if let Some(coordinate) =
            (0..positions.len()).find(|&i| overflows(positions[i]) || overflows(velocities[i]))
        {
            return Err(D::Error::custom(DynamicsError::overflow(coordinate)));
        }
        let (count, range) =
            model.friction.map_or((0, 0..0), |friction| (positions.len(), friction.heads()));
        let heads = saved
            .heads
            .iter()
            .map(|head| u64::try_from(head.0).ok().filter(|head| range.contains(head)));
        let heads = heads.collect::<Option<Vec<_>>>().filter(|heads| heads.len() == count);
        let heads = heads.ok_or_else(|| {
            D::Error::custom("`heads` does not fit the friction and the number of coordinates")
        })?;
        let history = History::from_words(unwrap(saved.history))
            .filter(|history| count > 0 || history.words().is_empty());
        let history = history.ok_or_else(|| {
            D::Error::custom("`history` starts with 0, or is there without friction")
        })?;

        let waypoints = match (saved.format.0, saved.waypoints.map(|own| own.restore(saved.step.0)))
        {
            (1, None) => None,
            (2, Some(waypoints @ Some(_))) => waypoints,
            _ => Err(D::Error::custom("`waypoints` does not fit the format and the step"))?,
        };

        let frame = Frame::new(&model, positions, velocities, heads);
        Ok(Self::assemble(model, frame, history, waypoints, saved.step.0, finish(saved.generator)?))
    }
}
