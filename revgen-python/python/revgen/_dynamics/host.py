"""What a run needs of its host: the program, such as ASE or OpenMM, that holds the atoms."""

import dataclasses
import difflib
from collections.abc import Iterable, Mapping
from typing import Any, NoReturn, Protocol

import numpy as np

from .._arguments import Floats
from .langevin import Langevin


@dataclasses.dataclass(frozen=True)
class Motion:
    """The numbers that a run starts from, in the host's units. A fixed coordinate's mass is inf."""

    positions: Floats
    velocities: Floats
    masses: Floats
    dt: float
    friction: float
    temperature: float
    # What else the host changes at each step, such as its clock.
    extra: Any = None
    # Rows of two atoms and a length.
    constraints: Floats | None = None
    # What is added to the positions to make each molecule whole, if a periodic box has split one.
    offsets: Floats | None = None
    holds_centre: bool = False
    # Whether the velocities are half a step behind the positions.
    is_leapfrog: bool = False

    def with_constraints(self, constraints: Floats, **more: Any) -> "Motion":
        """One between two fixed atoms holds already, and is left out."""
        is_fixed = np.isinf(self.masses[constraints[:, :2].astype(np.intp)])
        kept = constraints[~is_fixed.all(axis=(1, 2))]
        return dataclasses.replace(self, constraints=kept if len(kept) else None, **more)

    def is_molecular(self) -> bool:
        return self.constraints is not None or self.holds_centre or self.is_leapfrog

    def whole_positions(self) -> Floats:
        return self.positions if self.offsets is None else self.positions + self.offsets

    def as_shown(self, positions: Floats) -> Floats:
        """A run rounds its positions, so those that cannot move are taken from the start."""
        shown = positions if self.offsets is None else positions - self.offsets
        return np.where(np.isinf(self.masses), self.positions, shown)

    def positions_in(self, run: Langevin | None) -> Floats:
        return self.positions if run is None else self.as_shown(run.positions)


@dataclasses.dataclass(frozen=True)
class HostState:
    """All that a user can change between calls. The keys are names for error messages."""

    motion: Motion
    # What every rewind restores, such as the masses and the thermostat's settings.
    settings: dict[str, Any]
    # What the forces depend on besides the positions, such as the box.
    potential: dict[str, Any]

    def items(self) -> dict[str, Any]:
        return self.potential | self.settings


class Host(Protocol):
    """An adapter's access to the host's objects."""

    # A length by which atoms can be moved safely.
    nudge: float
    # A force that is far below any that matters.
    least_tolerance: float
    # The items of `HostState.potential` that `restore` cannot set.
    read_only: set[str]

    def check(self) -> None:
        """Refuses a system whose steps could not be undone."""

    def read(self) -> HostState: ...

    def write(self, start: Motion, run: Langevin | None, steps: int) -> None:
        """Shows the run's state, or the start if there is none, as the one after ``steps``."""

    def restore(self, items: dict[str, Any]) -> None:
        """Sets these items of `HostState`'s two dictionaries, but for the `read_only` ones."""

    def force(self, positions: Floats) -> Floats: ...

    def other_changes(self) -> list[str]:
        """Names the changes that are too slow to look for at each call."""


class SavingHost(Host, Protocol):
    """A host whose run can be saved."""

    def identity(self) -> dict[str, Any]:
        """What tells this system from another, by names for an error message."""

    def exported(self, items: dict[str, Any]) -> dict[str, Any]:
        """Items of `HostState`, as a checkpoint can hold them."""

    def imported(self, items: dict[str, Any]) -> dict[str, Any]:
        """Undoes `exported`."""


def is_same(one: Any, other: Any) -> bool:
    """Equality for nested containers of arrays."""
    if one is other:
        return True
    if isinstance(one, Motion):
        return is_same(vars(one), vars(other))
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(is_same(one[key], other[key]) for key in one)
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) == len(other) and all(map(is_same, one, other))
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return np.array_equal(one, other)
    return (one == other) is True or (np.isscalar(one) and bool(one == other))


def differences(items: Mapping[str, Any], others: Mapping[str, Any]) -> dict[str, Any]:
    """The items that ``others`` lacks, or has another value for."""
    return {k: item for k, item in items.items() if k not in others or not is_same(item, others[k])}


def refuse_attribute(name: str, known: Iterable[str], remedy: str) -> NoReturn:
    near = difflib.get_close_matches(name, [each for each in known if each[0] != "_"], n=1)
    hint = f" Did you mean `{near[0]}`?" if near and near != [name] else ""
    raise AttributeError(f"setting `{name}` would have no effect on the run.{hint} {remedy}")
