"""The sampling methods that the library's fills serve."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy import empty, float64  # Looking them up in each call would tell.
from numpy.typing import ArrayLike, DTypeLike, NDArray

from .._arguments import Floats, Size, broadcast, output, reals
from .._bits.bit_generator import BitGenerator
from .._native import Sampler, Stream

FLOAT32, FLOAT64, INT64 = np.dtype(np.float32), np.dtype(np.float64), np.dtype(np.int64)
PLAIN = (float, int)
WRAP = 1 << 64
BLOCK = 1 << 15


class Fills:
    """Each method starts with a short path for the commonest calls, where overhead tells."""

    _source: BitGenerator
    _stream: Stream
    _sampler: Sampler
    _forward: bool

    def random(
        self, size: Size | None = None, dtype: DTypeLike = np.float64, out: Any = None
    ) -> Any:
        """Floats from 0 to 1: the library's ``next_f64`` or ``next_f32``. Arguments as in NumPy.

        On ``Mt19937`` a float64 is ``next_double``, as NumPy's and Python's are.
        """
        if out is None and dtype is float64:
            if size is None:
                return self._sampler.uniform()
            return self._sampler.scaled(False, empty(size), 0.0, 1.0)
        array = output(size, _float_type("random", dtype), out)
        fill = self._stream.fill_uniforms if array.dtype == FLOAT64 else self._stream.fill_singles
        self._source._fill(fill, self._forward, array)
        return float(array) if size is None and out is None else array

    def standard_normal(
        self, size: Size | None = None, dtype: DTypeLike = np.float64, out: Any = None
    ) -> Any:
        """The library's ``next_normal``, rounded for float32. Arguments as in NumPy."""
        if out is None and dtype is float64:
            if size is None:
                return self._sampler.normal()
            return self._sampler.scaled(True, empty(size), 0.0, 1.0)
        array = output(size, _float_type("standard_normal", dtype), out)
        fill = self._stream.fill_normals if array.dtype == FLOAT64 else self._fill_rounded
        self._source._fill(fill, self._forward, array)
        return float(array) if size is None and out is None else array

    def _fill_rounded(self, forward: bool, out: NDArray[np.float32]) -> None:
        flat = np.asarray(out).ravel("K")
        for part, exact in _blocks(flat.size, np.float64, forward):
            self._stream.fill_normals(forward, exact)
            flat[part] = exact

    def normal(self, loc: Any = 0.0, scale: Any = 1.0, size: Size | None = None) -> Any:
        """``loc + scale * standard_normal()``. Arguments as in NumPy."""
        if type(loc) in PLAIN and type(scale) in PLAIN and scale > 0:
            loc, scale = float(loc), float(scale)
            if size is None:
                return loc + scale * self._sampler.normal()
            return self._sampler.scaled(True, empty(size), loc, scale)
        loc, scale = reals("loc", loc), reals("scale", scale)
        if (scale < 0).any():
            raise ValueError("scale < 0")
        return self._source._whole(self._scaled, self._stream.fill_normals, loc, scale, size)

    def uniform(self, low: Any = 0.0, high: Any = 1.0, size: Size | None = None) -> Any:
        """``low + (high - low) * random()``. Arguments as in NumPy."""
        if type(low) in PLAIN and type(high) in PLAIN:
            low, high = float(low), float(high)
            if 0 <= high - low < math.inf:
                if size is None:
                    return low + (high - low) * self._sampler.uniform()
                return self._sampler.scaled(False, empty(size), low, high - low)
        low = reals("low", low)
        with np.errstate(all="ignore"):
            width = np.asarray(reals("high", high) - low)
        if not np.isfinite(width).all():
            raise OverflowError("high - low is not finite")
        if (width < 0).any():
            raise ValueError("high - low < 0")
        return self._source._whole(self._scaled, self._stream.fill_uniforms, low, width, size)

    def _scaled(self, fill: Any, offset: Floats, scale: Floats, size: Size | None) -> Any:
        array = np.empty(broadcast(size, offset, scale))
        fill(self._forward, array)
        with np.errstate(all="ignore"):
            if scale.ndim or scale != 1:
                array *= scale
            if offset.ndim or offset != 0:
                array += offset
        return float(array) if size is None and array.ndim == 0 else array

    def integers(
        self,
        low: Any,
        high: Any = None,
        size: Size | None = None,
        dtype: DTypeLike = np.int64,
        endpoint: bool = False,
    ) -> Any:
        """``low`` plus the library's ``next_below``, for any dtype. Arguments as in NumPy."""
        if high is None:
            low, high = 0, low
        if type(low) is int and type(high) is int and dtype is np.int64:
            end = high + 1 if endpoint else high
            if -(1 << 63) <= low < end <= 1 << 63:
                if size is None:
                    return np.int64(low + self._sampler.below((end - low) % WRAP))
                return self._source._whole(
                    self._between, low % WRAP, (end - low) % WRAP, size, INT64
                )
        kind = np.dtype(dtype)
        low, high = _exact(low), _exact(high)
        shape = broadcast(size, low, high)
        _check_bounds(low, high, kind, bool(endpoint), is_empty=0 in shape)
        if 0 in shape:
            return np.empty(shape, kind)
        with np.errstate(over="ignore"):
            start = _wrapped(low)
            span = _wrapped(high) - start + np.uint64(bool(endpoint))
        array = self._source._whole(
            self._between, start, span if span.ndim else int(span), shape, kind
        )
        if size is not None or array.ndim:
            return array
        return array.item() if dtype in (bool, int) else array[()]

    def _between(self, start: Any, span: Any, size: Size, dtype: np.dtype[Any]) -> NDArray[Any]:
        """Both are modulo 2**64."""
        array = np.empty(size, dtype)
        if dtype.itemsize == 8:
            self._fill_between(start, span, array.view(np.uint64))
            return array
        bounds = [
            np.broadcast_to(each, array.shape).flat if np.ndim(each) else each
            for each in (start, span)
        ]
        for part, wide in _blocks(array.size, np.uint64, self._forward):
            start, span = (each[part] if isinstance(each, np.flatiter) else each for each in bounds)
            self._fill_between(start, span, wide)
            array.reshape(-1)[part] = wide
        return array

    def _fill_between(self, start: Any, span: Any, out: NDArray[np.uint64]) -> None:
        if isinstance(span, int):
            self._stream.fill_below(self._forward, out, span)
        else:
            out[...] = span
            self._stream.fill_below(self._forward, out, None)
        if not isinstance(start, int) or start:
            out += start


