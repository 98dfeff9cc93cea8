"""Langevin dynamics that runs both ways."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._adjoint import Adjoint
from ._arguments import Floats, real, reals, shaped, unsigned
from ._bit_generator import BitGenerator
from ._generator import default_rng
from ._native import Run

Force: TypeAlias = Callable[[Floats], ArrayLike]
Pullback: TypeAlias = Callable[[Floats, Floats], ArrayLike]

WAYPOINTS = 100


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
        The run takes a copy, and the original does not move. Give each run its own from ``spawn``.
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
        q, m = reals("the positions", positions), reals("the masses", masses)
        v = shaped("the velocities", velocities, q.shape)
        if q.size == 0:
            raise ValueError("the positions are empty")
        try:
            m = np.broadcast_to(m, q.shape)
        except ValueError:
            raise ValueError(
                f"the masses have the shape {m.shape}, which does not broadcast to {q.shape}"
            ) from None
        source = default_rng(rng).bit_generator
        self._run = Run(
            source._stream,
            [q.ravel(), v.ravel(), m.flatten()],
            [real("dt", dt), real("friction", friction), real("temperature", temperature)],
            None if resolution is None else real("resolution", resolution),
            None if waypoints is None else unsigned("waypoints", waypoints, 64, least=1),
        )
        self._shape, self._kind = q.shape, type(source)
        self._force: Force | None = None

    def forward(self, steps: int, force: Force, *, progress: bool = False) -> None:
        """Takes steps forward in time.

        ``force(q)`` returns an array of q's shape, with the same bits for the same q. ``progress``
        shows a bar, which needs tqdm.
        """
        with self._driven(steps, force, progress) as (count, flat):
            self._run.run(True, count, flat)

    def backward(self, steps: int, force: Force, *, progress: bool = False) -> None:
        """Undoes `forward`, given the same force."""
        with self._driven(steps, force, progress) as (count, flat):
            self._run.run(False, count, flat)

    def backward_adjoint(
        self,
        steps: int,
        adjoint: Adjoint,
        force: Force,
        pullback: Pullback,
        *,
        progress: bool = False,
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
        with self._driven(steps, force, progress) as (count, flat):
            try:
                arrays = [q.reshape(-1), v.reshape(-1), more_m, more_sums]
                self._run.carry(count, arrays, flat, pull)
            finally:
                m += more_m.reshape(m.shape)
                adjoint.positions, adjoint.velocities, adjoint.masses = q, v, m
                adjoint.temperature, adjoint.friction = (more_sums + sums).tolist()

    def forget_force(self) -> None:
        """Makes the next step call the force afresh, where it would reuse the last step's result.

        Call it after changing what a force depends on, on the way back too. Passing another
        function does it for you.
        """
        self._run.forget_force()

    def _flat(self, name: str, function: Callable[..., ArrayLike]) -> Callable[..., Floats]:
        if not callable(function):
            raise TypeError(f"the {name} must be a function, not {type(function).__name__}")
        shape, result = self._shape, f"the {name}'s result"

        def flat(*arrays: Floats) -> Floats:
            return shaped(result, function(*[a.reshape(shape) for a in arrays]), shape).ravel()

        return flat

    @contextlib.contextmanager
    def _driven(
        self, steps: int, force: Force, progress: bool
    ) -> Iterator[tuple[int, Callable[..., Floats]]]:
        count, flat = unsigned("steps", steps, 63), self._flat("force", force)
        if force != self._force:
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
        return self._frozen(self._run.positions())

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
        self._run, self._shape, self._kind, self._force = run, shape, state["generator"], None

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
