"""A generator's state as a dict, which is NumPy's own where NumPy has the generator."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._arguments import is_list, unsigned
from .._native import Stream

# These make two 32-bit draws of one value, and so may hold a half.
WITH_HALVES = {"Pcg64": "PCG64", "Pcg64Dxsm": "PCG64DXSM", "Sfc64": "SFC64"}
NUMPY_NAMES = {**WITH_HALVES, "Mt19937": "MT19937"}


def name_of(stream: Stream) -> str:
    return NUMPY_NAMES.get(stream.name, stream.name)


def fields_of(stream: Stream) -> tuple[str, str]:
    """The keys of the state's words, and of its position or increment."""
    return ("key", "pos") if stream.is_twister else ("state", "inc")


def write(stream: Stream) -> dict[str, Any]:
    words, extra, (has_half, half) = stream.get_state()
    words_key, extra_key = fields_of(stream)
    # NumPy takes a list too, and with that two states can be compared.
    inner: dict[str, Any] = {words_key: words[0] if len(words) == 1 else words}
    if extra is not None:
        inner[extra_key] = extra
    state = {"bit_generator": name_of(stream), "state": inner}
    if stream.name in WITH_HALVES:
        return {**state, "has_uint32": int(has_half), "uinteger": half}
    return state


def read(prototype: Stream, state: Mapping[str, Any]) -> Stream:
    if not isinstance(state, Mapping) or not isinstance(state.get("state", {}), Mapping):
        raise TypeError("the state must be a dict, as the attribute `state` gives it")
    given, name = state.get("bit_generator"), name_of(prototype)
    if given != name:
        raise ValueError(f"the state is for {given!r}, and this generator is {name!r}")
    own_words, extra, half = prototype.get_state()
    words_key, extra_key = fields_of(prototype)
    try:
        words = words_in(state["state"], words_key)
        if len(words) != len(own_words):
            noun = "parts" if prototype.numbers() else "words"
            raise ValueError(f"the state has {len(words)} {noun}, and needs {len(own_words)}")
        if extra is not None:
            extra = unsigned(extra_key, state["state"][extra_key], 128)
        if prototype.name in WITH_HALVES:
            half = bool(state["has_uint32"]), unsigned("uinteger", state["uinteger"], 32)
    except KeyError as key:
        raise ValueError(f"the state has no {key}") from None
    stream = prototype.copy()
    stream.set_state(words, extra, half)
    return stream


def words_in(inner: Mapping[str, Any], key: str) -> list[int]:
    given = inner[key].tolist() if isinstance(inner[key], np.ndarray) else inner[key]
    return [unsigned(key, word, 128) for word in (given if is_list(given) else [given])]
