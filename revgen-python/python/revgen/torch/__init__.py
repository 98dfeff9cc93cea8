"""Langevin and Brownian dynamics as autograd functions. They need PyTorch, the extra ``torch``."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

try:
    import torch
except ImportError as error:
    raise ImportError("revgen.torch needs PyTorch: pip install torch") from error

from ._autograd import uncompiled
from ._simulate import simulate

__all__ = ["brownian", "langevin"]

Temperature: TypeAlias = float | torch.Tensor | Callable[[float], float | torch.Tensor]
Integrand: TypeAlias = Callable[[torch.Tensor, float], torch.Tensor]


def langevin(
    force: Callable[..., torch.Tensor],
    positions: torch.Tensor,
    velocities: torch.Tensor,
    *,
    steps: int,
    dt: float,
    friction: float | torch.Tensor = 0.0,
    temperature: Temperature = 0.0,
    masses: float | torch.Tensor = 1.0,
    rng: Any = None,
    params: Iterable[torch.Tensor] = (),
    every: int | None = None,
    truncate: int | None = None,
    resolution: float | None = None,
    progress: bool = False,
    force_dtype: torch.dtype | None = None,
    force_tolerance: float | None = None,
    driven: bool = False,
    integrand: Integrand | None = None,
) -> tuple[torch.Tensor, ...]:
    """Runs `revgen.Langevin`, and returns its last positions and velocities, and any integral.

    The path is not stored: ``backward()`` runs the simulation back. Gradients reach the start, all
    that the force, the temperature and the integrand read, and whichever of friction, temperature
    and masses are tensors. They are those of plain backpropagation on the same noise, or else an
    error says why not. There are no second derivatives. All is in float64 on the CPU. Other tensors
    are converted, with a warning.

    Parameters
    ----------
    force : function or nn.Module
        ``force(q)`` must give the same bits for the same q, so no dropout. q requires grad, so it
        can be ``-torch.autograd.grad(energy(q), q, create_graph=True)[0]``. A force that is
        computed outside PyTorch has no gradient, unless a custom Function supplies one.
    driven : bool
        The force is ``force(q, t)``. The time t is a float, and starts at 0 in each call.
    temperature : number, tensor or function
        kT, or ``temperature(t)``. A step from t takes it at t + dt/2.
    integrand : function
        ``integrand(q, t)`` returns a tensor of any shape, such as each walker's power. Its integral
        over time, by the trapezoid rule, is a third result.
    force_dtype : torch.dtype
        The force gets q in this type, and a module is left as it is. The results are still float64.
    params : tensors
        Seldom needed, since what the force reads is found. Name those that are no leaves and that
        only compiled code or TorchScript reads, or each step goes through their graphs.
    rng : seed, revgen.Generator or revgen.BitGenerator
        A seed gives the same noise in each call. A generator moves on, as in any draw.
    every : int
        Return snapshots, stacked along a new first axis: after ``every`` steps, twice that and so
        on, and last of all after ``steps``.
    truncate : int
        Cut the gradient after every so many steps back from the end, as detaching the state would.
    dt, friction, masses, resolution, force_tolerance, progress
        As in `revgen.Langevin`. The default resolution is up to 1,024 times finer here, so that
        finite differences can check the gradients.
    """
    # Taken first: where torch.compile resumes a function, it has dropped the locals.
    given = dict(locals())
    return tuple(uncompiled(simulate)(**given))


def brownian(
    force: Callable[..., torch.Tensor],
    positions: torch.Tensor,
    *,
    steps: int,
    dt: float,
    drag: float | torch.Tensor = 1.0,
    temperature: Temperature = 1.0,
    rng: Any = None,
    params: Iterable[torch.Tensor] = (),
    every: int | None = None,
    truncate: int | None = None,
    resolution: float | None = None,
    progress: bool = False,
    force_dtype: torch.dtype | None = None,
    force_tolerance: float | None = None,
    driven: bool = False,
    integrand: Integrand | None = None,
) -> Any:
    """Runs `revgen.Brownian`, and returns its last positions, or a pair of those and the integral.

    The arguments and the gradients are as in `langevin`, and ``drag`` can be a tensor too.
    """
    given = dict(locals())
    q, _, *integral = uncompiled(simulate)(**given)
    return (q, *integral) if integral else q
