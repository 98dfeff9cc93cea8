"""A generator and its state, from the numbers that it printed."""

import decimal
import numbers
import operator
import os
import sys
import warnings
from collections.abc import Iterable
from typing import Any, TypeAlias, TypedDict, TypeVar

from .. import _native
from .._native import MAX_BYTES
from ..declared import lcg
from .bit_generator import BitGenerator

Printed: TypeAlias = str | bytes | os.PathLike[str] | Iterable[Any]
Lines: TypeAlias = int | tuple[int, int] | None
T = TypeVar("T")


class RecoverWarning(UserWarning):
    """The answer could be wrong: the numbers are few, or their start could be read otherwise."""


class Found(list[T]):
    """A list whose ``notes`` give any seed, and say what in the log was passed over."""

    notes: list[str]
    spare_bits: float


class Explanation(TypedDict):
    """One generator, output format and state that give a log."""

    generator: str
    reading: str
    every: int
    state: str
    seed: str | None
    spare_bits: float


def identify(
    printed: Printed,
    *,
    column: int | str | None = None,
    lines: Lines = None,
    seeds: range | None = None,
) -> Found[Explanation]:
    """Each generator, reading and state that explains these numbers, best first.

    >>> best = identify([70, 15, 21, 20, 62, 71, 6, 49, 40, 21, 87, 30])[0]
    >>> best["generator"], best["reading"], best["seed"]
    ('JavaRandom', 'java-int:100', '4711')

    It also tries small seeds and dates, or ``seeds``, for well-known programs such as ``numpy``.
    The arguments are those of `recover`. Each dictionary is as in ``revgen identify --json``.

    Raises
    ------
    RecoverError
        If the text is unclear, or nothing fits better than chance. It says what was tried.
    """
    rows, notes, doubts = _native.identify(_log(printed, column, lines, seeds))
    found = [
        Explanation(
            generator=name,
            reading=reading,
            every=every,
            state=state,
            seed=seed,
            spare_bits=round(bits, 1),
        )
        for name, reading, every, state, seed, bits in rows
    ]
    return _found(found, found[0]["spare_bits"], notes, doubts)


def recover(
    generator: type[BitGenerator] | str,
    printed: Printed,
    reading: str = "value",
    *,
    every: int = 1,
    column: int | str | None = None,
    lines: Lines = None,
    seeds: range | None = None,
) -> Found[BitGenerator]:
    """Every state from which a generator gives these numbers, as it was before the first of them.

    >>> found = recover("JavaRandom", [-1622184992, 719496743])
    >>> found, found.notes
    ([JavaRandom(state=25214902704)], ['the seed 2013 leads to this state'])

    Parameters
    ----------
    generator : class or str
        A preset or a class from `lcg`, or its name or declaration as text. An instance gives its
        own increment. A program's name, such as ``"numpy-legacy"``, gives its seeding and floats.
    printed : str, bytes, Path or iterable
        The text itself, a ``pathlib.Path`` to it, or numbers. ``?`` in a text, or None among
        numbers, is a draw that was not seen. A float counts to the digits that Python prints of it.
    reading : str
        ``value``, ``float``, ``float32``, ``ratio``, ``below:N`` for ⌊N · float⌋, ``mod:N``,
        ``java-int:N``, ``java-long``, ``java-double`` or ``mrand48``. A scale and an offset can
        follow, as in ``mod:6+1`` and ``float*2-1``.
    every : int
        A number is from the first of so many steps.
    column : int or str, optional
        Where the draws are: a place from 1, a name in a header, or the label before each.
    lines : int or (int, int), optional
        The first line of the draws, counted from 1, or the first and the last.
    seeds : range, optional
        Searches these seeds, on all cores, and not the states.

    Warns
    -----
    RecoverWarning
        If so few numbers could fit by chance, or if the first draw could be another.

    Raises
    ------
    RecoverError
        If no state fits, too many do, the text is unclear, or the generator cannot be served. A
        list that is returned is complete, unless the numbers are too coarse to search every state.
        A note then gives the chance that it lacks one, if that is above 1e-12.
    """
    program = None
    if isinstance(generator, str) and (own := _native.generator_of_program(generator)):
        program, generator = generator, own
    if isinstance(generator, BitGenerator):
        kind, stream = type(generator), generator._stream
    else:
        kind = lcg(generator) if isinstance(generator, str) else generator
        if not hasattr(kind, "_prototype"):
            raise TypeError(f"generator must be one of revgen's, or its name, not {generator!r}")
        stream = kind._prototype
    log, every = _log(printed, column, lines, seeds), _from_one("every", every)
    states, spare_bits, notes, doubts = stream.recover(log, reading, every, program)
    return _found([kind._of(state) for state in states], spare_bits, notes, doubts)


def _found(items: list[T], spare_bits: float, notes: list[str], doubts: list[str]) -> Found[T]:
    for doubt in doubts:
        warnings.warn(doubt, RecoverWarning, stacklevel=3)
    found = Found(items)
    found.notes, found.spare_bits = notes + doubts, spare_bits
    return found


def _from_one(name: str, number: int) -> int:
    if not 1 <= operator.index(number) <= sys.maxsize:
        raise ValueError(f"{name} counts from 1, and is {number}")
    return operator.index(number)


def _log(
    printed: Printed, column: int | str | None, lines: Lines, seeds: range | None
) -> tuple[bytes, str | None, tuple[int, int] | None, tuple[int, int] | None]:
    if seeds is not None and not (isinstance(seeds, range) and seeds.step == 1):
        raise TypeError(f"seeds must be a range with no step, such as range(2**24), not {seeds!r}")
    if column is not None and not isinstance(column, str):
        column = str(_from_one("column", column))
    if lines is None and not isinstance(printed, str | bytes | bytearray | os.PathLike):
        # Numbers have no header.
        lines = 1
    if lines is not None:
        first, last = lines if isinstance(lines, tuple) else (lines, sys.maxsize)
        lines = _from_one("lines", first), _from_one("lines", last)
    return _text(printed), column, lines, None if seeds is None else (seeds.start, seeds.stop)


def _text(printed: Any) -> bytes:
    if isinstance(printed, os.PathLike):
        with open(printed, "rb") as file:
            return file.read(MAX_BYTES + 1)
    if isinstance(printed, bytes | bytearray):
        return bytes(printed)
    if isinstance(printed, str):
        return printed.encode(errors="replace")
    text = bytearray()
    for number in printed:
        text += f"{_word(number)}\n".encode()
        if len(text) > MAX_BYTES:
            break
    return bytes(text)


def _word(number: Any) -> str:
    if number is None or (isinstance(number, str) and number == "?"):
        return "?"
    if not isinstance(number, numbers.Real | decimal.Decimal | str):
        raise TypeError(f"printed must hold numbers or None, not {type(number).__name__}")
    word = str(number).strip()
    # As a first line, anything else could pass for a header.
    if not word.lstrip("+-.")[:1].isdigit():
        raise ValueError(f"printed holds {word!r}, which is no number")
    return word
