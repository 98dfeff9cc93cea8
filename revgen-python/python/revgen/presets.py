"""Well-known generators, as classes of `revgen.BitGenerator`.

For new work take ``Pcg64Dxsm``, or ``SplitMix64`` for speed. ``Pcg64``, ``Pcg64Dxsm``, ``Sfc64``
and ``Mt19937`` give NumPy's streams from NumPy's seeds. For another program's stream, start a
preset with ``seeded``.
"""

from . import _native
from ._bits.bit_generator import BitGenerator as _BitGenerator
from ._bits.bit_generator import make_class as _make_class
from ._bits.originals import BASES as _BASES

__all__ = list(_native.PRESETS)

for _stream in map(_native.Stream, __all__):
    _doc = f"The generator of {_stream.origin}. See `revgen.BitGenerator` for its calls."
    _base = _BASES.get(_stream.name, _BitGenerator)
    globals()[_stream.name] = _make_class(_stream, __name__, _stream.name, _doc, _base)
