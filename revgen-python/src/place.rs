//! A bit generator's state, which its own calls share with NumPy's samplers.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use revgen::catalog::{Fill, Generator};
use revgen::presets::{Mt19937, Pcg64, Pcg64Dxsm};

use crate::capsule::Draws;

/// How NumPy makes its words and doubles, if it has this generator too.
#[derive(Clone, Copy, PartialEq)]
enum Manner {
    Ours,
    /// A value makes two 32-bit draws.
    Pcg,
    /// Two values make a 64-bit draw, the first one high, or a double.
    Twister,
}

/// A generator, and the state that NumPy's PCGs have beside it.
pub struct Place {
    pub generator: Generator,
    manner: Manner,
    pub has_half: bool,
    pub half: u32,
}

impl Place {
    fn twister(&mut self) -> Option<&mut Mt19937> {
        (self.manner == Manner::Twister)
            .then(|| (&mut *self.generator as &mut dyn Any).downcast_mut())?
    }

    /// What a Generator's `random` gives.
    pub fn double(&mut self, forward: bool) -> f64 {
        match self.twister() {
            Some(twister) if forward => twister.next_double(),
            Some(twister) => twister.prev_double(),
            None => self.generator.float(forward),
        }
    }

    pub fn fill_doubles(&mut self, forward: bool, items: &mut [f64]) {
        match self.twister() {
            Some(twister) if forward => twister.fill_next_double(items),
            Some(twister) => twister.fill_prev_double(items),
            None => self.generator.fill(forward, Fill::Floats(items)),
        }
    }
}

/// Callers hold the bit generator's Python lock too, but nothing makes them. No Python code runs while
/// this one is held.
pub struct Shared(Mutex<Place>);

impl Shared {
    pub fn new(generator: Generator) -> Arc<Self> {
        let manner = match &*generator as &dyn Any {
            any if any.is::<Pcg64>() || any.is::<Pcg64Dxsm>() => Manner::Pcg,
            any if any.is::<Mt19937>() => Manner::Twister,
            _ => Manner::Ours,
        };
        Arc::new(Self(Mutex::new(Place { generator, manner, has_half: false, half: 0 })))
    }

    pub fn lock(&self) -> MutexGuard<'_, Place> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Draws for Shared {
    fn word64(&self) -> u64 {
        let place = &mut *self.lock();
        let word = place.generator.below(true, 0);
        if place.manner == Manner::Twister { word.rotate_left(32) } else { word }
    }

    fn word32(&self) -> u32 {
        let place = &mut *self.lock();
        if place.manner != Manner::Pcg {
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
        self.lock().double(true).min(1f64.next_down())
    }

    fn value(&self) -> u64 {
        self.lock().generator.value(true) as u64
    }
}
