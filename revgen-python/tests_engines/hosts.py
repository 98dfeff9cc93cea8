"""Four atoms under ASE and under OpenMM, behind one interface that uses only public calls."""

import numpy as np
import openmm
from ase import Atoms, constraints, units
from ase.calculators.calculator import Calculator
from openmm import unit

import revgen.ase
import revgen.openmm

POSITIONS = np.array([[0.1, 0.2, 0.3], [0.9, 0.1, 0.2], [0.3, 0.8, 0.1], [0.2, 0.3, 0.9]])
# So fine that a plain integrator can check each step.
TOLERANCE = 1e-10


class Well(Calculator):
    """A quartic well about a point that moves with the cell."""

    implemented_properties = ("energy", "forces")
    fault = None

    def calculate(self, atoms, *arguments):
        super().calculate(atoms, *arguments)
        if self.fault:
            self.fault()
        x = atoms.positions - atoms.cell.lengths() / 10
        k = self.parameters.get("k", 1.0)
        self.results = {"energy": k * (x**4).sum(), "forces": -4 * k * x**3}


class AseHost:
    boltzmann = units.kB
    potential_names = ("the cell", "the calculator")

    def __init__(self, **options):
        self.atoms = Atoms("C4", POSITIONS, cell=[5, 5, 5], calculator=Well())
        bath = {"temperature_K": 300, "friction": 0.5, "rng": 7, "force_tolerance": TOLERANCE}
        self.run = revgen.ase.Langevin(self.atoms, 0.1, **bath | options)
        self.step = self.run.run

    def shown(self):
        atoms, settings = self.atoms, self.run.todict()
        fixed = [index for each in atoms.constraints for index in each.index]
        return {
            "positions": atoms.get_positions(),
            "velocities": atoms.get_velocities(),
            "masses": atoms.get_masses(),
            "fixed": np.isin(range(4), fixed),
            "dt": settings["timestep"],
            "friction": settings["friction"],
            "kelvin": settings["temperature_K"],
            "steps": self.run.nsteps,
            "potential": (atoms.cell[0, 0], atoms.calc.parameters.get("k", 1.0)),
        }

    def force(self, positions, potential):
        return -4 * potential[1] * (positions - potential[0] / 10) ** 3

    def change(self, name, factor):
        atoms = self.atoms
        if name == "positions":
            atoms.positions *= factor
        elif name == "velocities":
            atoms.set_velocities(np.full((4, 3), factor - 1))
        elif name == "masses":
            atoms.set_masses([12, 12 * factor, 12, 16 / factor])
        elif name == "fixed":
            atoms.constraints = [] if atoms.constraints else [constraints.FixAtoms([1])]
        elif name == "dt":
            self.run.dt = 0.1 * factor
        elif name == "friction":
            self.run.set_friction(factor / 2)
        elif name == "kelvin":
            self.run.set_temperature(temperature_K=300 * factor)

    def set_potential(self, index, value):
        if index == 0:
            self.atoms.set_cell([value] * 3)
        else:
            self.atoms.calc = Well(k=value)


class OpenmmHost:
    boltzmann = 0.008314462618
    potential_names = ("the box", "the context parameter k")

    def __init__(self, energy="k * periodicdistance(x, y, z, 4.9, 4.9, 4.9)^4", **options):
        self.system, well = openmm.System(), openmm.CustomExternalForce(energy)
        self.system.setDefaultPeriodicBoxVectors(*5 * np.eye(3))
        well.addGlobalParameter("k", 1.0)
        for _ in POSITIONS:
            well.addParticle(self.system.addParticle(12))
        self.system.addForce(well)
        self.integrator = openmm.LangevinMiddleIntegrator(300, 0.5, 0.01)
        platform = openmm.Platform.getPlatformByName("Reference")
        self.context = openmm.Context(self.system, self.integrator, platform)
        self.context.setPositions(POSITIONS)
        options = {"rng": 7, "force_tolerance": TOLERANCE} | options
        self.run = revgen.openmm.Langevin(self.context, 300, 0.5, 0.01, **options)
        self.step = self.run.step

    def shown(self):
        state = self.context.getState(getPositions=True, getVelocities=True)
        masses = np.array([self.system.getParticleMass(i) / unit.dalton for i in range(4)])
        assert self.run.temperature == self.integrator.getTemperature()
        return {
            "positions": state.getPositions(asNumpy=True)._value,
            "velocities": state.getVelocities(asNumpy=True)._value,
            "masses": masses,
            "fixed": masses == 0,
            "dt": self.integrator.getStepSize()._value,
            "friction": self.integrator.getFriction()._value,
            "kelvin": self.integrator.getTemperature()._value,
            "steps": state.getStepCount(),
            "time": state.getTime()._value,
            "potential": (
                state.getPeriodicBoxVectors()[0][0]._value,
                self.context.getParameter("k"),
            ),
        }

    def force(self, positions, potential):
        x = positions - 4.9
        x -= potential[0] * np.round(x / potential[0])
        return -4 * potential[1] * (x**2).sum(1, keepdims=True) * x

    def change(self, name, factor):
        if name == "positions":
            self.context.setPositions(factor * self.shown()["positions"])
        elif name == "velocities":
            self.context.setVelocities(np.full((4, 3), factor - 1))
        elif name in ("masses", "fixed"):
            is_frozen = name == "fixed" and not self.shown()["fixed"].any()
            self.system.setParticleMass(1, 0 if is_frozen else 12 * factor)
            self.context.reinitialize(preserveState=True)
        elif name == "dt":
            self.integrator.setStepSize(0.01 * factor)
        elif name == "friction":
            self.run.friction = factor / 2 / unit.picosecond
        elif name == "kelvin":
            self.integrator.setTemperature(300 * factor)

    def set_potential(self, index, value):
        if index == 0:
            self.context.setPeriodicBoxVectors(*value * np.eye(3))
        else:
            self.context.setParameter("k", value)