def _blocks(count: int, dtype: DTypeLike, forward: bool) -> Iterator[tuple[slice, NDArray[Any]]]:
    """The parts of a narrow result in the order of drawing, each with a wide buffer."""
    buffer, starts = np.empty(min(count, BLOCK), dtype), range(0, count, BLOCK)
    for start in starts if forward else reversed(starts):
        yield slice(start, start + BLOCK), buffer[: count - start]


def _float_type(method: str, dtype: DTypeLike) -> np.dtype[Any]:
    kind = np.dtype(dtype)
    if kind not in (FLOAT64, FLOAT32):
        raise TypeError(f"{method} gives float64 or float32, not {kind}")
    return kind


def _exact(bound: ArrayLike) -> NDArray[Any]:
    """NumPy cuts floats to integers. A list of large integers must not pass through floats."""
    array = np.asarray(bound)
    if array.dtype.kind in "iu":
        return array
    items = np.asarray(bound, object)
    return np.array([int(item) for item in items.flat], object).reshape(items.shape)


def _wrapped(bound: NDArray[Any]) -> NDArray[np.uint64]:
    return np.asarray(bound % WRAP if bound.dtype == object else bound).astype(np.uint64)


def _check_bounds(
    low: NDArray[Any], high: NDArray[Any], dtype: np.dtype[Any], endpoint: bool, is_empty: bool
) -> None:
    if dtype.kind not in "iub":
        raise TypeError(f"integers gives integers or bools, not {dtype}")
    if not dtype.isnative:
        raise ValueError("the dtype must have this machine's byte order")
    if is_empty:
        return
    least, most = (0, 1) if dtype.kind == "b" else (np.iinfo(dtype).min, np.iinfo(dtype).max)
    if int(low.min()) < least:
        raise ValueError(f"low is out of bounds for {dtype}")
    if int(high.max()) - (not endpoint) > most:
        raise ValueError(f"high is out of bounds for {dtype}")
    if np.any(low > high if endpoint else low >= high):
        raise ValueError("low > high" if endpoint else "low >= high")
