//! A generator as NumPy's samplers see it: the `bitgen_t` of numpy/random/bitgen.h.

#![expect(unsafe_code, reason = "NumPy draws through C pointers")]

use std::ffi::c_void;
use std::sync::Arc;

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

/// What NumPy calls, on any thread and without the GIL.
pub trait Draws: Send + Sync + 'static {
    fn word64(&self) -> u64;
    fn word32(&self) -> u32;
    fn float(&self) -> f64;
    fn value(&self) -> u64;
}

/// NumPy's `bitgen_t`: a state, and the C functions that draw from it.
#[repr(C)]
struct BitGen<D> {
    state: *const D,
    next_uint64: extern "C" fn(&D) -> u64,
    next_uint32: extern "C" fn(&D) -> u32,
    next_double: extern "C" fn(&D) -> f64,
    next_raw: extern "C" fn(&D) -> u64,
}

extern "C" fn next_uint64<D: Draws>(state: &D) -> u64 {
    state.word64()
}

extern "C" fn next_uint32<D: Draws>(state: &D) -> u32 {
    state.word32()
}

extern "C" fn next_double<D: Draws>(state: &D) -> f64 {
    state.float()
}

extern "C" fn next_raw<D: Draws>(state: &D) -> u64 {
    state.value()
}

/// Fills in the capsule of a new `np.random.BitGenerator`.
///
/// NumPy's `Generator` copies the struct and keeps the bit generator, which keeps the capsule. So the
/// capsule owns a share of the state.
pub fn attach<D: Draws>(state: &Arc<D>, capsule: &Bound<'_, PyCapsule>) -> PyResult<()> {
    unsafe extern "C" fn release<D>(capsule: *mut ffi::PyObject) {
        // SAFETY: `attach` set the context from `into_raw`, together with this destructor.
        drop(unsafe { Arc::from_raw(ffi::PyCapsule_GetContext(capsule).cast::<D>()) });
    }
    let target = capsule.pointer_checked(Some(c"BitGenerator"))?.cast::<BitGen<D>>();
    let state = Arc::into_raw(Arc::clone(state));
    // SAFETY: a capsule of this name points to a `bitgen_t`, and the two calls fail only on one that
    // is not valid. `state` lives until `release`.
    unsafe {
        target.write(BitGen { state, next_uint64, next_uint32, next_double, next_raw });
        ffi::PyCapsule_SetContext(capsule.as_ptr(), state.cast::<c_void>().cast_mut());
        ffi::PyCapsule_SetDestructor(capsule.as_ptr(), Some(release::<D>));
    }
    Ok(())
}
