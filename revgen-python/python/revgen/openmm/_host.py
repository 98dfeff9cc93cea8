"""Reads and writes an OpenMM context, for both adapters."""

from __future__ import annotations

import contextlib
import functools
from typing import Any, NamedTuple

import numpy as np
import openmm
from openmm import unit

from .._arguments import Floats, real
from .._dynamics import langevin
from .._dynamics.host import HostState, Motion, differences

FORCE_UNIT = unit.kilojoule_per_mole / unit.nanometer
SPEED_UNIT = unit.nanometer / unit.picosecond
GAS_CONSTANT = unit.MOLAR_GAS_CONSTANT_R.value_in_unit(unit.kilojoule_per_mole / unit.kelvin)

# Forces whose effect cannot be undone, by a part of their class's name, and what to do instead.
REFUSED = {
    "Barostat": "leave it out, and start from a box that is already at the right pressure",
    "Thermostat": "leave it out, since this run has its own bath",
    "DrudeForce": "Drude particles need a cold bath of their own, so use a fixed-charge model",
}
DROP_IN = "use revgen.openmm.Simulation"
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
        if faults := self.faults():
            raise ValueError("revgen cannot undo all of this system:\n- " + "\n- ".join(faults))

    def refused_forces(self) -> list[str]:
        names = [type(force).__name__ for force in self.system.getForces()]
        return [f"{name}: {way}" for name in names for part, way in REFUSED.items() if part in name]

    def faults(self) -> list[str]:
        system = self.system
        faults = []
        if count := system.getNumConstraints():
            faults.append(
                f"{count} constraints: {DROP_IN}, or give createSystem constraints=None and "
                "rigidWater=False, and take steps of about 0.5 fs"
            )
        # OpenMM requires a virtual site to have no mass.
        if any(map(system.isVirtualSite, np.flatnonzero(self.read_masses() == 0).tolist())):
            faults.append(
                f"virtual sites: {DROP_IN}, or a model without them, such as TIP3P or SPC/E"
            )
        if any(isinstance(force, openmm.CMMotionRemover) for force in system.getForces()):
            faults.append(f"CMMotionRemover: {DROP_IN}, or give createSystem removeCMMotion=False")
        return faults + self.refused_forces()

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
        return {name: hash(text) for name, text in self.serialised_forces().items()}

    def serialised_forces(self) -> dict[str, str]:
        texts = {}
        for index, force in enumerate(self.system.getForces()):
            # A plugin's force may have no serialisation.
            with contextlib.suppress(Exception):
                name = f"the definition of force {index}, {force.getName()}"
                texts[name] = openmm.XmlSerializer.serialize(force)
        return texts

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

    def place(self, positions: Floats) -> None:
        self.context.setPositions(positions)

    def force(self, positions: Floats) -> Any:
        self.place(positions)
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
