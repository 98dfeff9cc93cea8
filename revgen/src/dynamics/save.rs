//! Saving runs with serde, in format 1. docs/saving.md describes it.

use core::fmt::Display;
use core::str::FromStr;
use std::string::String;
use std::vec::Vec;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::builder::check_length;
use super::fixed::overflows;
use super::{Builder, DynamicsError, Frame, History, Langevin};
use crate::generator::Reversible;
use crate::save::{Format, Number, strictly};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Langevin")]
struct Saved<G> {
    format: Format,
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
}

impl<G: Serialize> Serialize for Langevin<G> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        fn wrap<T: Copy>(numbers: &[T]) -> Vec<Exact<T>> {
            numbers.iter().copied().map(Exact).collect()
        }
        let Self { model, now, .. } = self;
        let saved = Saved {
            format: Format,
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
        };
        saved.serialize(serializer)
    }
}

impl<'de, G: Reversible + Deserialize<'de>> Deserialize<'de> for Langevin<G> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        fn unwrap<T>(numbers: Vec<Exact<T>>) -> Vec<T> {
            numbers.into_iter().map(|number| number.0).collect()
        }
        let saved: Saved<G> = strictly(deserializer)?;
        let (positions, velocities) = (unwrap(saved.positions), unwrap(saved.velocities));
        let settings =
            Builder::new(saved.dt.0).friction(saved.friction.0).temperature(saved.temperature.0);
        let settings = settings.resolution(saved.resolution.0).masses(&unwrap(saved.masses));
        let model = settings.model(positions.len(), 0.0, 0.0).map_err(D::Error::custom)?;

        check_length("velocities", velocities.len(), positions.len()).map_err(D::Error::custom)?;
        if let Some(coordinate) =
            (0..positions.len()).find(|&i| overflows(positions[i]) || overflows(velocities[i]))
        {
            return Err(D::Error::custom(DynamicsError::Overflow { coordinate }));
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

        let frame = Frame::new(&model, positions, velocities, heads);
        Ok(Self::assemble(model, frame, history, saved.step.0, saved.generator))
    }
}

/// A number that text formats hold as a string wherever a reader might round it.
struct Exact<T>(T);

trait Plain: Display + FromStr<Err: Display> + Serialize {
    fn survives_text(&self) -> bool;
}

impl Plain for f64 {
    /// Many JSON parsers, serde_json's default among them, can miss a float's last bit.
    fn survives_text(&self) -> bool {
        false
    }
}

impl Plain for i64 {
    fn survives_text(&self) -> bool {
        self.unsigned_abs() < 1 << 53
    }
}

impl Plain for u32 {
    fn survives_text(&self) -> bool {
        true
    }
}

impl<T: Plain> Serialize for Exact<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() && !self.0.survives_text() {
            serializer.collect_str(&self.0)
        } else {
            self.0.serialize(serializer)
        }
    }
}

impl<'de, T: Plain + Deserialize<'de>> Deserialize<'de> for Exact<T> {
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
