//! A generator as NumPy's samplers see it: the `bitgen_t` of numpy/random/bitgen.h.

#![expect(unsafe_code, reason = "NumPy draws through C pointers")]

use std::ffi::c_void;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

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

#[repr(C)]
struct BitGen {
    state: *const Shared,
    next_uint64: extern "C" fn(&Shared) -> u64,
    next_uint32: extern "C" fn(&Shared) -> u32,
    next_double: extern "C" fn(&Shared) -> f64,
    next_raw: extern "C" fn(&Shared) -> u64,
}

extern "C" fn next_uint64(shared: &Shared) -> u64 {
    shared.lock().generator.below(true, 0)
}

extern "C" fn next_uint32(shared: &Shared) -> u32 {
    let place = &mut *shared.lock();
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
extern "C" fn next_double(shared: &Shared) -> f64 {
    shared.lock().generator.float(true).min(1f64.next_down())
}

extern "C" fn next_raw(shared: &Shared) -> u64 {
    shared.lock().generator.value(true) as u64
}

/// Fills in the capsule of a new `np.random.BitGenerator`.
///
/// NumPy's `Generator` copies the struct and keeps the bit generator, which keeps the capsule. So the
/// capsule owns a share of the state.
pub fn attach(shared: &Arc<Shared>, capsule: &Bound<'_, PyCapsule>) -> PyResult<()> {
    unsafe extern "C" fn release(capsule: *mut ffi::PyObject) {
        // SAFETY: `attach` set the context from `into_raw`, together with this destructor.
        drop(unsafe { Arc::from_raw(ffi::PyCapsule_GetContext(capsule).cast::<Shared>()) });
    }
    let target = capsule.pointer_checked(Some(c"BitGenerator"))?.cast::<BitGen>();
    let state = Arc::into_raw(Arc::clone(shared));
    // SAFETY: a capsule of this name points to a `bitgen_t`, and the two calls fail only on one that
    // is not valid. `state` lives until `release`.
    unsafe {
        target.write(BitGen { state, next_uint64, next_uint32, next_double, next_raw });
        ffi::PyCapsule_SetContext(capsule.as_ptr(), state.cast::<c_void>().cast_mut());
        ffi::PyCapsule_SetDestructor(capsule.as_ptr(), Some(release));
    }
    Ok(())
}
