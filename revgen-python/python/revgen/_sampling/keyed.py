"""The sampling methods that NumPy serves, from a temporary generator.

A key takes a fixed number of steps, however many draws the sampler makes. Going back draws the same
key, and so runs the sampler on the same numbers.
"""

import contextlib
import inspect
import types
from collections.abc import Callable
from typing import Any

import numpy as np

from .._native import KeyedBitGenerator, Sampler
from .fills import Fills

# PCG's default increment.
INCREMENT = 0x5851F42D4C957F2D14057B7EF767814F


class NoLock:
    """The keys' lock is held already, and a second would take a third of a call's time."""

    # A compiled function that takes any arguments, and whose false result lets exceptions through.
    __enter__ = __exit__ = "".format


class KeyedSampler:
    """Under ``sample``, NumPy's methods give what they would on `keyed`, and sooner."""

    __slots__ = "generator", "methods", "sample"

    def __init__(self, keys: Sampler) -> None:
        owner = np.random.PCG64DXSM(0)
        shell: Any = types.SimpleNamespace(owner=owner, capsule=owner.capsule, lock=NoLock())
        self.sample = KeyedBitGenerator(shell.capsule, keys).sample
        self.generator = np.random.Generator(shell)
        self.methods = {name: getattr(self.generator, name) for name in NAMES}


class Keyed:
    """The methods that run NumPy's own sampler on a generator made from one key."""

    _sampler: Sampler
    _forward: bool
    _keyed_sampler: KeyedSampler | None

    def _new_sampler(self) -> KeyedSampler:
        self._keyed_sampler = sampler = KeyedSampler(self._sampler)
        return sampler

    def _sample(self, function: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        sampler = self._keyed_sampler or self._new_sampler()
        return sampler.sample(function, (sampler.generator, *args), kwargs)

    def keyed(self) -> np.random.Generator:
        """A temporary NumPy Generator, made from a key of 128 bits, for SciPy or another library.

        ``back.keyed()`` undoes this, and gives that generator again as it was when new. For a
        library that wants a RandomState, as scikit-learn does, take
        ``np.random.RandomState(rng.keyed().bit_generator)``.
        """
        key = self._sampler.key()
        bits = np.random.PCG64DXSM(key)
        bits.state = {**bits.state, "state": {"state": key, "inc": INCREMENT}}
        return np.random.Generator(bits)

    def shuffle(self, x: Any, axis: int = 0) -> None:
        """As in NumPy. ``back.shuffle`` puts the items back."""
        method = np.random.Generator.shuffle if self._forward else unshuffle
        self._sample(method, x, axis)

    def permuted(self, x: Any, *, axis: int | None = None, out: Any = None) -> Any:
        """As in NumPy. With ``out=x``, ``back.permuted`` puts the items back."""
        is_undone = not self._forward and is_same_array(x, out)
        method = unpermute if is_undone else np.random.Generator.permuted
        return self._sample(method, x, axis=axis, out=out)


def is_same_array(x: Any, out: Any) -> bool:
    """Two views of the same items count, as ``a[:6]`` written twice."""
    are_arrays = isinstance(x, np.ndarray) and isinstance(out, np.ndarray)
    return are_arrays and all(
        x.__array_interface__[key] == out.__array_interface__[key]
        for key in ("data", "shape", "strides", "typestr")
    )


def unshuffle(sampler: np.random.Generator, x: Any, axis: int) -> None:
    if isinstance(x, np.ndarray):
        if not x.flags.writeable:
            raise ValueError("the array is read-only")
        len(x)  # NumPy refuses an array of no dimensions so.
        rows = np.swapaxes(x, 0, axis)
        rows[sampler.permutation(len(rows))] = rows.copy()
    elif axis != 0:
        raise NotImplementedError("axis is only for arrays")
    else:
        # By index alone, as NumPy shuffles. A pandas Series takes an index for a label.
        items = [x[place] for place in range(len(x))]
        for place, item in zip(sampler.permutation(len(x)).tolist(), items, strict=True):
            x[place] = item


def unpermute(sampler: np.random.Generator, x: Any, axis: int | None, out: Any) -> Any:
    # Without an axis, NumPy shuffles in the order of memory.
    places = np.arange(x.size).reshape(x.shape).copy("F" if x.flags.f_contiguous else "C")
    sampler.permuted(places, axis=axis, out=places)
    out.flat[places.ravel()] = x.flatten()
    return out


def keyed_method(name: str) -> Callable[..., Any]:
    original = getattr(np.random.Generator, name)

    def method(self: Keyed, /, *args: Any, **kwargs: Any) -> Any:
        sampler = self._keyed_sampler or self._new_sampler()
        return sampler.sample(sampler.methods[name], args, kwargs)

    method.__name__, method.__qualname__, method.__doc__ = (
        name,
        f"Generator.{name}",
        original.__doc__,
    )
    with contextlib.suppress(ValueError):
        vars(method)["__signature__"] = inspect.signature(original)
    return method


# From NumPy itself, so that a method which it gains is reversible too.
NAMES = [
    name
    for name, member in vars(np.random.Generator).items()
    if callable(member) and name[0] != "_" and name not in {*vars(Fills), *vars(Keyed), "spawn"}
]
for _name in NAMES:
    setattr(Keyed, _name, keyed_method(_name))
