"""Reads and writes ASE's atoms."""

from __future__ import annotations

import array
import copy
import hashlib
from typing import TYPE_CHECKING, Any

import numpy as np
from ase import Atoms, constraints, units
from ase.geometry import find_mic

from .._arguments import Floats
from .._dynamics import langevin
from .._dynamics.host import HostState, Motion

if TYPE_CHECKING:
    from . import Langevin

# The arrays of `Atoms` that a calculator may read besides the positions.
ARRAYS = "numbers", "initial_charges", "initial_magmoms"
CALCULATOR = "the calculator"
CALCULATOR_PARAMETERS = "the calculator's parameters"
CONSTRAINTS = "the constraints"
SERVED = {
    name: getattr(constraints, name)
    for name in ("FixAtoms", "FixCartesian", "FixBondLengths", "Hookean", "ExternalForce")
}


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
        for each in self.dynamics.atoms.constraints:
            if not isinstance(each, tuple(SERVED.values())):
                raise ValueError(  # noqa: TRY004  The atoms are of the right type.
                    f"the constraint {type(each).__name__} cannot be undone. Take it out of "
                    "atoms.constraints, or hold the atoms with FixAtoms, FixCartesian, "
                    "FixBondLengths or Hookean"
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
        bonds = fixed_bonds(atoms)
        bath = dynamics.dt, dynamics._friction, dynamics._kelvin * units.kB
        settings = {
            "the bath": (dynamics.dt, dynamics._friction, dynamics._kelvin),
            "atoms.masses": copy.copy(atoms.arrays.get("masses")),
            CONSTRAINTS: [(each, settings_of(each)) for each in atoms.constraints],
        }
        motion = Motion(atoms.get_positions(), momenta / masses, masses, *bath, extra=momenta)
        motion = motion.with_constraints(bonds, offsets=unwrapping(atoms, bonds))
        return HostState(motion, settings, self.read_potential())

    def read_potential(self) -> dict[str, Any]:
        atoms = self.dynamics.atoms
        return {
            "the cell": (atoms.cell.array.copy(), atoms.pbc.copy()),
            CALCULATOR: atoms.calc,
            CALCULATOR_PARAMETERS: dict(getattr(atoms.calc, "parameters", None) or {}),
            **{f"atoms.{name}": copy.copy(atoms.arrays.get(name)) for name in ARRAYS},
        }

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
            elif name == CONSTRAINTS:
                for constraint, attributes in item:
                    vars(constraint).update(copy.deepcopy(attributes))
                atoms.constraints = [constraint for constraint, _ in item]
            elif name == "the cell":
                atoms.cell, atoms.pbc = item
            elif name == CALCULATOR:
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

    def identity(self) -> dict[str, Any]:
        numbers = self.dynamics.atoms.numbers.astype("<i8")
        return {"its atoms": hashlib.sha256(numbers.tobytes()).hexdigest()}

    def exported(self, items: dict[str, Any]) -> dict[str, Any]:
        """A calculator is not saved. A loaded run takes the one that the atoms have."""
        items = items | dict.fromkeys(items.keys() & {CALCULATOR, CALCULATOR_PARAMETERS})
        if CONSTRAINTS in items:
            names = {kind: name for name, kind in SERVED.items()}
            for each, _ in items[CONSTRAINTS]:
                if type(each) not in names:
                    raise TypeError(f"a checkpoint cannot hold a {type(each).__name__}")
            items[CONSTRAINTS] = [(names[type(each)], own) for each, own in items[CONSTRAINTS]]
        return items

    def imported(self, items: dict[str, Any]) -> dict[str, Any]:
        now = self.read_potential()
        items = items | {
            name: now[name] for name in items.keys() & {CALCULATOR, CALCULATOR_PARAMETERS}
        }
        if CONSTRAINTS in items:
            saved = items[CONSTRAINTS]
            items[CONSTRAINTS] = [(object.__new__(SERVED[name]), own) for name, own in saved]
        return items


def settings_of(constraint: Any) -> dict[str, Any]:
    """A copy of its attributes, but for the forces that it notes."""
    return copy.deepcopy({k: v for k, v in vars(constraint).items() if k != "constraint_forces"})


def fixed_bonds(atoms: Atoms) -> Floats:
    """Rows of two atoms and a length. As in ASE, a missing length is the first one seen."""
    rows = [np.empty((0, 3))]
    for each in atoms.constraints:
        if isinstance(each, constraints.FixBondLengths):
            if each.bondlengths is None:
                each.bondlengths = each.initialize_bond_lengths(atoms)
            rows.append(np.column_stack([each.pairs.reshape(-1, 2), each.bondlengths]))
    return np.concatenate(rows)


def unwrapping(atoms: Atoms, bonds: Floats) -> Floats | None:
    """The lattice vectors that bring each bond's atoms together. None if they all are."""
    if not (len(bonds) and atoms.pbc.any()):
        return None
    first, second = bonds[:, :2].astype(np.intp).T
    vectors = atoms.positions[second] - atoms.positions[first]
    cells = atoms.cell.scaled_positions(
        find_mic(vectors, atoms.cell, atoms.pbc)[0] - vectors
    ).round()
    if not cells.any():
        return None
    neighbours: dict[int, list[tuple[int, Floats]]] = {}
    for one, other, shift in zip(first.tolist(), second.tolist(), cells, strict=True):
        neighbours.setdefault(one, []).append((other, shift))
        neighbours.setdefault(other, []).append((one, -shift))
    offsets = np.zeros((len(atoms), 3))
    while neighbours:
        reached = [next(iter(neighbours))]
        for atom in reached:
            for other, shift in neighbours.pop(atom, []):
                if other in neighbours:
                    offsets[other] = offsets[atom] + shift
                    reached.append(other)
    return np.array(offsets @ atoms.cell.complete())
