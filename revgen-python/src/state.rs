//! A bit generator's state, which its own calls share with NumPy's samplers.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use revgen::presets::{Mt19937, Pcg64, Pcg64Dxsm, Sfc64};
use revgen_catalog::{Fill, Generator};

use crate::capsule::Draws;

/// How NumPy makes its words and doubles, if it has this generator too.
#[derive(Clone, Copy, PartialEq)]
enum NumPyConvention {
    Ours,
    /// A value makes two 32-bit draws.
    Halves,
    /// Two values make a 64-bit draw, the first one high, or a double.
    Twister,
}

/// A generator, and the state that NumPy's 64-bit generators have beside it.
pub struct BitGeneratorState {
    pub generator: Generator,
    convention: NumPyConvention,
    pub has_half: bool,
    pub half: u32,
}

impl BitGeneratorState {
    fn twister(&mut self) -> Option<&mut Mt19937> {
        (self.convention == NumPyConvention::Twister).then(|| self.generator.downcast_mut())?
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
pub struct SharedState(Mutex<BitGeneratorState>);

impl SharedState {
    pub fn new(mut generator: Generator) -> Arc<Self> {
        let splits_values = generator.downcast_mut::<Pcg64>().is_some()
            || generator.downcast_mut::<Pcg64Dxsm>().is_some()
            || generator.downcast_mut::<Sfc64>().is_some();
        let convention = match generator.downcast_mut::<Mt19937>() {
            Some(_) => NumPyConvention::Twister,
            None if splits_values => NumPyConvention::Halves,
            None => NumPyConvention::Ours,
        };
        Arc::new(Self(Mutex::new(BitGeneratorState {
            generator,
            convention,
            has_half: false,
            half: 0,
        })))
    }

    pub fn lock(&self) -> MutexGuard<'_, BitGeneratorState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Draws for SharedState {
    fn word64(&self) -> u64 {
        let state = &mut *self.lock();
        let word = state.generator.below(true, 0);
        if state.convention == NumPyConvention::Twister { word.rotate_left(32) } else { word }
    }

    fn word32(&self) -> u32 {
        let state = &mut *self.lock();
        if state.convention != NumPyConvention::Halves {
            return state.generator.word32();
        } else if std::mem::take(&mut state.has_half) {
            return state.half;
        }
        let value = state.generator.below(true, 0);
        (state.has_half, state.half) = (true, (value >> 32) as u32);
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
