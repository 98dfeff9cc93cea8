"""A force in PyTorch, as the force and the pullback that `Langevin` takes."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import torch
from torch.autograd.graph import get_gradient_edge

from ._arguments import Floats, reals


def as_double(name: str, value: Any, converted: list[str]) -> torch.Tensor:
    """In float64 on the CPU. ``converted`` gets the name of a tensor that was not."""
    if not isinstance(value, torch.Tensor):
        return torch.from_numpy(reals(name, value).copy())
    if value.is_complex():
        raise TypeError(f"{name} must be real numbers, not {value.dtype}")
    result = value.to("cpu", torch.float64)
    if result is not value:
        converted.append(name)
    return result


class TorchForce:
    def __init__(self, force: Any, params: Iterable[torch.Tensor], converted: list[str]) -> None:
        if not callable(force):
            raise TypeError(f"the force must be a function or a module, not {type(force).__name__}")
        tensors = [params] if isinstance(params, torch.Tensor) else list(params)
        if not all(isinstance(tensor, torch.Tensor) for tensor in tensors):
            raise TypeError("params must be tensors")
        self.function: Callable[[torch.Tensor], Any] = force
        if isinstance(force, torch.nn.Module):
            own = dict(force.named_parameters()) | dict(force.named_buffers())
            changed: list[str] = []
            doubles = {
                name: as_double(name, t, changed) if t.is_floating_point() else t.cpu()
                for name, t in own.items()
            }
            if changed:
                converted.append("the module")
                self.function = lambda q: torch.func.functional_call(force, doubles, (q,))
            others = {id(tensor) for tensor in own.values()}
            tensors = [*doubles.values(), *(t for t in tensors if id(t) not in others)]
        self.params = list({id(t): t for t in tensors if t.requires_grad}.values())
        self.sums: list[torch.Tensor | None] = []
        self.tick: Callable[[], object] = lambda: None
        self.is_checked = not torch.is_grad_enabled()
        self.last: tuple[torch.Tensor, torch.Tensor] | None = None

    def evaluate(self, positions: Floats) -> tuple[torch.Tensor, torch.Tensor]:
        # With grad both ways, since some modules take another path without it, to other bits.
        with torch.enable_grad():
            q = torch.from_numpy(positions).requires_grad_()
            force = self.function(q)
        if not isinstance(force, torch.Tensor):
            raise TypeError(f"the force must return a tensor, not {type(force).__name__}")
        if not self.is_checked:
            self.is_checked = True
            self.check_reach(q, force)
        return q, force

    def force(self, positions: Floats) -> Any:
        self.tick()
        self.last = self.evaluate(positions)
        return self.last[1].numpy(force=True)

    def start_sums(self, params: Sequence[torch.Tensor]) -> None:
        self.sums, self.last = [None] * len(params), None

    def pullback(self, positions: Floats, weights: Floats) -> Any:
        # But for the first of a call, it comes right after the force at the same positions.
        (q, force), self.last = self.last or self.evaluate(positions), None
        if not force.requires_grad:
            return 0 * weights
        # Part of the graph can be the caller's, from a parameter to what the force reads.
        by_q, *by_params = torch.autograd.grad(
            force,
            [q, *self.params],
            torch.from_numpy(weights),
            retain_graph=True,
            allow_unused=True,
        )
        for index, (total, term) in enumerate(zip(self.sums, by_params, strict=True)):
            if term is not None:
                self.sums[index] = term.double() if total is None else total + term
        return 0 * weights if by_q is None else by_q.numpy(force=True)

    def check_reach(self, q: torch.Tensor, force: torch.Tensor) -> None:
        """Looks for gradients that would be lost, or counted twice."""
        known = {get_gradient_edge(tensor).node for tensor in [q, *self.params]}
        if any(ends([node.next_functions], known) & known for node in known):
            raise ValueError("one of params is computed from another, so it would count twice")
        if ends([[(force.grad_fn, 0)]], known) - known:
            warnings.warn(
                "the force uses a tensor that requires grad and is not in `params`, so no gradient "
                "will reach it. If that is a detached copy of q, use q itself",
                stacklevel=2,
            )


def ends(edges: list[Any], known: set[Any]) -> set[Any]:
    """The leaves of an autograd graph, and the known nodes that hide others."""
    seen, found = set(), set()
    while edges:
        for node, _ in edges.pop():
            if node is not None and node not in seen:
                seen.add(node)
                if node in known or hasattr(node, "variable"):
                    found.add(node)
                else:
                    edges.append(node.next_functions)
    return found
