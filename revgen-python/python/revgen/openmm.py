"""Langevin dynamics on an OpenMM context that runs both ways. It needs the extra ``openmm``."""

from __future__ import annotations

import contextlib
import functools
from typing import Any, NamedTuple

import numpy as np

try:
    import openmm
    from openmm import unit
except ImportError as error:
    raise ImportError("revgen.openmm needs OpenMM: pip install openmm") from error

from ._arguments import Floats, real
from ._dynamics import langevin
from ._dynamics.host import HostState, Motion, differences, refuse_attribute
from ._dynamics.host_run import HostRun

__all__ = ["Langevin"]

FORCE_UNIT = unit.kilojoule_per_mole / unit.nanometer
SPEED_UNIT = unit.nanometer / unit.picosecond
GAS_CONSTANT = unit.MOLAR_GAS_CONSTANT_R.value_in_unit(unit.kilojoule_per_mole / unit.kelvin)

# Forces whose effect cannot be undone, by a part of their class's name, and what to do instead.
REFUSED = {
    "CMMotionRemover": "give createSystem removeCMMotion=False",
    "Barostat": "leave it out, and start from a box that is already at the right pressure",
    "Thermostat": "leave it out, since this run has its own bath",
    "DrudeForce": "Drude particles need a cold bath of their own, so use a fixed-charge model",
}
FORCES = "the system's list of forces"
PARAMETER = "the context parameter "


class BathSetting(NamedTuple):
    """One of the run's three settings."""

    # What follows `get` and `set` in the names of an integrator's methods.
    method: str
    unit: Any


BATH = {
    "temperature": BathSetting("Temperature", unit.kelvin),
    "friction": BathSetting("Friction", unit.picosecond**-1),
    "step_size": BathSetting("StepSize", unit.picosecond),
}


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
        barostat or CMMotionRemover. Particles of mass 0 stay fixed.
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


class ContextHost:
    """The `Host` for an OpenMM context."""

    nudge = 0.001
    least_tolerance = 1e-6

    def __init__(self, context: openmm.Context, bath: dict[str, float]) -> None:
        self.context = context
        self.system = context.getSystem()
        self.integrator = context.getIntegrator()
        self.groups = self.integrator.getIntegrationForceGroups()
        self.read_only = {FORCES}
        self.bath = bath
        # The integrator's own settings when they were last seen. They can differ from the run's.
        self.integrator_bath = self.read_integrator()
        self.definitions = self.read_definitions()

    def check(self) -> None:
        system = self.system
        faults = []
        if count := system.getNumConstraints():
            faults.append(
                f"{count} constraints: give createSystem constraints=None and rigidWater=False, "
                "and take steps of about 0.5 fs"
            )
        # OpenMM requires a virtual site to have no mass.
        if any(map(system.isVirtualSite, np.flatnonzero(self.read_masses() == 0).tolist())):
            faults.append("virtual sites: use a model without them, such as TIP3P or SPC/E")
        for name in (type(force).__name__ for force in system.getForces()):
            faults += [f"{name}: {remedy}" for part, remedy in REFUSED.items() if part in name]
        if faults:
            raise ValueError("revgen cannot undo all of this system:\n- " + "\n- ".join(faults))

    def read_masses(self) -> Floats:
        # The public method makes a Quantity of each, which takes longer than a step's forces.
        mass_of = functools.partial(openmm._openmm.System_getParticleMass, self.system)
        return np.fromiter(map(mass_of, range(self.system.getNumParticles())), np.float64)

    def read_integrator(self) -> dict[str, float]:
        return {
            name: getattr(self.integrator, f"get{setting.method}")().value_in_unit(setting.unit)
            for name, setting in BATH.items()
            if hasattr(self.integrator, f"get{setting.method}")
        }

    def write_integrator(self, values: dict[str, float]) -> None:
        for name in values.keys() & self.integrator_bath.keys():
            getattr(self.integrator, f"set{BATH[name].method}")(values[name])
        self.integrator_bath = self.read_integrator()

    def follow_integrator(self) -> dict[str, float]:
        """Takes over each setting that the user has changed on the integrator."""
        now = self.read_integrator()
        self.bath = self.bath | differences(now, self.integrator_bath)
        self.integrator_bath = now
        return self.bath

    def read_definitions(self) -> dict[str, int]:
        """A hash of each force's own parameters."""
        hashes = {}
        for index, force in enumerate(self.system.getForces()):
            # A plugin's force may have no serialisation.
            with contextlib.suppress(Exception):
                name = f"the definition of force {index}, {force.getName()}"
                hashes[name] = hash(openmm.XmlSerializer.serialize(force))
        return hashes

    def read(self) -> HostState:
        state = self.context.getState(getPositions=True, getVelocities=True, getParameters=True)
        masses = self.read_masses()
        bath = self.follow_integrator()
        self.groups = self.integrator.getIntegrationForceGroups()
        motion = Motion(
            state.getPositions(asNumpy=True).value_in_unit(unit.nanometer),
            state.getVelocities(asNumpy=True).value_in_unit(SPEED_UNIT),
            np.repeat(np.where(masses == 0, np.inf, masses)[:, None], 3, axis=1),
            bath["step_size"],
            bath["friction"],
            bath["temperature"] * GAS_CONSTANT,
            extra=(state.getTime().value_in_unit(unit.picosecond), state.getStepCount()),
        )
        potential = {
            "the box": state.getPeriodicBoxVectors(asNumpy=True).value_in_unit(unit.nanometer),
            "the integration force groups": self.groups,
            FORCES: [(each.getName(), each.getForceGroup()) for each in self.system.getForces()],
            **{f"{PARAMETER}{name}": value for name, value in state.getParameters().items()},
        }
        settings = {"the masses": masses, "the bath": (bath, self.integrator_bath)}
        return HostState(motion, settings, potential)

    def write(self, start: Motion, run: langevin.Langevin | None, steps: int) -> None:
        time, count = start.extra
        self.context.setPositions(start.positions_in(run))
        self.context.setVelocities(run.velocities.copy() if run else start.velocities)
        self.context.setTime(time + run.time if run else time)
        self.context.setStepCount(count + run.step if run else count)

    def restore(self, items: dict[str, Any]) -> None:
        for name, item in items.items():
            if name == "the masses":
                for particle in np.flatnonzero(item != self.read_masses()).tolist():
                    self.system.setParticleMass(particle, item[particle])
                self.context.reinitialize(preserveState=True)
            elif name == "the bath":
                self.write_integrator(item[1])
                self.bath = item[0]
            elif name == "the box":
                self.context.setPeriodicBoxVectors(*item)
            elif name == "the integration force groups":
                self.integrator.setIntegrationForceGroups(item)
                self.groups = item
            elif (parameter := name.removeprefix(PARAMETER)) in self.context.getParameters():
                self.context.setParameter(parameter, item)

    def force(self, positions: Floats) -> Any:
        self.context.setPositions(positions)
        state = self.context.getState(getForces=True, groups=self.groups)
        # They are in kJ/mol/nm, and `value_in_unit` would copy them.
        return state.getForces(asNumpy=True)._value

    def other_changes(self) -> list[str]:
        return list(differences(self.definitions, self.read_definitions()))


def number(name: str, value: Any, wanted: Any) -> float:
    if unit.is_quantity(value):
        if not value.unit.is_compatible(wanted):
            raise TypeError(f"{name} is {value}, and must be in {wanted} or the like")
        value = value.value_in_unit(wanted)
    if not real(name, value) >= 0:
        raise ValueError(f"{name} is {value} {wanted}, and must be at least 0")
    return float(value)
