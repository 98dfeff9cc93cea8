"""From what a user passes to what the compiled code takes, or to an error that names the cause."""

import inspect
import operator
import warnings
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Size: TypeAlias = int | tuple[int, ...]


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warns at the nearest line that is the user's own."""
    frame, level = inspect.currentframe(), 1
    libraries = "revgen", "torch", "ase", "contextlib"
    while frame and str(frame.f_globals.get("__name__")).partition(".")[0] in libraries:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def integer(name: str, value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None


def unsigned(name: str, value: Any, bits: int, least: int = 0) -> int:
    number = integer(name, value)
    if not least <= number < 1 << bits:
        raise ValueError(f"{name} is {number}, and must be from {least} to 2**{bits} - 1")
    return number


def is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def as_text(name: str, values: Iterable[Any]) -> str:
    """Integers, and lists of them, as the command takes them."""
    flat = [item for value in values for item in (value if is_list(value) else [value])]
    if not flat:
        raise ValueError(f"{name} has no number in it")
    return ", ".join(str(int(integer(name, item))) for item in flat)


def reals(name: str, value: Any) -> Floats:
    """An aligned array of float64 in C's order, which may be ``value`` itself."""
    array = np.asarray(value)
    if array.dtype.kind not in "fiub":
        what = type(value).__name__ if array.dtype == object else array.dtype
        raise TypeError(f"{name} must be real numbers, not {what}")
    if array.dtype == np.float64 and array.flags.c_contiguous and array.flags.aligned:
        return array
    return np.array(array, np.float64, order="C")


def real(name: str, value: Any) -> float:
    array = reals(name, value)
    if array.ndim > 0:
        raise ValueError(f"{name} must be one number, and has the shape {array.shape}")
    return float(array)


def shaped(name: str, value: Any, shape: tuple[int, ...]) -> Floats:
    """The same, for one number for each position."""
    array = reals(name, value)
    if array.shape != shape:
        raise ValueError(f"the shape of {name} is {array.shape}, and the positions have {shape}")
    return array


def output(size: Size | None, dtype: np.dtype[Any], out: Any) -> NDArray[Any]:
    """The array to fill, by NumPy's rules for ``size`` and ``out``."""
    if out is None:
        return np.empty(() if size is None else size, dtype)
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be an array, not {type(out).__name__}")
    if out.dtype != dtype:
        raise TypeError(f"out has the dtype {out.dtype}, and must have {dtype}")
    if not out.flags.writeable:
        raise ValueError("out is read-only")
    if not out.flags.aligned:
        raise ValueError("out is not aligned")
    if not (out.flags.c_contiguous or (out.flags.f_contiguous and size is None)):
        raise ValueError("out must be contiguous, and in C's order if size is given")
    if size is not None and np.broadcast_shapes(size) != out.shape:
        raise ValueError(f"size is {size}, and out has the shape {out.shape}")
    return out


def broadcast(size: Size | None, *parameters: NDArray[Any]) -> tuple[int, ...]:
    """The shape of a result, by NumPy's rules for ``size`` and a distribution's parameters."""
    shape = np.broadcast(*parameters).shape
    if size is None:
        return shape
    wanted = np.broadcast_shapes(size)
    if shape and np.broadcast_shapes(wanted, shape) != wanted:
        raise ValueError(f"size is {wanted}, and the parameters have the shape {shape}")
    return wanted
