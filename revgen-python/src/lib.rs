//! `revgen._native`: the library's calls, for generators that are chosen at run time. The package's
//! Python code gives them NumPy's conventions, and is the only caller.

mod arrays;
mod capsule;
mod dynamics;
mod keyed;
mod originals;
mod recover;
mod sampler;
mod state;
mod stream;

use std::ffi::OsString;
use std::fmt::Display;

use pyo3::create_exception;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

create_exception!(revgen, DynamicsError, PyValueError, "A run cannot start, or cannot go on.");
create_exception!(revgen, OffPathError, DynamicsError, "A run going back has missed a waypoint.");
create_exception!(revgen, OutOfRangeError, DynamicsError, "A run has outgrown its integers.");
create_exception!(revgen, RecoverError, PyValueError, "No list of states can be returned.");

fn value_error(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// Runs the command `revgen`, and returns its exit code.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| revgen_cli::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::dynamics::{Grid, Run};
    #[pymodule_export]
    use super::keyed::KeyedBitGenerator;
    #[pymodule_export]
    use super::originals::{dotnet_ints, java_doubles, java_ints, java_longs, rand48_signed};
    #[pymodule_export]
    use super::recover::{generator_of_program, identify};
    #[pymodule_export]
    use super::sampler::Sampler;
    #[pymodule_export]
    use super::stream::{Snapshot, Stream};
    #[pymodule_export]
    use super::{DynamicsError, OffPathError, OutOfRangeError, RecoverError, command};

    #[pymodule_export]
    const PRESETS: [&str; revgen_catalog::PRESETS.len()] =
        *revgen_catalog::PRESETS.first_chunk().unwrap();
    #[pymodule_export]
    const MAX_BYTES: usize = revgen::recover::MAX_BYTES;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
