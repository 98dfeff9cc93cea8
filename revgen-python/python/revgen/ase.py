"""Langevin dynamics on ASE's atoms that runs both ways. It needs ASE, the extra ``ase``."""

from __future__ import annotations

import array
import contextlib
import copy
from collections.abc import Iterator
from typing import Any

import numpy as np

try:
    from ase import Atoms, constraints, units
    from ase.md.md import MolecularDynamics
except ImportError as error:
    raise ImportError("revgen.ase needs ASE: pip install ase") from error

from ._arguments import Floats, real
from ._dynamics import langevin
from ._dynamics.host import HostState, Motion, refuse_attribute
from ._dynamics.host_run import HostRun

__all__ = ["Langevin"]

# Attributes of ASE's base class that it reads again, so that setting them has an effect.
WRITABLE = {"atoms", "dt", "logfile", "max_steps", "nsteps", "observers", "trajectory"}
# The arrays of `Atoms` that a calculator may read besides the positions.
ARRAYS = "numbers", "initial_charges", "initial_magmoms"
CALCULATOR_PARAMETERS = "the calculator's parameters"


class Langevin(MolecularDynamics):  # type: ignore[misc]
    """ASE's molecular dynamics in a heat bath, with a `rewind` that is exact.

    Observers, logs and trajectory files follow in both directions. Each step integrates what the
    atoms show. A rewind undoes the changes that it passes: to positions, momenta, masses,
    constraints, temperature, friction and time step. It also restores a cell or a calculator that
    was changed between two steps. One that was changed after the last step must be set back first.

    Parameters
    ----------
    atoms : ase.Atoms
        With a calculator. Its constraints can be FixAtoms, FixCartesian, Hookean and ExternalForce.
    timestep : float
        In ASE's units, such as ``5 * units.fs``.
    temperature_K : float
        In kelvin.
    friction : float
        In ASE's units, such as ``0.01 / units.fs``.
    rng : seed, revgen.Generator or revgen.BitGenerator
        The run takes a copy.
    force_tolerance : float
        In eV/Å: how far two results of the calculator at the same positions may differ. The default
        would raise the temperature by 0.01%, or is 3 to 10 times what six calls show, if more.
    fixcm : bool
        Must be False, since removing the centre's motion cannot be undone.
    **options
        ``trajectory``, ``logfile``, ``loginterval`` and the others of `MolecularDynamics`.
    """

    nsteps: int

    def __init__(
        self,
        atoms: Atoms,
        timestep: float,
        *,
        temperature_K: float,
        friction: float,
        rng: Any = None,
        force_tolerance: float | None = None,
        fixcm: bool = False,
        **options: Any,
    ) -> None:
        if not isinstance(atoms, Atoms):
            raise TypeError(
                f"atoms must be ase.Atoms, with a fixed cell, not {type(atoms).__name__}"
            )
        if fixcm:
            raise ValueError(
                "removing the centre's motion cannot be undone. Give fixcm=False, and centre a "
                "copy of the atoms for analysis"
            )
        self.atoms = atoms
        self.set_timestep(timestep)
        self.set_temperature(temperature_K=temperature_K)
        self.set_friction(friction)
        # This comes first, since the base class empties a trajectory file that is there.
        self._host = AtomsHost(self)
        self._run = HostRun(self._host, rng, force_tolerance)
        super().__init__(atoms, self.dt, **options)
        self._is_built = True

    def __setattr__(self, name: str, value: Any) -> None:
        # A subclass can have attributes of its own, and a method can be replaced.
        is_checked = type(self) is Langevin and "_is_built" in vars(self) and name[0] != "_"
        if is_checked and name not in WRITABLE and not callable(getattr(self, name, None)):
            refuse_attribute(
                name,
                dir(self),
                "Use set_temperature(temperature_K=...), set_friction, set_timestep, "
                "atoms.set_masses, or branch(rng) for other noise",
            )
        super().__setattr__(name, value)

    def set_temperature(self, *, temperature_K: float) -> None:
        """For the steps from here on."""
        self._kelvin = real("temperature_K", temperature_K)
        if not self._kelvin >= 0:
            raise ValueError(f"temperature_K is {self._kelvin}, and must be at least 0")

    def set_friction(self, friction: float) -> None:
        """For the steps from here on."""
        self._friction = real("friction", friction)

    def set_timestep(self, timestep: float) -> None:
        """For the steps from here on."""
        self.dt = real("timestep", timestep)

    def step(self) -> None:
        """One step forward, with no observers."""
        self._host.counts[self._run.steps :] = array.array("q", [self.nsteps])
        self._run.forward(1)

    def run(self, steps: int = 50) -> Any:
        """Takes steps forward, and calls the observers after each."""
        with self._counting():
            return super().run(steps)

    def irun(self, steps: int = 50) -> Iterator[Any]:
        """As `run`, but yields at the start and after each step."""
        steps_of_base = super().irun(steps)
        while True:
            with self._counting():
                is_done = next(steps_of_base, None)
            if is_done is None:
                return
            yield is_done

    @contextlib.contextmanager
    def _counting(self) -> Iterator[None]:
        """ASE counts a step only after `step` has returned, and Ctrl-C can come between."""
        first = self._run.steps
        try:
            yield
        except BaseException:
            if self._run.steps > first and self.nsteps == self._host.counts[self._run.steps - 1]:
                self.nsteps += 1
            raise

    def branch(self, rng: Any = None) -> None:
        """Gives the steps from here on fresh noise. A rewind past this point undoes that.

        Without ``rng``, each call derives another stream from the run's own seed.
        """
        self._run.branch(rng)

    def irewind(self, steps: int = 50) -> Iterator[None]:
        """As `rewind`, but yields after each step."""
        for _ in range(self._run.check_rewind(steps)):
            self._run.backward(1)
            self.max_steps = self.nsteps
            self.atoms.get_forces()
            self.call_observers()
            yield

    def rewind(self, steps: int = 50) -> None:
        """Undoes the last steps bit for bit, and calls the observers at each that it comes to."""
        for _ in self.irewind(steps):
            pass

    @property
    def force_tolerance(self) -> float:
        """The one in use, in eV/Å."""
        return self._run.tolerance()

    def todict(self) -> dict[str, Any]:
        """The settings, for a trajectory file."""
        return {**super().todict(), "temperature_K": self._kelvin, "friction": self._friction}


