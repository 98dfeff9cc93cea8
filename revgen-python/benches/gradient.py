"""Times gradients through a damped run beside their peers. It needs Linux, and the group `bench`.

The methods of a problem take turns, and each keeps its best time. Memory is how far the resident
size of a fresh process rises. Name problems to run only those.
"""

import functools
import math
import multiprocessing
import pathlib
import sys
import time
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import torch
from torch import Tensor
from torch.utils.checkpoint import checkpoint

import revgen

COORDINATES, DT, FRICTION, TEMPERATURE, WINDOW, EVERY = 1000, 0.01, 1.0, 0.5, 200, 2000
KEPT = math.exp(-FRICTION * DT)
SPREAD = math.sqrt((1 - KEPT**2) * TEMPERATURE)
BATH: dict[str, Any] = {"dt": DT, "friction": FRICTION, "temperature": TEMPERATURE, "rng": 7}

Force: TypeAlias = Callable[[Tensor], Tensor]
# From a force, the start and a count of steps to the positions that the loss takes.
Integrator: TypeAlias = Callable[[Force, Tensor, int], Tensor]
# From a count of steps to one number of the gradient.
Method: TypeAlias = Callable[[int], float]


def ours(force: Force, q: Tensor, steps: int, **options: Any) -> Tensor:
    return revgen.torch.langevin(force, q, 0 * q, steps=steps, **BATH, **options)[0]


def baoab(force: Force, steps: int, q: Tensor, v: Tensor) -> tuple[Tensor, Tensor]:
    f = force(q)
    for _ in range(steps):
        v = v + DT / 2 * f
        q = q + DT / 2 * v
        v = KEPT * v + SPREAD * torch.randn_like(v)
        q = q + DT / 2 * v
        f = force(q)
        v = v + DT / 2 * f
    return q, v


def plain(force: Force, q: Tensor, steps: int) -> Tensor:
    return baoab(force, steps, q, 0 * q)[0]


