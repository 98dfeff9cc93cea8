"""The start and the settings of a run: checked once, with a warning for each likely slip."""

from typing import Any, NamedTuple

import numpy as np

from .._arguments import Floats, real, reals, shaped, warn
from .._bits.bit_generator import BitGenerator
from .._native import Drawer, Run
from .noise import Recent, sketch
from .units import without_units

# Positions that runs have given out, each with the noise that its run started on.
_reached = Recent()


class Origin(NamedTuple):
    """What tells one start from another."""

    noise: int
    positions: bytes

    def reaches(self, positions: Floats) -> None:
        end = Origin(self.noise, sketch(positions))
        if end != self:
            _reached.add(end)


class Start:
    def __init__(self, source: BitGenerator, **given: Any) -> None:
        given = without_units(given)
        self.source = source
        self.positions = reals("the positions", given["positions"])
        self.shape = self.positions.shape
        self.velocities = shaped("the velocities", given["velocities"], self.shape)
        if self.positions.size == 0:
            raise ValueError("the positions are empty")
        self.masses = spread(reals("the masses", given["masses"]), self.shape)
        self.dt, self.friction, self.temperature = (
            real(name, given[name]) for name in ("dt", "friction", "temperature")
        )
        length = given["resolution"]
        self.resolution = None if length is None else real("resolution", length)

        self.origin = None
        if self.friction > 0 and self.temperature > 0:
            key = Drawer(source._stream.copy(), True, source.lock).key()
            self.origin = Origin(key, sketch(self.positions))
            if self.origin in _reached:
                warn(
                    "this run starts where another ended, and has the same noise, so together they "
                    "sample the wrong distribution. Give `rng=` that run's `generator`, another "
                    "seed, or in revgen.torch one generator for all the calls"
                )

    def run(self, resolution: float | None, waypoints: int | None) -> Run:
        arrays = [self.positions.ravel(), self.velocities.ravel(), self.masses.flatten()]
        settings = [self.dt, self.friction, self.temperature]
        return Run(self.source._stream, arrays, settings, resolution, waypoints)


def spread(masses: Floats, shape: tuple[int, ...]) -> Floats:
    """One mass for each coordinate."""
    count = len(masses) if masses.ndim == 1 else None
    # The axis before the last is the atoms', if it fits.
    axis = max((a for a, length in enumerate(shape[:-1]) if length == count), default=None)
    down = None if axis is None else f"masses[:{', None' * (len(shape) - 1 - axis)}]"
    try:
        result = np.broadcast_to(masses, shape)
    except ValueError:
        hint = f". For one mass an atom, give {down}" if down else ""
        raise ValueError(
            f"the masses have the shape {masses.shape}, which does not broadcast to {shape}{hint}"
        ) from None
    if down and (masses != masses[0]).any():
        warn(
            f"masses of the shape {masses.shape} go along the last axis of the positions, {shape}, "
            f"as for x, y and z. For one mass an atom give {down}, and to keep this, "
            "masses[None, :]"
        )
    return result
