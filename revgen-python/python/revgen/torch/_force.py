"""A force in PyTorch, as the functions on flat arrays that a run calls."""

import contextlib
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import torch
from torch import Tensor
from torch.autograd import forward_ad

from .._arguments import Floats, shaped
from ._reads import has_saving_hooks
from ._recording import Recording, Thawing
from ._replay import Replay

NO_FORWARD_MODE = (
    "revgen.torch has reverse-mode gradients alone, with no forward mode, vmap or torch.func "
    "transform round the call. Use backward() or torch.autograd.grad, and give an ensemble as "
    "another axis of the positions"
)

# Held while a module has other tensors than its own.
_lending = threading.RLock()


class Force:
    def __init__(
        self, function: Any, params: Iterable[Tensor], dtype: torch.dtype | None, shape: Any
    ) -> None:
        if not callable(function):
            kind = type(function).__name__
            raise TypeError(f"the force must be a function or a module, not {kind}")
        tensors = [params] if isinstance(params, Tensor) else list(params)
        if not all(isinstance(tensor, Tensor) for tensor in tensors):
            raise TypeError("params must be tensors")
        self.function, self.dtype, self.shape = function, dtype or torch.float64, shape
        self.loans = loans(function) if dtype is None else []
        self.recording = Recording([*tensors, *(tensor for _, _, tensor in self.loans)])
        self.tick: Callable[[], object] = lambda: None
        # Autocast shows in the type of a product.
        one = torch.ones(1, 1, dtype=torch.float32, device="cpu")
        self.autocast = (one @ one).dtype

        self.thawing = Thawing() if torch.is_inference_mode_enabled() else None
        self.may_be_dual = forward_ad._current_level >= 0
        self.replay: Replay | None = None
        self.last: tuple[Tensor, Tensor] | None = None

    @contextlib.contextmanager
    def setting(self) -> Iterator[None]:
        """What holds for all calls, both ways, whatever the caller has turned on or off.

        Gradients are on, since some modules take another path without them, to other bits.
        """
        with contextlib.ExitStack() as stack:
            stack.enter_context(torch.inference_mode(False))
            stack.enter_context(torch.enable_grad())
            is_cast = self.autocast != torch.float32
            kind = self.autocast if is_cast else None
            stack.enter_context(torch.autocast("cpu", kind, is_cast, cache_enabled=False))
            if has_saving_hooks():
                stack.enter_context(torch.autograd.graph.saved_tensors_hooks(Tensor.detach, same))
            if self.loans:
                stack.enter_context(_lending)
            for slots, name, tensor in self.loans:
                stack.callback(slots.__setitem__, name, slots[name])
                slots[name] = tensor
            stack.callback(setattr, self, "last", None)
            stack.callback((self.replay or self.recording).end_call)
            yield

    def plain(self, flat: Floats) -> Floats:
        """For steps that no gradient will go through."""
        q = self.argument(flat)
        if self.thawing:
            return self.result(self.thawing.call(self.function, q, True)[0])
        return self.result(self.function(q))

    def recorded(self, flat: Floats, is_last: bool = False) -> Floats:
        return self.result(self.recording.record(self.function, self.argument(flat), is_last))

    def replayed(self, flat: Floats) -> Floats:
        assert self.replay
        q = self.argument(flat)
        self.last = q, self.replay.replay(self.function, q)
        return self.result(self.last[1])

    def pullback(self, flat: Floats, weights: Floats) -> Floats:
        assert self.replay
        # But for the first of a call, it comes right after the force at the same positions.
        if self.last is None:
            self.replayed(flat)
        assert self.last
        (q, force), self.last = self.last, None
        by_force = torch.from_numpy(weights.reshape(self.shape))
        if not force.is_cpu:
            by_force = by_force.to(force)
        by_q = self.replay.pull(q, force, by_force) if force.requires_grad else None
        return 0 * weights if by_q is None else self.flat(by_q)

    def argument(self, flat: Floats) -> Tensor:
        self.tick()
        q = torch.from_numpy(flat.reshape(self.shape))
        return (q if self.dtype is torch.float64 else q.to(self.dtype)).requires_grad_()

    def result(self, force: Any) -> Floats:
        if not isinstance(force, Tensor):
            raise TypeError(f"the force must return a tensor, not {type(force).__name__}")
        if self.may_be_dual and forward_ad.unpack_dual(force).tangent is not None:  # type: ignore[no-untyped-call]
            raise NotImplementedError(NO_FORWARD_MODE)
        return self.flat(force)

    def flat(self, tensor: Tensor) -> Floats:
        if tensor.dtype is not torch.float64 and tensor.is_floating_point():
            tensor = tensor.detach().double()
        array = tensor.numpy(force=True)
        if tensor.dtype is not torch.float64 or array.shape != self.shape:
            array = shaped("the force's result", array, self.shape)
        return array.ravel()


def same(tensor: Tensor) -> Tensor:
    return tensor


def loans(force: Any) -> list[tuple[Any, str, Tensor]]:
    """For each tensor of a module that is not float64 on the CPU: where it is, and one that is."""
    if not isinstance(force, torch.nn.Module):
        return []
    found: list[tuple[Any, str, Tensor]] = []
    # A tied weight stays one tensor.
    converted: dict[int, Tensor] = {}
    with _lending:
        for module in force.modules():
            for slots in module._parameters, module._buffers:
                for name, tensor in slots.items():
                    if tensor is not None:
                        kind = torch.float64 if tensor.is_floating_point() else tensor.dtype
                        if tensor.dtype != kind or not tensor.is_cpu:
                            double = converted.setdefault(id(tensor), tensor.to("cpu", kind))
                            found.append((slots, name, double))
    return found
