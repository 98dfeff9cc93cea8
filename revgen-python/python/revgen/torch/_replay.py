"""On the way back: the force on stand-ins for what it read on the way out, and its pullback."""

import contextlib
import weakref
from collections.abc import Callable, Iterator
from typing import Any

import torch
from torch import Tensor

from ._reads import Edge, Place, Reads, edge_of, has_saving_hooks, is_in_custom_function
from ._recording import Recording

OTHER_TENSOR = (
    "the force now reads another tensor than it did in the run, in a branch, a custom Function or "
    "compiled code, where revgen cannot put the first one back. Bind the tensor to the force, as in "
    "`lambda q, k=k: ...`, or call backward() before making the next one"
)


class Replay(Reads):
    """Whatever the force's names stand for by now, each place gets what was read there before.

    Where a tensor gets past that, it must be the recorded one itself.
    """

    def __init__(self, recording: Recording) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.recording, self.inputs = recording, recording.inputs
        self.places, self.stand_ins = recording.places, recording.stand_ins
        self.numbers = {id(self.stand_ins[id(t)]): n for n, t in enumerate(self.inputs)}
        self.live_numbers = {id(tensor): number for number, tensor in enumerate(self.inputs)}
        self.strangers: weakref.WeakValueDictionary[int, Tensor] = weakref.WeakValueDictionary()
        self.sums: list[Tensor | None] = [None] * len(self.inputs)
        self.unrelated: set[frozenset[int]] = set()

    def take(self, place: Place, tensor: Tensor) -> Tensor:
        recorded = self.places.get(place)
        if recorded is None or recorded is tensor:
            return tensor if is_in_custom_function() else self.stand_ins.get(id(tensor), tensor)
        # The backward of these two would read the new tensor, and so disagree with their forward.
        if is_in_custom_function() or has_saving_hooks():
            return tensor
        return self.stand_ins[id(recorded)]

    def replay(self, force: Callable[[Tensor], Any], q: Tensor) -> Any:
        """Calls the force, and finds what `pull` must differentiate it by."""
        result = self.call(force, q)
        self.reached: dict[int, Tensor] = {}
        self.live: dict[int, Tensor] = {}
        self.is_shared = False
        for leaf in self.exits(result, self.stops_at) if isinstance(result, Tensor) else ():
            key = id(leaf)
            if key in self.numbers:
                self.reached[self.numbers[key]] = leaf
            elif key in self.live_numbers:
                self.live[self.live_numbers[key]] = leaf
            elif key not in self.made:
                self.strangers[key] = leaf
        self.end_call()
        return result

    def stops_at(self, edge: Edge) -> bool:
        tensor = self.recording.computed.get(edge)
        if tensor is not None:
            self.live[self.live_numbers[id(tensor)]] = tensor
        elif edge[0] in self.recording.crossed:
            self.is_shared = True
        else:
            raise RuntimeError(OTHER_TENSOR)
        return tensor is not None

    def pull(self, q: Tensor, force: Tensor, weights: Tensor) -> Tensor | None:
        """Returns weightsᵀ·∂F/∂q, and adds the same for each input to its sum."""
        numbers, tensors = [*self.reached, *self.live], [*self.reached.values(), *self.live.values()]
        with self.shielded() if self.live else contextlib.nullcontext():
            by_q, *terms = torch.autograd.grad(
                force, [q, *tensors], weights, retain_graph=self.is_shared, allow_unused=True
            )
        for number, term in zip(numbers, terms, strict=True):
            total = self.sums[number]
            if total is None and term is not None:
                self.sums[number] = term.to(torch.promote_types(term.dtype, torch.float64))
            elif term is not None:
                self.sums[number] = term + total if total.is_sparse else total + term  # type: ignore[union-attr]
        return by_q

    @contextlib.contextmanager
    def shielded(self) -> Iterator[None]:
        """Keeps the hooks of the user's own tensors for the sum, which is all that they should see."""
        if frozenset(self.live) not in self.unrelated:
            check_unrelated(list(self.live.values()))
            self.unrelated.add(frozenset(self.live))
        with contextlib.ExitStack() as undo:
            for tensor in self.live.values():
                if hooks := tensor._backward_hooks:
                    undo.callback(hooks.update, dict(hooks))
                    hooks.clear()
                if tensor.retains_grad:
                    undo.callback(setattr, tensor, "grad", tensor.grad)
            yield

    def finish(self) -> list[Tensor]:
        """Call it once the last graph is dropped. A leaf that outlives that is the user's."""
        if self.strangers:
            raise RuntimeError(OTHER_TENSOR)
        pairs = zip(self.inputs, self.sums, strict=True)
        return [torch.zeros_like(tensor) if total is None else total for tensor, total in pairs]


def check_unrelated(tensors: list[Tensor]) -> None:
    known = {torch.autograd.graph.get_gradient_edge(tensor).node for tensor in tensors}
    nodes = [edge_of(tensor)[0] for tensor in tensors if not tensor.is_leaf and len(known) > 1]
    seen: set[Any] = {None}
    for node in nodes:
        for earlier, _ in node.next_functions:
            if earlier in known:
                raise ValueError(
                    "a custom Function or compiled code in the force reads a tensor, and another "
                    "that it is computed from, so it would count twice. Compute it inside the force"
                )
            if earlier not in seen:
                seen.add(earlier)
                nodes.append(earlier)
