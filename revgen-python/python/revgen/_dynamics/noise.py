"""Where a run's noise comes from, and a memory of the noise that recent runs had."""

import collections
from typing import Any

import numpy as np

from .._arguments import Floats
from .._bits.bit_generator import BitGenerator
from .._native import Sampler
from .._sampling.generator import default_rng


def source_of(rng: Any) -> BitGenerator:
    generator = default_rng(rng)
    if not generator._forward:
        raise TypeError(
            "rng is a generator's `back`, and a run draws its noise forward. Give the generator "
            "itself: `backward` undoes the run's draws"
        )
    return generator.bit_generator


def key_of(source: BitGenerator) -> int:
    """A number that tells this generator's coming noise from any other's. It takes no draw."""
    return Sampler(source._stream.copy(), True, source.lock).key()


def sketch(array: Floats) -> bytes:
    """A few of the numbers, as they would be after a detour through float32."""
    flat = array.reshape(-1)
    with np.errstate(all="ignore"):
        return flat[:: 1 + len(flat) // 32].astype(np.float32).tobytes()


class Recent:
    """A set that forgets all but its newest items, and keeps only their hashes."""

    LIMIT = 4096

    def __init__(self) -> None:
        self.hashes: collections.OrderedDict[int, None] = collections.OrderedDict()

    def add(self, item: object) -> None:
        self.hashes.pop(hash(item), None)
        self.hashes[hash(item)] = None
        if len(self.hashes) > self.LIMIT:
            self.hashes.popitem(last=False)

    def __contains__(self, item: object) -> bool:
        return hash(item) in self.hashes
