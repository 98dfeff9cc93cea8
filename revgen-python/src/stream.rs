//! The compiled part of a Python bit generator.

use std::sync::Arc;

use numpy::PyArrayDyn;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyInt};
use revgen::recover::Printed;
use revgen_catalog::Family;
use revgen_catalog::{self as catalog, Fill, Generator, GeneratorInfo, State};
use revgen_theory::{BigInt, text};

use crate::recover::{self, LogArgument};
use crate::state::SharedState;
use crate::{arrays, capsule, value_error};

type Array<'py, T> = Bound<'py, PyArrayDyn<T>>;

/// A part's multiplier and increment, the same for a step back, and a word's largest value.
type LcgConstants = ([Vec<u128>; 4], u128);

type Recovered = (Vec<Stream>, f64, Vec<String>, Vec<String>);

/// The compiled part of a bit generator: what generator it is, and its state.
#[pyclass(frozen, module = "revgen._native")]
pub struct Stream {
    info: Arc<GeneratorInfo>,
    pub shared: Arc<SharedState>,
}

/// A state that is quick to take and to go back to.
#[pyclass(frozen, module = "revgen._native")]
pub struct Snapshot(Generator);

impl Stream {
    pub fn generator(&self) -> Generator {
        self.shared.lock().generator.clone()
    }

    /// A stream of this kind.
    pub fn sibling(&self, generator: Generator) -> Self {
        Self { info: Arc::clone(&self.info), shared: SharedState::new(generator) }
    }

    fn fill(&self, forward: bool, fill: Fill) {
        self.shared.lock().generator.fill(forward, fill);
    }
}

#[pymethods]
impl Stream {
    #[new]
    fn new(py: Python<'_>, name: &str) -> PyResult<Self> {
        let (info, generator) = py.detach(|| catalog::named(name)).map_err(value_error)?;
        Ok(Self { info: Arc::new(info), shared: SharedState::new(generator) })
    }

    fn copy(&self) -> Self {
        self.sibling(self.generator())
    }

    fn attach(&self, capsule: &Bound<'_, PyCapsule>) -> PyResult<()> {
        capsule::attach(&self.shared, capsule)
    }

    #[getter]
    fn name(&self) -> &str {
        &self.info.name
    }

    #[getter]
    fn origin(&self) -> Option<&str> {
        self.info.origin
    }

    /// In words, with its article.
    #[getter]
    fn family(&self) -> &str {
        self.info.family.name()
    }

    #[getter]
    fn is_twister(&self) -> bool {
        self.info.family == Family::MersenneTwister
    }

    #[getter]
    fn value_bits(&self) -> u32 {
        self.info.value_bits
    }

    #[getter]
    fn longest_period_less_one(&self) -> Option<u128> {
        self.info.period.last_step()
    }

    fn numbers(&self) -> Vec<LcgConstants> {
        let parts = self.info.parts.iter().map(|part| &part.numbers);
        Vec::from_iter(parts.map(|numbers| {
            let all = [numbers.map.mul, numbers.map.add, numbers.inverse.mul, numbers.inverse.add];
            (all.map(|number| numbers.split(number)), numbers.base.max)
        }))
    }

    fn at_state(&self, numbers: &str) -> PyResult<Self> {
        let numbers = text::integers(numbers).map_err(value_error)?;
        Ok(self.sibling(self.generator().at_numbers(&numbers).map_err(value_error)?))
    }

    fn as_original(&self, seed: &str) -> PyResult<Self> {
        let seed = text::integers(seed).map_err(value_error)?;
        Ok(self.sibling(self.generator().as_original(&seed).map_err(value_error)?))
    }

    fn as_numpy(&self, words: Vec<u64>) -> Self {
        self.sibling(self.generator().as_numpy(&words))
    }

    /// The state's words or parts, an increment or a position if it has one, and the unused half word.
    fn get_state(&self) -> (Vec<u128>, Option<u128>, (bool, u32)) {
        let shared = self.shared.lock();
        let half = (shared.has_half, shared.half);
        match shared.generator.state() {
            State::Lcg(lcg) => (lcg.parts, lcg.increment, half),
            State::Words(words) => (words, None, half),
            State::Block { words, position } => (words, Some(position), half),
        }
    }

    fn set_state(&self, given: Vec<u128>, extra: Option<u128>, half: (bool, u32)) -> PyResult<()> {
        let shared = &mut *self.shared.lock();
        let mut state = shared.generator.state();
        match &mut state {
            State::Lcg(lcg) => (lcg.parts, lcg.increment) = (given, extra),
            State::Words(words) => *words = given,
            State::Block { words, position } => {
                (*words, *position) = (given, extra.unwrap_or(*position))
            }
        }
        shared.generator = shared.generator.at_state(&state).map_err(value_error)?;
        (shared.has_half, shared.half) = half;
        Ok(())
    }

    /// Numbers that equal states agree on. They seed `spawn`, so they never change.
    fn entropy(&self) -> Vec<u128> {
        let mut generator = self.generator();
        match generator.state() {
            State::Lcg(lcg) => {
                let increments = self
                    .info
                    .parts
                    .iter()
                    .map(|part| lcg.increment.unwrap_or(part.numbers.map.add));
                lcg.parts.iter().zip(increments).flat_map(|(&state, add)| [state, add]).collect()
            }
            State::Words(words) => words,
            // Many blocks and positions give one stream.
            State::Block { .. } => (0..8).map(|_| generator.value(true)).collect(),
        }
    }

    fn snapshot(&self) -> Snapshot {
        Snapshot(self.generator())
    }

    fn restore(&self, snapshot: &Snapshot) {
        self.shared.lock().generator = snapshot.0.clone();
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
        let state = &mut *self.shared.lock();
        state.generator.jump(&steps).map_err(value_error)?;
        (state.has_half, state.half) = (false, 0);
        Ok(())
    }

    fn period_less_one(&self) -> Option<u128> {
        self.generator().period().last_step()
    }

    /// Whether the values are known not to repeat within 2^64 steps.
    fn is_long(&self) -> bool {
        self.generator().has_room(2, 1 << 63)
    }

    fn distance_to(&self, py: Python<'_>, other: &Self) -> PyResult<u128> {
        let from = self.generator();
        let to = other.generator();
        py.detach(|| from.distance(&to)).map_err(value_error)
    }

    fn signed_distance_to<'py>(
        &self,
        py: Python<'py>,
        other: &Self,
    ) -> PyResult<Bound<'py, PyAny>> {
        let from = self.generator();
        let to = other.generator();
        let steps = py.detach(|| from.signed_distance(&to)).map_err(value_error)?;
        py.get_type::<PyInt>().call1((steps.to_string(),))
    }

    /// The states, the bits to spare, the notes and the warnings.
    fn recover(
        &self,
        py: Python<'_>,
        log: LogArgument,
        reading: &str,
        every: u64,
        program: Option<&str>,
    ) -> PyResult<Recovered> {
        let generator = self.generator();
        let found = recover::searching(py, |progress| {
            let reading = reading.parse()?;
            let named = program.map(catalog::named_or_program).transpose()?;
            let info = named.as_ref().map_or(&*self.info, |(info, _)| info);
            let request = catalog::Request { info, reading, every, seeds: log.seeds() };
            generator.recover(
                request,
                || Ok(Printed::select(&*log.0, reading, &log.selection())?),
                progress,
            )
        })?;
        let states = found.states.into_iter().map(|state| self.sibling(state));
        let [notes, warnings] = [found.notes, found.warnings].map(|texts| recover::remarks(&texts));
        Ok((states.collect(), found.spare_bits, notes, warnings))
    }
}
