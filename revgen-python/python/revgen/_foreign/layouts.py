"""Other libraries' states, as our streams and back.

Each state that is read or written is first given to a spare generator of its own library, which
must then draw what our stream does. So a layout that has changed gives an error.
"""

import random
import struct
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._arguments import is_list
from .._bits import states
from .._native import Stream
from ..declared import lcg

BLOCK = 624
# Enough to cross from the end of a block into the next.
PROBE = 4


def twister(words: Any, position: Any) -> Stream:
    state = {"bit_generator": "MT19937", "state": {"key": words, "pos": position}}
    return states.read(lcg("Mt19937")._prototype, state)


def without_spare_normal(like: Any) -> dict[str, Any]:
    """The keys that a ``RandomState`` adds to its bit generator's state, if ``like`` has them."""
    return {"has_gauss": 0, "gauss": 0.0} if "has_gauss" in like else {}


class Layout:
    """How one library stores a generator's state, and how to convert that to ours."""

    library: str

    def read(self, state: Any) -> Stream:
        raise NotImplementedError

    def write(self, stream: Stream, like: Any) -> Any:
        """A state of the same form as ``like``, with no spare normal."""
        raise NotImplementedError

    def draws(self, state: Any) -> list[int] | None:
        """What the library itself draws from ``state``. None if that is this package."""
        raise NotImplementedError

    def agrees(self, theirs: int, ours: int) -> bool:
        return theirs == ours

    def confirm(self, stream: Stream, state: Any) -> None:
        ahead = stream.copy()
        if not all(self.agrees(each, ahead.value(True)) for each in self.draws(state) or []):
            raise self.unknown()

    def unknown(self) -> ValueError:
        return ValueError(
            f"this state of {self.library}'s is damaged, or has a layout that revgen does not know"
        )


class Python(Layout):
    """The tuple of `random.getstate`."""

    library = "Python"

    def read(self, state: Any) -> Stream:
        is_known = len(state) == 3 and state[0] == 3 and is_list(state[1])
        if not is_known or len(state[1]) != BLOCK + 1:
            raise self.unknown()
        return twister(state[1][:BLOCK], state[1][BLOCK])

    def write(self, stream: Stream, like: Any) -> Any:
        words, position, _ = stream.get_state()
        return 3, (*words, position), None

    def draws(self, state: Any) -> list[int]:
        spare = random.Random(0)
        spare.setstate((state[0], tuple(map(int, state[1])), None))
        return [spare.getrandbits(32) for _ in range(PROBE)]


class NumPy(Layout):
    """A dict, or the tuple of ``get_state``. Our own states are such dicts too."""

    library = "NumPy"
    KEYS = frozenset({"bit_generator", "state", "has_uint32", "uinteger", "has_gauss", "gauss"})

    def as_dict(self, state: Any) -> Mapping[str, Any]:
        if isinstance(state, Mapping):
            return state
        if len(state) not in (3, 5):
            raise self.unknown()
        return {"bit_generator": state[0], "state": {"key": state[1], "pos": state[2]}}

    def read(self, state: Any) -> Stream:
        state = self.as_dict(state)
        name = state.get("bit_generator")
        if not isinstance(name, str):
            raise self.unknown()
        try:
            prototype = lcg(name)._prototype
        except ValueError:
            raise TypeError(
                f"{name} cannot be moved: revgen knows its own generators and NumPy's five"
            ) from None
        stream = states.read(prototype, state)
        if set(state) - self.KEYS or set(state["state"]) != set(states.write(stream)["state"]):
            raise self.unknown()
        return stream

    def write(self, stream: Stream, like: Any) -> Any:
        return states.write(stream) | without_spare_normal(like)

    def draws(self, state: Any) -> list[int] | None:
        state = self.as_dict(state)
        if state["bit_generator"] not in states.NUMPY_NAMES.values():
            return None
        spare = getattr(np.random, state["bit_generator"])(0)
        spare.state = dict(state)
        values: list[int] = spare.random_raw(PROBE).tolist()
        return values


class PyTorch(Layout):
    """The bytes of its C++ struct. The seed comes first, and two spare normals last."""

    library = "PyTorch"
    FORMAT = struct.Struct(f"=QiiQ{BLOCK}Q40x")

    def fields(self, state: Any) -> tuple[int, ...]:
        if str(state.dtype) != "torch.uint8" or state.ndim != 1:
            raise TypeError("this tensor is no generator's state, which is a row of bytes")
        if len(state) == 16:
            raise TypeError("this is a GPU's generator, a Philox, which revgen cannot move")
        if len(state) != self.FORMAT.size:
            raise self.unknown()
        return self.FORMAT.unpack(bytes(state.tolist()))

    def read(self, state: Any) -> Stream:
        # It makes a new block when `left` comes down to 0.
        _, left, is_seeded, position, *words = self.fields(state)
        if is_seeded != 1 or not 0 < left <= BLOCK or (left > 1 and left + position != BLOCK + 1):
            raise self.unknown()
        return twister(words, BLOCK + 1 - left)

    def write(self, stream: Stream, like: Any) -> Any:
        words, position, _ = stream.get_state()
        assert position is not None
        packed = self.FORMAT.pack(self.fields(like)[0], BLOCK + 1 - position, 1, position, *words)
        return like.new_tensor(list(packed))

    def draws(self, state: Any) -> list[int]:
        torch = sys.modules["torch"]
        spare = torch.Generator("cpu")
        spare.set_state(state.cpu().contiguous())
        values: list[int] = torch.randint(1 << 24, (PROBE,), generator=spare, device="cpu").tolist()
        return values

    def agrees(self, theirs: int, ours: int) -> bool:
        return theirs == ours % (1 << 24)
