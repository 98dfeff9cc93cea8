//! The calls that a preset has from its original.

use std::any::Any;

use numpy::{Element, PyArrayDyn};
use pyo3::prelude::*;
use revgen::presets::{DotNetRandom, JavaRandom, Rand48};

use crate::stream::Stream;
use crate::{arrays, value_error};

type Array<'py, T> = Bound<'py, PyArrayDyn<T>>;

/// Fills `out` by calls of `next`, or from its end by calls of `prev`.
fn fill<G: Any, T: Element>(
    stream: &Stream,
    forward: bool,
    out: &Array<T>,
    next: impl Fn(&mut G) -> T + Sync,
    prev: impl Fn(&mut G) -> T + Sync,
) -> PyResult<()> {
    let filled = arrays::write(out, |items| {
        let state = &mut *stream.shared.lock();
        let generator = state.generator.downcast_mut()?;
        if forward {
            items.fill_with(|| next(generator));
        } else {
            items.iter_mut().rev().for_each(|item| *item = prev(generator));
        }
        Some(())
    });
    filled?.ok_or_else(|| value_error("this generator has no such call"))
}

#[pyfunction]
pub fn java_ints(stream: &Stream, bound: i32, forward: bool, out: &Array<i64>) -> PyResult<()> {
    if bound < 1 {
        return Err(value_error(format!("the bound is {bound}, and must be at least 1")));
    }
    let next = |java: &mut JavaRandom| java.next_int(bound).into();
    fill(stream, forward, out, next, |java| java.prev_int(bound).into())
}

#[pyfunction]
pub fn java_longs(stream: &Stream, forward: bool, out: &Array<i64>) -> PyResult<()> {
    fill(stream, forward, out, JavaRandom::next_long, JavaRandom::prev_long)
}

#[pyfunction]
pub fn java_doubles(stream: &Stream, forward: bool, out: &Array<f64>) -> PyResult<()> {
    fill(stream, forward, out, JavaRandom::next_double, JavaRandom::prev_double)
}

#[pyfunction]
pub fn dotnet_ints(stream: &Stream, bound: u32, forward: bool, out: &Array<i64>) -> PyResult<()> {
    let bound = i32::try_from(bound).map_err(value_error)?;
    let next = |own: &mut DotNetRandom| own.next_int(bound).into();
    fill(stream, forward, out, next, |own| own.prev_int(bound).into())
}

#[pyfunction]
pub fn rand48_signed(stream: &Stream, forward: bool, out: &Array<i64>) -> PyResult<()> {
    fill(
        stream,
        forward,
        out,
        |own: &mut Rand48| own.next_signed().into(),
        |own| own.prev_signed().into(),
    )
}
