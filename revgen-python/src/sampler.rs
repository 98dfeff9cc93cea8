//! A Generator's commonest calls, where the overhead of Python's own code would tell.

use numpy::PyArrayDyn;
use pyo3::prelude::*;
use revgen_catalog::Fill;

use crate::arrays;
use crate::state::BitGeneratorState;
use crate::stream::Stream;

/// A stream, a direction, and the bit generator's lock, which each call holds.
#[pyclass(frozen, module = "revgen._native")]
pub struct Sampler {
    stream: Py<Stream>,
    forward: bool,
    acquire: Py<PyAny>,
    release: Py<PyAny>,
}

impl Sampler {
    pub fn locked<T>(&self, py: Python<'_>, work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
        self.acquire.call0(py)?;
        let result = work();
        self.release.call0(py)?;
        result
    }

    fn with<T>(&self, work: impl FnOnce(&mut BitGeneratorState) -> T) -> T {
        work(&mut self.stream.get().shared.lock())
    }

    /// Two words, the first one high. With `undoes`, it goes the other way.
    pub fn take_key(&self, undoes: bool) -> u128 {
        let mut words = [0; 2];
        self.with(|state| state.generator.fill(self.forward != undoes, Fill::Below(0, &mut words)));
        u128::from(words[0]) << 64 | u128::from(words[1])
    }

    fn fill(&self, is_normal: bool, items: &mut [f64], offset: f64, scale: f64) {
        /// Short enough to be scaled while it is in the cache.
        const BLOCK: usize = 1 << 14;

        let state = &mut *self.stream.get().shared.lock();
        let work = |block: &mut [f64]| {
            if is_normal {
                state.generator.fill(self.forward, Fill::Normals(block));
            } else {
                state.fill_doubles(self.forward, block);
            }
            if (offset, scale) != (0.0, 1.0) {
                // Adding −0 changes nothing, not even a zero's sign.
                let offset = if offset == 0.0 { -0.0 } else { offset };
                block.iter_mut().for_each(|item| *item = *item * scale + offset);
            }
        };
        if self.forward {
            items.chunks_mut(BLOCK).for_each(work)
        } else {
            items.rchunks_mut(BLOCK).for_each(work)
        }
    }
}

#[pymethods]
impl Sampler {
    #[new]
    fn new(stream: Py<Stream>, forward: bool, lock: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self {
            stream,
            forward,
            acquire: lock.getattr("acquire")?.unbind(),
            release: lock.getattr("release")?.unbind(),
        })
    }

    fn uniform(&self, py: Python<'_>) -> PyResult<f64> {
        self.locked(py, || Ok(self.with(|state| state.double(self.forward))))
    }

    fn normal(&self, py: Python<'_>) -> PyResult<f64> {
        self.locked(py, || Ok(self.with(|state| state.generator.normal(self.forward))))
    }

    fn below(&self, py: Python<'_>, bound: u64) -> PyResult<u64> {
        self.locked(py, || Ok(self.with(|state| state.generator.below(self.forward, bound))))
    }

    fn key(&self, py: Python<'_>) -> PyResult<u128> {
        self.locked(py, || Ok(self.take_key(false)))
    }

    /// Fills `out` with normals or uniforms, scaled and then shifted. Ctrl-C meanwhile puts the state back.
    fn scaled<'py>(
        &self,
        is_normal: bool,
        out: Bound<'py, PyArrayDyn<f64>>,
        offset: f64,
        scale: f64,
    ) -> PyResult<Bound<'py, PyArrayDyn<f64>>> {
        self.locked(out.py(), || {
            let before = self.stream.get().generator();
            arrays::write(&out, |items| self.fill(is_normal, items, offset, scale))?;
            out.py().check_signals().inspect_err(|_| self.with(|state| state.generator = before))
        })?;
        Ok(out)
    }
}
