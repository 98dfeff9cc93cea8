//! From NumPy's arrays to slices, or to an error.

use numpy::{Element, PyArrayDyn, PyArrayMethods};
use pyo3::prelude::*;

use crate::value_error;

/// Lends `work` the items of a contiguous array, in the order of memory.
pub fn read<T: Element, R>(
    array: &Bound<'_, PyArrayDyn<T>>,
    work: impl FnOnce(&[T]) -> R,
) -> PyResult<R> {
    Ok(work(array.try_readonly().map_err(value_error)?.as_slice().map_err(value_error)?))
}

/// As [`read`], and lets other threads run if the array is long.
pub fn write<T: Element, R: Send>(
    array: &Bound<'_, PyArrayDyn<T>>,
    work: impl FnOnce(&mut [T]) -> R + Send,
) -> PyResult<R> {
    /// Tens of microseconds of work. Getting the GIL back from a busy thread takes longer than that.
    const LONG: usize = 1 << 14;

    let mut borrowed = array.try_readwrite().map_err(value_error)?;
    let items = borrowed.as_slice_mut().map_err(value_error)?;
    Ok(if items.len() < LONG { work(items) } else { array.py().detach(|| work(items)) })
}
