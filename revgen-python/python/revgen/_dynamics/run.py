"""The calls that `Langevin` and `Brownian` share."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from .._arguments import Floats, real, shaped, unsigned
from .._bits.bit_generator import BitGenerator
from .adjoint import Adjoint
from .start import Origin, Start
from .units import has_units, magnitude, without_units

if TYPE_CHECKING:
    from typing_extensions import Self

# They take the time too if the call is driven.
Force: TypeAlias = Callable[..., ArrayLike]
Pullback: TypeAlias = Callable[..., ArrayLike]
Temperature: TypeAlias = Callable[[float], float]

WAYPOINTS = 100
# Names that a user might set, in the hope of changing a run.
SETTINGS = {"dt", "force", "friction", "masses", "rng", "temperature", "waypoints"}
SETTINGS |= {"T", "gamma", "kT", "mass", "q", "seed", "timestep", "v"}
SETTINGS |= {"drag", "force_tolerance"}


class Run:
    """The methods that `Langevin` and `Brownian` share."""

    _origin: Origin | None

    def _begin(self, start: Start, waypoints: int | None) -> None:
        every = None if waypoints is None else unsigned("waypoints", waypoints, 64, least=1)
        self._adopt(start.run(start.resolution, every), start.shape, type(start.source))
        self._origin = start.origin

    def _adopt(self, run: _native.Run, shape: tuple[int, ...], kind: type[BitGenerator]) -> None:
        self._run, self._shape, self._kind = run, shape, kind
        self._origin = None
        self._force: tuple[Force, bool] | None = None

    def forward(
        self,
        steps: int,
        force: Force,
        *,
        driven: bool = False,
        temperature: Temperature | None = None,
        progress: bool = False,
        reuse_force: bool = False,
    ) -> None:
        """Takes steps forward in time.

        Parameters
        ----------
        force : function
            ``force(q)`` returns an array of q's shape, with the same bits for the same q, or within
            the run's ``force_tolerance``. It is called once a step, and once more at the start.
        driven : bool
            The force is ``force(q, t)``, where t is the `time` at q.
        temperature : function
            ``temperature(t)`` is kT, in place of the run's own, which should be a typical one. A
            step from t takes it at t + dt/2.
        progress : bool
            Shows a bar, which needs tqdm.
        reuse_force : bool
            Spares the call at the start, if the last step ended on this same function. That is your
            word that nothing which it reads has changed since.
        """
        kt = schedule(temperature)
        with self._call(steps, force, driven, progress, reuse_force) as (count, flat):
            self._run.run(True, count, flat, bool(driven), kt)

    def backward(
        self,
        steps: int,
        force: Force,
        *,
        driven: bool = False,
        temperature: Temperature | None = None,
        progress: bool = False,
        reuse_force: bool = False,
    ) -> None:
        """Undoes `forward`, given the same force and temperature."""
        kt = schedule(temperature)
        with self._call(steps, force, driven, progress, reuse_force) as (count, flat):
            self._run.run(False, count, flat, bool(driven), kt)

    def replay(
        self,
        steps: int,
        force: Force,
        *,
        driven: bool = False,
        temperature: Temperature | None = None,
        progress: bool = False,
        reuse_force: bool = False,
    ) -> None:
        """Takes again steps that `backward` has undone, along the same path bit for bit.

        That holds even if the force repeats only within ``force_tolerance``, and after pickling.
        `forward` discards the steps that could be replayed.
        """
        kt = schedule(temperature)
        with self._call(steps, force, driven, progress, reuse_force) as (count, flat):
            self._run.run(None, count, flat, bool(driven), kt)

    def backward_adjoint(
        self,
        steps: int,
        adjoint: Adjoint,
        force: Force,
        pullback: Pullback,
        *,
        driven: bool = False,
        temperature: Temperature | None = None,
        temperature_pullback: Callable[[float, float], object] | None = None,
        progress: bool = False,
        reuse_force: bool = False,
    ) -> None:
        """Steps back exactly as `backward` does, and carries ``adjoint`` along.

        ``pullback(q, weights)`` returns weightsᵀ·∂F/∂q. If the force has parameters θ, it also adds
        weightsᵀ·∂F/∂θ to sums of its own, which end as the loss's derivatives. If a step fails it
        is called once more, to bring those sums to the last good step, where the adjoint is too.
        In a driven call it is ``pullback(q, t, weights)``.

        After each step, ``temperature_pullback(t, weight)`` gets the loss's derivative by
        ``temperature(t)``. The sum of those goes to ``adjoint.temperature``.
        """
        if not isinstance(adjoint, Adjoint):
            raise TypeError(f"adjoint must be a revgen.Adjoint, not {type(adjoint).__name__}")
        if temperature_pullback is not None and not (
            temperature and callable(temperature_pullback)
        ):
            raise TypeError("temperature_pullback must be a function, and needs temperature=")
        names = "positions", "velocities", "masses"
        q, v, m = (shaped(f"adjoint.{n}", getattr(adjoint, n), self._shape).copy() for n in names)
        sums = [real(f"adjoint.{n}", getattr(adjoint, n)) for n in ("temperature", "friction")]
        more_m, more_sums = np.zeros(m.shape), np.zeros(2)
        pull, bath = self._flat("pullback", pullback, driven), schedule(temperature)
        with self._call(steps, force, driven, progress, reuse_force) as (count, flat):
            try:
                arrays = [q.reshape(-1), v.reshape(-1), more_m.reshape(-1), more_sums]
                baths = [bath, temperature_pullback]
                self._run.carry(count, arrays, [flat, pull], bool(driven), baths)
            finally:
                m += more_m
                adjoint.positions, adjoint.velocities, adjoint.masses = q, v, m
                adjoint.temperature, adjoint.friction = (more_sums + sums).tolist()

    def forget_force(self) -> None:
        """Makes the next call start from a fresh force, even with ``reuse_force=True``."""
        self._run.forget_force()

    def _flat(self, name: str, function: Force, driven: bool) -> Callable[..., Floats]:
        if not callable(function):
            raise TypeError(f"the {name} must be a function, not {type(function).__name__}")
        shape, result, is_warned = self._shape, f"the {name}'s result", False

        def flat(q: Floats, time: float, weights: Floats | None = None) -> Floats:
            nonlocal is_warned
            more = (time,) if driven else ()
            if weights is None:
                given = function(q.reshape(shape), *more)
            else:
                given = function(q.reshape(shape), *more, weights.reshape(shape))
            if type(given) is not np.ndarray and has_units(given):
                given = magnitude(given) if is_warned else without_units({result: given})[result]
                is_warned = True
            return shaped(result, given, shape).ravel()

        return flat

    @contextlib.contextmanager
    def _call(
        self, steps: int, force: Force, driven: bool, progress: bool, reuse_force: bool
    ) -> Iterator[tuple[int, Callable[..., Floats]]]:
        count, flat = unsigned("steps", steps, 63), self._flat("force", force, driven)
        if not reuse_force or (force, driven) != self._force:
            self.forget_force()
            self._force = force, driven
        with progress_bar(count, progress) as tick:

            def ticking(q: Floats, time: float) -> Floats:
                tick()
                return flat(q, time)

            yield count, ticking if progress else flat

    @property
    def positions(self) -> Floats:
        """A read-only copy of the positions."""
        flat = self._run.positions()
        if self._origin:
            self._origin.reaches(flat)
        return self._frozen(flat)

    def _frozen(self, flat: Floats) -> Floats:
        # A write would otherwise seem to change the run.
        flat.flags.writeable = False
        return flat.reshape(self._shape)

    @property
    def step(self) -> int:
        """The steps since the start, which are negative before it."""
        return self._run.step()

    @property
    def time(self) -> float:
        """The `step` times dt."""
        return self._run.time()

    @property
    def generator(self) -> BitGenerator:
        """A copy of the bit generator, as the steps so far have left it."""
        return self._kind._of(self._run.stream(self._kind._prototype))

    @property
    def resolution(self) -> float:
        """The length of which all positions are multiples, at the present step."""
        return self._run.resolution()

    @property
    def history_bytes(self) -> int:
        """The size of all that is kept to undo the steps, and to replay those that were undone."""
        return self._run.history_bytes()

    def __setattr__(self, name: str, value: object) -> None:
        # A subclass can have attributes of its own by these names.
        if name in SETTINGS and Run in type(self).__bases__:
            raise AttributeError(
                f"a run's settings are fixed, so `{name}` cannot be set. To go on with others, "
                "start a new run from this one's state, with rng=run.generator. A temperature can "
                "also be a function of time, in each call"
            )
        super().__setattr__(name, value)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Run):
            return NotImplemented
        return self._shape == other._shape and self._run.equals(other._run)

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _run=self._run.copy())
        return twin

    def __getstate__(self) -> dict[str, Any]:
        return {"shape": self._shape, "generator": self._kind, "run": self._run.save()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        run = _native.Run.load(state["generator"]._prototype, state["run"])
        self._adopt(run, run.positions().reshape(state["shape"]).shape, state["generator"])

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of the shape {self._shape}, at step {self.step}>"


def schedule(temperature: Temperature | None) -> Temperature | None:
    if temperature is None:
        return None
    if not callable(temperature):
        raise TypeError(
            f"temperature must be a function of time here, not {type(temperature).__name__}. For "
            "a constant one, write `lambda t: 0.5`"
        )

    def checked(time: float) -> float:
        kt = temperature(time)
        name = "the temperature's result"
        return kt if type(kt) is float else real(name, without_units({name: kt})[name])

    return checked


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
