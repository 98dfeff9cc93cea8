"""A run that lives in another program's objects, whose user may change those between steps."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from .._arguments import Floats, real, unsigned
from .._native import DynamicsError, Run
from .langevin import Langevin
from .noise import source_of

# A tolerance is picked to raise kT by this share, unless the force needs more.
HARMLESS_HEAT = 1e-4
# It is then so many times the largest difference that a few calls show.
MARGIN = 10
# The margin can shrink to this, to keep just below the heat that a run refuses.
LEAST_MARGIN, MOST_HEAT = 3, 0.009


@dataclasses.dataclass
class State:
    """All that the host holds, in its own units. A mass of infinity is a fixed coordinate's."""

    positions: Floats
    velocities: Floats
    masses: Floats
    dt: float
    friction: float
    temperature: float
    # What else the host wants back at the start of a leg.
    extra: Any = None

    def is_like(self, other: State) -> bool:
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return all(np.array_equal(ours, theirs) for ours, theirs in pairs)


@dataclasses.dataclass
class Leg:
    """Steps that nothing came between."""

    start: State
    run: Langevin


@dataclasses.dataclass
class Host:
    read: Callable[[], State]
    # Takes a leg's start, and its run unless that is still there.
    write: Callable[[State, Langevin | None], None]
    force: Callable[[Floats], Floats]
    # A length by which atoms can be moved safely, and a force that is far below any that matters.
    nudge: float
    least_tolerance: float


class Hosted:
    """A change to the host starts a new leg. The way back goes through all, and undoes it too."""

    def __init__(self, host: Host, rng: Any, tolerance: float | None) -> None:
        self.host, self.legs = host, list[Leg]()
        self.given = None if tolerance is None else real("force_tolerance", tolerance)
        self.shown = host.read()
        self.spread = 0.0 if self.given is not None else self.measure(self.shown)
        self.legs.append(self.leg(self.shown, source_of(rng)))
        self.steps = 0

    def measure(self, state: State) -> float:
        """How far the force differs at these positions, with others between."""
        q, results = state.positions, []
        try:
            for turn in range(3):
                nudges = np.sin(np.arange(q.size) ** 2 + turn).reshape(q.shape)
                self.host.force(q + self.host.nudge * nudges)
                results.append(self.host.force(q))
        finally:
            self.host.write(state, None)
        spreads = np.ptp(results, axis=0)
        return float(spreads.max(initial=0, where=np.isfinite(spreads)))

    def tolerance(self, state: State) -> float:
        if self.given is not None:
            return self.given
        settings = [state.dt, state.friction, state.temperature, state.masses.min(initial=np.inf)]
        has_bath = state.friction > 0 and state.temperature > 0 and np.isfinite(settings[3])
        wanted = max(MARGIN * self.spread, self.host.least_tolerance)
        if not has_bath:
            return wanted
        harmless, most = (Run.tolerance_for(heat, settings) for heat in (HARMLESS_HEAT, MOST_HEAT))
        if LEAST_MARGIN * self.spread > most:
            raise DynamicsError(
                f"the forces differ by {self.spread:.3g} from call to call, and a tolerance above "
                f"{most:.3g} would heat the run. If atoms overlap, minimise the energy first. "
                "Otherwise compute the forces more precisely, or take a shorter step"
            )
        return min(max(harmless, wanted), most)

    def leg(self, state: State, rng: Any) -> Leg:
        # Beside a real force a waypoint is free, and one at each step stops a run on its path.
        run = Langevin(
            state.positions,
            state.velocities,
            state.dt,
            friction=state.friction,
            temperature=state.temperature,
            masses=state.masses,
            rng=rng,
            force_tolerance=self.tolerance(state),
            waypoints=1,
        )
        return Leg(state, run)

    def forward(self, steps: int, progress: bool = False) -> None:
        count, state = unsigned("steps", steps, 63), self.host.read()
        if not state.is_like(self.shown):
            leg = self.leg(state, self.legs[-1].run.generator)
            if self.legs[-1].run.step == 0:
                self.legs.pop()
            self.legs.append(leg)
        self.move(self.legs[-1].run.forward, count, progress)

    def check_rewind(self, steps: int) -> int:
        count = unsigned("steps", steps, 63)
        if count > self.steps:
            raise ValueError(f"steps is {count}, and there are only {self.steps} to undo")
        return count

    def backward(self, steps: int, progress: bool = False) -> None:
        goal = self.steps - self.check_rewind(steps)
        while self.steps > goal:
            if self.legs[-1].run.step == 0:
                self.legs.pop()
            run = self.legs[-1].run
            self.move(run.backward, min(self.steps - goal, run.step), progress)

    def move(self, call: Callable[..., None], steps: int, progress: bool) -> None:
        start, run = self.legs[-1].start, self.legs[-1].run
        before, is_fixed = run.step, np.isinf(start.masses)
        try:
            call(
                steps,
                lambda q: self.host.force(np.where(is_fixed, start.positions, q)),
                progress=progress,
            )
        finally:
            self.steps += run.step - before
            self.host.write(start, run if run.step else None)
            self.shown = self.host.read()


def positions_of(start: State, run: Langevin | None) -> Floats:
    """A run rounds its positions, which those that have not moved are spared."""
    if run is None:
        return start.positions
    return np.where(np.isinf(start.masses), start.positions, run.positions)
