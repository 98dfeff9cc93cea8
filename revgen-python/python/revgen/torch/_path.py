"""A run out, with its snapshots, and back over the parts that a gradient flows through."""

import dataclasses

import numpy as np

from .._arguments import Floats
from .._dynamics.run import WAYPOINTS, progress_bar
from .._dynamics.start import Start
from .._native import OffPathError, OutOfRangeError, Run
from ._force import Mode
from ._system import System

# Steps. Going back over fewer than this costs less than keeping a copy of the run to skip them.
SHORTEST_GAP = 32

CHANGED_FORCE = (
    "the run has left its path on the reverse pass from step {1} to step {0}, since the force "
    "did not repeat. If it sums on threads or a GPU, it needs a `force_tolerance`{2}: call it many "
    "times at the same positions, and take ten times the largest difference. Or it has dropout or "
    "a state of its own, or it or the temperature reads a number that has changed since. Bind "
    "such a number, as in `lambda q, c=c: ...`, or call backward() before changing it"
)


@dataclasses.dataclass
class Stretch:
    """Steps that are retraced in one go. ``run`` is at the end, and counts from the start."""

    start: int
    end: int
    run: Run | None = None


class Path:
    """A run with its snapshots, which it can retrace to propagate their gradients."""

    def __init__(
        self, system: System, stops: list[int], truncate: int | None, progress: bool
    ) -> None:
        self.system, self.stops, self.progress = system, stops, progress
        self.steps = stops[-1]
        self.window = truncate or self.steps + 1
        self.waypoints = min(WAYPOINTS, truncate or WAYPOINTS)
        self.stretches: list[Stretch] = []

    def reach(self, step: int) -> int:
        """The step at which the gradient of a snapshot is cut off."""
        return max(0, step - self.window + (self.steps - step) % self.window)

    def plan_gradients(self) -> None:
        if self.system.integrand:
            self.stretches = [Stretch(0, self.steps)]
            return
        for stop in self.stops:
            if self.stretches and self.reach(stop) < self.stretches[-1].end + SHORTEST_GAP:
                self.stretches[-1].end = stop
            else:
                self.stretches.append(Stretch(self.reach(stop), stop))

    def go(self, start: Start) -> tuple[Run, list[Floats]]:
        """The snapshots are of the positions, the velocities and any integral."""
        self.dt, self.tolerance, self.mass_factor = start.dt, start.tolerance, start.mass_factor
        run = start.run(start.resolution, self.waypoints)
        if start.resolution is None:
            # A finer scale has less room for fast moves, so it is only tried.
            q = start.positions.ravel()
            arrays = [q, np.zeros_like(q), np.ones_like(q)]
            at_rest = Run(start.source._stream, arrays, [start.dt, 0, 0, 0], None, None, None)
            finer = max(run.resolution() / 1024, at_rest.resolution() * bool(q.any()))
            if finer < run.resolution():
                try:
                    return self.record(start.run(finer, self.waypoints))
                except OutOfRangeError:
                    pass
        return self.record(run)

    def record(self, run: Run) -> tuple[Run, list[Floats]]:
        system, integrand, step = self.system, self.system.integrand, 0
        q, v = (np.empty((len(self.stops), len(run.positions()))) for _ in range(2))
        waiting, integrals = self.stretches[::-1], []

        def go_to(stop: int, mode: Mode) -> None:
            nonlocal step
            if stop > step:
                system.forward(run, stop - step, mode)
                step = stop

        with progress_bar(self.steps, self.progress) as system.force.tick, system.setting():
            if integrand:
                integrand.mode = Mode.RECORDED if waiting else Mode.PLAIN
                integrand.start(run, self.dt)
            for index, stop in enumerate(self.stops):
                if waiting and step < waiting[-1].start:
                    go_to(waiting[-1].start - 1, Mode.PLAIN)
                    go_to(waiting[-1].start, Mode.RECORDED)
                    run.forget_past()
                if waiting and waiting[-1].end == stop:
                    go_to(stop - 1, Mode.RECORDED)
                    go_to(stop, Mode.LAST)
                    waiting.pop().run = run.copy()
                go_to(stop, Mode.RECORDED if waiting else Mode.PLAIN)
                q[index], v[index] = run.positions(), run.velocities()
                if integrand:
                    integrals.append(integrand.total)
                    integrand.end_block(stop)
        return run, [q, v, np.array(integrals)] if integrand else [q, v]

    def retrace(
        self, by_q: Floats, by_v: Floats, by_integral: Floats | None = None
    ) -> list[Floats]:
        """The derivatives by the start's positions and velocities, the masses, and the bath."""
        by_sums = by_q[:, :0] if by_integral is None else by_integral
        q, v, masses = (np.zeros(by_q.shape[1]) for _ in range(3))
        bath, integral, system = np.zeros(2), np.zeros(by_sums.shape[1]), self.system
        # The snapshots that the loss depends on, by step.
        is_used = by_q.any(axis=1) | by_v.any(axis=1) | by_sums.any(axis=1)
        used = {self.stops[index]: index for index in np.flatnonzero(is_used).tolist()}
        ahead = list(used)

        def back(run: Run, stretch: Stretch) -> None:
            step = stretch.end
            while True:
                if ahead and ahead[-1] == step and (step > stretch.start or not step):
                    index = used[ahead.pop()]
                    np.add(q, by_q[index], out=q)
                    np.add(v, by_v[index], out=v)
                    np.add(integral, by_sums[index], out=integral)
                next_used = ahead[-1] if ahead and ahead[-1] > stretch.start else None
                if step == stretch.start:
                    return
                if q.any() or v.any() or integral.any():
                    stop = max(self.reach(step), next_used or 0)
                    more = [np.zeros_like(masses), np.zeros(2)]
                    system.carry(run, step - stop, [q, v, *more], integral)
                    np.add(masses, more[0], out=masses)
                    np.add(bath, more[1], out=bath)
                    if stop == self.reach(step) > 0:
                        q[:] = v[:] = 0
                elif next_used is not None:
                    stop = next_used
                    system.backward(run, step - stop)
                else:
                    # Nothing more can flow. A waypoint shows that the path was the true one.
                    if step < stretch.end:
                        system.backward(run, run.step() % self.waypoints)
                    return
                step = stop

        count = sum(stretch.end - stretch.start for stretch in self.stretches)
        with progress_bar(count, self.progress) as system.force.tick, system.setting():
            for stretch in reversed(self.stretches):
                assert stretch.run
                system.force.last = None
                try:
                    back(stretch.run.copy(), stretch)
                except (OffPathError, OutOfRangeError) as error:
                    above = f" above {self.tolerance:g}" if self.tolerance else ""
                    message = CHANGED_FORCE.format(stretch.start, stretch.end, above)
                    raise type(error)(message) from None
        return [q, v, masses * self.mass_factor, bath]
