"""Times one gradient through a damped run by several methods. It needs torchsde, and Linux.

Each method has a process of its own. Its memory is how far that process's resident size rises.
"""

import functools
import math
import multiprocessing
import pathlib
import time
from collections.abc import Callable
from typing import TypeAlias

import torch
import torchsde

import revgen

COORDINATES, STEPS, DT, FRICTION, TEMPERATURE = 1000, 10_000, 0.01, 1.0, 0.5

# From the stiffness, the start and a count of steps to the last positions.
Method: TypeAlias = Callable[[torch.Tensor, torch.Tensor, int], torch.Tensor]


def force(k: torch.Tensor, q: torch.Tensor) -> torch.Tensor:
    return -k * q - q**3


def ours(k: torch.Tensor, q: torch.Tensor, steps: int) -> torch.Tensor:
    return revgen.torch.langevin(
        functools.partial(force, k),
        q,
        0 * q,
        steps=steps,
        dt=DT,
        friction=FRICTION,
        temperature=TEMPERATURE,
        rng=7,
        params=[k],
    )[0]


def plain(k: torch.Tensor, q: torch.Tensor, steps: int) -> torch.Tensor:
    kept = math.exp(-FRICTION * DT)
    spread, v, f = math.sqrt((1 - kept**2) * TEMPERATURE), 0 * q, force(k, q)
    for _ in range(steps):
        v = v + DT / 2 * f
        q = q + DT / 2 * v
        v = kept * v + spread * torch.randn_like(v)
        q = q + DT / 2 * v
        f = force(k, q)
        v = v + DT / 2 * f
    return q


class Equation(torch.nn.Module):
    """The state is one row: the positions, and then the velocities."""

    noise_type, sde_type = "diagonal", "stratonovich"

    def __init__(self, k: torch.Tensor) -> None:
        super().__init__()
        self.k, self.spread = k, torch.zeros(1, 2 * COORDINATES, dtype=torch.float64)
        self.spread[:, COORDINATES:] = math.sqrt(2 * FRICTION * TEMPERATURE)

    def f(self, _time: torch.Tensor, state: torch.Tensor) -> torch.Tensor:
        q, v = state.chunk(2, dim=1)
        return torch.cat([v, force(self.k, q) - FRICTION * v], dim=1)

    def g(self, _time: torch.Tensor, _state: torch.Tensor) -> torch.Tensor:
        return self.spread


def adjoint(out: str, back: str, k: torch.Tensor, q: torch.Tensor, steps: int) -> torch.Tensor:
    start, times = torch.cat([q, 0 * q])[None], torch.tensor([0, steps * DT], dtype=torch.float64)
    path: torch.Tensor = torchsde.sdeint_adjoint(
        Equation(k), start, times, dt=DT, method=out, adjoint_method=back, adjoint_params=[k]
    )
    return path[-1, 0, :COORDINATES]


METHODS: dict[str, Method] = {
    "`revgen.torch.langevin`": ours,
    "Backpropagation through plain BAOAB": plain,
    "torchsde's adjoint, midpoint": functools.partial(adjoint, "midpoint", "midpoint"),
    "torchsde's adjoint, reversible Heun": functools.partial(
        adjoint, "reversible_heun", "adjoint_reversible_heun"
    ),
}


def megabytes(field: str) -> float:
    status = pathlib.Path("/proc/self/status").read_text()
    return int(status.split(f"{field}:")[1].split()[0]) * 1024 / 1e6


def gradient(method: Method, steps: int) -> float:
    k = torch.tensor(1.0, dtype=torch.float64, requires_grad=True)
    loss = method(k, torch.ones(COORDINATES, dtype=torch.float64), steps).square().mean()
    return torch.autograd.grad(loss, k)[0].item()


def row(name: str) -> None:
    torch.set_num_threads(1)
    torch.manual_seed(7)
    gradient(METHODS[name], 10)
    # This resets the peak.
    pathlib.Path("/proc/self/clear_refs").write_text("5")
    before, start = megabytes("VmRSS"), time.perf_counter()
    slope = gradient(METHODS[name], STEPS)
    seconds, memory = time.perf_counter() - start, megabytes("VmHWM") - before
    print(f"| {name} | {seconds:.1f} | {memory:.1f} | {slope:.3f} |", flush=True)


def main() -> None:
    print(f"PyTorch {torch.__version__}, torchsde {torchsde.__version__}\n")
    print("| Method | Seconds | Memory, MB | Gradient |\n|---|--:|--:|--:|", flush=True)
    for name in METHODS:
        process = multiprocessing.get_context("spawn").Process(target=row, args=[name])
        process.start()
        process.join()
        if process.exitcode:
            raise SystemExit(f"{name} has failed")


if __name__ == "__main__":
    main()
