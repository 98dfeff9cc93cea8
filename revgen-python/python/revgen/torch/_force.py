"""A force in PyTorch, as the functions on flat arrays that a run calls."""

import contextlib
import enum
import math
import threading
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import torch
from torch import Tensor
from torch.autograd import forward_ad

from .._arguments import Floats, shaped
from ._differences import has_hidden_derivative
from ._names import describe
from ._reads import Function, InferenceCopies, has_saving_hooks
from ._recording import Recording
from ._replay import Replay
from ._routes import POSITIONS
from ._verify import Verifier

NO_FORWARD_MODE = (
    "revgen.torch has reverse-mode gradients alone, with no forward mode, vmap or torch.func "
    "transform round the call. Use backward() or torch.autograd.grad, and give an ensemble as "
    "another axis of the positions"
)
HIDDEN_DERIVATIVE = (
    "at t = {:g} the force's values change with q in a way that autograd does not see, so its "
    "gradients would be wrong. All or part of it is computed outside PyTorch, on a detached copy "
    "of q, or by a custom Function whose backward is not differentiable. Compute it from q itself, "
    "which requires grad, or wrap it in a torch.autograd.Function whose backward gives its "
    "vector-Jacobian product"
)
# Derivatives are probed at about this many evenly spaced steps of a run.
PROBES = 16

# Held while a module has other tensors than its own.
_lending = threading.RLock()


class Mode(enum.Enum):
    """How much of a call the forward pass records."""

    # For steps that no gradient will go through.
    PLAIN = enum.auto()
    RECORDED = enum.auto()
    # The step at which the reverse pass will start.
    LAST = enum.auto()


class Options(NamedTuple):
    """What the force, the temperature and the integrand of one run have in common."""

    params: list[Tensor]
    steps: int
    # Whether the user has allowed for results that differ from call to call.
    has_tolerance: bool


class Force:
    """One of the user's functions, recorded on the forward pass and replayed on the reverse."""

    name = "force"

    def __init__(
        self,
        function: Any,
        options: Options,
        dtype: torch.dtype | None,
        shape: Any,
        is_driven: bool,
    ) -> None:
        if not callable(function):
            kind = type(function).__name__
            raise TypeError(f"the {self.name} must be a function or a module, not {kind}")
        self.function: Callable[..., Any] = function
        self.dtype = dtype or torch.float64
        self.shape = self.result_shape = shape
        self.is_driven = is_driven
        self.mode = Mode.PLAIN
        self.loans = loans(function) if dtype is None else []
        params = [*options.params, *(tensor for _, _, tensor in self.loans)]
        self.recording = Recording(params, math.ceil(max(options.steps, 1) / PROBES))
        self.tick: Callable[[], object] = lambda: None
        # Autocast shows in the type of a product.
        one = torch.ones(1, 1, dtype=torch.float32, device="cpu")
        self.autocast = (one @ one).dtype
        cast = [] if self.autocast == torch.float32 else [self.autocast]
        self.epsilon = max(torch.finfo(kind).eps for kind in [self.dtype, *cast])
        # The relative difference up to which two calls count as having the same result.
        self.tolerance = max(10 * math.sqrt(self.epsilon), 0.01 * options.has_tolerance)

        self.copies = InferenceCopies() if torch.is_inference_mode_enabled() else None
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

    def __call__(self, flat: Floats, time: float) -> Floats:
        self.tick()
        q = torch.from_numpy(flat.reshape(self.shape))
        q = (q if self.dtype is torch.float64 else q.to(self.dtype)).requires_grad_()
        function = self.at(time)
        if self.replay:
            result = self.replay.replay(function, q)
            self.last = q, result
        elif self.mode is not Mode.PLAIN:
            result = self.recording.record(function, q, time, self.mode is Mode.LAST)
        else:
            result = self.copies.call(function, q, True)[0] if self.copies else function(q)
        return self.result(result)

    def at(self, time: float) -> Function:
        return (lambda q: self.function(q, time)) if self.is_driven else self.function

    def new_replay(self) -> Replay:
        """Refuses a run that has no right gradient."""
        recording = self.recording
        if recording.obstacle:
            names = [describe(tensor, self.function) for tensor in recording.unreached[:3]]
            missed = f". No gradient would reach {', '.join(names)}" if names else ""
            raise RuntimeError(f"the {self.name} {recording.obstacle}{missed}")
        for tensor, version in zip(recording.inputs, recording.versions, strict=True):
            if tensor._version != version:
                raise RuntimeError(
                    f"the {self.name} reads {describe(tensor, self.function)}, which has been "
                    "modified by an inplace operation since the run. Call backward() before the "
                    "optimiser's step"
                )
        return Replay(recording, Verifier(recording, self.name, self.function, self.tolerance))

    def graph_at(self, flat: Floats, time: float) -> tuple[Tensor, Tensor]:
        """Takes q and the result of the last call, which was at these positions if it is kept."""
        if self.last is None:
            self(flat, time)
        assert self.last
        graph, self.last = self.last, None
        return graph

    def pullback(self, flat: Floats, time: float, weights: Floats) -> Floats:
        """`pull`, with a check that autograd has seen all of the dependence on q."""
        assert self.replay
        by_q = self.pull(flat, time, weights)
        recording = self.recording
        if POSITIONS in self.replay.route.reached:
            is_suspect = time in recording.probes and recording.may_hide_q()
        else:
            is_suspect = time in recording.probes or recording.has_detached
        if is_suspect and not self.replay.verifier.failure:
            # A force that rounds q coarsely would seem flat, where autograd rightly sees a slope.
            least = 8 * self.epsilon if by_q.any() else 0
            if has_hidden_derivative(lambda q: self(q, time), flat, weights, by_q, least):
                raise RuntimeError(HIDDEN_DERIVATIVE.format(time))
            self.last = None
        return by_q

    def pull(self, flat: Floats, time: float, weights: Floats) -> Floats:
        """Returns weightsᵀ·∂F/∂q, and adds to the sums for the tensors that the function reads."""
        assert self.replay
        q, force = self.graph_at(flat, time)
        if not self.replay.verify(time, q, force):
            q, force = self.graph_at(flat, time)
        if not getattr(force, "requires_grad", False):
            return 0 * flat
        by_force = torch.from_numpy(weights.reshape(force.shape))
        by_q = self.replay.pull(q, force, by_force if force.is_cpu else by_force.to(force))
        return 0 * flat if by_q is None else self.flat(by_q, self.shape)

    def result(self, force: Any) -> Floats:
        if not isinstance(force, Tensor):
            raise TypeError(f"the {self.name} must return a tensor, not {type(force).__name__}")
        if self.may_be_dual and forward_ad.unpack_dual(force).tangent is not None:  # type: ignore[no-untyped-call]
            raise NotImplementedError(NO_FORWARD_MODE)
        return self.flat(force, self.result_shape)

    def flat(self, tensor: Tensor, shape: Any) -> Floats:
        if tensor.dtype is not torch.float64 and tensor.is_floating_point():
            tensor = tensor.detach().double()
        array = tensor.numpy(force=True)
        if tensor.dtype is not torch.float64 or array.shape != shape:
            array = shaped(f"the {self.name}'s result", array, shape)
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
