//! A bit generator's state, which its own calls share with NumPy's samplers.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::capsule::Draws;
use crate::erased::Generator;

/// A generator, and the state that NumPy's PCGs have beside it.
pub struct Place {
    pub generator: Generator,
    /// Whether a 64-bit value is split into two 32-bit draws.
    pub splits: bool,
    pub has_half: bool,
    pub half: u32,
}

/// Callers hold the bit generator's Python lock too, but nothing makes them. No Python code runs while
/// this one is held.
pub struct Shared(Mutex<Place>);

impl Shared {
    pub fn new(generator: Generator) -> Arc<Self> {
        let splits = generator.is_numpys();
        Arc::new(Self(Mutex::new(Place { generator, splits, has_half: false, half: 0 })))
    }

    pub fn lock(&self) -> MutexGuard<'_, Place> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Draws for Shared {
    fn word64(&self) -> u64 {
        self.lock().generator.below(true, 0)
    }

    fn word32(&self) -> u32 {
        let place = &mut *self.lock();
        if !place.splits {
            return place.generator.word32();
        } else if std::mem::take(&mut place.has_half) {
            return place.half;
        }
        let value = place.generator.below(true, 0);
        (place.has_half, place.half) = (true, (value >> 32) as u32);
        value as u32
    }

    /// A few presets' floats can round to 1, which NumPy's samplers do not expect.
    fn float(&self) -> f64 {
        self.lock().generator.float(true).min(1f64.next_down())
    }

    fn value(&self) -> u64 {
        self.lock().generator.value(true) as u64
    }
}
