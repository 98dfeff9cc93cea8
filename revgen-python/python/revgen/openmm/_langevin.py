"""Langevin dynamics on a bare context."""

from __future__ import annotations

from typing import Any

import openmm

from .._dynamics.host import refuse_attribute
from .._dynamics.host_run import HostRun
from ._host import BATH, FORCE_UNIT, ContextHost, number


def bath_property(name: str) -> property:
    def read(run: Langevin) -> Any:
        return run._host.follow_integrator()[name] * BATH[name].unit

    def write(run: Langevin, value: Any) -> None:
        # A subclass may set its own attribute of this name before it builds the run.
        if "_host" in vars(run):
            change = {name: number(name, value, BATH[name].unit)}
            run._host.bath = run._host.follow_integrator() | change
            run._host.write_integrator(change)

    return property(read, write, doc="A Quantity. Setting it sets the integrator's too.")


class Langevin:
    """Moves a context's particles in a heat bath, with a `rewind` that is exact.

    The context gives the forces, and its own integrator takes no step. After each call it holds the
    positions, velocities, time and step count. The run follows changes to those, to the masses, and
    to its own or the integrator's temperature, friction and step size. A rewind undoes the changes
    that it passes. It also restores a box or a context parameter that was changed between two
    steps. One that was changed after the last step must be set back first, as must the forces.

    Parameters
    ----------
    context : openmm.Context
        With positions. Its system can have no constraints, virtual sites, Drude particles,
        barostat or CMMotionRemover. Particles of mass 0 stay fixed. `Simulation` takes more.
    temperature, friction, step_size : Quantity
        As for OpenMM's LangevinMiddleIntegrator. Plain numbers are in K, 1/ps and ps.
    rng : seed, revgen.Generator or revgen.BitGenerator
        The run takes a copy.
    force_tolerance : Quantity
        How far two results for the forces at the same positions may differ, or a number of
        kJ/mol/nm. The default would raise the temperature by 0.01%, or is three to ten times what
        six calls show if that is more.
    """

    def __init__(
        self,
        context: openmm.Context,
        temperature: Any,
        friction: Any,
        step_size: Any,
        *,
        rng: Any = None,
        force_tolerance: Any = None,
    ) -> None:
        if not isinstance(context, openmm.Context):
            hint = ". Give its `context`" if hasattr(context, "context") else ""
            raise TypeError(
                f"context must be an openmm.Context, not {type(context).__name__}{hint}"
            )
        if force_tolerance is not None:
            force_tolerance = number("force_tolerance", force_tolerance, FORCE_UNIT)
        given = {"step_size": step_size, "friction": friction, "temperature": temperature}
        bath = {name: number(name, value, BATH[name].unit) for name, value in given.items()}
        self._host = ContextHost(context, bath)
        self._run = HostRun(self._host, rng, force_tolerance)

    def step(self, steps: int, *, progress: bool = False) -> None:
        """Takes steps forward. If one fails, the context is left at the last good one."""
        self._run.forward(steps, progress)

    def rewind(self, steps: int, *, progress: bool = False) -> None:
        """Undoes the last steps bit for bit, and the changes that were made between them."""
        self._run.backward(steps, progress)

    def replay(self, steps: int, *, progress: bool = False) -> None:
        """Takes again steps that `rewind` has undone, bit for bit, and the changes between them."""
        self._run.replay(steps, progress)

    def branch(self, rng: Any = None) -> None:
        """Gives the steps from here on fresh noise. A rewind past this point undoes that.

        Without ``rng``, each call derives another stream from the run's own seed.
        """
        self._run.branch(rng)

    @property
    def force_tolerance(self) -> Any:
        """The one in use, as a Quantity."""
        return self._run.tolerance() * FORCE_UNIT

    temperature = bath_property("temperature")
    friction = bath_property("friction")
    step_size = bath_property("step_size")

    def __setattr__(self, name: str, value: Any) -> None:
        # A subclass can have attributes of its own, and a method can be replaced.
        is_checked = type(self) is Langevin and name[0] != "_"
        if is_checked and name not in BATH and not callable(getattr(self, name, None)):
            refuse_attribute(
                name,
                dir(self),
                "Set `temperature`, `friction` or `step_size`, or call branch(rng) for other noise",
            )
        super().__setattr__(name, value)
