"""From the user's arguments to a run's results."""

from typing import Any

import torch
from torch import Tensor
from torch.autograd.forward_ad import unpack_dual

from .._arguments import Floats, real, reals, unsigned, warn
from .._bits import states
from .._dynamics.noise import Recent, sketch, source_of
from .._dynamics.start import Start
from .._dynamics.units import without_units
from ._autograd import attach
from ._force import NO_FORWARD_MODE, Force, Options
from ._integrand import Integrand
from ._path import Path
from ._system import System, Temperature

SETTINGS = "dt", "resolution", "force_tolerance"
# Steps. A walk trails by up to one step from its start, which is 5% of these.
SHORT_WALK = 20

# Where such walks have ended.
_walked = Recent()
# The starts of runs, alone and with their noise.
_started = Recent()


def simulate(*, force: Any, params: Any, force_dtype: Any, rng: Any, **given: Any) -> list[Tensor]:
    """``given`` has either a drag, or velocities, masses and a friction."""
    if torch._C._are_functorch_transforms_active():
        raise NotImplementedError(NO_FORWARD_MODE)
    for name in SETTINGS:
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

    params = [params] if isinstance(params, Tensor) else list(params)
    if not all(isinstance(tensor, Tensor) for tensor in params):
        raise TypeError("params must be tensors")
    options = Options(params, count, given["force_tolerance"] is not None)
    ramp = Temperature(given["temperature"], options) if callable(given["temperature"]) else None
    if ramp:
        given["temperature"] = ramp.typical(count, real("dt", given["dt"]))

    # In the order of a path's derivatives.
    inertia = "drag" if "drag" in given else "masses"
    names = "positions", "velocities", inertia, "temperature", "friction"
    numbers = without_units({name: given[name] for name in [*names, *SETTINGS] if name in given})
    tensors = {name: as_double(name, numbers.get(name, 0.0)) for name in names}
    shape, integrand = tuple(tensors["positions"].shape), given["integrand"]
    system = System(
        Force(force, options, force_dtype, shape, bool(given["driven"])),
        ramp,
        None if integrand is None else Integrand(integrand, options, force_dtype, shape, True),
    )
    has_loans = any(term.loans for term in system.terms)
    converted = [
        name
        for name in names
        if isinstance(own := numbers.get(name), Tensor)
        and own is not tensors[name]
        and not (own.dtype == force_dtype and own.is_cpu)
    ] + ["the module"] * has_loans
    if converted:
        advice = ". To keep the force in its own type, give force_dtype" * has_loans
        warn(
            f"revgen works in float64 on the CPU, and has converted: {', '.join(converted)}{advice}"
        )
    numbers |= {name: tensor.numpy(force=True) for name, tensor in tensors.items()}
    numbers |= {name: one(numbers[name]) for name in ("temperature", "friction")}

    path = Path(system, [*range(stride, count, stride), count], truncate, given["progress"])
    if torch.is_grad_enabled():
        path.plan_gradients()
    source = source_of(rng)
    start = Start(source, **numbers)
    results = source._whole(go, path, start, [*tensors.values()], every is not None)
    if inertia == "drag" and 0 < count < SHORT_WALK:
        check_restart(start, results[0] if every is None else results[0][-1])
    return results


def go(path: Path, start: Start, tensors: list[Tensor], is_stacked: bool) -> list[Tensor]:
    check_second_pass(start)
    run, snapshots = path.go(start)
    if start.origin:
        start.origin.reaches(snapshots[0][-1])
    start.source.state = states.write(run.stream(start.source._prototype))

    system, stack = path.system, (len(path.stops),) if is_stacked else ()
    shapes = [start.shape] * 2 + ([system.integrand.result_shape] if system.integrand else [])
    pairs = zip(snapshots, shapes, strict=True)
    results = [torch.from_numpy(array.reshape(stack + shape)) for array, shape in pairs]
    if not path.stretches:
        return results
    for term in system.terms:
        term.recording.finish()
    results = attach(path, results, tensors)
    # Unlike a force, an integrand can mean to hold the path fixed, as in reweighting.
    integrand = system.integrand
    if integrand and results[0].requires_grad and integrand.recording.works_on_detached_q():
        warn(
            "the integrand works on a detached copy of q, so its gradients leave out how it "
            "changes with the positions. Use q itself, which requires grad"
        )
    return results


def check_restart(start: Start, end: Tensor) -> None:
    first, last = sketch(start.positions), sketch(end.numpy(force=True))
    if first in _walked and first != last:
        warn(
            "this short walk starts where another ended. Each start loses most of a step's drift "
            "and diffusion, so take one long walk, with `every=` for its snapshots"
        )
    _walked.add(last)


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
