"""The hook by which Dask samples from a bit generator: ``random.default_rng`` of its package."""

import numpy as np


def default_rng(bit_generator: np.random.BitGenerator | None = None) -> np.random.Generator:
    """NumPy's own Generator, so that ``Pcg64`` gives the arrays that ``PCG64`` does.

    For draws that can be undone, see `revgen.default_rng`.
    """
    return np.random.default_rng(bit_generator)
