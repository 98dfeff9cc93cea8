"""Langevin dynamics that runs both ways."""

from collections.abc import Iterable, Sequence
from typing import Any

from numpy.typing import ArrayLike

from .._arguments import Floats
from .noise import source_of
from .run import WAYPOINTS, Run
from .start import Start


class Langevin(Run):
    """A run of m·dv = F(q)·dt − γ·m·v·dt + √(2·γ·m·kT)·dW by BAOAB, which steps back bit for bit.

    A step that fails, by a `DynamicsError`, the force's own exception or Ctrl-C, leaves the run at
    its last good `step`. Runs can be compared, copied and pickled, without their force.

    Parameters
    ----------
    positions, velocities : array_like
        Of any one shape. They are copied, and rounded to the fixed-point scale.
    dt : float
        The time step.
    friction, temperature : float
        γ, and the energy kT. Above γ·dt = 1, use `Brownian`.
    masses : array_like
        They are broadcast to the positions: for the shape (N, 3), give (N, 1). Infinity freezes a
        coordinate.
    rng : seed, revgen.Generator or revgen.BitGenerator
        The run takes a copy, and the original does not move. Give each run its own from ``spawn``,
        and a run that goes on from another that one's `generator`.
    resolution : float
        The length of which all positions are multiples. The default suits the start and the bath,
        and widens by up to 2**32 if the run outgrows it.
    force_tolerance : float
        How far two results of the force at the same positions may differ. Forces are then rounded
        to 256 times this, without bias. One that would raise kT by more than 1% is refused.
    constraints : list of (i, j, length)
        Fixed distances between rows of positions of the shape (N, D). A start that is up to 5% off
        is projected onto them. Such a run has no gradients.
    waypoints : int or None
        After every so many steps the run keeps 8 bytes, by which it notices on the way back that
        it has left its path.
    """

    def __init__(
        self,
        positions: ArrayLike,
        velocities: ArrayLike,
        dt: float,
        *,
        friction: float = 0.0,
        temperature: float = 0.0,
        masses: ArrayLike = 1.0,
        rng: Any = None,
        resolution: float | None = None,
        force_tolerance: float | None = None,
        waypoints: int | None = WAYPOINTS,
        constraints: Iterable[Sequence[Any]] | None = None,
    ) -> None:
        start = Start(
            source_of(rng),
            positions=positions,
            velocities=velocities,
            masses=masses,
            dt=dt,
            friction=friction,
            temperature=temperature,
            resolution=resolution,
            force_tolerance=force_tolerance,
            constraints=constraints,
        )
        self._begin(start, waypoints)

    @property
    def velocities(self) -> Floats:
        """A read-only copy of the velocities, at the same time as the positions."""
        return self._frozen(self._run.velocities())
