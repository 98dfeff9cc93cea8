"""The calls that some presets have from their originals.

Without ``size`` each gives one number. Each ``prev_…`` undoes its ``next_…``, and returns the same
result in the same order.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .. import _native
from .._arguments import Size, unsigned
from .bit_generator import BitGenerator


def _draw(
    source: BitGenerator,
    fill: Callable[..., None],
    dtype: DTypeLike,
    forward: bool,
    size: Size | None,
) -> Any:
    out = np.empty(() if size is None else size, dtype)
    source._fill(functools.partial(fill, source._stream), forward, out)
    return out.item() if size is None else out


class JavaCalls(BitGenerator):
    """The methods of java.util.Random."""

    def _ints(self, forward: bool, bound: int | None, size: Size | None) -> Any:
        if bound is None:
            return _signed(self._values(forward, size))
        checked = unsigned("bound", bound, 31, least=1)

        def fill(stream: _native.Stream, forward: bool, out: Any) -> None:
            _native.java_ints(stream, checked, forward, out)

        return _draw(self, fill, np.int64, forward, size)

    def next_int(self, bound: int | None = None, size: Size | None = None) -> Any:
        """``nextInt()``, or ``nextInt(bound)``, with one more step for each draw it rejects."""
        return self._ints(True, bound, size)

    def prev_int(self, bound: int | None = None, size: Size | None = None) -> Any:
        """Undoes `next_int`.

        If the draw before was another call's, and this bound would reject it, that is taken back
        too. The odds are (2**31 % bound) / 2**31: below 1 in 2,000 for a bound up to a million.
        """
        return self._ints(False, bound, size)

    def next_long(self, size: Size | None = None) -> Any:
        """``nextLong()``, in two steps."""
        return _draw(self, _native.java_longs, np.int64, True, size)

    def prev_long(self, size: Size | None = None) -> Any:
        """Undoes `next_long`."""
        return _draw(self, _native.java_longs, np.int64, False, size)

    def next_double(self, size: Size | None = None) -> Any:
        """``nextDouble()``, in two steps. `next_float` is not ``nextFloat()``."""
        return _draw(self, _native.java_doubles, np.float64, True, size)

    def prev_double(self, size: Size | None = None) -> Any:
        """Undoes `next_double`."""
        return _draw(self, _native.java_doubles, np.float64, False, size)


def _signed(values: Any) -> Any:
    signed = np.asarray(values).astype(np.int32).astype(np.int64)
    return signed if isinstance(values, np.ndarray) else signed.item()


class Rand48Calls(BitGenerator):
    """POSIX's mrand48."""

    def next_signed(self, size: Size | None = None) -> Any:
        """``mrand48()``. `next` is ``lrand48()``, and `next_float` is ``drand48()``."""
        return _draw(self, _native.rand48_signed, np.int64, True, size)

    def prev_signed(self, size: Size | None = None) -> Any:
        """Undoes `next_signed`."""
        return _draw(self, _native.rand48_signed, np.int64, False, size)


class DotNetCalls(BitGenerator):
    """The bounded integers of .NET's System.Random."""

    def _ints(self, forward: bool, bound: int, size: Size | None) -> Any:
        checked = unsigned("bound", bound, 31)

        def fill(stream: _native.Stream, forward: bool, out: Any) -> None:
            _native.dotnet_ints(stream, checked, forward, out)

        return _draw(self, fill, np.int64, forward, size)

    def next_int(self, bound: int, size: Size | None = None) -> Any:
        """``Next(bound)``. `next` is ``Next()``, and `next_float` is ``NextDouble()``."""
        return self._ints(True, bound, size)

    def prev_int(self, bound: int, size: Size | None = None) -> Any:
        """Undoes `next_int`."""
        return self._ints(False, bound, size)


class TwisterCalls(BitGenerator):
    """The double that Python and NumPy make of two of a Mersenne Twister's words."""

    def next_double(self, size: Size | None = None) -> Any:
        """Python's and NumPy's ``random()``, in two steps. `next_float` is R's ``runif``."""
        return _draw(self, _native.Stream.fill_uniforms, np.float64, True, size)

    def prev_double(self, size: Size | None = None) -> Any:
        """Undoes `next_double`."""
        return _draw(self, _native.Stream.fill_uniforms, np.float64, False, size)


BASES = {
    "JavaRandom": JavaCalls,
    "Rand48": Rand48Calls,
    "Mt19937": TwisterCalls,
    "DotNetRandom": DotNetCalls,
}
