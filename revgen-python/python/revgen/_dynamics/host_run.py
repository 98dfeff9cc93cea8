"""A run that lives in another program's objects, whose user may change those between calls."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from .._arguments import real, unsigned, warn
from .._bits.bit_generator import BitGenerator
from .._native import OffPathError
from .host import Host, HostState, Motion, differences, is_same
from .langevin import Langevin
from .noise import key_of, source_of
from .tolerance import choose_tolerance, measure_spread

# How often bringing the host up to date is tried again, if Ctrl-C interrupts that too.
RETRIES = 10


class RepeatedNoiseWarning(UserWarning):
    """A run is about to use noise that it has used before, so the two are not independent."""


@dataclasses.dataclass
class NoiseStream:
    """The noise from the start or from a branch point on."""

    first_step: int
    # The furthest step that it has driven the run to.
    last_step: int


@dataclasses.dataclass
class Segment:
    """A run of steps during which the user did not modify the host.

    A change to the motion starts a new `Langevin`. After any other the last one goes on.
    """

    state: HostState
    noise: NoiseStream
    run: Langevin
    first_step: int
    # The step at which ``run`` started.
    origin: int


class HostRun:
    """Follows each change to the host with a new segment. A rewind past that undoes the change."""

    def __init__(self, host: Host, rng: Any, tolerance: float | None) -> None:
        self.host = host
        self.given = None if tolerance is None else real("force_tolerance", tolerance)
        host.check()
        state = host.read()
        source = source_of(rng)
        self.spread = 0.0 if self.given is not None else measure_spread(host, state.motion)
        self.steps = 0
        # What the host held when the last call returned.
        self.shown = state.motion

        key = key_of(source)
        self.streams = {key: NoiseStream(0, 0)}
        self.branch_seeds = np.random.SeedSequence(key)
        # The generator of a branch that has taken no step yet.
        self.branch_source: BitGenerator | None = None
        self.has_warned = False
        self.segments = [Segment(state, self.streams[key], self.start(state.motion, source), 0, 0)]

    def tolerance(self, motion: Motion | None = None) -> float:
        if self.given is not None:
            return self.given
        return choose_tolerance(self.host, motion or self.segments[-1].state.motion, self.spread)

    def start(self, motion: Motion, source: BitGenerator) -> Langevin:
        # Beside a real force a waypoint is free, and one at each step stops a run on its path.
        return Langevin(
            motion.positions,
            motion.velocities,
            motion.dt,
            friction=motion.friction,
            temperature=motion.temperature,
            masses=motion.masses,
            rng=source,
            force_tolerance=self.tolerance(motion),
            waypoints=1,
        )

    def branch(self, rng: Any) -> None:
        source = source_of(self.branch_seeds.spawn(1)[0] if rng is None else rng)
        earlier = self.streams.get(key_of(source))
        if earlier and earlier.last_step > earlier.first_step:
            warn(
                "this run has used the noise of that seed or generator before, since it works on "
                "a copy. Call branch() with no argument, or give each branch its own from `spawn`",
                RepeatedNoiseWarning,
            )
        self.branch_source = type(source)._of(source._stream.copy())

    def forward(self, steps: int, progress: bool = False) -> None:
        count = unsigned("steps", steps, 63)
        self.host.check()
        state = self.host.read()
        last = self.segments[-1]
        segment = self.continuation(state)
        if count and segment is not last and segment.noise is last.noise:
            self.warn_of_repeated_noise(state.motion, segment.noise)
        # A segment that has no steps is replaced.
        index = len(self.segments) - (segment is last or last.first_step == self.steps)
        self.move(index, segment, state, {}, segment.run.forward, count, progress)

    def continuation(self, state: HostState) -> Segment:
        """The segment that steps from this state belong to."""
        last = self.segments[-1]
        if source := self.branch_source:
            noise = self.streams[key_of(source)] = NoiseStream(self.steps, self.steps)
            return Segment(state, noise, self.start(state.motion, source), self.steps, self.steps)
        if not is_same(state.motion, self.shown):
            run = self.start(state.motion, last.run.generator)
            return Segment(state, last.noise, run, self.steps, self.steps)
        has_settings = is_same(state.settings, last.state.settings)
        if has_settings and is_same(state.potential, last.state.potential):
            return last
        settings = last.state.settings if has_settings else state.settings
        state = HostState(last.state.motion, settings, state.potential)
        return dataclasses.replace(last, state=state, first_step=self.steps)

    def warn_of_repeated_noise(self, motion: Motion, noise: NoiseStream) -> None:
        is_noisy = motion.friction > 0 and motion.temperature > 0
        if is_noisy and self.steps < noise.last_step and not self.has_warned:
            warn(
                f"the system has been changed at step {self.steps}, after a rewind, and the steps "
                "from here get the same noise as before. For independent trajectories, as in "
                "shooting or a committor, call branch() first",
                RepeatedNoiseWarning,
            )
            self.has_warned = True

    def check_rewind(self, steps: int) -> int:
        count = unsigned("steps", steps, 63)
        if count > self.steps:
            raise ValueError(f"steps is {count}, and there are only {self.steps} to undo")
        return count

    def backward(self, steps: int, progress: bool = False) -> None:
        goal = self.steps - self.check_rewind(steps)
        while self.steps > goal:
            last = self.segments[-1]
            index = len(self.segments) - 1 - (last.first_step == self.steps)
            segment = self.segments[index]
            state = self.host.read()
            self.check_size(segment, state)
            # The potential is restored only where the run has followed a change to it.
            wanted = differences(segment.state.potential, last.state.potential)
            wanted = differences(wanted | segment.state.settings, state.potential | state.settings)
            count = self.steps - max(goal, segment.first_step)
            try:
                self.move(index, segment, state, wanted, segment.run.backward, count, progress)
            except OffPathError:
                raise OffPathError(self.explain_other_forces(segment, wanted)) from None
            self.has_warned = False

    def check_size(self, segment: Segment, state: HostState) -> None:
        then, now = (len(each.motion.positions) for each in (segment.state, state))
        if then != now:
            raise OffPathError(
                f"step {self.steps} was taken with {then} atoms, and there are now {now}. Put "
                "those atoms back to rewind further"
            )

    def explain_other_forces(self, segment: Segment, wanted: dict[str, Any]) -> str:
        changed = differences(segment.state.potential, self.host.read().potential)
        names = [name for name in changed if name not in wanted or name in self.host.read_only]
        failure = f"step {self.steps} cannot be undone, since its forces are not what they were"
        if names := names or self.host.other_changes():
            return (
                f"{failure}. Changed since: {', '.join(names)}. Set that back, and rewind again. "
                "The run is still at that step"
            )
        return (
            f"{failure}. Either something that they depend on was changed at that step, and must "
            "be set back, or they differ from call to call by more than `force_tolerance`, "
            f"{self.tolerance(segment.state.motion):.3g}. Give the next run a larger one"
        )

    def move(
        self,
        index: int,
        segment: Segment,
        before: HostState,
        restored: dict[str, Any],
        call: Callable[..., None],
        steps: int,
        progress: bool,
    ) -> None:
        """Takes steps in ``segment``, which becomes the last at ``index`` once one has succeeded.

        Whatever is raised, the host ends at the last good step, or as it was ``before``.
        """
        start = segment.state.motion
        is_fixed = np.isinf(start.masses)
        run = segment.run
        first = run.step

        def settle() -> None:
            """It can be interrupted anywhere, and called again."""
            if run.step == first:
                items = before.potential | before.settings
                self.host.restore({name: items[name] for name in restored if name in items})
                self.host.write(before.motion, None, self.steps)
                return
            self.segments[index:] = [segment]
            self.steps = segment.origin + run.step
            self.branch_source = None
            segment.noise.last_step = max(segment.noise.last_step, self.steps)
            self.host.write(start, run if run.step else None, self.steps)
            self.shown = self.host.read().motion

        try:
            self.host.restore(restored)
            call(
                steps,
                lambda q: self.host.force(np.where(is_fixed, start.positions, q)),
                progress=progress,
            )
            settle()
        except BaseException:
            for _ in range(RETRIES):
                try:
                    settle()
                    break
                except KeyboardInterrupt:
                    pass
            raise
