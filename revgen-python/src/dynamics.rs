//! Langevin runs whose force is a Python function. All arrays here are flat.

use std::cell::RefCell;
use std::sync::{Mutex, MutexGuard, TryLockError};

use numpy::{PyArray1, PyArrayDyn};
use postcard::ser_flavors::Flavor;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use revgen::dynamics::{self, Adjoint, Driven, Langevin};
use revgen_catalog::Generator;

use crate::stream::Stream;
use crate::{DynamicsError, OffPathError, OutOfRangeError, arrays, value_error};

type Floats<'py> = Bound<'py, PyArrayDyn<f64>>;
type Function<'py> = Bound<'py, PyAny>;
/// The dimensions, the constraints, whether the centre of mass is held, and whether the form is the leapfrog.
type Molecular = (usize, Vec<(usize, usize, f64)>, bool, bool);

fn failure(error: dynamics::DynamicsError) -> PyErr {
    match error {
        dynamics::DynamicsError::Overflow { .. } => OutOfRangeError::new_err(error.to_string()),
        dynamics::DynamicsError::OffPath { .. } => OffPathError::new_err(error.to_string()),
        _ => DynamicsError::new_err(error.to_string()),
    }
}

/// Calls Python where the library takes a function that cannot fail. An exception becomes a NaN, at
/// which a run stops on its last good step, and is raised again after that.
#[derive(Default)]
struct Caller(RefCell<Option<PyErr>>);

impl Caller {
    /// Calls `function(positions, time, weights…)`.
    fn fill(
        &self,
        function: &Function,
        q: &[f64],
        time: f64,
        more: Option<&[f64]>,
        out: &mut [f64],
    ) {
        let py = function.py();
        let mut attempt = || {
            py.check_signals()?;
            let q = PyArray1::from_slice(py, q);
            let result = match more {
                None => function.call1((q, time))?,
                Some(weights) => function.call1((q, time, PyArray1::from_slice(py, weights)))?,
            };
            arrays::read(result.cast()?, |items| copy(items, out))?
        };
        if self.note(attempt()).is_none() {
            out.fill(f64::NAN);
        }
    }

    fn note<T>(&self, outcome: PyResult<T>) -> Option<T> {
        outcome.map_err(|error| _ = self.0.borrow_mut().get_or_insert(error)).ok()
    }

    fn driven<'a>(
        &'a self,
        run: &'a mut Langevin<Generator>,
        is_driven: bool,
        temperature: Option<&'a Function>,
    ) -> Driven<'a, Generator> {
        let driven = run.driven_if(is_driven);
        let Some(function) = temperature else { return driven };
        driven.temperature(move |time| {
            // The temperature's pullback can have failed, after its step.
            let is_sound = self.0.borrow().is_none();
            let kt = is_sound.then(|| function.call1((time,))?.extract());
            kt.and_then(|kt| self.note(kt)).unwrap_or(f64::NAN)
        })
    }

    fn finish(self, outcome: Result<(), dynamics::DynamicsError>) -> PyResult<()> {
        self.0.into_inner().map_or_else(|| outcome.map_err(failure), Err)
    }
}

fn copy(from: &[f64], to: &mut [f64]) -> PyResult<()> {
    if from.len() != to.len() {
        return Err(value_error(format!(
            "an array has {} items, and needs {}",
            from.len(),
            to.len()
        )));
    }
    to.copy_from_slice(from);
    Ok(())
}

/// A Langevin run, driven by any generator.
#[pyclass(frozen, module = "revgen._native")]
pub struct Run(Mutex<Langevin<Generator>>);

impl Run {
    /// Waiting would be for ever, if the caller is the force.
    fn lock(&self) -> PyResult<MutexGuard<'_, Langevin<Generator>>> {
        self.0.try_lock().or_else(|error| match error {
            TryLockError::Poisoned(poisoned) => Ok(poisoned.into_inner()),
            TryLockError::WouldBlock => Err(PyRuntimeError::new_err(
                "the run is in the middle of a step, so neither its force nor another thread can use it",
            )),
        })
    }
}

