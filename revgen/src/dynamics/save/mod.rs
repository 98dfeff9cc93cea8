//! Saving runs with serde, in the first of four formats that holds them. docs/saving.md describes each.

mod exact;
mod recording;

use core::fmt;
use core::marker::PhantomData;
use std::vec::Vec;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::builder::{check_length, scaled};
use super::delta_stack::DeltaStack;
use super::fixed::overflows;
use super::tape::Tape;
use super::widening::{self, Widening};
use super::{
    Builder, DynamicsError, Frame, History, Langevin, Noise, RoundingLog, Waypoints, Widenings,
};
use crate::save::{Format, SavedInteger, present, strictly};
use exact::Exact;
use recording::Recording;

/// A run as serde sees it, in any of the formats.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Langevin")]
struct SavedRun<G> {
    format: Format<4>,
    dt: Exact<f64>,
    friction: Exact<f64>,
    temperature: Exact<f64>,
    resolution: Exact<f64>,
    masses: Vec<Exact<f64>>,
    step: Exact<i64>,
    positions: Vec<Exact<i64>>,
    velocities: Vec<Exact<i64>>,
    heads: Vec<SavedInteger>,
    history: Vec<Exact<u32>>,
    generator: G,
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "present")]
    #[serde(serialize_with = "bare")]
    waypoints: Option<SavedWaypoints>,
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "present")]
    #[serde(serialize_with = "bare")]
    roundings: Option<Roundings>,
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "present")]
    #[serde(serialize_with = "bare")]
    recording: Option<Recording>,
}

/// The fields that format 3 adds: the rounding log and the widenings.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Roundings {
    force_tolerance: Exact<f64>,
    notes: Vec<u8>,
    amendments: Vec<u8>,
    most_widenings: u8,
    widenings: Vec<SavedWidening>,
}

/// A [`Widening`] as serde sees it.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedWidening {
    depth: SavedInteger,
    remainders: Vec<i8>,
}

/// The field that format 2 adds.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedWaypoints {
    every: SavedInteger,
    hashes: Vec<SavedInteger>,
}

fn bare<T: Serialize, S: Serializer>(field: &Option<T>, serializer: S) -> Result<S::Ok, S::Error> {
    field
        .as_ref()
        .ok_or_else(|| serde::ser::Error::custom("a field is missing"))?
        .serialize(serializer)
}

/// Binary formats do not say where a struct ends, so there `format` must tell whether to read on.
struct AnyFormat<G>(SavedRun<G>);

macro_rules! any_format {
    ($($field:ident)+) => {
        impl<'de, G: Deserialize<'de>> Deserialize<'de> for AnyFormat<G> {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let fields = &["format", $(stringify!($field),)+ "waypoints", "roundings", "recording"];
                deserializer.deserialize_struct("Langevin", fields, Fields(PhantomData)).map(Self)
            }
        }

        struct Fields<G>(PhantomData<G>);

        impl<'de, G: Deserialize<'de>> Visitor<'de> for Fields<G> {
            type Value = SavedRun<G>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a Langevin run")
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<SavedRun<G>, A::Error> {
                SavedRun::deserialize(MapAccessDeserializer::new(map))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<SavedRun<G>, A::Error> {
                let format: Format<4> = items.next_element()?.ok_or_else(|| Error::missing_field("format"))?;
                Ok(SavedRun {
                    format,
                    $($field: items.next_element()?.ok_or_else(|| Error::missing_field(stringify!($field)))?,)+
                    waypoints: if format.0 >= 2 { items.next_element()? } else { None },
                    roundings: if format.0 >= 3 { items.next_element()? } else { None },
                    recording: if format.0 >= 4 { items.next_element()? } else { None },
                })
            }
        }
    };
}

any_format!(dt friction temperature resolution masses step positions velocities heads history generator);

impl SavedWaypoints {
    fn restore(&self, step: i64) -> Option<Waypoints> {
        let hashes =
            self.hashes.iter().map(|hash| hash.0.try_into().ok()).collect::<Option<_>>()?;
        let every = self.every.0.try_into().ok().filter(|&every| every > 0)?;
        let waypoints = Waypoints { every, hashes, passed: self.hashes.len() };
        (waypoints.count_at(step) == waypoints.hashes.len() as u64).then_some(waypoints)
    }
}

impl Roundings {
    fn of<G>(run: &Langevin<G>, is_required: bool) -> Option<Self> {
        let Langevin { model, rounding_log, widenings, .. } = run;
        let saved = |Widening { depth, remainders }: &_| SavedWidening {
            depth: SavedInteger((*depth).into()),
            remainders: remainders.clone(),
        };
        (is_required || model.tolerance > 0.0 || !widenings.done.is_empty()).then(|| Self {
            force_tolerance: Exact(model.tolerance),
            notes: rounding_log.closing.past.bytes().to_vec(),
            amendments: rounding_log.amendments.past.bytes().to_vec(),
            most_widenings: widenings.most as u8,
            widenings: widenings.done.iter().map(saved).collect(),
        })
    }

