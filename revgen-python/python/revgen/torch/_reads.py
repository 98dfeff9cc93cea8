"""Intercepts the tensors that one call of a force reads, and notices where it cuts its graph."""

from collections.abc import Callable
from typing import Any, TypeAlias

import torch
from torch import Tensor
from torch._guards import TracingContext
from torch.compiler import is_compiling

from ._graph import Outline, next_node_number

Function: TypeAlias = Callable[[Tensor], Any]
# Where a call reads a tensor: the PyTorch function that takes it, and the count of reads before.
ReadSite: TypeAlias = tuple[Any, int]

DIFFERENTIATING = {torch.autograd.grad, torch.autograd.backward, Tensor.backward}
EXPORTING = {Tensor.__array__, Tensor.__dlpack__, Tensor.numpy, Tensor.tolist}
DETACHING = {
    Tensor.data.__get__,  # type: ignore[attr-defined]
    Tensor.detach,
    Tensor.item,
    torch.detach,
    torch._C._set_grad_enabled,
}
NOTICED = DIFFERENTIATING | EXPORTING | DETACHING


class Reads(torch.overrides.TorchFunctionMode):
    """Hands `take` each tensor that a force did not make, and gives the force what that returns.

    It does not see the arguments of a custom Function, of compiled code or of TorchScript. Those
    show only in the outline. Watching can triple the time of a simple force, so most calls are not
    watched for as long as all have the same outline.
    """

    def take(self, site: ReadSite, tensor: Tensor) -> Tensor:
        raise NotImplementedError

    def notice(self, func: Any, args: Any, kwargs: dict[str, Any]) -> None:
        """Sees each call of a function in `NOTICED`."""

    def call(self, force: Function, q: Tensor, is_watched: bool) -> tuple[Tensor, Outline]:
        # By id. Holding the tensors keeps their ids from being used again.
        self.made: dict[int, Tensor] = {id(q): q}
        self.taken: dict[int, Tensor] = {}
        self.first_node = next_node_number()
        if is_watched:
            self.count = 0
            with self:
                result = force(q)
        else:
            result = force(q)
        return result, Outline.of(result, q, range(self.first_node, next_node_number()))

    def end_call(self) -> None:
        self.made = self.taken = {}

    def __torch_function__(self, func: Any, types: Any, args: Any = (), kwargs: Any = None) -> Any:
        # Under PyTorch 2.5 only the second test holds while a backward graph is being traced.
        if is_compiling() or TracingContext.try_get():
            return func(*args, **(kwargs or {}))
        if func in NOTICED:
            self.notice(func, args, kwargs or {})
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


class InferenceCopies(Reads):
    """Under inference mode, copies the tensors that autograd would refuse to save."""

    def take(self, site: ReadSite, tensor: Tensor) -> Tensor:
        return tensor.clone() if tensor.is_inference() else tensor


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
