"""A run that lives in another program's objects, whose user may change those between calls."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._arguments import real, unsigned, warn
from .._bits.bit_generator import BitGenerator
from .._native import OffPathError
from .host import Host, HostState, Motion, differences, is_same
from .langevin import Langevin
from .noise import key_of, source_of
from .start import Start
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


class Move(NamedTuple):
    """A call of one segment's run, and what holds once a step of it has succeeded."""

    # The segment becomes the last, at this place.
    place: int
    segment: Segment
    # The segments that can then be replayed. None if the steps are new.
    future: list[Segment] | None
    # The items of the host's state that must be set first.
    restored: dict[str, Any]
    call: Callable[..., None]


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
        # The step up to which it can replay, and the segments that start on the way, in order.
        self.recorded = 0
        self.future: list[Segment] = []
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
        start = Start(
            source,
            positions=motion.whole_positions(),
            velocities=motion.velocities,
            masses=motion.masses,
            dt=motion.dt,
            friction=motion.friction,
            temperature=motion.temperature,
            resolution=None,
            force_tolerance=self.tolerance(motion),
            constraints=None if motion.constraints is None else motion.constraints.tolist(),
            holds_centre=motion.holds_centre,
            is_leapfrog=motion.is_leapfrog,
        )
        run = Langevin.__new__(Langevin)
        # Beside a real force a waypoint is free, and one at each step stops a run on its path.
        run._begin(start, waypoints=1)
        return run

    def history_bytes(self) -> int:
        runs = {id(segment.run): segment.run for segment in self.segments + self.future}
        return sum(run.history_bytes for run in runs.values())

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
        self.discard_future(self.segments[-1])

    def discard_future(self, last: Segment) -> None:
        self.recorded, self.future = self.steps, []
        last.run._run.discard_future()

    def would_repeat_noise(self) -> bool:
        return not self.branch_source and self.steps < self.segments[-1].noise.last_step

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
        self.move(Move(index, segment, None, {}, segment.run.forward), state, count, progress)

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
            wanted = differences(wanted | segment.state.settings, state.items())
            future = self.segments[index + 1 :] + self.future
            count = self.steps - max(goal, segment.first_step)
            try:
                self.move(
                    Move(index, segment, future, wanted, segment.run.backward),
                    state,
                    count,
                    progress,
                )
            except OffPathError:
                failure = f"step {self.steps} cannot be undone"
                raise OffPathError(self.explain(failure, "rewind", segment, wanted)) from None
            self.has_warned = False

    def upcoming(self) -> Segment:
        """The segment that the next step of a replay belongs to."""
        starts_here = self.future and self.future[0].first_step == self.steps
        return self.future[0] if starts_here else self.segments[-1]

    def can_replay(self) -> bool:
        """Whether the host is as it was here, before or after any change at this step."""
        state, upcoming = self.host.read(), self.upcoming()
        motion = upcoming.state.motion if upcoming.origin == self.steps else self.shown
        candidates = (self.shown, self.segments[-1].state), (motion, upcoming.state)
        return any(
            is_same(state.motion, motion) and is_same(state.items(), recorded.items())
            for motion, recorded in candidates
        )

    def check_replay(self, steps: int) -> int:
        count, recorded = unsigned("steps", steps, 63), self.recorded - self.steps
        if count > recorded:
            raise ValueError(f"steps is {count}, and there are only {recorded} to replay")
        return count

    def replay(self, steps: int, progress: bool = False) -> None:
        """Takes the undone steps again, and makes the changes that were made between them."""
        goal = self.steps + self.check_replay(steps)
        if goal > self.steps and not self.can_replay():
            raise ValueError(
                f"the system has been changed at step {self.steps}, so the recorded steps do not "
                "follow from it. Set it back, or take new steps"
            )
        while self.steps < goal:
            segment, state = self.upcoming(), self.host.read()
            self.check_size(segment, state)
            is_new = segment is not self.segments[-1]
            future = self.future[is_new:]
            count = min([goal] + [later.first_step for later in future[:1]]) - self.steps
            wanted = differences(segment.state.items(), state.items())
            move = Move(
                len(self.segments) - 1 + is_new, segment, future, wanted, segment.run.replay
            )
            try:
                self.move(move, state, count, progress)
            except OffPathError:
                failure = f"step {self.steps + 1} cannot be replayed"
                raise OffPathError(self.explain(failure, "replay", segment, wanted)) from None

    def check_size(self, segment: Segment, state: HostState) -> None:
        then, now = (len(each.motion.positions) for each in (segment.state, state))
        if then != now:
            raise OffPathError(
                f"step {self.steps} was taken with {then} atoms, and there are now {now}. Put "
                "those atoms back to rewind further"
            )

    def explain(self, failure: str, call: str, segment: Segment, wanted: dict[str, Any]) -> str:
        changed = differences(segment.state.potential, self.host.read().potential)
        names = [name for name in changed if name not in wanted or name in self.host.read_only]
        failure += ", since its forces are not what they were"
        if names := names or self.host.other_changes():
            return (
                f"{failure}. Changed since: {', '.join(names)}. Set that back, and {call} again. "
                "The run is still at that step"
            )
        return (
            f"{failure}. Either something that they depend on was changed at that step, and must "
            "be set back, or they differ from call to call by more than `force_tolerance`, "
            f"{self.tolerance(segment.state.motion):.3g}. Give the next run a larger one"
        )

    def move(self, move: Move, before: HostState, steps: int, progress: bool) -> None:
        """Whatever is raised, the host ends at the last good step, or as it was ``before``."""
        index, segment, future, restored, call = move
        last = self.segments[-1]
        start = segment.state.motion
        run = segment.run
        first = run.step

        def settle() -> None:
            """It can be interrupted anywhere, and called again."""
            if run.step == first:
                items = before.items()
                self.host.restore({name: items[name] for name in restored if name in items})
                self.host.write(before.motion, None, self.steps)
                return
            self.segments[index:] = [segment]
            self.steps = segment.origin + run.step
            if future is None:
                self.discard_future(last)
            else:
                self.future = future
            self.branch_source = None
            segment.noise.last_step = max(segment.noise.last_step, self.steps)
            self.host.write(start, run if run.step else None, self.steps)
            self.shown = self.host.read().motion

        try:
            self.host.restore(restored)
            call(steps, lambda q: self.host.force(start.as_shown(q)), progress=progress)
            settle()
        except BaseException:
            for _ in range(RETRIES):
                try:
                    settle()
                    break
                except KeyboardInterrupt:
                    pass
            raise