    fn restore(self, step: i64, count: usize) -> Option<(RoundingLog, Widenings)> {
        let depth = step.unsigned_abs();
        let most = usize::from(self.most_widenings);
        let width = if self.force_tolerance.0 > 0.0 { count as u64 } else { 0 };
        let here = depth.checked_mul(width).filter(|&here| here < 1 << 62)?;
        let closing = DeltaStack::from_bytes(self.notes, here + width)?;
        let pasts =
            [closing, DeltaStack::from_bytes(self.amendments, here)?, DeltaStack::default()];
        let rounding_log = RoundingLog::new(pasts.map(|past| Tape { past, ..Tape::default() }));

        let restored = |SavedWidening { depth: at, remainders }| {
            (at.0 < depth.into() && remainders.len() == 2 * count)
                .then_some(Widening { depth: at.0 as u64, remainders })
        };
        let done: Vec<_> = self.widenings.into_iter().map(restored).collect::<Option<_>>()?;
        let is_sound = done.len() <= most && most <= widening::MOST;
        (is_sound && done.is_sorted_by_key(|each| each.depth))
            .then_some((rounding_log, Widenings { done, most }))
    }
}

impl<G: Serialize> Serialize for Langevin<G> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.save_with(serializer, &self.generator)
    }
}

impl<G> Langevin<G> {
    /// Saves a run with something else in its generator's place.
    #[doc(hidden)]
    pub fn save_with<S: Serializer>(
        &self,
        serializer: S,
        generator: impl Serialize,
    ) -> Result<S::Ok, S::Error> {
        fn wrap<T: Copy>(numbers: &[T]) -> Vec<Exact<T>> {
            numbers.iter().copied().map(Exact).collect()
        }
        let Self { model, now, .. } = self;
        let recording = Recording::of(self);
        let roundings = Roundings::of(self, recording.is_some());
        let none = Waypoints { every: 0, hashes: Vec::new(), passed: 0 };
        let waypoints = self.waypoints.as_ref().or(roundings.as_ref().map(|_| &none));
        let saved = SavedRun {
            format: Format(
                1 + u8::from(waypoints.is_some())
                    + u8::from(roundings.is_some())
                    + u8::from(recording.is_some()),
            ),
            dt: Exact(model.dt),
            friction: Exact(model.gamma),
            temperature: Exact(model.temperature),
            resolution: Exact(model.resolution),
            masses: wrap(&model.masses),
            step: Exact(self.step),
            positions: wrap(&now.positions),
            velocities: wrap(&now.velocities),
            heads: now.heads.iter().map(|&head| SavedInteger(head.into())).collect(),
            history: wrap(self.history.words()),
            generator,
            roundings,
            recording,
            waypoints: waypoints.map(|own| SavedWaypoints {
                every: SavedInteger(own.every.into()),
                hashes: own.past().iter().map(|&hash| SavedInteger(hash.into())).collect(),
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
        let AnyFormat::<S>(saved) = strictly(deserializer)?;
        let positions = unwrap(saved.positions);
        let velocities = unwrap(saved.velocities);
        let settings =
            Builder::new(saved.dt.0).friction(saved.friction.0).temperature(saved.temperature.0);
        let tolerance = saved.roundings.as_ref().map_or(0.0, |own| own.force_tolerance.0);
        let settings = settings.force_tolerance(tolerance).masses(&unwrap(saved.masses));
        let settings =
            saved.recording.iter().fold(settings, |settings, own| own.settings(settings));
        let model = settings.unscaled(positions.len());
        let model = model.and_then(|model| scaled(&model, saved.resolution.0));
        let model = model.map_err(D::Error::custom)?;
        let step = saved.step.0;

        check_length("velocities", velocities.len(), positions.len()).map_err(D::Error::custom)?;
        if let Some(coordinate) =
            (0..positions.len()).find(|&i| overflows(positions[i]) || overflows(velocities[i]))
        {
            return Err(D::Error::custom(DynamicsError::overflow(coordinate)));
        }
        if model.frozen.iter().any(|&coordinate| velocities[coordinate] != 0) {
            return Err(D::Error::custom("a coordinate of infinite mass has a velocity"));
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

        let waypoints = match (saved.format.0, saved.waypoints) {
            (1, None) => Some(None),
            (3 | 4, Some(own)) if own.every.0 == 0 && own.hashes.is_empty() => Some(None),
            (2..=4, Some(own)) => own.restore(step).map(Some),
            _ => None,
        };
        let waypoints = waypoints
            .ok_or_else(|| D::Error::custom("`waypoints` does not fit the format and the step"))?;

        // The earlier formats do not say whether the resolution was the default, which is a power of two.
        let most = if model.resolution.to_bits() << 12 == 0 { widening::MOST } else { 0 };
        let roundings = match (saved.format.0, saved.roundings) {
            (1 | 2, None) => Some((RoundingLog::default(), Widenings::up_to(most))),
            (3 | 4, Some(own)) => own.restore(step, positions.len()),
            _ => None,
        };
        let (rounding_log, widenings) = roundings
            .ok_or_else(|| D::Error::custom("`roundings` does not fit the format and the step"))?;

        let frame = Frame::new(&model, positions, velocities, heads);
        let run = Self::at_start(model, frame, finish(saved.generator)?);
        // With an exact force, any step forward is one that may have been taken before.
        let recorded = if tolerance > 0.0 { step.max(0) } else { i64::MAX };
        let run = Self {
            step,
            furthest: step,
            recorded,
            history,
            rounding_log,
            widenings,
            waypoints,
            ..run
        };
        let run = match (saved.format.0, saved.recording) {
            (1..=3, None) => Some(run),
            (4, Some(own)) => own.restore(run),
            _ => None,
        };
        run.ok_or_else(|| D::Error::custom("`recording` does not fit the format and the step"))
    }
}
