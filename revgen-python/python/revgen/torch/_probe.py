"""Spot checks of a function's derivatives, which can change while its values stay the same."""

import contextlib
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from .._arguments import Floats


def fixed_weights(count: int) -> Floats:
    """Pseudorandom numbers near 1, for sums that should notice a change in any of their terms."""
    return np.random.default_rng(0).uniform(0.5, 1.5, count)


def positions_hash(q: Tensor) -> int:
    return hash(q.detach().double().numpy().tobytes())


class Probe(NamedTuple):
    """A digest of one vector-Jacobian product, taken with fixed weights."""

    positions: int
    # By the id of each tensor: a weighted sum of its gradient, and the gradient's 1-norm.
    digests: dict[int, tuple[float, float]]

    @classmethod
    def take(
        cls, q: Tensor, result: Tensor, targets: list[tuple[int, Tensor]], keep_graph: bool
    ) -> "Probe":
        """The gradients of targets that have the same id are added."""
        weights = torch.from_numpy(fixed_weights(result.numel())).reshape(result.shape).to(result)
        tensors = [tensor for _, tensor in targets]
        terms = torch.autograd.grad(result, tensors, weights, keep_graph, allow_unused=True)
        gradients: dict[int, Floats] = {}
        for (key, tensor), term in zip(targets, terms, strict=True):
            gradient = as_reals(torch.zeros_like(tensor) if term is None else term)
            gradients[key] = gradients.get(key, 0) + gradient
        digests = {
            key: (float(gradient @ fixed_weights(gradient.size)), float(np.abs(gradient).sum()))
            for key, gradient in gradients.items()
        }
        return cls(positions_hash(q), digests)

    def disagreement(self, other: "Probe", tolerance: float) -> int | None:
        """The id of a tensor whose gradient differs by more than this share of its size."""
        # A gradient that cancels to zero is all rounding error, so the largest one sets a floor.
        largest = max(norm for _, norm in self.digests.values())
        floor = largest * tolerance / 1000 if math.isfinite(largest) else 0
        for key in reversed(self.digests):
            (ours, our_norm), (theirs, their_norm) = self.digests[key], other.digests.get(key, NAN)
            if abs(ours - theirs) > tolerance * max(our_norm, their_norm) + floor:
                return key
        return None


NAN = math.nan, math.nan


def as_reals(gradient: Tensor) -> Floats:
    wide = torch.promote_types(gradient.dtype, torch.float64)
    return gradient.to_dense().to("cpu", wide).numpy(force=True).ravel().view(np.float64)


@contextlib.contextmanager
def shielded(tensors: Iterable[Tensor], accumulating: Iterable[Tensor] = ()) -> Iterator[None]:
    """Mutes the hooks of the user's tensors, and restores the ``grad`` of those that retain it.

    Whatever a custom Function's backward adds to the ``grad`` of ``accumulating`` is dropped too.
    """
    with contextlib.ExitStack() as undo:
        for tensor in tensors:
            if hooks := tensor._backward_hooks:
                undo.callback(hooks.update, dict(hooks))
                hooks.clear()
            if tensor.retains_grad:
                undo.callback(setattr, tensor, "grad", tensor.grad)
        for tensor in accumulating:
            if tensor.is_leaf:
                undo.callback(setattr, tensor, "grad", tensor.grad)
                tensor.grad = None
        yield