#[pymethods]
impl Run {
    #[new]
    fn new(
        stream: &Stream,
        arrays: [Floats; 3],
        settings: [f64; 4],
        resolution: Option<f64>,
        waypoints: Option<u64>,
        molecular: Option<Molecular>,
    ) -> PyResult<Self> {
        let [positions, velocities, masses] = arrays;
        let [dt, friction, temperature, tolerance] = settings;
        let list = |array| arrays::read(array, <[f64]>::to_vec);
        let settings = Langevin::builder(dt).friction(friction).temperature(temperature);
        let mut settings = settings.masses(&list(&masses)?).force_tolerance(tolerance);
        if let Some(length) = resolution {
            settings = settings.resolution(length);
        }
        if let Some(every) = waypoints {
            settings = settings.waypoints(every);
        }
        if let Some((dimensions, constraints, holds_centre, is_leapfrog)) = molecular {
            settings =
                settings.constraints(dimensions, &constraints).molecular(holds_centre, is_leapfrog);
        }
        let run = settings.build(&list(&positions)?, &list(&velocities)?, stream.generator());
        Ok(Self(run.map_err(failure)?.into()))
    }

    /// The friction of overdamped motion, and the mass for a drag of 1.
    #[staticmethod]
    fn overdamped(dt: f64) -> [f64; 2] {
        Langevin::overdamped(dt)
    }

    /// The tolerance that would raise kT by `share`, for this mass.
    #[staticmethod]
    fn tolerance_for(share: f64, settings: [f64; 4]) -> PyResult<f64> {
        let [dt, friction, temperature, mass] = settings;
        let settings = Langevin::builder(dt).friction(friction).temperature(temperature);
        settings.masses(&[mass]).tolerance_for(share, 1).map_err(failure)
    }

    #[staticmethod]
    fn load(stream: &Stream, json: &str) -> PyResult<Self> {
        let text = &mut serde_json::Deserializer::from_str(json);
        let run = Langevin::load_with(&mut *text, |saved| stream.generator().at_json(saved));
        Ok(Self(run.and_then(|run| text.end().map(|()| run)).map_err(value_error)?.into()))
    }

    fn save(&self) -> PyResult<String> {
        serde_json::to_string(&*self.lock()?).map_err(value_error)
    }

    /// In postcard, with the generator as its JSON.
    fn to_bytes(&self) -> PyResult<Vec<u8>> {
        let run = self.lock()?;
        let generator = serde_json::to_string(run.generator()).map_err(value_error)?;
        let mut serializer = postcard::Serializer { output: postcard::ser_flavors::StdVec::new() };
        run.save_with(&mut serializer, generator).map_err(value_error)?;
        serializer.output.finalize().map_err(value_error)
    }

    #[staticmethod]
    fn from_bytes(stream: &Stream, bytes: &[u8]) -> PyResult<Self> {
        let generator = |json: String| {
            let generator =
                serde_json::from_str(&json).and_then(|saved| stream.generator().at_json(saved));
            generator.map_err(|_| postcard::Error::SerdeDeCustom)
        };
        let run = Langevin::load_with(&mut postcard::Deserializer::from_bytes(bytes), generator);
        Ok(Self(
            run.map_err(|error| value_error(format!("the saved run is damaged: {error}")))?.into(),
        ))
    }

    fn copy(&self) -> PyResult<Self> {
        Ok(Self(self.lock()?.clone().into()))
    }

    fn equals(&self, other: &Self) -> PyResult<bool> {
        Ok(std::ptr::eq(self, other) || *self.lock()? == *other.lock()?)
    }

