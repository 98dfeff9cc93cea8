"""The start and the settings of a run: checked once, with a warning for each likely mistake."""

import math
from typing import Any, NamedTuple

import numpy as np

from .._arguments import Floats, real, reals, shaped, unsigned, warn
from .._bits.bit_generator import BitGenerator
from .._native import Run
from .noise import Recent, key_of, sketch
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
    """``given`` has either a drag, or velocities, masses and a friction."""

    def __init__(self, source: BitGenerator, **given: Any) -> None:
        given = without_units(given)
        self.source = source
        self.positions = reals("the positions", given["positions"])
        self.shape = self.positions.shape
        if self.positions.size == 0:
            raise ValueError("the positions are empty")
        if callable(given["temperature"]):
            raise TypeError(
                "temperature is a function. Give a typical number here, and the function to "
                "`forward` and `backward`"
            )
        self.dt, self.temperature = (real(name, given[name]) for name in ("dt", "temperature"))
        length, tolerance = given["resolution"], given["force_tolerance"]
        self.resolution = None if length is None else real("resolution", length)
        self.tolerance = 0.0 if tolerance is None else real("force_tolerance", tolerance)

        if "drag" in given:
            drag = spread("drag", given["drag"], self.shape)
            if not (drag > 0).all():
                raise ValueError(f"a drag is {drag[~(drag > 0)][0]}, and must be above 0")
            self.friction, self.mass_factor = Run.overdamped(self.dt)
            self.velocities, self.masses = np.zeros(self.shape), drag * self.mass_factor
        else:
            self.velocities = shaped("the velocities", given["velocities"], self.shape)
            self.masses = spread("masses", given["masses"], self.shape)
            self.friction, self.mass_factor = real("friction", given["friction"]), 1.0
            check_damping(self.friction * self.dt)

        pairs = constraints_of(given.get("constraints"), self.shape)
        options = given.get("holds_centre", False), given.get("is_leapfrog", False)
        self.molecular = (self.shape[-1], pairs, *options) if pairs or any(options) else None

        self.origin = None
        if self.friction > 0 and self.temperature > 0:
            self.origin = Origin(key_of(source), sketch(self.positions))
            if self.origin in _reached:
                warn(
                    "this run starts where another ended, and has the same noise, so together they "
                    "sample the wrong distribution. Give `rng=` that run's `generator`, another "
                    "seed, or in revgen.torch one generator for all the calls"
                )

    def run(self, resolution: float | None, waypoints: int | None) -> Run:
        arrays = [self.positions.ravel(), self.velocities.ravel(), self.masses.flatten()]
        settings = [self.dt, self.friction, self.temperature, self.tolerance]
        return Run(self.source._stream, arrays, settings, resolution, waypoints, self.molecular)


def constraints_of(given: Any, shape: tuple[int, ...]) -> list[tuple[int, int, float]]:
    if given is None:
        return []
    try:
        rows = [(first, second, length) for first, second, length in given]
    except (TypeError, ValueError):
        raise TypeError("constraints must be a list of (i, j, length)") from None
    if rows and len(shape) != 2:
        raise ValueError(f"constraints need positions of the shape (N, D), and theirs is {shape}")
    name = "a constraint's length"
    lengths = without_units({name: [length for _, _, length in rows]})[name]
    return [
        (atom_index(first), atom_index(second), real(name, length))
        for (first, second, _), length in zip(rows, lengths, strict=True)
    ]


def atom_index(given: Any) -> int:
    """An array of constraints holds its indices as floats."""
    is_whole = isinstance(given, float) and given.is_integer()
    return unsigned("a constraint's atom", int(given) if is_whole else given, 31)


def check_damping(damping: float) -> None:
    if 1 < damping < math.inf:
        warn(
            f"friction·dt is {damping:.3g}, so drift and diffusion will be "
            f"{damping / 2 / math.tanh(damping / 2):.3g} times too fast. Take a shorter step, or "
            "use revgen.Brownian or revgen.torch.brownian, with drag = mass·friction"
        )


def spread(name: str, given: Any, shape: tuple[int, ...]) -> Floats:
    """One mass or drag for each coordinate."""
    masses = reals(f"the {name}", given)
    count = len(masses) if masses.ndim == 1 else None
    # The axis before the last is the atoms', if it fits.
    axis = max((a for a, length in enumerate(shape[:-1]) if length == count), default=None)
    down = None if axis is None else f"{name}[:{', None' * (len(shape) - 1 - axis)}]"
    try:
        result = np.broadcast_to(masses, shape)
    except ValueError:
        hint = f". For one an atom, give {down}" if down else ""
        raise ValueError(
            f"the shape of the {name} is {masses.shape}, which does not broadcast to {shape}{hint}"
        ) from None
    if down and (masses != masses[0]).any():
        warn(
            f"{name} of the shape {masses.shape} will go along the last axis of the positions, "
            f"{shape}, as for x, y and z. For one an atom give {down}, and to keep this, "
            f"{name}[None, :]"
        )
    return result
