"""On the way back: the force on stand-ins for what it read on the way out, and its pullback."""

import contextlib
import math
import weakref
from collections.abc import Iterator
from typing import Any, cast

import torch
from torch import Tensor

from ._reads import (
    Edge,
    Function,
    Place,
    Reads,
    edge_of,
    has_saving_hooks,
    is_in_custom_function,
    leaves,
)
from ._recording import Recording

ENGINE: Any = torch.autograd.Variable._execution_engine
NOTHING = contextlib.nullcontext()
OTHER_TENSOR = (
    "the force now reads another tensor than it did in the run, in a branch, a custom Function or "
    "compiled code, where revgen cannot put the first one back. Bind it to the force, as in "
    "`lambda q, k=k: ...`, or call backward() before making the next one"
)


class Replay(Reads):
    """Whatever the force's names stand for by now, each place gets what was read there before.

    Where a tensor gets past that, it must be the recorded one itself. If the first call shows that
    the user's own tensors would serve as well, the rest get those, unwatched.
    """

    def __init__(self, recording: Recording) -> None:
        super().__init__()
        self.recording, self.inputs = recording, recording.inputs
        self.places, self.stand_ins = recording.places, recording.stand_ins
        self.numbers = {id(self.stand_ins[id(t)]): n for n, t in enumerate(self.inputs)}
        self.live_numbers = {id(tensor): number for number, tensor in enumerate(self.inputs)}
        self.strangers: weakref.WeakValueDictionary[int, Tensor] = weakref.WeakValueDictionary()
        self.sums: list[Tensor | None] = [None] * len(self.inputs)
        self.unrelated: set[frozenset[int]] = set()
        # Places where the recorded tensor is still read. Another one there is a branch's.
        self.unchanged: set[Place] = set()
        self.is_direct, self.could_be_direct = False, recording.outline is not None

    def take(self, place: Place, tensor: Tensor) -> Tensor:
        recorded = self.places.get(place)
        if recorded is tensor:
            self.unchanged.add(place)
        elif recorded is not None and place not in self.unchanged:
            self.could_be_direct = False
            # The backward of these two would read the new tensor, and disagree with their forward.
            is_out_of_reach = is_in_custom_function() or has_saving_hooks()
            return tensor if is_out_of_reach else self.stand_ins[id(recorded)]
        return tensor if is_in_custom_function() else self.stand_ins.get(id(tensor), tensor)

    def replay(self, force: Function, q: Tensor) -> Any:
        """Calls the force, and finds what `pull` must differentiate it by."""
        if self.is_direct:
            return force(q)
        result, outline = self.call(force, q, True)
        self.reached: dict[int, Tensor] = {}
        self.live: dict[int, Tensor] = {}
        self.is_shared = False
        for leaf in leaves(outline.exits, self.stops_at):
            key = id(leaf)
            if key in self.numbers:
                self.reached[self.numbers[key]] = leaf
            elif key in self.live_numbers:
                self.live[self.live_numbers[key]] = leaf
            elif key not in self.made:
                self.strangers[key] = leaf
        self.end_call()
        self.targets = [*self.reached, *self.live], (*self.reached.values(), *self.live.values())
        return result

    def try_direct(self) -> None:
        self.could_be_direct = False
        if (
            not self.strangers
            and all(is_like(own, self.stand_ins[id(own)]) for own in self.places.values())
            and not any(tensor._backward_hooks or tensor.retains_grad for tensor in self.inputs)
            and are_unrelated(self.inputs, limit=1000)
        ):
            self.is_direct, self.live = True, {}
            self.targets = [*range(len(self.inputs))], tuple(self.inputs)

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
        numbers, tensors = self.targets
        with self.shielded() if self.live else NOTHING:
            # This is autograd.grad, whose checks would take a quarter of a simple step.
            by_q, *terms = ENGINE.run_backward(
                (force,), (weights,), self.is_shared, False, (q, *tensors), True, False
            )
        for number, term in zip(numbers, terms, strict=True):
            total = self.sums[number]
            if term is None:
                continue
            if total is None:
                wide = torch.promote_types(term.dtype, torch.float64)
                self.sums[number] = term.to(wide, copy=True)
            elif total.is_sparse:
                self.sums[number] = term + total
            else:
                total.add_(term)
        if self.could_be_direct:
            self.try_direct()
        return cast("Tensor | None", by_q)

    @contextlib.contextmanager
    def shielded(self) -> Iterator[None]:
        """Mutes the hooks of the user's own tensors, which must see only the sum."""
        if frozenset(self.live) not in self.unrelated:
            if not are_unrelated(list(self.live.values())):
                raise ValueError(
                    "a custom Function or compiled code in the force reads a tensor, and another "
                    "that it is computed from, so it would count twice. Compute it in the force"
                )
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


def is_like(own: Any, stand_in: Tensor) -> bool:
    """A tensor can have been changed since the run, and a stand-in by the force."""
    return bool(own is stand_in or (own.layout == torch.strided and own.equal(stand_in)))


def are_unrelated(tensors: list[Tensor], limit: float = math.inf) -> bool:
    """Whether none is computed from another, as far as a look at ``limit`` nodes can show."""
    known = {edge_of(tensor)[0] for tensor in tensors}
    nodes = list(known) if len(known) > 1 else []
    seen: set[Any] = {None}
    for node in nodes:
        for earlier, _ in node.next_functions:
            if earlier in known or len(seen) > limit:
                return False
            if earlier not in seen:
                seen.add(earlier)
                nodes.append(earlier)
    return True