def checkpointed(force: Force, q: Tensor, steps: int) -> Tensor:
    length, v = math.isqrt(steps), torch.zeros_like(q, requires_grad=True)
    for _ in range(steps // length):
        q, v = checkpoint(baoab, force, length, q, v, use_reentrant=True)
    return q


def windowed(force: Force, q: Tensor, steps: int) -> Tensor:
    v, path = 0 * q, []
    for done in range(0, steps, EVERY):
        length = min(EVERY, steps - done)
        with torch.no_grad():
            q, v = baoab(force, max(0, length - WINDOW), q, v)
        q, v = baoab(force, min(length, WINDOW), q, v)
        path.append(q)
    return torch.stack(path)


def by_torchsde(force: Force, q: Tensor, steps: int, k: Tensor) -> Tensor:
    import torchsde

    class Equation(torch.nn.Module):
        """The state is one row: the positions, and then the velocities."""

        noise_type, sde_type = "diagonal", "stratonovich"

        def f(self, _time: Tensor, state: Tensor) -> Tensor:
            q, v = state.chunk(2, dim=1)
            return torch.cat([v, force(q) - FRICTION * v], dim=1)

        def g(self, _time: Tensor, _state: Tensor) -> Tensor:
            return spread

    start, times = torch.cat([q, 0 * q])[None], torch.tensor([0, steps * DT], dtype=q.dtype)
    spread = torch.cat([0 * q, 0 * q + math.sqrt(2 * FRICTION * TEMPERATURE)])[None]
    methods = {"method": "reversible_heun", "adjoint_method": "adjoint_reversible_heun"}
    path: Tensor = torchsde.sdeint_adjoint(
        Equation(), start, times, dt=DT, adjoint_params=[k], **methods
    )
    return path[-1, 0, :COORDINATES]


def spring(integrator: Integrator | None, steps: int) -> float:
    k = torch.tensor(1.0, dtype=torch.float64, requires_grad=True)
    start = torch.ones(COORDINATES, dtype=torch.float64)
    integrator = integrator or functools.partial(by_torchsde, k=k)
    torch.autograd.backward(integrator(lambda q: -k * q - q**3, start, steps).square().mean())
    assert k.grad is not None
    return k.grad.item()


def neural(integrator: Integrator, steps: int) -> float:
    torch.manual_seed(7)
    last = torch.nn.Linear(64, 1, bias=False)
    tanh = torch.nn.Tanh()
    net = torch.nn.Sequential(torch.nn.Linear(2, 64), tanh, torch.nn.Linear(64, 64), tanh, last)

    def force(q: Tensor) -> Tensor:
        is_wanted = torch.is_grad_enabled()
        with torch.enable_grad():
            x = q if is_wanted and q.requires_grad else q.detach().requires_grad_()
            slope = torch.autograd.grad(net(x).sum(), x, create_graph=is_wanted)[0]
        return -slope - q

    end = integrator(force, torch.ones(COORDINATES // 2, 2), steps)
    torch.autograd.backward(end.square().mean())
    assert last.weight.grad is not None
    return float(last.weight.grad.norm())


def by_numpy(steps: int) -> float:
    k, by_k = 1.0, 0.0

    def force(q: Any) -> Any:
        return -q * (k + q * q)

    def pullback(q: Any, weights: Any) -> Any:
        nonlocal by_k
        by_k -= q @ weights
        return -weights * (k + 3 * q * q)

    run = revgen.Langevin(np.ones(COORDINATES), np.zeros(COORDINATES), **BATH)
    run.forward(steps, force)
    adjoint = revgen.Adjoint(COORDINATES)
    adjoint.positions += 2 * run.positions / COORDINATES
    run.backward_adjoint(steps, adjoint, force, pullback)
    return by_k


@functools.cache
def compiled_by_jax(steps: int) -> Any:
    import jax

    jax.config.update("jax_enable_x64", True)
    length = math.isqrt(steps)

    def loss(k: Any) -> Any:
        def step(state: Any, key: Any) -> Any:
            q, v, f = state
            v = v + DT / 2 * f
            bathed = KEPT * v + SPREAD * jax.random.normal(key, v.shape)
            q = q + DT / 2 * (v + bathed)
            f = -k * q - q**3
            return (q, bathed + DT / 2 * f, f), None

        def segment(state: Any, key: Any) -> Any:
            return jax.lax.scan(step, state, jax.random.split(key, length))

        q, keys = jax.numpy.ones(COORDINATES), jax.random.split(jax.random.key(7), steps // length)
        (q, _, _), _ = jax.lax.scan(jax.checkpoint(segment), (q, 0 * q, -k * q - q**3), keys)
        return (q**2).mean()

    return jax.jit(jax.grad(loss)).lower(1.0).compile()


def by_jax(steps: int) -> float:
    return float(compiled_by_jax(steps)(1.0))


partial = functools.partial
OURS, CHECKPOINTS = "`revgen.torch.langevin`", "Reentrant checkpoints on √steps segments"
# Each has its steps, its turns and its methods. The second method is the peer.
PROBLEMS: dict[str, tuple[int, int, dict[str, Method]]] = {
    "spring": (
        10_000,
        5,
        {
            OURS: partial(spring, ours),
            CHECKPOINTS: partial(spring, checkpointed),
            "Plain backpropagation": partial(spring, plain),
            "JAX's `scan` with `checkpoint`, once compiled": by_jax,
            "`revgen.Langevin`, with a written pullback": by_numpy,
        },
    ),
    "windows": (
        10_000,
        9,
        {
            OURS: partial(spring, partial(ours, every=EVERY, truncate=WINDOW)),
            "Backpropagating each window": partial(spring, windowed),
        },
    ),
    "neural": (
        900,
        5,
        {
            OURS: partial(neural, partial(ours, force_dtype=torch.float32)),
            CHECKPOINTS: partial(neural, checkpointed),
        },
    ),
    "torchsde": (
        10_000,
        1,
        {OURS: partial(spring, ours), "Its adjoint of reversible Heun": partial(spring, None)},
    ),
}


def megabytes(field: str) -> float:
    status = pathlib.Path("/proc/self/status").read_text()
    return int(status.split(f"{field}:")[1].split()[0]) * 1024 / 1e6


def warm_up(method: Method, steps: int) -> None:
    torch.set_num_threads(1)
    if method is by_jax:
        compiled_by_jax(steps)
    method(9)


def memory(problem: str, name: str) -> float:
    steps, _, methods = PROBLEMS[problem]
    warm_up(methods[name], steps)
    # This resets the peak.
    pathlib.Path("/proc/self/clear_refs").write_text("5")
    before = megabytes("VmRSS")
    methods[name](steps)
    return megabytes("VmHWM") - before


def report(problem: str) -> None:
    steps, turns, methods = PROBLEMS[problem]
    times, slopes = dict.fromkeys(methods, math.inf), {}
    for name, method in list(methods.items()) * turns:
        warm_up(method, steps)
        start = time.perf_counter()
        slopes[name] = method(steps)
        times[name] = min(times[name], time.perf_counter() - start)
    peer = list(times.values())[1]
    for name, seconds in times.items():
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            size = pool.apply(memory, [problem, name])
        figures = f"{seconds:.2f} | {seconds / peer:.2f}× | {size:.1f} | {slopes[name]:.3f}"
        print(f"| {problem} | {name} | {figures} |", flush=True)


if __name__ == "__main__":
    print(f"PyTorch {torch.__version__}\n")
    print("| Problem | Method | Seconds | ÷ the peer's | Memory, MB | Gradient |")
    print("|---|---|--:|--:|--:|--:|", flush=True)
    for each in sys.argv[1:] or PROBLEMS:
        report(each)
