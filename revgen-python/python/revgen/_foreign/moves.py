"""Moves and distances for any generator whose state we can read."""

import contextlib
import random
import sys
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .._arguments import integer, is_list
from .._bits import states
from .._native import Stream
from .._sampling.generator import Back
from .._sampling.withheld import Withheld
from ..declared import lcg
from .layouts import Layout, NumPy, Python, PyTorch, without_spare_normal
from .philox import Philox


class Handle(NamedTuple):
    """Reads and writes the state of another library's generator."""

    layout: Layout
    get: Callable[[], Any]
    # None for a saved state.
    put: Callable[[Any], Any] | None = None
    lock: Any = contextlib.nullcontext()

    def read(self) -> tuple[Stream | Philox, Any]:
        state = self.get()
        if isinstance(state, Mapping) and state.get("bit_generator") == Philox.name:
            return Philox(state), state
        stream = self.layout.read(state)
        self.layout.confirm(stream, state)
        return stream, state

    def written(self, stream: Stream | Philox, like: Any) -> Any:
        if isinstance(stream, Philox):
            return stream.state() | without_spare_normal(like)
        state = self.layout.write(stream, like)
        self.layout.confirm(stream, state)
        return state


def handle(theirs: Any) -> Handle:
    if type(theirs) in (Back, Withheld):
        raise TypeError("this is a generator's `back`: give the generator itself")
    if isinstance(theirs, np.random.Generator):
        theirs = theirs.bit_generator
    if isinstance(theirs, np.random.BitGenerator):
        return Handle(
            NumPy(), lambda: theirs.state, lambda new: setattr(theirs, "state", new), theirs.lock
        )
    if theirs is np.random or isinstance(theirs, np.random.RandomState):
        return Handle(NumPy(), lambda: theirs.get_state(legacy=False), theirs.set_state)
    if isinstance(theirs, random.SystemRandom):
        raise TypeError("a SystemRandom reads the system's entropy, and has no state to move")
    if isinstance(theirs, random.Random) and type(theirs).random is not random.Random.random:
        raise TypeError(
            f"{type(theirs).__name__} has a `random` of its own, which may be no Mersenne Twister's"
        )
    if theirs is random or isinstance(theirs, random.Random):
        return Handle(Python(), theirs.getstate, theirs.setstate)
    if isinstance(theirs, Mapping) or (
        is_list(theirs) and len(theirs) and isinstance(theirs[0], str)
    ):
        return Handle(NumPy(), lambda: theirs)
    if isinstance(theirs, tuple | list):
        return Handle(Python(), lambda: theirs)
    return torch_handle(theirs)


def torch_handle(theirs: Any) -> Handle:
    """Whoever has one of PyTorch's objects has imported it."""
    if (torch := sys.modules.get("torch")) is not None:
        if theirs is torch or theirs is torch.random:
            theirs = torch.default_generator
        if isinstance(theirs, torch.Tensor):
            return Handle(PyTorch(), lambda: theirs)
        if theirs is torch.cuda or (
            isinstance(theirs, torch.Generator) and theirs.device.type != "cpu"
        ):
            raise TypeError("this is a GPU's generator, a Philox, which revgen cannot move")
        if isinstance(theirs, torch.Generator):
            return Handle(PyTorch(), theirs.get_state, theirs.set_state)
    name = getattr(theirs, "__name__", None) or f"of the type {type(theirs).__name__}"
    raise TypeError(
        "this must be a generator of Python's, NumPy's, PyTorch's or ours, or the module random, "
        f"np.random or torch, and it is {name}"
    )


def advance(generator: Any, steps: int) -> None:
    """Moves a generator in place by any number of its own steps, back if that is negative.

    >>> import random
    >>> x = random.random()
    >>> advance(random, -2)  # A float takes two of the Mersenne Twister's words.
    >>> random.random() == x
    True

    A move drops any spare normal, and the half of a value that a 32-bit draw has left over.
    An SFC64 moves by single steps, and at most 2**32 of them.
    No other thread may draw from the generator meanwhile.

    Parameters
    ----------
    generator
        A ``random.Random``; a NumPy ``RandomState``, ``Generator`` or ``BitGenerator``; a
        ``torch.Generator`` on the CPU; one of ours; or the module ``random``, ``np.random`` or
        ``torch``, for its global one.
    steps : int

    Raises
    ------
    TypeError, ValueError
        For a generator that cannot be moved, and for a damaged state. It is left as it was.
    """
    steps, held = integer("steps", steps), handle(generator)
    if held.put is None:
        raise TypeError(
            "a saved state cannot be moved in place: give its generator, or `follow` it"
        )
    with held.lock:
        stream, before = held.read()
        stream.advance(steps)
        held.put(held.written(stream, before))


def distance(before: Any, after: Any) -> int:
    """The fewest steps from one generator to another: negative if ``after`` is the earlier.

    >>> import numpy as np
    >>> saved = np.random.get_state()
    >>> _ = np.random.rand(500)
    >>> distance(saved, np.random)
    1000

    Each is what `advance` takes, or a state that such a generator has saved. Mersenne Twisters are
    searched up to 2**36 steps either way, and SFC64s up to 2**32. If they are not that near, or are
    on two streams, this raises ValueError.
    """
    first, second = (handle(each).read()[0] for each in (before, after))
    if isinstance(first, Philox) and isinstance(second, Philox):
        return first.signed_distance_to(second)
    if isinstance(first, Stream) and isinstance(second, Stream) and first.name == second.name:
        return first.signed_distance_to(second)
    names = (states.NUMPY_NAMES.get(stream.name, stream.name) for stream in (first, second))
    raise ValueError(f"these are two different generators: {' and '.join(names)}")


def follow(generator: Any) -> Any:
    """One of our bit generators, at the state of what `distance` takes. That itself does not move.

    >>> import random
    >>> x = random.random()
    >>> follow(random).prev_double() == x
    True
    """
    stream, _ = handle(generator).read()
    if isinstance(stream, Philox):
        raise TypeError("revgen has no Philox of its own: move this one with `revgen.advance`")
    return lcg(stream.name)._of(stream)
