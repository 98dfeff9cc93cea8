"""A generator's state, from the numbers that it printed."""

import decimal
import numbers
import os
from collections.abc import Iterable
from typing import Any

from .._native import MAX_BYTES
from ..declared import lcg
from .bit_generator import BitGenerator


def recover(
    generator: type[BitGenerator] | str,
    printed: str | bytes | os.PathLike[str] | Iterable[Any],
    reading: str = "value",
) -> list[BitGenerator]:
    """Every state from which a generator gives these numbers, as it was before the first of them.

    >>> [java] = recover("JavaRandom", [-1622184992, 719496743])
    >>> java
    JavaRandom(state=25214902704)

    Parameters
    ----------
    generator : class or str
        A preset or a class from `lcg`, or its spelling. An instance gives its own increment.
    printed : str, bytes, Path or iterable
        The text itself, a ``pathlib.Path`` to it, or numbers. ``?`` in a text, or None among
        numbers, is a draw that was not seen. A float counts to the digits that Python prints of it.
    reading : str
        ``value``, ``float``, ``float32``, ``below:N`` for ⌊N · float⌋, ``mod:N`` or
        ``java-double``.

    Raises
    ------
    RecoverError
        If no state fits, too many do, the text is unclear, or the generator cannot be served. A
        list that is returned is complete.
    """
    if isinstance(generator, BitGenerator):
        kind, stream = type(generator), generator._stream
    else:
        kind = lcg(generator) if isinstance(generator, str) else generator
        if not hasattr(kind, "_prototype"):
            raise TypeError(f"generator must be one of revgen's, or its name, not {generator!r}")
        stream = kind._prototype
    return [kind._of(state) for state in stream.recover(_text(printed), reading)]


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
