"""A drop-in `Simulation` that rewinds and replays."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import re
from collections.abc import Callable
from typing import Any

import numpy as np
import openmm
from openmm import app

from .._arguments import Floats, unsigned, warn
from .._dynamics import checkpoint, langevin, saved_run
from .._dynamics.host import HostState, Motion, differences
from .._dynamics.host_run import HostRun
from .._native import OffPathError
from ._host import BATH, FORCE_UNIT, ContextHost, number

OPENMM_MAGIC = b"OpenMM Binary Checkpoint\n"
CONSTRAINTS = "the constraints"


class Simulation(app.Simulation):  # type: ignore[misc]
    """OpenMM's `Simulation`, with a `rewind` that is exact, after which `step` retraces the run.

    It takes the same steps as the `LangevinMiddleIntegrator` that it is given, with revgen's noise.
    It follows changes to the context and to the integrator's temperature, friction, step size and
    seed. A rewind undoes the changes that it passes, and a replay makes them again. Constraints,
    virtual sites and `CMMotionRemover` work. Barostats, thermostats and Drude particles do not.

    Parameters
    ----------
    topology, system, integrator, platform, platformProperties, state
        As for OpenMM's. A seed of 0 stands for a fresh one, as it does there.
    force_tolerance : Quantity
        How far two results for the forces at the same positions may differ, or a number of
        kJ/mol/nm. The default makes rounding the forces a tenth of the bath's noise, which is
        reduced by as much.
    """

    def __init__(
        self,
        topology: Any,
        system: Any,
        integrator: Any,
        platform: Any = None,
        platformProperties: Any = None,
        state: Any = None,
        *,
        force_tolerance: Any = None,
    ) -> None:
        if force_tolerance is not None:
            force_tolerance = number("force_tolerance", force_tolerance, FORCE_UNIT)
        # A path is checked once the base class has read it.
        if not isinstance(integrator, str):
            check_integrator(integrator)
        super().__init__(topology, system, integrator, platform, platformProperties, state)
        check_integrator(self.integrator)
        self._tolerance = force_tolerance
        self._host = SimulationHost(self.context)
        self._host.check()
        self._host.read()
        # The run starts at the first step, since positions and velocities come later.
        self._run: HostRun | None = None
        self._seed = self.integrator.getRandomNumberSeed()

    def rewind(self, steps: int, *, progress: bool = False) -> None:
        """Undoes the last steps bit for bit, and the changes between them, with no reports."""
        if self._run:
            self._run.backward(steps, progress)
        elif unsigned("steps", steps, 63):
            raise ValueError(f"steps is {steps}, and there are none to undo")

    def branch(self, rng: Any = None) -> None:
        """Discards the steps that could be replayed, and gives those from here on fresh noise.

        Without ``rng``, each call derives another stream from the run's own seed.
        """
        self._started().branch(rng)

    @property
    def force_tolerance(self) -> Any:
        """The one in use, as a Quantity. The default is None until the first step."""
        tolerance = self._run.tolerance() if self._run else self._tolerance
        return None if tolerance is None else tolerance * FORCE_UNIT

    @property
    def history_bytes(self) -> int:
        """The size of what is kept of the steps, to rewind and to replay them."""
        return self._run.history_bytes() if self._run else 0

    def saveCheckpoint(self, file: checkpoint.File) -> None:
        """Writes the state and the whole recording, to a path atomically or to a binary file."""
        if self._run:
            checkpoint.write(file, saved_run.save(self._host, self._run))
        else:
            checkpoint.write(file, self.context.createCheckpoint())

    def loadCheckpoint(self, file: checkpoint.File) -> None:
        """Goes on from a checkpoint of the same system. One of OpenMM's own is a new start.

        As in OpenMM, the integrator keeps its settings. A file that is refused changes nothing.
        """
        data = checkpoint.read(file)
        if data.startswith(OPENMM_MAGIC):
            self._load_plain(data)
            return
        own = self._host.read_integrator()
        self._run, _ = saved_run.load(self._host, data)
        self._seed = self.integrator.getRandomNumberSeed()
        if self._tolerance is not None:
            self._run.given = self._tolerance
        saved = self._host.read_integrator()
        self._host.write_integrator(own)
        self._host.bath = own
        for name in differences(saved, own):
            then, now = (bath[name] * BATH[name].unit for bath in (saved, own))
            warn(
                f"the checkpoint's {name.replace('_', ' ')} is {then}, and the integrator's is "
                f"{now}. New steps take the integrator's"
            )

    def _load_plain(self, data: bytes) -> None:
        """OpenMM reads a truncated checkpoint without complaint, so it must also give it back."""
        before = self.context.createCheckpoint()
        try:
            self.context.loadCheckpoint(data)
            if len(self.context.createCheckpoint()) != len(data):
                raise ValueError("this checkpoint of OpenMM's is truncated or damaged")
        except BaseException:
            self.context.loadCheckpoint(before)
            raise
        self._run = None

    def _simulate(self, *arguments: Any, **keywords: Any) -> None:
        """The base class schedules the reporters, and asks the integrator for the steps between."""
        if self.context is not self._host.context or self.integrator is not self._host.integrator:
            raise ValueError(
                "the context or the integrator has been replaced: make a new Simulation"
            )
        self.integrator.step = self._take_steps
        try:
            super()._simulate(*arguments, **keywords)
        finally:
            with contextlib.suppress(AttributeError):
                del self.integrator.step

    def _take_steps(self, steps: int) -> None:
        run = self._started()
        goal = run.steps + int(steps)
        if self._seed != self.integrator.getRandomNumberSeed():
            run.branch(self._noise())
        if run.recorded > run.steps and run.can_replay():
            try:
                run.replay(min(goal, run.recorded) - run.steps)
            except OffPathError:
                if not (names := self._host.other_changes()):
                    raise
                warn(f"the replay ends at step {self.currentStep}, since {names[0]} has changed")
        if run.steps < goal:
            if run.would_repeat_noise():
                run.branch(None)
            run.forward(goal - run.steps)

    def _started(self) -> HostRun:
        if self._run is None:
            self._run = HostRun(self._host, self._noise(), self._tolerance)
        return self._run

    def _noise(self) -> np.random.SeedSequence:
        """It depends on the step count too, so a job that goes on from a state gets new noise."""
        self._seed = self.integrator.getRandomNumberSeed()
        entropy = [self._seed % 2**32, self.currentStep % 2**64]
        return np.random.SeedSequence(entropy if self._seed else None)


def check_integrator(integrator: Any) -> None:
    if not isinstance(integrator, openmm.LangevinMiddleIntegrator):
        raise ValueError(  # noqa: TRY004  It is of a type that the base class takes.
            f"revgen cannot reproduce a {type(integrator).__name__}. Use "
            "openmm.LangevinMiddleIntegrator, with a friction of 0 in place of a VerletIntegrator"
        )


class WatchedContext(openmm.Context):  # type: ignore[misc]
    """Keeps what is slow to read from its system, which cannot change until it is reinitialised."""

    cached: dict[str, Floats]

    def reinitialize(self, *arguments: Any, **keywords: Any) -> None:
        self.cached = {}
        super().reinitialize(*arguments, **keywords)


class SimulationHost(ContextHost):
    """The `Host` for a context with constraints, virtual sites and OpenMM's leapfrog velocities."""

    def __init__(self, context: openmm.Context) -> None:
        context.__class__, context.cached = WatchedContext, {}
        super().__init__(context, {})
        self.bath = self.integrator_bath
        self.has_sites = False

    def faults(self) -> list[str]:
        return self.refused_forces()

    def cached(self, name: str, read: Callable[[], Floats]) -> Floats:
        cache: dict[str, Floats] = self.context.cached
        if name not in cache:
            cache[name] = read()
        return cache[name]

    def read_masses(self) -> Floats:
        return self.cached("masses", super().read_masses)

    def read_constraints(self) -> Floats:
        def read() -> Floats:
            # As for the masses, the public method makes a Quantity of each.
            row = functools.partial(openmm._openmm.System_getConstraintParameters, self.system)
            rows = list(map(row, range(self.system.getNumConstraints())))
            return np.array(rows, dtype=np.float64).reshape(-1, 3)

        return self.cached("constraints", read)

    def read(self) -> HostState:
        state = super().read()
        constraints = self.read_constraints()
        self.has_sites = not state.settings["the masses"].all()
        holds_centre = any(isinstance(f, openmm.CMMotionRemover) for f in self.system.getForces())
        motion = state.motion.with_constraints(
            constraints, holds_centre=holds_centre, is_leapfrog=True
        )
        return HostState(motion, state.settings | {CONSTRAINTS: constraints}, state.potential)

    def write(self, start: Motion, run: langevin.Langevin | None, steps: int) -> None:
        super().write(start, run, steps)
        if run and self.has_sites:
            self.context.computeVirtualSites()

    def restore(self, items: dict[str, Any]) -> None:
        if CONSTRAINTS in items:
            for index in reversed(range(self.system.getNumConstraints())):
                self.system.removeConstraint(index)
            for first, second, length in items[CONSTRAINTS].tolist():
                self.system.addConstraint(int(first), int(second), length)
            self.context.reinitialize(preserveState=True)
        super().restore(items)

    def place(self, positions: Floats) -> None:
        super().place(positions)
        if self.has_sites:
            self.context.computeVirtualSites()

    def identity(self) -> dict[str, Any]:
        """The default box is left out, since a restarted job may take that from another frame."""
        parts = {
            "the masses": self.read_masses().tobytes(),
            CONSTRAINTS: self.read_constraints().tobytes(),
            "the list of forces": str([type(f).__name__ for f in self.system.getForces()]).encode(),
        }
        for name, text in self.serialised_forces().items():
            lines = sorted(re.sub(r' version="\d+"', "", text).splitlines())
            parts[name] = "\n".join(lines).encode()
        return {name: hashlib.sha256(part).hexdigest() for name, part in parts.items()}

    def exported(self, items: dict[str, Any]) -> dict[str, Any]:
        return items

    def imported(self, items: dict[str, Any]) -> dict[str, Any]:
        return items
