"""Langevin dynamics as an autograd function. It needs PyTorch, which is the extra ``torch``."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

try:
    import torch
except ImportError as error:
    raise ImportError("revgen.torch needs PyTorch: pip install torch") from error

from ._autograd import uncompiled
from ._simulate import simulate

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
    force_dtype: torch.dtype | None = None,
) -> tuple[torch.Tensor, torch.Tensor]:
    """Runs `revgen.Langevin`, and returns its last positions and velocities.

    The path is not stored: ``backward()`` runs the simulation back. Gradients reach the start, all
    that the force reads, and whichever of friction, temperature and masses are tensors. They are
    those of plain backpropagation on the same noise, or else an error says why not. There are no
    second derivatives. All is in float64 on the CPU. Other tensors are converted, with a warning.

    Parameters
    ----------
    force : function or nn.Module
        ``force(q)`` must give the same bits for the same q, so no dropout. q requires grad, so it
        can be ``-torch.autograd.grad(energy(q), q, create_graph=True)[0]``.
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
    dt, friction, temperature, masses, resolution, progress
        As in `revgen.Langevin`. The default resolution is up to 1,024 times finer here, so that
        finite differences can check the gradients.
    """
    q, v = uncompiled(simulate)(
        force=force,
        positions=positions,
        velocities=velocities,
        steps=steps,
        dt=dt,
        friction=friction,
        temperature=temperature,
        masses=masses,
        rng=rng,
        params=params,
        every=every,
        truncate=truncate,
        resolution=resolution,
        progress=progress,
        force_dtype=force_dtype,
    )
    return q, v
