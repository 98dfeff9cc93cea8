//! The generator that NumPy's samplers run on for a keyed method.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyDict, PyTuple};
use revgen::__private::Engine;
use revgen::Reversible;
use revgen::presets::Pcg64Dxsm;

use crate::capsule::{self, Draws};
use crate::sampler::Sampler;

/// NumPy's `PCG64DXSM`, but with a state that is quick to set.
#[pyclass(frozen, module = "revgen._native")]
pub struct KeyedBitGenerator {
    state: Arc<State>,
    keys: Py<Sampler>,
}

/// The caller holds the keys' lock. A mutex of its own would double the time of a draw.
#[derive(Default)]
struct State {
    high: AtomicU64,
    low: AtomicU64,
    /// The last value, while its high half is unused. Its lowest bit is set to say so.
    half: AtomicU64,
}

impl State {
    fn set(&self, state: u128) {
        self.high.store((state >> 64) as u64, Relaxed);
        self.low.store(state as u64, Relaxed);
    }

    fn draw<T>(&self, draw: impl FnOnce(&mut Pcg64Dxsm) -> T) -> T {
        let state = u128::from(self.high.load(Relaxed)) << 64 | u128::from(self.low.load(Relaxed));
        // Every state is valid, and `new` would take longer to check it than the draw takes.
        let mut generator = const { Pcg64Dxsm::new(0) };
        generator.drive(|engine| engine.set_state_unchecked(&[state]));
        let result = draw(&mut generator);
        self.set(generator.state());
        result
    }
}

impl Draws for State {
    fn word64(&self) -> u64 {
        self.draw(Reversible::next)
    }

    fn word32(&self) -> u32 {
        let half = self.half.load(Relaxed);
        let value = if half == 0 { self.word64() } else { half >> 32 };
        self.half.store(if half == 0 { value | 1 } else { 0 }, Relaxed);
        value as u32
    }

    fn float(&self) -> f64 {
        self.draw(Reversible::next_f64)
    }

    fn value(&self) -> u64 {
        self.word64()
    }
}

#[pymethods]
impl KeyedBitGenerator {
    /// Takes over the capsule of a new `np.random.BitGenerator`.
    #[new]
    fn new(capsule: &Bound<'_, PyCapsule>, keys: Py<Sampler>) -> PyResult<Self> {
        let state = Arc::default();
        capsule::attach(&state, capsule)?;
        Ok(Self { state, keys })
    }

    /// Draws a key or undoes one, starts from it, and calls `method`. If that raises, the key is put back.
    fn sample<'py>(
        &self,
        method: &Bound<'py, PyAny>,
        args: &Bound<'py, PyTuple>,
        kwargs: &Bound<'py, PyDict>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = method.py();
        let keys = self.keys.get();
        keys.locked(py, || {
            self.state.set(keys.take_key(false));
            self.state.half.store(0, Relaxed);
            let result = method.call(args, (!kwargs.is_empty()).then_some(kwargs));
            let result = result.and_then(|result| py.check_signals().map(|()| result));
            result.inspect_err(|_| _ = keys.take_key(true))
        })
    }
}
