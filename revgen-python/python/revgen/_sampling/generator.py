"""NumPy's Generator, with every draw undoable."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from .._bits.bit_generator import BitGenerator
from .._native import Sampler
from ..presets import Pcg64Dxsm
from .fills import Fills
from .keyed import Keyed
from .withheld import REFUSAL, Withheld

if TYPE_CHECKING:
    # Users get NumPy's overloads, which tell a result's type from `size` and `dtype`.
    class Methods(np.random.Generator):
        def keyed(self) -> np.random.Generator: ...
else:

    class Methods(Fills, Keyed, np.random.Generator):
        pass


class Generator(Methods):
    """Every sampling method of NumPy's Generator, and `back`, which undoes each.

    ``random``, ``uniform``, ``normal``, ``standard_normal`` and ``integers`` give the Rust
    library's values, which never change. The rest run NumPy's own sampler on the generator that
    `keyed` would give, so their values follow NumPy's version. A call that raises leaves the state
    as it was.

    Parameters
    ----------
    bit_generator : revgen.BitGenerator
    """

    # On a subclass of a compiled type, slots are much the quicker to read.
    __slots__ = "_forward", "_keyed_sampler", "_sampler", "_source", "_stream"

    def __init__(self, bit_generator: BitGenerator) -> None:
        if not isinstance(bit_generator, BitGenerator):
            raise TypeError(
                "bit_generator must be one of revgen's, such as revgen.presets.Pcg64Dxsm(seed), "
                f"not {bit_generator!r}"
            )
        if hasattr(self, "_source"):
            raise TypeError("a Generator cannot be given another bit generator")
        np.random.Generator.__init__(self, bit_generator)
        self._source, self._stream = bit_generator, bit_generator._stream
        self._forward, self._keyed_sampler = type(self) is not Back, None
        self._sampler = Sampler(self._stream, self._forward, bit_generator.lock)

    @property
    def bit_generator(self) -> BitGenerator:
        """What this generator draws from."""
        return self._source

    @functools.cached_property
    def back(self) -> Generator:
        """The same methods, going the other way.

        Call them in the opposite order, with the same arguments. Each undoes its draw and returns
        the same result. Only `keyed` can undo another library's draws: do not give it this.
        """
        return Back(self._source) if self._forward else Generator(self._source)

    def spawn(self, n_children: int) -> list[Generator]:  # type: ignore[override, unused-ignore]
        """Generators on the children of the bit generator. This one's stream does not move."""
        kind = type(self) if self._forward else Generator
        return [kind(child) for child in self._source.spawn(n_children)]

    def __reduce__(self) -> Any:
        return (type(self), (self._source,)) if self._forward else (getattr, (self.back, "back"))

    def __str__(self) -> str:
        return f"revgen.Generator({self._source!r}){'' if self._forward else '.back'}"

    __repr__ = __str__


class Back(Generator):
    """`Generator.back`. Compiled samplers would go round its methods, and so draw forward."""

    @property
    def bit_generator(self) -> BitGenerator:
        return cast(BitGenerator, Withheld(self._source))

    # Numba crashes if the bit generator refuses, and reads the next only of an unknown class.
    __class__ = property(lambda self: Keyed)

    @property
    def _numba_type_(self) -> None:
        raise TypeError(REFUSAL)


def default_rng(seed: Any = None) -> Generator:
    """A `Generator` on ``Pcg64Dxsm(seed)``.

    ``seed`` is what NumPy takes as one. One of revgen's bit generators is wrapped as it is, and a
    `Generator` is returned as it is.
    """
    if isinstance(seed, Generator):
        return seed
    if isinstance(seed, np.random.Generator):
        seed = seed.bit_generator
    if isinstance(seed, BitGenerator):
        return Generator(seed)
    if isinstance(seed, np.random.BitGenerator | np.random.RandomState):
        raise TypeError(
            f"NumPy's {type(seed).__name__} cannot run backward. Give a seed, or go on from the "
            "state of a PCG or an MT19937 with revgen.follow(generator)"
        )
    return Generator(Pcg64Dxsm(seed))
