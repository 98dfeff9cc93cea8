"""A finished run's place in the user's graph."""

import sys
import weakref
from collections.abc import Callable
from typing import Any, TypeVar

import torch
from torch import Tensor

from ._force import NO_FORWARD_MODE
from ._path import Path

F = TypeVar("F", bound=Callable[..., Any])


def uncompiled(function: F) -> F:
    """Keeps torch.compile out of it. Nothing is being compiled unless that has been imported."""
    is_possible = "torch._dynamo" in sys.modules
    return torch.compiler.disable(function) if is_possible else function  # type: ignore[no-untyped-call]


class Holder:
    """A path, until a `backward()` that does not retain the graph."""

    def __init__(self, path: Path, shapes: list[torch.Size]) -> None:
        self.path: Path | None = path
        self.shapes = shapes


def attach(path: Path, results: list[Tensor], given: list[Tensor]) -> list[Tensor]:
    """``given`` are the positions, velocities, masses, temperature and friction."""
    holder = Holder(path, [tensor.shape for tensor in given])
    recordings = [term.recording for term in path.system.terms]
    inputs = [tensor for each in recordings for tensor in [*each.inputs, *each.unreached]]
    *results, _ = Simulation.apply(weakref.ref(holder), results, *given, *inputs)
    return [Result.apply(holder, each) for each in results]


class Result(torch.autograd.Function):
    """Owns the force. Python's collector sees into a node only if a single tensor has it, and must
    see this if a result that is stored on the force's module is ever to be freed."""

    @staticmethod
    def forward(ctx: Any, holder: Holder, result: Tensor) -> Tensor:
        ctx.holder = holder
        return result.detach()

    @staticmethod
    def backward(ctx: Any, by_result: Tensor) -> Any:
        return None, by_result


class Simulation(torch.autograd.Function):
    """The node whose backward runs the simulation in reverse."""

    @staticmethod
    def forward(ctx: Any, holder: Any, results: list[Tensor], *_: Tensor) -> tuple[Tensor, ...]:
        # It depends on all the inputs, and takes no memory.
        token = torch.empty(0, dtype=torch.float64, device="cpu")
        ctx.holder = holder
        ctx.save_for_backward(token)
        return *results, token

    @staticmethod
    def backward(ctx: Any, *by_outputs: Tensor) -> Any:
        *by_results, _ = by_outputs
        holder = ctx.holder()
        if holder is None or holder.path is None:
            raise RuntimeError(
                "Trying to backward through the graph a second time, and the first has freed the "
                "run. Give the first retain_graph=True"
            )
        gradients = uncompiled(retrace)(holder.path, holder.shapes, by_results)
        if torch.is_grad_enabled():
            gradients = FirstOrder.apply(gradients, *ctx.saved_tensors, *by_results)
        if not torch._C._autograd._get_current_graph_task_keep_graph():
            holder.path = None
        return None, None, *gradients


class FirstOrder(torch.autograd.Function):
    """Makes gradients depend on all that they should, so that differentiating them gets here."""

    @staticmethod
    def forward(ctx: Any, gradients: list[Tensor], *_: Tensor) -> Any:
        return tuple(gradients)

    @staticmethod
    def backward(ctx: Any, *_: Tensor) -> Any:
        raise NotImplementedError(
            "revgen.torch has no second derivatives, which a Hessian, autograd.functional.jvp or a "
            "penalty on a gradient needs. Take differences of gradients, with the same seed"
        )


def retrace(path: Path, shapes: list[torch.Size], by_results: list[Tensor]) -> list[Any]:
    terms = path.system.terms
    replays = [term.new_replay() for term in terms]
    try:
        flat = [by.numpy(force=True).reshape(len(path.stops), -1) for by in by_results]
    except RuntimeError as error:
        raise NotImplementedError(f"{NO_FORWARD_MODE}. Leave out `vectorize`") from error

    for term, replay in zip(terms, replays, strict=True):
        term.replay = replay
    try:
        q, v, masses, bath = (torch.from_numpy(array) for array in path.retrace(*flat))
    finally:
        for term in terms:
            term.replay = None
    return [
        q.reshape(shapes[0]),
        v.reshape(shapes[0]).sum_to_size(shapes[1]),
        masses.reshape(shapes[0]).sum_to_size(shapes[2]),
        bath[0].reshape(shapes[3]),
        bath[1].reshape(shapes[4]),
        *(total for replay in replays for total in replay.finish()),
    ]
