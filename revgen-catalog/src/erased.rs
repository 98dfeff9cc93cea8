//! The calls that are compiled once for each generator type. Each one here costs build time some thirty
//! times over, so anything that can be built from the others belongs in [`Generator`](crate::Generator).

use std::any::Any;

use revgen::__private::{
    Codec, DynState, Failure, Floats, Jump, OutputRule, Seeded, Singles, Values, fill_either_way,
    has_room, next_word, whole_words,
};
use revgen::rand_core::SeedableRng;
use revgen::{DistanceError, Period, Reversible, RuntimeLcg};
use revgen_theory::BigInt;
use serde::Serialize;
use serde::de::DeserializeSeed;
use serde_json::Value;
use serde_json::value::{RawValue, to_raw_value};

/// A generator whose type is known only at run time. A call with `forward` can also undo itself.
pub trait Erased: DynState + Send + Sync {
    fn duplicate(&self) -> Box<dyn Erased>;
    fn equals(&self, other: &dyn Any) -> bool;
    fn as_original(&self, seed: &[BigInt]) -> Result<Box<dyn Erased>, Failure>;
    fn as_numpy(&self, words: &[u64]) -> Box<dyn Erased>;
    fn to_json(&self) -> serde_json::Result<Box<RawValue>>;
    fn at_json(&self, saved: Value) -> serde_json::Result<Box<dyn Erased>>;

    fn word32(&mut self) -> u32;
    fn word64(&mut self, forward: bool) -> u64;
    /// `fill_bytes`, for a length that leaves no part of a word over.
    fn fill_words(&mut self, bytes: &mut [u8]);
    /// Takes at most [`VALUE_BLOCK`] items. It returns false, and does nothing, if the values are those words.
    fn fill_values(&mut self, forward: bool, items: &mut [u64]) -> bool;
    fn fill_floats(&mut self, forward: bool, items: &mut [f64]);
    fn fill_singles(&mut self, forward: bool, items: &mut [f32]);

    /// Jumps by a multiple of 2^128, whose digits in base 2^64 come least first.
    fn jump_far(&mut self, forward: bool, digits: &[u64]);
    /// The most steps that a jump can take, if it takes them one by one.
    fn longest_jump(&self) -> Option<u128>;
    fn period(&self) -> Period;
    fn has_room(&self, streams: u64, length: u128) -> bool;
    /// [`Jump::distance_to`], or `None` if `other` is of another type.
    fn distance_within(&self, other: &dyn Any, reach: u64) -> Option<Result<u128, DistanceError>>;
}

/// How many values are converted at a time.
pub const VALUE_BLOCK: usize = 4096;

/// What differs between a preset and a run-time LCG.
pub trait Listed:
    Reversible<Engine: Codec> + Seeded + Serialize + PartialEq + Send + Sync + 'static
{
    /// Whether its period can be unknown or above 2^128, so that a jump cannot be reduced to 128 bits.
    const JUMPS_FAR: bool;

    /// `from_seed`, of as many of these bytes as that takes.
    fn reseed(&self, bytes: &[u8; 32]) -> Self;
    /// Loads a saved state of this same generator.
    fn load(&self, saved: Value) -> serde_json::Result<Self>;
}

macro_rules! listed {
    ($($module:ident::$name:ident $origin:literal $seeding:tt;)+) => {$(
        impl Listed for revgen::presets::$name {
            const JUMPS_FAR: bool = Self::PERIOD.last_step().is_none();

            fn reseed(&self, bytes: &[u8; 32]) -> Self {
                let mut seed = <Self as SeedableRng>::Seed::default();
                seed.iter_mut().zip(bytes).for_each(|(byte, given)| *byte = *given);
                Self::from_seed(seed)
            }

            fn load(&self, saved: Value) -> serde_json::Result<Self> {
                serde_json::from_value(saved)
            }
        }
    )+};
}

revgen::__revgen_presets!(listed);

impl Listed for RuntimeLcg {
    const JUMPS_FAR: bool = true;

    fn reseed(&self, bytes: &[u8; 32]) -> Self {
        self.with_seed_bytes(bytes)
    }

    fn load(&self, saved: Value) -> serde_json::Result<Self> {
        DeserializeSeed::deserialize(self, saved)
    }
}

impl<G: Listed> Erased for G {
    fn duplicate(&self) -> Box<dyn Erased> {
        Box::new(self.clone())
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn as_original(&self, seed: &[BigInt]) -> Result<Box<dyn Erased>, Failure> {
        Ok(Box::new(G::seeded_by(seed)?))
    }

    fn as_numpy(&self, words: &[u64]) -> Box<dyn Erased> {
        Box::new(G::seeded_as_numpy_by(words).unwrap_or_else(|| self.reseed(&first_bytes(words))))
    }

    fn to_json(&self) -> serde_json::Result<Box<RawValue>> {
        to_raw_value(self)
    }

    fn at_json(&self, saved: Value) -> serde_json::Result<Box<dyn Erased>> {
        Ok(Box::new(self.load(saved)?))
    }

    fn word32(&mut self) -> u32 {
        next_word::<G, 32>(self) as u32
    }

    fn word64(&mut self, forward: bool) -> u64 {
        if forward { next_word::<G, 64>(self) } else { self.prev_u64() }
    }

    fn fill_words(&mut self, bytes: &mut [u8]) {
        self.drive(|engine| whole_words::<_, G::OutputRule>(engine, bytes));
    }

    fn fill_values(&mut self, forward: bool, items: &mut [u64]) -> bool {
        if const {
            <G::OutputRule as OutputRule<G::Engine>>::PIECE_BITS as usize
                == 8 * size_of::<G::Value>()
        } {
            return false;
        }
        let mut values = vec![G::Value::default(); items.len()];
        self.drive(|engine| {
            fill_either_way::<_, G::OutputRule, Values>(engine, &mut values, forward)
        });
        items.iter_mut().zip(values).for_each(|(item, value)| *item = value.into() as u64);
        true
    }

    fn fill_floats(&mut self, forward: bool, items: &mut [f64]) {
        self.drive(|engine| fill_either_way::<_, G::OutputRule, Floats>(engine, items, forward));
    }

    fn fill_singles(&mut self, forward: bool, items: &mut [f32]) {
        self.drive(|engine| fill_either_way::<_, G::OutputRule, Singles>(engine, items, forward));
    }

    fn jump_far(&mut self, forward: bool, digits: &[u64]) {
        if const { G::JUMPS_FAR } {
            self.drive(|engine| {
                let mut strided = engine.strided(1 << 64);
                for &digit in digits {
                    strided = strided.strided(1 << 64);
                    if forward {
                        strided.advance(digit.into())
                    } else {
                        strided.rewind(digit.into())
                    }
                }
                engine.move_to(&strided);
            });
        }
    }

    fn longest_jump(&self) -> Option<u128> {
        G::Engine::LONGEST_JUMP
    }

    fn period(&self) -> Period {
        Reversible::period(self)
    }

    fn has_room(&self, streams: u64, length: u128) -> bool {
        has_room(self, streams - 1, length).is_ok()
    }

    fn distance_within(&self, other: &dyn Any, reach: u64) -> Option<Result<u128, DistanceError>> {
        let other: &Self = other.downcast_ref()?;
        Some(self.to_engine().distance_to(&other.to_engine(), reach))
    }
}

fn first_bytes(words: &[u64]) -> [u8; 32] {
    std::array::from_fn(|index| words[index / 8].to_le_bytes()[index % 8])
}
