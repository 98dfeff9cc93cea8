"""Langevin dynamics on ASE's atoms that runs both ways. It needs ASE, the extra ``ase``."""

from __future__ import annotations

import array
import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np

try:
    from ase import Atoms
    from ase.md.md import MolecularDynamics
except ImportError as error:
    raise ImportError("revgen.ase needs ASE: pip install ase") from error

from .._arguments import real
from .._dynamics import checkpoint, saved_run
from .._dynamics.host import refuse_attribute
from .._dynamics.host_run import HostRun
from ._host import AtomsHost

__all__ = ["Langevin"]

# Attributes of ASE's base class that it reads again, so that setting them has an effect.
WRITABLE = {"atoms", "dt", "logfile", "max_steps", "nsteps", "observers", "trajectory"}


class Langevin(MolecularDynamics):  # type: ignore[misc]
    """ASE's molecular dynamics in a heat bath, with a `rewind` that is exact.

    Observers, logs and trajectory files follow in both directions. Each step integrates what the
    atoms show. A rewind undoes the changes that it passes: to positions, momenta, masses,
    constraints, temperature, friction and time step. It also restores a cell or a calculator that
    was changed between two steps. One that was changed after the last step must be set back first.

    Parameters
    ----------
    atoms : ase.Atoms
        With a calculator. Its constraints can be FixAtoms, FixCartesian, FixBondLengths, Hookean
        and ExternalForce.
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

    def ireplay(self, steps: int = 50) -> Iterator[None]:
        """As `replay`, but yields after each step."""
        for _ in range(self._run.check_replay(steps)):
            with self._counting():
                self._host.counts[self._run.steps :] = array.array("q", [self.nsteps])
                self._run.replay(1)
                self.nsteps += 1
            self.max_steps = self.nsteps
            self.atoms.get_forces()
            self.call_observers()
            yield

    def replay(self, steps: int = 50) -> None:
        """Takes again steps that `rewind` has undone, bit for bit, and calls the observers.

        It also makes the changes that were made between them. `run` discards these steps.
        """
        for _ in self.ireplay(steps):
            pass

    def save(self, file: checkpoint.File) -> None:
        """Writes the state and the whole recording, to a path atomically or to a binary file."""
        counts = np.array([*self._host.counts[: self._run.steps], self.nsteps])
        checkpoint.write(file, saved_run.save(self._host, self._run, np.diff(counts, prepend=0)))

    def load(self, file: checkpoint.File) -> None:
        """Takes over a saved run of the same atoms, with its settings and constraints.

        The calculator is not saved, and must give the same forces. A file that is refused changes
        nothing.
        """
        self._run, increments = saved_run.load(self._host, checkpoint.read(file))
        *counts, self.nsteps = np.cumsum(increments).tolist()
        self._host.counts, self.max_steps = array.array("q", counts), self.nsteps

    @property
    def force_tolerance(self) -> float:
        """The one in use, in eV/Å."""
        return self._run.tolerance()

    def todict(self) -> dict[str, Any]:
        """The settings, for a trajectory file."""
        return {**super().todict(), "temperature_K": self._kelvin, "friction": self._friction}