    fn positions<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        Ok(PyArray1::from_slice(py, self.lock()?.positions()))
    }

    fn velocities<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        Ok(PyArray1::from_slice(py, self.lock()?.velocities()))
    }

    fn step(&self) -> PyResult<i64> {
        Ok(self.lock()?.step())
    }

    fn time(&self) -> PyResult<f64> {
        Ok(self.lock()?.time())
    }

    fn resolution(&self) -> PyResult<f64> {
        Ok(self.lock()?.resolution())
    }

    fn history_bytes(&self) -> PyResult<usize> {
        Ok(self.lock()?.history_bytes())
    }

    /// A copy of the generator, which is of the kind of `like`.
    fn stream(&self, like: &Stream) -> PyResult<Stream> {
        Ok(like.sibling(self.lock()?.generator().clone()))
    }

    fn forget_force(&self) -> PyResult<()> {
        self.lock().map(|mut run| run.forget_force())
    }

    fn forget_past(&self) -> PyResult<()> {
        self.lock().map(|mut run| run.forget_past())
    }

    fn discard_future(&self) -> PyResult<()> {
        self.lock().map(|mut run| run.discard_future())
    }

    /// Goes forward or backward, or replays if `forward` is `None`. The force always gets the time, and `is_driven` says
    /// whether it depends on that.
    fn run(
        &self,
        forward: Option<bool>,
        steps: u64,
        force: &Function,
        is_driven: bool,
        temperature: Option<Function>,
    ) -> PyResult<()> {
        let mut run = self.lock()?;
        let caller = Caller::default();
        let force = |q: &[f64], time, out: &mut [f64]| caller.fill(force, q, time, None, out);
        let mut driven = caller.driven(&mut run, is_driven, temperature.as_ref());
        let outcome = match forward {
            Some(true) => driven.forward(steps, force),
            Some(false) => driven.backward(steps, force),
            None => driven.replay(steps, force),
        };
        drop(driven);
        caller.finish(outcome)
    }

    /// The adjoint's arrays are written even if a step fails. The last is for the temperature and the
    /// friction, and like that for the masses gets this call's share alone.
    fn carry(
        &self,
        steps: u64,
        arrays: [Floats; 4],
        force: [Function; 2],
        is_driven: bool,
        temperature: [Option<Function>; 2],
    ) -> PyResult<()> {
        let [positions, velocities, masses, sums] = arrays;
        let [force, pullback] = force;
        let [temperature, by_temperature] = temperature;
        let mut run = self.lock()?;
        let caller = Caller::default();
        let mut adjoint = Adjoint::new(run.positions().len());
        arrays::read(&positions, |items| copy(items, adjoint.positions_mut()))??;
        arrays::read(&velocities, |items| copy(items, adjoint.velocities_mut()))??;
        let mut driven = caller.driven(&mut run, is_driven, temperature.as_ref());
        if let Some(function) = &by_temperature {
            driven = driven.temperature_pullback(|time, weight| {
                caller.note(function.call1((time, weight)));
            });
        }
        let outcome = driven.backward_adjoint(
            steps,
            &mut adjoint,
            |q, time, out| caller.fill(&force, q, time, None, out),
            |q, time, weights, out| caller.fill(&pullback, q, time, Some(weights), out),
        );
        drop(driven);
        for (array, items) in [
            (positions, adjoint.positions()),
            (velocities, adjoint.velocities()),
            (masses, adjoint.masses()),
            (sums, &[adjoint.temperature(), adjoint.friction()]),
        ] {
            arrays::write(&array, |out| copy(items, out))??;
        }
        caller.finish(outcome)
    }
}

/// The library's grid for sums that are the same in any order.
#[pyclass(frozen, module = "revgen._native")]
pub struct Grid(dynamics::Grid);

#[pymethods]
impl Grid {
    #[new]
    fn new(largest: f64, terms: u64) -> PyResult<Self> {
        dynamics::Grid::new(largest, terms).map(Self).map_err(failure)
    }

    #[getter]
    fn spacing(&self) -> f64 {
        self.0.spacing()
    }

    fn round_in_place(&self, array: &Floats) -> PyResult<()> {
        let round = |item: &mut f64| self.0.round(*item).map(|rounded| *item = rounded);
        arrays::write(array, |items| items.iter_mut().try_for_each(round))?.map_err(failure)
    }
}
