"""NumPy's bit generator, with steps back."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar, overload

import numpy as np
from numpy.random.bit_generator import ISeedSequence, SeedlessSeedSequence
from numpy.typing import NDArray

from .._arguments import Floats, Size, as_text, integer, unsigned, warn
from .._native import Stream
from . import states

if TYPE_CHECKING:
    from typing_extensions import Self

T = TypeVar("T")

CONSTANTS = ["MUL", "ADD", "INV_MUL", "INV_ADD", "MODULUS"]
# The stride of NumPy's `jumped`: 2**128 over the golden ratio.
JUMP = 0x9E3779B97F4A7C15F39CC0605CEDC835


class BitGenerator(np.random.BitGenerator):
    """The base of every preset, and of the classes that `lcg` makes.

    Parameters
    ----------
    seed : None, int, sequence of int or SeedSequence
        As in NumPy. None takes entropy from the system.
    state : int, sequence of int or dict
        The raw state, in place of a seed: one integer, one for each word or part, or a `state`
        dict. With ``runtime_add`` the increment can follow.

    Attributes
    ----------
    MUL, ADD, INV_MUL, INV_ADD, MODULUS : int or tuple of int
        For a linear congruential generator. A step is x → MUL·x + ADD, and a step back is
        x → INV_MUL·x + INV_ADD. A tuple has a number for each word, least significant first, or
        for each part of a combined generator.
    PERIOD : int or None
        The longest cycle, unless that is unknown or above 2**128.
    """

    MUL: ClassVar[Any]
    ADD: ClassVar[Any]
    INV_MUL: ClassVar[Any]
    INV_ADD: ClassVar[Any]
    MODULUS: ClassVar[Any]
    PERIOD: ClassVar[int | None]
    _prototype: ClassVar[Stream]
    _stream: Stream

    def __new__(cls, *_args: Any, **_kwargs: Any) -> Self:
        if not hasattr(cls, "_prototype"):
            raise TypeError("this is only a base: take a class from revgen.presets or revgen.lcg")
        # NumPy calls through the capsule unchecked, so no instance may be seen before it is filled.
        self = super().__new__(cls)
        np.random.BitGenerator.__init__(self, SeedlessSeedSequence())  # type: ignore[arg-type]
        self._stream = cls._prototype.copy()
        self._stream.attach(self.capsule)
        return self

    def __init__(self, seed: Any = None, *, state: Any = None) -> None:
        if state is None:
            sequence = seed if isinstance(seed, ISeedSequence) else np.random.SeedSequence(seed)
            count = 312 if self._prototype.is_twister else 4
            words = sequence.generate_state(count, np.uint64).tolist()
            self._start(self._prototype.as_numpy(words), sequence)
        elif seed is not None:
            raise TypeError("give a seed or a state, not both")
        elif isinstance(state, Mapping):
            self._start(states.read(self._prototype, state))
        else:
            self._start(self._prototype.at_state(as_text("the state", [state])))

    def _start(self, stream: Stream, sequence: Any = None) -> None:
        if sequence is None:
            # So that the children of equal states are equal.
            numbers = stream.entropy()
            words = [n >> shift & 0xFFFFFFFF for n in numbers for shift in (0, 32, 64, 96)]
            sequence = np.random.SeedSequence(words)
        # Unpickling is the only way to set NumPy's seed sequence and keep the capsule.
        self.__setstate__((states.write(stream), sequence))  # type: ignore[attr-defined]

    @classmethod
    def _of(cls, stream: Stream) -> Self:
        self = cls.__new__(cls)
        self._start(stream)
        return self

    @classmethod
    def seeded(cls, *seed: int | Sequence[int]) -> Self:
        """A preset, started as its original would be by this seed.

        The PCGs but ``Pcg64Mcg`` take a seed and a stream, as in pcg-cpp. For NumPy's seeding,
        call the class itself.
        """
        return cls._of(cls._prototype.as_original(as_text("the seed", seed)))

    @property
    def state(self) -> dict[str, Any]:
        """The state as a dict: NumPy's own for ``Pcg64``, ``Pcg64Dxsm`` and ``Mt19937``."""
        return states.write(self._stream)

    @state.setter
    def state(self, state: Mapping[str, Any]) -> None:
        self._stream.set_state(*states.read(self._prototype, state).get_state())

    def _whole(self, work: Callable[..., T], *arguments: Any) -> T:
        """Calls ``work`` with the generator to itself, and puts the state back if it raises."""
        with self.lock:
            before = self._stream.snapshot()
            try:
                return work(*arguments)
            except BaseException:
                self._stream.restore(before)
                raise

    def _fill(self, fill: Callable[..., None], forward: bool, out: NDArray[Any]) -> NDArray[Any]:
        def work() -> NDArray[Any]:
            fill(forward, out)
            return out

        return self._whole(work)

    def _values(self, forward: bool, size: Size | None) -> Any:
        if size is None:
            with self.lock:
                return self._stream.value(forward)
        if self._stream.value_bits <= 64:
            return self._fill(self._stream.fill_values, forward, np.empty(size, np.uint64))
        return self._fill(self._fill_wide, forward, np.empty(size, object))

    def _fill_wide(self, forward: bool, out: NDArray[Any]) -> None:
        values = [self._stream.value(forward) for _ in range(out.size)]
        out.flat[:] = values if forward else values[::-1]

    def _floats(self, forward: bool, size: Size | None) -> Any:
        if size is None:
            with self.lock:
                return self._stream.fraction(forward)
        return self._fill(self._stream.fill_floats, forward, np.empty(size))

    @overload
    def next(self, size: None = None) -> int: ...
    @overload
    def next(self, size: Size) -> NDArray[np.uint64]: ...
    def next(self, size: Size | None = None) -> Any:
        """A step's value, or an array of them: uint64, or Python's integers if they are wider."""
        return self._values(True, size)

    @overload
    def prev(self, size: None = None) -> int: ...
    @overload
    def prev(self, size: Size) -> NDArray[np.uint64]: ...
    def prev(self, size: Size | None = None) -> Any:
        """Undoes `next`, and returns the same result in the same order."""
        return self._values(False, size)

    @overload
    def next_float(self, size: None = None) -> float: ...
    @overload
    def next_float(self, size: Size) -> Floats: ...
    def next_float(self, size: Size | None = None) -> Any:
        """A step's float from 0 to 1, or an array of them."""
        return self._floats(True, size)

    @overload
    def prev_float(self, size: None = None) -> float: ...
    @overload
    def prev_float(self, size: Size) -> Floats: ...
    def prev_float(self, size: Size | None = None) -> Any:
        """Undoes `next_float`, and returns the same result in the same order."""
        return self._floats(False, size)

    def advance(self, delta: int) -> Self:
        """Jumps by any number of steps, back if it is negative, and returns this generator.

        As in NumPy, this drops the half of a value that a 32-bit draw has left over.
        """
        delta = integer("delta", delta)
        with self.lock:
            self._stream.advance(delta)
        return self

    def jumped(self, jumps: int = 1) -> Self:
        """A copy that is ``jumps`` strides on, of 0.618 · 2**128 steps each, as for PCG64.

        NumPy's ``MT19937.jumped`` is no fixed number of steps, so that of ``Mt19937`` differs.
        """
        return self._of(self._stream).advance(JUMP * integer("jumps", jumps))

    def period(self) -> int | None:
        """The length of this state's cycle, unless that is unknown or above 2**128."""
        last = self._stream.period_less_one()
        return None if last is None else last + 1

    def distance_to(self, other: Any) -> int:
        """The fewest steps forward to ``other``: a bit generator, a Generator or a `state` dict.

        Raises ValueError if there is no such distance, or if it is too hard to find.
        """
        state = getattr(getattr(other, "bit_generator", other), "state", other)
        if not isinstance(state, Mapping):
            raise TypeError(f"other must be a generator or its state, not {type(other).__name__}")
        return self._stream.distance_to(states.read(self._prototype, state))

    def spawn(self, n_children: int) -> list[Self]:
        """Children from the seed sequence, as in NumPy.

        They start at random places, so this warns if the values repeat within 2**64 steps.
        """
        count = unsigned("n_children", n_children, 32)
        if not self._stream.is_long():
            warn(
                f"the period of {type(self).__name__} is too short for independent streams: its "
                "values may repeat within 2**64 steps, so children can overlap. Take Pcg64Dxsm, "
                "or share the period out with `advance`",
                RuntimeWarning,
            )
        return super().spawn(count)

    def __repr__(self) -> str:
        if self._stream.is_twister:
            ahead = self._stream.copy()
            return f"<{type(self).__name__} before {ahead.value(True)}, {ahead.value(True)}, ...>"
        numbers = list(self.state["state"].values())
        state = numbers[0] if len(numbers) == 1 else numbers
        return f"{type(self).__name__}(state={state})"


class Absent:
    """A constant that only a linear congruential generator has."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, instance: Any, owner: type[BitGenerator]) -> Any:
        raise AttributeError(
            f"{owner.__name__} has no {self.name}: it is {owner._prototype.family}"
        )


def make_class(
    prototype: Stream, module: str, name: str, doc: str, base: type[BitGenerator] = BitGenerator
) -> type[BitGenerator]:
    """The class of the generators that are like ``prototype``."""
    parts, last = prototype.numbers(), prototype.longest_period_less_one
    body: dict[str, Any] = {"PERIOD": None if last is None else last + 1, "_prototype": prototype}
    for index, constant in enumerate(CONSTANTS):
        words = [word for numbers, largest in parts for word in [*numbers, [largest + 1]][index]]
        body[constant] = Absent() if not words else words[0] if len(words) == 1 else tuple(words)
    return type(name, (base,), {**body, "__module__": module, "__doc__": doc})
