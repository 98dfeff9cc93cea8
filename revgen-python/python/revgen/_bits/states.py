"""A generator's state as a dict, which is NumPy's own where NumPy has the generator."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._arguments import is_list, unsigned
from .._native import Stream

PCGS = {"Pcg64": "PCG64", "Pcg64Dxsm": "PCG64DXSM"}
NUMPY_NAMES = {**PCGS, "Mt19937": "MT19937"}


def name_of(stream: Stream) -> str:
    return NUMPY_NAMES.get(stream.spelling, stream.spelling)


def write(stream: Stream) -> dict[str, Any]:
    numbers, (has_half, half) = stream.get_state()
    inner: dict[str, Any] = {"state": numbers}
    if stream.is_twister:
        # A list, which NumPy takes too, so that two states can be compared.
        inner = {"key": numbers[:-1], "pos": numbers[-1]}
    elif stream.is_congruence:
        inner = {"state": numbers[0] if len(numbers) == 2 else numbers[::2]}
    if stream.has_increment:
        inner["inc"] = numbers[1]
    state = {"bit_generator": name_of(stream), "state": inner}
    if stream.spelling in PCGS:
        return {**state, "has_uint32": int(has_half), "uinteger": half}
    return state


def read(prototype: Stream, state: Mapping[str, Any]) -> Stream:
    if not isinstance(state, Mapping) or not isinstance(state.get("state", {}), Mapping):
        raise TypeError("the state must be a dict, as the attribute `state` gives it")
    given, name = state.get("bit_generator"), name_of(prototype)
    if given != name:
        raise ValueError(f"the state is for {given!r}, and this generator is {name!r}")
    stream, half = prototype.copy(), (False, 0)
    try:
        numbers = _numbers(stream, state["state"])
        if stream.spelling in PCGS:
            half = bool(state["has_uint32"]), unsigned("uinteger", state["uinteger"], 32)
    except KeyError as key:
        raise ValueError(f"the state has no {key}") from None
    stream.set_state(numbers, half)
    return stream


def _numbers(stream: Stream, inner: Mapping[str, Any]) -> list[int]:
    numbers, _ = stream.get_state()
    field = "key" if stream.is_twister else "state"
    given = inner[field].tolist() if isinstance(inner[field], np.ndarray) else inner[field]
    words = [unsigned(field, word, 128) for word in (given if is_list(given) else [given])]
    places = (
        slice(-1 if stream.is_twister else None) if not stream.is_congruence else slice(0, None, 2)
    )
    if len(words) != len(numbers[places]):
        noun = "parts" if stream.is_congruence else "words"
        raise ValueError(f"the state has {len(words)} {noun}, and needs {len(numbers[places])}")
    numbers[places] = words
    if stream.is_twister:
        numbers[-1] = unsigned("pos", inner["pos"], 128)
    elif stream.has_increment:
        numbers[-1] = unsigned("inc", inner["inc"], 128)
    return numbers
