"""Langevin dynamics as an autograd function. It needs PyTorch, which is the extra ``torch``."""

from __future__ import annotations

import copy
import dataclasses
import warnings
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

try:
    import torch
except ImportError as error:
    raise ImportError("revgen.torch needs PyTorch: pip install torch") from error

from ._adjoint import Adjoint
from ._arguments import Floats, unsigned
from ._generator import default_rng
from ._langevin import WAYPOINTS, Langevin, progress_bar
from ._native import DynamicsError
from ._torch_force import TorchForce, as_double

__all__ = ["langevin"]


def langevin(
    force: Callable[[torch.Tensor], torch.Tensor],
    positions: torch.Tensor,
    velocities: torch.Tensor,
    *,
    steps: int,
    dt: float,
    friction: float | torch.Tensor = 0.0,
    temperature: float | torch.Tensor = 0.0,
    masses: float | torch.Tensor = 1.0,
    rng: Any = None,
    params: Iterable[torch.Tensor] = (),
    every: int | None = None,
    truncate: int | None = None,
    resolution: float | None = None,
    progress: bool = False,
) -> tuple[torch.Tensor, torch.Tensor]:
    """Runs `revgen.Langevin`, and returns its last positions and velocities.

    The path is not stored: ``backward()`` runs the simulation back. Gradients reach the start, the
    force's parameters, and whichever of friction, temperature and masses are tensors. There are no
    second derivatives. All is in float64 on the CPU. Other tensors are converted, with a warning.

    Parameters
    ----------
    force : function or nn.Module
        ``force(q)`` must give the same bits for the same q, so no dropout. q requires grad, so it
        can be ``-torch.autograd.grad(energy(q), q, create_graph=True)[0]``.
    params : tensors
        Those that a function uses, and that need gradients. A module's own are found.
    rng : seed, revgen.Generator or revgen.BitGenerator
        A seed gives the same noise in each call. A generator moves on, as in any draw.
    every : int
        Return snapshots, stacked along a new first axis: after ``every`` steps, twice that and so
        on, and last of all after ``steps``.
    truncate : int
        Cut the gradient after every so many steps back from the end, as detaching the state would.
    dt, friction, temperature, masses, resolution, progress
        As in `revgen.Langevin`. The default resolution is up to 1,024 times finer here, so that
        finite differences can check the gradients.
    """
    if isinstance(dt, torch.Tensor) and dt.requires_grad:
        raise ValueError("dt requires grad, and there is no gradient for it")
    count = unsigned("steps", steps, 63)
    stride = max(count, 1) if every is None else unsigned("every", every, 63, least=1)
    converted: list[str] = []
    given = positions, velocities, masses, temperature, friction
    names = "positions", "velocities", "masses", "temperature", "friction"
    inputs = [as_double(name, value, converted) for name, value in zip(names, given, strict=True)]
    plan = Plan(
        force=TorchForce(force, params, converted),
        stops=[*range(stride, count, stride), count],
        truncate=None if truncate is None else unsigned("truncate", truncate, 63, least=1),
        settings={"dt": dt, "rng": default_rng(rng).bit_generator, "resolution": resolution},
        progress=progress,
    )
    if converted:
        message = f"revgen works in float64 on the CPU, and has converted: {', '.join(converted)}"
        warnings.warn(message, stacklevel=2)
    q, v = Simulation.apply(plan, *inputs, *plan.force.params)
    return (q[0], v[0]) if every is None else (q, v)


@dataclasses.dataclass
class Plan:
    """All of a simulation that is no tensor."""

    force: TorchForce
    stops: list[int]
    truncate: int | None
    settings: dict[str, Any]
    progress: bool

    @property
    def waypoints(self) -> int:
        return min(WAYPOINTS, self.truncate or WAYPOINTS)

    def go(self, q: Floats, v: Floats, **bath: Any) -> tuple[Langevin, Floats]:
        settings = {**self.settings, **bath, "waypoints": self.waypoints}
        run = Langevin(q, v, **settings)
        # A finer scale has less room for fast moves, so it is only tried.
        finer = max(
            run.resolution / 1024, Langevin(q, 0 * v, settings["dt"], rng=0).resolution * q.any()
        )
        if settings["resolution"] is None and finer < run.resolution:
            try:
                return self.record(Langevin(q, v, **{**settings, "resolution": finer}))
            except DynamicsError as error:
                if "overflows" not in str(error):
                    raise
        return self.record(run)

    def record(self, run: Langevin) -> tuple[Langevin, Floats]:
        path = np.empty((2, len(self.stops), *run.positions.shape))
        with progress_bar(self.stops[-1], self.progress) as self.force.tick:
            for index, stop in enumerate(self.stops):
                run.forward(stop - run.step, self.force.force)
                path[:, index] = run.positions, run.velocities
        return run, path

    def retrace(self, run: Langevin, by_q: Floats, by_v: Floats) -> Adjoint:
        adjoint, end, left = Adjoint(by_q.shape[1:]), run.step, len(self.stops)
        cut = end - self.truncate if self.truncate else 0
        with progress_bar(end, self.progress) as self.force.tick:
            while True:
                if left and self.stops[left - 1] == run.step:
                    left -= 1
                    adjoint.positions += by_q[left]
                    adjoint.velocities += by_v[left]
                if run.step == 0:
                    return adjoint
                steps = run.step - max(cut, self.stops[left - 1] if left else 0)
                run.backward_adjoint(steps, adjoint, self.force.force, self.force.pullback)
                if self.truncate and run.step == cut > 0:
                    adjoint.positions[...] = adjoint.velocities[...] = 0
                    cut -= self.truncate
                    if not left:
                        # Nothing more can flow. A waypoint shows that the path was the true one.
                        run.backward(run.step % self.waypoints, self.force.force)
                        return adjoint


class Simulation(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, plan: Plan, *tensors: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        q, v, masses, temperature, friction = (t.numpy(force=True) for t in tensors[:5])
        bath = {"masses": masses, "temperature": one(temperature), "friction": one(friction)}
        source = plan.settings["rng"]

        def draw() -> Floats:
            ctx.run, path = plan.go(q, v, **bath)
            source.state = ctx.run.generator.state
            return path

        path = source._whole(draw)
        ctx.plan, ctx.shapes = plan, [tensor.shape for tensor in tensors[2:5]]
        ctx.save_for_backward(*plan.force.params)
        return torch.from_numpy(path[0]), torch.from_numpy(path[1])

    @staticmethod
    @torch.autograd.function.once_differentiable
    def backward(ctx: Any, by_q: torch.Tensor, by_v: torch.Tensor) -> Any:
        # Reading them raises if one has been changed in place since.
        ctx.plan.force.start_sums(ctx.saved_tensors)
        adjoint = ctx.plan.retrace(
            copy.copy(ctx.run), by_q.numpy(force=True), by_v.numpy(force=True)
        )
        bath = adjoint.masses, adjoint.temperature, adjoint.friction
        masses, temperature, friction = (torch.tensor(by, dtype=torch.float64) for by in bath)
        return (
            None,
            torch.from_numpy(adjoint.positions),
            torch.from_numpy(adjoint.velocities),
            masses.sum_to_size(ctx.shapes[0]),
            temperature.reshape(ctx.shapes[1]),
            friction.reshape(ctx.shapes[2]),
            *ctx.plan.force.sums,
        )


def one(array: Floats) -> Floats:
    """A tensor with one item counts as a number, whatever its shape."""
    return array.reshape(()) if array.size == 1 else array
