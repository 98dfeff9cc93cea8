//! One generator, at a place in its stream.

use std::sync::Arc;

use numpy::PyArrayDyn;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyInt};
use revgen::__private::Family;
use revgen::Period;
use revgen::catalog::{self, Fill, Generator, Kind};
use revgen::recover::{Printed, Source};
use revgen_theory::{BigInt, text};

use crate::place::Shared;
use crate::recover::{self, Log};
use crate::{arrays, capsule, value_error};

type Array<'py, T> = Bound<'py, PyArrayDyn<T>>;

/// A part's multiplier and increment, the same for a step back, and a word's largest value.
type Numbers = ([Vec<u128>; 4], u128);

type Recovered = (Vec<Stream>, f64, Vec<String>, Vec<String>);

#[pyclass(frozen, module = "revgen._native")]
pub struct Stream {
    kind: Arc<Kind>,
    pub shared: Arc<Shared>,
}

/// A state that is quick to take and to go back to.
#[pyclass(frozen, module = "revgen._native")]
pub struct Snapshot(Generator);

/// One less than the period, so that 2^128 fits. `None` if it is unknown, or above that.
fn last_step(period: Period) -> Option<u128> {
    u128::try_from(period.length()? - 1u8).ok()
}

impl Stream {
    pub fn generator(&self) -> Generator {
        self.shared.lock().generator.duplicate()
    }

    /// A stream of this kind.
    pub fn sibling(&self, generator: Generator) -> Self {
        Self { kind: Arc::clone(&self.kind), shared: Shared::new(generator) }
    }

    fn fill(&self, forward: bool, fill: Fill) {
        self.shared.lock().generator.fill(forward, fill);
    }
}

#[pymethods]
impl Stream {
    #[new]
    fn new(py: Python<'_>, spelling: &str) -> PyResult<Self> {
        let (kind, generator) = py.detach(|| catalog::named(spelling)).map_err(value_error)?;
        Ok(Self { kind: Arc::new(kind), shared: Shared::new(generator) })
    }

    fn copy(&self) -> Self {
        self.sibling(self.generator())
    }

    fn attach(&self, capsule: &Bound<'_, PyCapsule>) -> PyResult<()> {
        capsule::attach(&self.shared, capsule)
    }

    #[getter]
    fn spelling(&self) -> &str {
        &self.kind.spelling
    }

    #[getter]
    fn origin(&self) -> Option<&str> {
        self.kind.origin
    }

    /// In words, with its article.
    #[getter]
    fn family(&self) -> &str {
        self.kind.family.name()
    }

    #[getter]
    fn is_congruence(&self) -> bool {
        self.kind.family == Family::Congruence
    }

    #[getter]
    fn is_twister(&self) -> bool {
        self.kind.family == Family::Twister
    }

    #[getter]
    fn has_increment(&self) -> bool {
        self.kind.parts.iter().any(|part| part.runtime_add)
    }

    #[getter]
    fn value_bits(&self) -> u32 {
        self.kind.value_bits
    }

    #[getter]
    fn longest_period_less_one(&self) -> Option<u128> {
        last_step(self.kind.period)
    }

    fn numbers(&self) -> Vec<Numbers> {
        let parts = self.kind.parts.iter().map(|part| &part.numbers);
        Vec::from_iter(parts.map(|numbers| {
            let all = [numbers.map.mul, numbers.map.add, numbers.inverse.mul, numbers.inverse.add];
            (all.map(|number| numbers.split(number)), numbers.base.max)
        }))
    }

    fn at_state(&self, numbers: &str) -> PyResult<Self> {
        let numbers = text::integers(numbers).map_err(value_error)?;
        Ok(self.sibling(self.kind.at_state(&*self.generator(), &numbers).map_err(value_error)?))
    }

    fn as_original(&self, seed: &str) -> PyResult<Self> {
        let seed = text::integers(seed).map_err(value_error)?;
        Ok(self.sibling(self.generator().as_original(&seed).map_err(value_error)?))
    }

    fn as_numpy(&self, words: Vec<u64>) -> Self {
        self.sibling(self.generator().as_numpy(&words))
    }

