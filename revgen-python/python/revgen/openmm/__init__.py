"""OpenMM simulations that run both ways. It needs the extra ``openmm``."""

try:
    import openmm as _openmm  # noqa: F401
except ImportError as error:
    raise ImportError("revgen.openmm needs OpenMM: pip install openmm") from error

from ._langevin import Langevin
from ._simulation import Simulation

__all__ = ["Langevin", "Simulation"]
