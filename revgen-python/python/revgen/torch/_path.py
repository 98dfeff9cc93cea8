"""A run out, with its snapshots, and back over the parts that a gradient flows through."""

import dataclasses
from collections.abc import Callable

import numpy as np

from .._arguments import Floats
from .._dynamics.langevin import WAYPOINTS, progress_bar
from .._dynamics.start import Start
from .._native import OffPathError, OutOfRangeError, Run
from ._force import Force

# Steps. Going back over fewer than this costs less than keeping a copy of the run to skip them.
SHORTEST_GAP = 32

CHANGED_FORCE = (
    "the run has left its path on the way back from step {1} to step {0}, since the force did not "
    "give the bits that it gave on the way out. It may have dropout or a state of its own, sum on "
    "threads, or read a number that has changed since. Bind such a number to it, as in "
    "`lambda q, c=c: ...`, or call backward() before changing it"
)


@dataclasses.dataclass
class Stretch:
    """Steps that are retraced in one go. ``run`` is at the end, and counts from the start."""

    start: int
    end: int
    run: Run | None = None


class Path:
    def __init__(
        self, force: Force, stops: list[int], truncate: int | None, progress: bool
    ) -> None:
        self.force, self.stops, self.progress = force, stops, progress
        self.steps = stops[-1]
        self.window = truncate or self.steps + 1
        self.waypoints = min(WAYPOINTS, truncate or WAYPOINTS)
        self.stretches: list[Stretch] = []

    def reach(self, step: int) -> int:
        """The step at which the gradient of a snapshot is cut off."""
        return max(0, step - self.window + (self.steps - step) % self.window)

    def plan_gradients(self) -> None:
        for stop in self.stops:
            if self.stretches and self.reach(stop) < self.stretches[-1].end + SHORTEST_GAP:
                self.stretches[-1].end = stop
            else:
                self.stretches.append(Stretch(self.reach(stop), stop))

    def go(self, start: Start) -> tuple[Run, Floats, Floats]:
        run = start.run(start.resolution, self.waypoints)
        if start.resolution is None:
            # A finer scale has less room for fast moves, so it is only tried.
            q = start.positions.ravel()
            arrays = [q, np.zeros_like(q), np.ones_like(q)]
            at_rest = Run(start.source._stream, arrays, [start.dt, 0, 0], None, None)
            finer = max(run.resolution() / 1024, at_rest.resolution() * bool(q.any()))
            if finer < run.resolution():
                try:
                    return self.record(start.run(finer, self.waypoints))
                except OutOfRangeError:
                    pass
        return self.record(run)

    def record(self, run: Run) -> tuple[Run, Floats, Floats]:
        force, step = self.force, 0
        q, v = (np.empty((len(self.stops), len(run.positions()))) for _ in range(2))
        waiting = self.stretches[::-1]

        def go_to(stop: int, function: Callable[[Floats], Floats]) -> None:
            nonlocal step
            if stop > step:
                run.run(True, stop - step, function)
                step = stop

        with progress_bar(self.steps, self.progress) as force.tick, force.setting():
            for index, stop in enumerate(self.stops):
                if waiting and step < waiting[-1].start:
                    go_to(waiting[-1].start - 1, force.plain)
                    go_to(waiting[-1].start, force.recorded)
                    run.forget_past()
                if waiting and waiting[-1].end == stop:
                    go_to(stop - 1, force.recorded)
                    go_to(stop, lambda flat: force.recorded(flat, is_last=True))
                    waiting.pop().run = run.copy()
                go_to(stop, force.recorded if waiting else force.plain)
                q[index], v[index] = run.positions(), run.velocities()
        return run, q, v

    def retrace(self, by_q: Floats, by_v: Floats) -> list[Floats]:
        """The derivatives by the start's positions and velocities, the masses, and the bath."""
        q, v, masses = (np.zeros(by_q.shape[1]) for _ in range(3))
        bath, force = np.zeros(2), self.force
        # The snapshots that the loss depends on, by step.
        used = {
            self.stops[index]: index
            for index in np.flatnonzero(by_q.any(axis=1) | by_v.any(axis=1)).tolist()
        }
        ahead = list(used)

        def back(run: Run, stretch: Stretch) -> None:
            step = stretch.end
            while True:
                if ahead and ahead[-1] == step and (step > stretch.start or not step):
                    index = used[ahead.pop()]
                    np.add(q, by_q[index], out=q)
                    np.add(v, by_v[index], out=v)
                next_used = ahead[-1] if ahead and ahead[-1] > stretch.start else None
                if step == stretch.start:
                    return
                if q.any() or v.any():
                    stop = max(self.reach(step), next_used or 0)
                    more = [np.zeros_like(masses), np.zeros(2)]
                    run.carry(step - stop, [q, v, *more], force.replayed, force.pullback)
                    np.add(masses, more[0], out=masses)
                    np.add(bath, more[1], out=bath)
                    if stop == self.reach(step) > 0:
                        q[:] = v[:] = 0
                elif next_used is not None:
                    stop = next_used
                    run.run(False, step - stop, force.replayed)
                else:
                    # Nothing more can flow. A waypoint shows that the path was the true one.
                    if step < stretch.end:
                        run.run(False, run.step() % self.waypoints, force.replayed)
                    return
                step = stop

        count = sum(stretch.end - stretch.start for stretch in self.stretches)
        with progress_bar(count, self.progress) as force.tick, force.setting():
            for stretch in reversed(self.stretches):
                assert stretch.run
                force.last = None
                try:
                    back(stretch.run.copy(), stretch)
                except (OffPathError, OutOfRangeError) as error:
                    raise type(error)(CHANGED_FORCE.format(stretch.start, stretch.end)) from None
        return [q, v, masses, bath]
