"""The classes that `revgen.lcg` makes.

Each is an attribute of this module, named by its declaration and made on demand. So any pickler can
refer to one by name, and a fresh process finds it.
"""

import numbers
from collections.abc import Sequence
from typing import Any

from . import presets
from ._arguments import as_text, is_list
from ._bits.bit_generator import BitGenerator, make_class
from ._native import Stream

_classes: dict[str, type[BitGenerator]] = {}


def lcg(
    spelling: str | None = None,
    /,
    *,
    mul: int | Sequence[int] | None = None,
    add: int | Sequence[int] | None = None,
    modulus: int | None = None,
    bits: range | tuple[int, int] | None = None,
    runtime_add: bool = False,
    full_period: bool = False,
    min_spectral: float | None = None,
) -> type[BitGenerator]:
    """The class of the generator x → mul·x + add (mod modulus), with its inverse worked out.

    >>> Toy = lcg(mul=1029, add=1731, modulus=2048)
    >>> Toy.INV_MUL, Toy.INV_ADD, Toy(state=1).next()
    (205, 1497, 712)

    Parameters
    ----------
    spelling : str
        In place of the rest: a preset's name, or text like ``"mul = 48271, modulus = 2^31 - 1"``.
    mul, add : int, or a list for words with carry, least significant first
    modulus : int
        From 2 to 2**128. With words, it is the base of one.
    bits : range or (low, high)
        The state's bits that make the value, without ``high``.
    runtime_add : bool
        Gives each instance an increment of its own.
    full_period, min_spectral
        Raise ValueError unless the period is the longest possible, or each score of the spectral
        test is at least this.
    """
    arguments = [
        f"{name} = [{as_text(name, [value])}]"
        if is_list(value)
        else f"{name} = {as_text(name, [value])}"
        for name, value in {"mul": mul, "add": add, "modulus": modulus}.items()
        if value is not None
    ]
    if bits is not None:
        arguments.append(f"bits = {_range(bits)}")
    if min_spectral is not None:
        if not isinstance(min_spectral, numbers.Real):
            raise TypeError(f"min_spectral must be a number, not {type(min_spectral).__name__}")
        arguments.append(f"min_spectral = {float(min_spectral)}")
    arguments += ["runtime_add"] * bool(runtime_add) + ["full_period"] * bool(full_period)

    if spelling is None and (mul is None or modulus is None):
        raise TypeError("lcg needs mul and modulus")
    if spelling is not None and (arguments or not isinstance(spelling, str)):
        raise TypeError("lcg takes one string, or keywords as in lcg(mul=48271, modulus=2**31 - 1)")
    stream = Stream(", ".join(arguments) if spelling is None else spelling)
    if stream.origin is not None:
        preset: type[BitGenerator] = getattr(presets, stream.name)
        return preset
    # A dot in a class's name would stand for an attribute.
    name = f"lcg({stream.name.replace('..', ':')})"
    doc = f"The generator {stream.name}. See `revgen.BitGenerator` for its calls."
    return _classes.setdefault(name, make_class(stream, __name__, name, doc))


def _range(bits: Any) -> str:
    if isinstance(bits, range) and bits.step == 1:
        bits = bits.start, bits.stop
    if not is_list(bits) or len(bits) != 2:
        raise TypeError("bits must be a range with steps of 1, or a pair (low, high)")
    return as_text("bits", bits).replace(", ", "..")


def __getattr__(name: str) -> type[BitGenerator]:
    if name.startswith("lcg(") and name.endswith(")"):
        return _classes.get(name) or lcg(name[4:-1].replace(":", ".."))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
