"""Random numbers that run backward. They are not for cryptography.

>>> import revgen
>>> rng = revgen.default_rng(2013)
>>> x = rng.normal(0, 2, size=1000)
>>> bool((rng.back.normal(0, 2, size=1000) == x).all())
True

default_rng, Generator
    NumPy's sampling methods, and ``back``, which undoes each.
presets, lcg, BitGenerator
    Well-known generators and your own, as bit generators that also step back.
advance, distance, follow
    Move and compare the generators of Python, NumPy and PyTorch themselves.
identify, recover
    A generator, its state and its seed, from the numbers that it printed.
Langevin, Brownian, Adjoint, Grid
    Langevin dynamics and overdamped motion that run both ways, and their gradients.
torch.langevin, torch.brownian
    The same as autograd functions. They need PyTorch.
ase.Langevin, openmm.Langevin
    The same on the objects of ASE and OpenMM.
"""

import importlib
from typing import TYPE_CHECKING, Any

from . import presets
from . import random as random
from ._bits.bit_generator import BitGenerator
from ._bits.recover import RecoverWarning, identify, recover
from ._dynamics.adjoint import Adjoint
from ._dynamics.brownian import Brownian
from ._dynamics.grid import Grid
from ._dynamics.host_run import RepeatedNoiseWarning
from ._dynamics.langevin import Langevin
from ._foreign.moves import advance, distance, follow
from ._native import VERSION, DynamicsError, OffPathError, OutOfRangeError, RecoverError
from ._sampling.generator import Generator, default_rng
from .declared import lcg

__version__ = VERSION
__all__ = [
    "Adjoint",
    "BitGenerator",
    "Brownian",
    "DynamicsError",
    "Generator",
    "Grid",
    "Langevin",
    "OffPathError",
    "OutOfRangeError",
    "RecoverError",
    "RecoverWarning",
    "RepeatedNoiseWarning",
    "advance",
    "default_rng",
    "distance",
    "follow",
    "identify",
    "lcg",
    "presets",
    "recover",
]
del VERSION

# Pickles name classes by this, so it must not depend on the private modules.
for _public in Adjoint, BitGenerator, Brownian, Generator, Grid, Langevin, RecoverWarning:
    _public.__module__ = __name__
RepeatedNoiseWarning.__module__ = __name__

if TYPE_CHECKING:
    from . import ase as ase
    from . import openmm as openmm
    from . import torch as torch
else:

    def __getattr__(name: str) -> Any:
        if name in ("ase", "openmm", "torch"):
            return importlib.import_module(f".{name}", __name__)
        if name == "arange":
            # Dask's `permutation` looks for it in the bit generator's package.
            return importlib.import_module("numpy").arange
        raise AttributeError(f"module 'revgen' has no attribute {name!r}")
