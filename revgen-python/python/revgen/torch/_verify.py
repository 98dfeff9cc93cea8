"""Verifies that the function which `backward()` differentiates is the one that ran forward."""

from typing import Any

from torch import Tensor

from ._names import describe
from ._probe import Probe
from ._recording import Recording
from ._routes import POSITIONS, Route

CHANGED_MODE = (
    "Most likely a mode that it reads has changed since the run, as with model.eval() and "
    "`create_graph=self.training`, or a flag or a loop variable that selects a branch"
)
CHANGED_FACTOR = (
    "Most likely a number or a mode that it reads has changed since the run, such as a loop "
    "variable that multiplies a parameter which is still 0"
)
REMEDY = "Bind it, as in `lambda q, c=c: ...`, or call backward() before changing it"


class Verifier:
    """Compares each call of the reverse pass with the recorded call at the same time.

    Both must reach the same tensors. Their graphs may differ, as they do once TorchScript has
    optimised a function, if a probe shows that this pair of graphs gives the same derivatives.

    A failure is raised only by `finish`. If the values have changed too, the run's own check of
    those comes first, and names the cause better.
    """

    def __init__(self, recording: Recording, name: str, function: Any, tolerance: float) -> None:
        self.recording = recording
        self.name = name
        self.function = function
        self.tolerance = tolerance
        self.inputs = {id(tensor): tensor for tensor in recording.inputs}
        # Pairs of a recorded route and another, each with a time at which it was met.
        self.other_routes: dict[tuple[Route, Route], float] = {}
        self.confirmed: set[tuple[Route, Route]] = set()
        self.failure: RuntimeError | None = None

    def check_route(self, time: float, found: Route) -> bool:
        """Returns whether the derivatives of the two calls are comparable."""
        wanted = self.recording.routes.at(time)
        if found == wanted or self.failure:
            return not self.failure
        gained = [key for key in found.reached if key not in wanted.reached]
        if any(self.recording.was_seen_through(self.inputs[key]) for key in gained if key):
            return False
        lost = [key for key in wanted.reached if key not in found.reached and self.is_live(key)]
        if lost or gained:
            how = "in the run, and does not now" if lost else "now, and did not in the run"
            fact = f"depends on {self.describe(lost or gained)} through autograd {how}"
            self.failure = self.error(time, fact, CHANGED_MODE)
        self.other_routes[wanted, found] = time
        return not self.failure

    def check_probe(self, time: float, route: Route, wanted: Probe, found: Probe) -> None:
        if (key := wanted.disagreement(found, self.tolerance)) is not None:
            fact = f"has another derivative by {self.describe([key])} than it had in the run"
            self.failure = self.error(time, fact, CHANGED_FACTOR)
        self.confirmed.add((self.recording.routes.at(time), route))

    def finish(self) -> None:
        if self.failure:
            raise self.failure
        for (wanted, found), time in self.other_routes.items():
            if (wanted, found) not in self.confirmed:
                names = self.describe(list(wanted.reached))
                fact = f"reaches {names} through other operations than it did in the run"
                raise self.error(time, fact, CHANGED_MODE)

    def is_live(self, key: int) -> bool:
        """A parameter that has been frozen since the run gets no gradient, and needs no route."""
        return key == POSITIONS or self.inputs[key].requires_grad

    def describe(self, keys: list[int]) -> str:
        tensors: list[Tensor] = [self.inputs[key] for key in keys if key != POSITIONS]
        names = [describe(tensor, self.function) for tensor in tensors[:3]]
        names += [f"{len(tensors) - 3} more"] * (len(tensors) > 3) + ["q"] * (POSITIONS in keys)
        return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]])) or "its result"

    def error(self, time: float, fact: str, cause: str) -> RuntimeError:
        return RuntimeError(f"at t = {time:g} the {self.name} {fact}. {cause}. {REMEDY}")
