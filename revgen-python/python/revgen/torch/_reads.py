"""What one call of a force takes from outside: its tensors, and the edges of its graph."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeAlias

import torch
from torch import Tensor
from torch.compiler import is_compiling

Function: TypeAlias = Callable[[Tensor], Any]
# Where a call reads a tensor: the function that takes it, and the count of reads before.
Place: TypeAlias = tuple[Any, int]
# A node of an autograd graph, and which of its results.
Edge: TypeAlias = tuple[Any, int]

DIFFERENTIATING = {torch.autograd.grad, torch.autograd.backward, Tensor.backward}
DETACHING = {
    Tensor.data.__get__,  # type: ignore[attr-defined]
    Tensor.detach,
    Tensor.item,
    Tensor.numpy,
    Tensor.tolist,
    torch.detach,
    torch._C._set_grad_enabled,
}
WATCHED = DIFFERENTIATING | DETACHING

next_node_number: Callable[[], int] = torch._C._autograd._get_sequence_nr


class Outline(NamedTuple):
    """A call's graph, in brief."""

    size: int
    # Where it runs into a leaf other than q, or into an older graph.
    exits: list[Edge]
    has_q: bool


class Reads(torch.overrides.TorchFunctionMode):
    """Hands `take` each tensor that a force did not make, and gives the force what that returns.

    It does not see the arguments of a custom Function, of compiled code or of TorchScript. Those
    show only in the outline. Watching can triple the time of a simple force, so it is left out for
    as long as all calls have one outline.
    """

    has_detached = False
    has_dropped_graph = False

    def take(self, place: Place, tensor: Tensor) -> Tensor:
        raise NotImplementedError

    def call(self, force: Function, q: Tensor, is_watched: bool) -> tuple[Tensor, Outline]:
        # By id. Holding the tensors keeps their ids from being used again.
        self.made: dict[int, Tensor] = {id(q): q}
        self.taken: dict[int, Tensor] = {}
        first = next_node_number()
        if is_watched:
            self.count = 0
            with self:
                result = force(q)
        else:
            result = force(q)
        nodes = range(first, next_node_number())
        if not isinstance(result, Tensor) or not result.requires_grad:
            return result, Outline(len(nodes), [], False)

        edges, seen, exits, has_q = [edge_of(result)], {None}, [], False
        for edge in edges:
            node = edge[0]
            if node in seen:
                pass
            elif node._sequence_nr() in nodes:
                seen.add(node)
                edges += node.next_functions
            elif getattr(node, "variable", None) is q:
                has_q = True
            else:
                exits.append(edge)
        return result, Outline(len(nodes), exits, has_q)

    def end_call(self) -> None:
        self.made = self.taken = {}

    def __torch_function__(self, func: Any, types: Any, args: Any = (), kwargs: Any = None) -> Any:
        if is_compiling():
            return func(*args, **(kwargs or {}))
        if func in WATCHED:
            self.notice(func, kwargs or {})
        if kwargs:
            named = dict(zip(kwargs, self.swap(func, kwargs.values()), strict=True))
            result = func(*self.swap(func, args), **named)
        else:
            result = func(*self.swap(func, args))
        for item in result if isinstance(result, tuple) else (result,):
            # Some functions return the very tensor that they were given.
            if isinstance(item, Tensor) and id(item) not in self.taken:
                self.made[id(item)] = item
        return result

    def swap(self, func: Any, items: Any) -> list[Any]:
        swapped = []
        for item in items:
            if id(item) in self.made:
                pass
            elif isinstance(item, Tensor):
                self.count += 1
                item = self.take((func, self.count), item)
                self.taken[id(item)] = item
            elif type(item) in (list, tuple):
                item = type(item)(self.swap(func, item))
            swapped.append(item)
        return swapped

    def notice(self, func: Any, kwargs: dict[str, Any]) -> None:
        if func in DETACHING:
            self.has_detached = True
        elif not kwargs.get("create_graph") and not is_in_custom_function():
            self.has_dropped_graph = True


def leaves(exits: list[Edge], stops_at: Callable[[Edge], bool]) -> Iterator[Tensor]:
    """The leaves behind these edges. `stops_at` is asked whether to stay out of each other node."""
    edges, seen = [*exits], {None}
    for edge in edges:
        node = edge[0]
        if node in seen:
            pass
        elif hasattr(node, "variable"):
            seen.add(node)
            yield node.variable
        elif not stops_at(edge):
            seen.add(node)
            edges += node.next_functions


def edge_of(tensor: Tensor) -> Edge:
    if tensor.grad_fn is None and tensor.requires_grad:
        return torch.autograd.graph.get_gradient_edge(tensor).node, 0
    return tensor.grad_fn, tensor.output_nr


def is_in_custom_function() -> bool:
    """Nothing else turns forward-mode gradients off, outside inference mode."""
    return not torch._C._is_fwd_grad_enabled()


def has_saving_hooks() -> bool:
    """Whether something, such as a checkpoint, takes charge of the tensors that a graph saves."""
    try:
        with torch.autograd.graph.disable_saved_tensors_hooks(""):
            return False
    except RuntimeError:
        return True