    fn get_state(&self) -> (Vec<u128>, (bool, u32)) {
        let place = self.shared.lock();
        (place.generator.numbers(), (place.has_half, place.half))
    }

    fn set_state(&self, numbers: Vec<u128>, half: (bool, u32)) -> PyResult<()> {
        let place = &mut *self.shared.lock();
        place.generator = place.generator.at_numbers(&numbers).map_err(value_error)?;
        (place.has_half, place.half) = half;
        Ok(())
    }

    fn snapshot(&self) -> Snapshot {
        Snapshot(self.generator())
    }

    fn restore(&self, snapshot: &Snapshot) {
        self.shared.lock().generator = snapshot.0.duplicate();
    }

    fn value(&self, forward: bool) -> u128 {
        self.shared.lock().generator.value(forward)
    }

    fn fraction(&self, forward: bool) -> f64 {
        self.shared.lock().generator.float(forward)
    }

    fn fill_values(&self, forward: bool, out: &Array<u64>) -> PyResult<()> {
        arrays::write(out, |items| self.fill(forward, Fill::Values(items)))
    }

    fn fill_floats(&self, forward: bool, out: &Array<f64>) -> PyResult<()> {
        arrays::write(out, |items| self.fill(forward, Fill::Floats(items)))
    }

    fn fill_uniforms(&self, forward: bool, out: &Array<f64>) -> PyResult<()> {
        arrays::write(out, |items| self.shared.lock().fill_doubles(forward, items))
    }

    fn fill_singles(&self, forward: bool, out: &Array<f32>) -> PyResult<()> {
        arrays::write(out, |items| self.fill(forward, Fill::Singles(items)))
    }

    fn fill_normals(&self, forward: bool, out: &Array<f64>) -> PyResult<()> {
        arrays::write(out, |items| self.fill(forward, Fill::Normals(items)))
    }

    /// Without a bound, `out` has one in each place.
    fn fill_below(&self, forward: bool, out: &Array<u64>, bound: Option<u64>) -> PyResult<()> {
        arrays::write(out, |items| match bound {
            Some(bound) => self.fill(forward, Fill::Below(bound, items)),
            None => self.fill(forward, Fill::BelowEach(items)),
        })
    }

    /// It drops the half word, as NumPy's does.
    fn advance(&self, steps: &Bound<'_, PyInt>) -> PyResult<()> {
        let digits: String = steps.call_method1("__format__", ("x",))?.extract()?;
        let steps = BigInt::parse_bytes(digits.as_bytes(), 16).unwrap_or_default();
        let place = &mut *self.shared.lock();
        place.generator.leap(&steps).map_err(value_error)?;
        (place.has_half, place.half) = (false, 0);
        Ok(())
    }

    fn period_less_one(&self) -> Option<u128> {
        last_step(self.generator().cycle())
    }

    /// Whether the values are known not to repeat within 2^64 steps.
    fn is_long(&self) -> bool {
        self.generator().has_room(2, 1 << 63)
    }

    fn distance_to(&self, py: Python<'_>, other: &Self) -> PyResult<u128> {
        let (from, to) = (self.generator(), other.generator());
        py.detach(|| from.distance(&*to)).map_err(value_error)
    }

    fn signed_distance_to<'py>(
        &self,
        py: Python<'py>,
        other: &Self,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (from, to) = (self.generator(), other.generator());
        let steps = py.detach(|| from.signed_distance(&*to)).map_err(value_error)?;
        py.get_type::<PyInt>().call1((steps.to_string(),))
    }

    /// The states, the bits to spare, the notes and the warnings.
    fn recover(&self, py: Python<'_>, log: Log, reading: &str, every: u64) -> PyResult<Recovered> {
        let generator = self.generator();
        let found = recover::searching(py, |progress| {
            let reading = reading.parse()?;
            Source::new(&mut *generator.clone(), reading, every)?.suit_recovery()?;
            let printed = Printed::select(&*log.0, reading, &log.selection())?.every(every);
            generator.recover(&self.kind, &printed, progress)
        })?;
        let states = found.states.into_iter().map(|state| self.sibling(state));
        let [notes, warnings] = [found.notes, found.warnings].map(|texts| recover::remarks(&texts));
        Ok((states.collect(), found.spare_bits, notes, warnings))
    }
}
