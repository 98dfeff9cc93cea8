"""From the user's arguments to a run's results."""

from typing import Any

import torch
from torch import Tensor
from torch.autograd.forward_ad import unpack_dual

from .._arguments import Floats, reals, unsigned, warn
from .._bits import states
from .._dynamics.noise import Recent, sketch, source_of
from .._dynamics.start import Start
from .._dynamics.units import without_units
from ._autograd import attach
from ._force import NO_FORWARD_MODE, Force
from ._path import Path

TENSORS = "positions", "velocities", "masses", "temperature", "friction"

# The starts of runs, alone and with their noise.
_started = Recent()


def simulate(*, force: Any, params: Any, force_dtype: Any, rng: Any, **given: Any) -> list[Tensor]:
    if torch._C._are_functorch_transforms_active():
        raise NotImplementedError(NO_FORWARD_MODE)
    for name in "dt", "resolution":
        if isinstance(given[name], Tensor) and given[name].requires_grad:
            raise ValueError(f"{name} requires grad, and there is no gradient for it")
    if force_dtype is not None and getattr(force_dtype, "is_floating_point", None) is not True:
        raise TypeError(f"force_dtype must be a type such as torch.float32, not {force_dtype!r}")
    count, every, truncate = (
        unsigned("steps", given["steps"], 63),
        given["every"],
        given["truncate"],
    )
    stride = max(count, 1) if every is None else unsigned("every", every, 63, least=1)
    truncate = None if truncate is None else unsigned("truncate", truncate, 63, least=1)

    numbers = without_units({name: given[name] for name in [*TENSORS, "dt", "resolution"]})
    tensors = {name: as_double(name, numbers[name]) for name in TENSORS}
    force = Force(force, params, force_dtype, tuple(tensors["positions"].shape))
    converted = [
        name
        for name in TENSORS
        if isinstance(own := numbers[name], Tensor)
        and own is not tensors[name]
        and not (own.dtype == force_dtype and own.is_cpu)
    ] + ["the module"] * bool(force.loans)
    if converted:
        advice = ". To keep the force in its own type, give force_dtype" * bool(force.loans)
        warn(
            f"revgen works in float64 on the CPU, and has converted: {', '.join(converted)}{advice}"
        )
    numbers |= {name: tensor.numpy(force=True) for name, tensor in tensors.items()}
    numbers |= {name: one(numbers[name]) for name in ("temperature", "friction")}

    path = Path(force, [*range(stride, count, stride), count], truncate, given["progress"])
    if torch.is_grad_enabled():
        path.plan_gradients()
    source = source_of(rng)
    return source._whole(go, path, Start(source, **numbers), [*tensors.values()], every is not None)


def go(path: Path, start: Start, tensors: list[Tensor], is_stacked: bool) -> list[Tensor]:
    check_second_pass(start)
    run, q, v = path.go(start)
    if start.origin:
        start.origin.reaches(q[-1])
    start.source.state = states.write(run.stream(start.source._prototype))

    shape = (len(q), *start.shape) if is_stacked else start.shape
    results = [torch.from_numpy(array.reshape(shape)) for array in (q, v)]
    if not path.stretches:
        return results
    recording = path.force.recording
    recording.finish()
    results = attach(path, results, tensors)
    if results[0].requires_grad and recording.hides_q() and not recording.has_dropped_graph:
        warn(
            "the force works on a detached copy of q, so its gradients leave out how it changes "
            "with the positions. Use q itself, which requires grad"
        )
    return results


def check_second_pass(start: Start) -> None:
    """A checkpoint calls its function again in `backward()`, and restores no generator of ours."""
    if start.origin is None:
        return
    place = start.origin.positions, sketch(start.velocities)
    if torch._C._current_graph_task_id() == -1:
        _started.add(place)
        _started.add((place, start.origin.noise))
    elif place in _started and (place, start.origin.noise) not in _started:
        raise RuntimeError(
            "this run is being repeated during backward(), as in torch.utils.checkpoint, and would "
            "have other noise than the first time. Give `rng=` a seed that is drawn outside the "
            "checkpoint, or call it outside: it stores no path anyway"
        )


def as_double(name: str, value: Any) -> Tensor:
    """In float64 on the CPU."""
    if isinstance(value, list | tuple) and any(getattr(v, "requires_grad", 0) for v in value):
        raise TypeError(f"{name} is a list of tensors. Make one of them with torch.stack")
    if not isinstance(value, Tensor):
        return torch.from_numpy(reals(name, value).copy())
    if value.is_complex():
        raise TypeError(f"{name} must be real numbers, not {value.dtype}")
    if unpack_dual(value).tangent is not None:  # type: ignore[no-untyped-call]
        raise NotImplementedError(NO_FORWARD_MODE)
    return value.to("cpu", torch.float64)


def one(array: Floats) -> Floats:
    """A tensor with one item counts as a number, whatever its shape."""
    return array.reshape(()) if array.size == 1 else array
