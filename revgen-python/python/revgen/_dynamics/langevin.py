"""Langevin dynamics that runs both ways."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Floats, real, shaped, unsigned
from .._bits.bit_generator import BitGenerator
from .._native import Run
from .adjoint import Adjoint
from .noise import source_of
from .start import Origin, Start
from .units import has_units, magnitude, without_units

Force: TypeAlias = Callable[[Floats], ArrayLike]
Pullback: TypeAlias = Callable[[Floats, Floats], ArrayLike]

WAYPOINTS = 100
# Names that a user might set, in the hope of changing a run.
SETTINGS = {"dt", "force", "friction", "masses", "rng", "temperature", "waypoints"}
SETTINGS |= {"T", "gamma", "kT", "mass", "q", "seed", "timestep", "v"}


class Langevin:
    """A run of m·dv = F(q)·dt − γ·m·v·dt + √(2·γ·m·kT)·dW by BAOAB, which steps back bit for bit.

    A step that fails, by a `DynamicsError`, the force's own exception or Ctrl-C, leaves the run at
    its last good `step`. Runs can be compared, copied and pickled, without their force.

    Parameters
    ----------
    positions, velocities : array_like
        Of any one shape. They are copied, and rounded to the fixed-point scale.
    dt : float
        The time step.
    friction, temperature : float
        γ, and the energy kT.
    masses : array_like
        They are broadcast to the positions: for the shape (N, 3), give (N, 1).
    rng : seed, revgen.Generator or revgen.BitGenerator
        The run takes a copy, and the original does not move. Give each run its own from ``spawn``,
        and a run that goes on from another that one's `generator`.
    resolution : float
        The length of which all positions are multiples. The default suits the start and the bath.
    waypoints : int or None
        After every so many steps the run keeps 8 bytes, by which it notices on the way back that
        it has left its path.
    """

    def __init__(
        self,
        positions: ArrayLike,
        velocities: ArrayLike,
        dt: float,
        *,
        friction: float = 0.0,
        temperature: float = 0.0,
        masses: ArrayLike = 1.0,
        rng: Any = None,
        resolution: float | None = None,
        waypoints: int | None = WAYPOINTS,
    ) -> None:
        every = None if waypoints is None else unsigned("waypoints", waypoints, 64, least=1)
        start = Start(
            source_of(rng),
            positions=positions,
            velocities=velocities,
            masses=masses,
            dt=dt,
            friction=friction,
            temperature=temperature,
            resolution=resolution,
        )
        self._run = start.run(start.resolution, every)
        self._shape, self._kind = start.shape, type(start.source)
        self._origin: Origin | None = start.origin
        self._force: Force | None = None

    def forward(
        self, steps: int, force: Force, *, progress: bool = False, reuse_force: bool = False
    ) -> None:
        """Takes steps forward in time.

        Parameters
        ----------
        force : function
            ``force(q)`` returns an array of q's shape, with the same bits for the same q. It is
            called once a step, and once more at the start.
        progress : bool
            Shows a bar, which needs tqdm.
        reuse_force : bool
            Spares the call at the start, if the last step ended on this same function. That is your
            word that nothing which it reads has changed since.
        """
        with self._driven(steps, force, progress, reuse_force) as (count, flat):
            self._run.run(True, count, flat)

    def backward(
        self, steps: int, force: Force, *, progress: bool = False, reuse_force: bool = False
    ) -> None:
        """Undoes `forward`, given the same force."""
        with self._driven(steps, force, progress, reuse_force) as (count, flat):
            self._run.run(False, count, flat)

    def backward_adjoint(
        self,
        steps: int,
        adjoint: Adjoint,
        force: Force,
        pullback: Pullback,
        *,
        progress: bool = False,
        reuse_force: bool = False,
    ) -> None:
        """Steps back exactly as `backward` does, and carries ``adjoint`` along.

        ``pullback(q, weights)`` returns weightsᵀ·∂F/∂q. If the force has parameters θ, it also adds
        weightsᵀ·∂F/∂θ to sums of its own, which end as the loss's derivatives. If a step fails it
        is called once more, to bring those sums to the last good step, where the adjoint is too.
        """
        if not isinstance(adjoint, Adjoint):
            raise TypeError(f"adjoint must be a revgen.Adjoint, not {type(adjoint).__name__}")
        names = "positions", "velocities", "masses"
        q, v, m = (shaped(f"adjoint.{n}", getattr(adjoint, n), self._shape).copy() for n in names)
        sums = [real(f"adjoint.{n}", getattr(adjoint, n)) for n in ("temperature", "friction")]
        more_m, more_sums, pull = np.zeros(m.size), np.zeros(2), self._flat("pullback", pullback)
        with self._driven(steps, force, progress, reuse_force) as (count, flat):
            try:
                arrays = [q.reshape(-1), v.reshape(-1), more_m, more_sums]
                self._run.carry(count, arrays, flat, pull)
            finally:
                m += more_m.reshape(m.shape)
                adjoint.positions, adjoint.velocities, adjoint.masses = q, v, m
                adjoint.temperature, adjoint.friction = (more_sums + sums).tolist()

    def forget_force(self) -> None:
        """Makes the next call start from a fresh force, even with ``reuse_force=True``."""
        self._run.forget_force()

    def _flat(self, name: str, function: Callable[..., ArrayLike]) -> Callable[..., Floats]:
        if not callable(function):
            raise TypeError(f"the {name} must be a function, not {type(function).__name__}")
        shape, result, is_warned = self._shape, f"the {name}'s result", False

        def flat(*arrays: Floats) -> Floats:
            nonlocal is_warned
            given = function(*[a.reshape(shape) for a in arrays])
            if type(given) is not np.ndarray and has_units(given):
                given = magnitude(given) if is_warned else without_units({result: given})[result]
                is_warned = True
            return shaped(result, given, shape).ravel()

        return flat

    @contextlib.contextmanager
    def _driven(
        self, steps: int, force: Force, progress: bool, reuse_force: bool
    ) -> Iterator[tuple[int, Callable[..., Floats]]]:
        count, flat = unsigned("steps", steps, 63), self._flat("force", force)
        if not reuse_force or force != self._force:
            self.forget_force()
            self._force = force
        with progress_bar(count, progress) as tick:

            def ticking(q: Floats) -> Floats:
                tick()
                return flat(q)

            yield count, ticking if progress else flat

    @property
    def positions(self) -> Floats:
        """A read-only copy of the positions."""
        flat = self._run.positions()
        if self._origin:
            self._origin.reaches(flat)
        return self._frozen(flat)

    @property
    def velocities(self) -> Floats:
        """A read-only copy of the velocities, at the same time as the positions."""
        return self._frozen(self._run.velocities())

    def _frozen(self, flat: Floats) -> Floats:
        # A write would otherwise seem to change the run.
        flat.flags.writeable = False
        return flat.reshape(self._shape)

    @property
    def step(self) -> int:
        """The steps since the start, which are negative before it."""
        return self._run.step()

    @property
    def generator(self) -> BitGenerator:
        """A copy of the bit generator, as the steps so far have left it."""
        return self._kind._of(self._run.stream(self._kind._prototype))

    @property
    def resolution(self) -> float:
        """The length of which all positions are multiples."""
        return self._run.resolution()

    @property
    def history_bytes(self) -> int:
        """The size of what is kept to undo friction."""
        return self._run.history_bytes()

    def __setattr__(self, name: str, value: object) -> None:
        # A subclass can have attributes of its own by these names.
        if name in SETTINGS and type(self) is Langevin:
            raise AttributeError(
                f"a run's settings are fixed, so `{name}` cannot be set. To go on with others, "
                "start a new run from this one's positions and velocities, with rng=run.generator"
            )
        super().__setattr__(name, value)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Langevin):
            return NotImplemented
        return self._shape == other._shape and self._run.equals(other._run)

    def __copy__(self) -> Langevin:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _run=self._run.copy())
        return twin

    def __getstate__(self) -> dict[str, Any]:
        return {"shape": self._shape, "generator": self._kind, "run": self._run.save()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        run = Run.load(state["generator"]._prototype, state["run"])
        shape = run.positions().reshape(state["shape"]).shape
        self._run, self._shape, self._kind = run, shape, state["generator"]
        self._origin = self._force = None

    def __repr__(self) -> str:
        return f"<Langevin of the shape {self._shape}, at step {self.step}>"


@contextlib.contextmanager
def progress_bar(steps: int, is_shown: bool) -> Iterator[Callable[[], object]]:
    """Gives what to call with each force. A run can need one more of those than it has steps."""
    if not is_shown:
        yield lambda: None
        return
    try:
        from tqdm.auto import tqdm
    except ImportError as error:
        raise ImportError("a progress bar needs tqdm: pip install tqdm") from error
    with tqdm(total=steps, unit="step") as bar:
        yield lambda: bar.n < steps and bar.update()