class AtomsHost:
    """The `Host` for a `Langevin` object and its atoms."""

    nudge = 0.01
    least_tolerance = 1e-9

    def __init__(self, dynamics: Langevin) -> None:
        self.dynamics = dynamics
        self.read_only = {CALCULATOR_PARAMETERS}
        # `nsteps` before each step. ASE's loops count steps, and a bare `step()` does not.
        self.counts = array.array("q")

    def check(self) -> None:
        served = constraints.FixAtoms, constraints.FixCartesian
        restraints = constraints.Hookean, constraints.ExternalForce
        for each in self.dynamics.atoms.constraints:
            if not isinstance(each, served + restraints):
                raise ValueError(  # noqa: TRY004  The atoms are of the right type.
                    f"the constraint {type(each).__name__} cannot be undone. Take it out of "
                    "atoms.constraints, or hold the atoms with FixAtoms, FixCartesian or Hookean"
                )

    def read(self) -> HostState:
        dynamics = self.dynamics
        atoms = dynamics.atoms
        momenta = atoms.get_momenta()
        masses = np.repeat(atoms.get_masses()[:, None], 3, axis=1)
        for each in atoms.constraints:
            if isinstance(each, constraints.FixAtoms):
                masses[each.index] = np.inf
            elif isinstance(each, constraints.FixCartesian):
                masses[each.index] = np.where(each.mask, np.inf, masses[each.index])
        bath = dynamics.dt, dynamics._friction, dynamics._kelvin * units.kB
        settings = {
            "the bath": (dynamics.dt, dynamics._friction, dynamics._kelvin),
            "atoms.masses": copy.copy(atoms.arrays.get("masses")),
            "the constraints": [(each, copy.deepcopy(vars(each))) for each in atoms.constraints],
        }
        potential = {
            "the cell": (atoms.cell.array.copy(), atoms.pbc.copy()),
            "the calculator": atoms.calc,
            CALCULATOR_PARAMETERS: dict(getattr(atoms.calc, "parameters", None) or {}),
            **{f"atoms.{name}": copy.copy(atoms.arrays.get(name)) for name in ARRAYS},
        }
        motion = Motion(atoms.get_positions(), momenta / masses, masses, *bath, extra=momenta)
        return HostState(motion, settings, potential)

    def write(self, start: Motion, run: langevin.Langevin | None, steps: int) -> None:
        atoms = self.dynamics.atoms
        masses = np.where(np.isinf(start.masses), 0, start.masses)
        momenta = masses * run.velocities if run else start.extra
        atoms.set_positions(start.positions_in(run), apply_constraint=False)
        atoms.set_momenta(momenta.copy(), apply_constraint=False)
        if steps < len(self.counts):
            self.dynamics.nsteps = self.counts[steps]
            del self.counts[steps:]

    def restore(self, items: dict[str, Any]) -> None:
        dynamics = self.dynamics
        atoms = dynamics.atoms
        for name, item in items.items():
            if name == "the bath":
                dynamics.dt, dynamics._friction, dynamics._kelvin = item
            elif name == "the constraints":
                for constraint, attributes in item:
                    vars(constraint).update(copy.deepcopy(attributes))
                atoms.constraints = [constraint for constraint, _ in item]
            elif name == "the cell":
                atoms.cell, atoms.pbc = item
            elif name == "the calculator":
                atoms.calc = item
            elif name.startswith("atoms."):
                key = name.removeprefix("atoms.")
                atoms.arrays.pop(key, None)
                atoms.arrays.update({} if item is None else {key: item.copy()})

    def force(self, positions: Floats) -> Floats:
        self.dynamics.atoms.set_positions(positions, apply_constraint=False)
        return np.array(self.dynamics.atoms.get_forces(md=True))

    def other_changes(self) -> list[str]:
        return []
