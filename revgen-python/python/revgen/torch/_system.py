"""A force, with the temperature and the integrand that may go with it."""

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import torch
from torch import Tensor

from .._arguments import Floats, real
from .._native import Run
from ._force import Force, Mode, Options
from ._integrand import Integrand
from ._reads import Function

NO_POSITIONS = np.empty(0)


class Temperature(Force):
    """A temperature that is a function of time, recorded as a force is."""

    name = "temperature"

    def __init__(self, function: Any, options: Options) -> None:
        super().__init__(function, options, torch.float64, (0,), True)
        self.result_shape = ()

    def at(self, time: float) -> Function:
        return lambda _: self.function(time)

    def result(self, force: Any) -> Floats:
        if not isinstance(force, Tensor):
            return np.array([real("the temperature's result", force)])
        if force.numel() != 1:
            raise ValueError(f"the temperature must be one number, and has {force.numel()}")
        return super().result(force.reshape(()))

    def value(self, time: float) -> float:
        return float(self(NO_POSITIONS, time)[0])

    def pull_at(self, time: float, weight: float) -> None:
        self.pull(NO_POSITIONS, time, np.array(weight))

    def typical(self, steps: int, dt: float) -> float:
        """The highest of a few that the steps will take."""
        with self.setting():
            some = sorted({part * (steps - 1) // 16 for part in range(17 * bool(steps))})
            return max([0.0, *(self.value((step + 0.5) * dt) for step in some)])


class System:
    """The user's functions for one run."""

    def __init__(
        self, force: Force, temperature: Temperature | None, integrand: Integrand | None
    ) -> None:
        self.force, self.temperature, self.integrand = force, temperature, integrand
        self.terms = [term for term in (force, temperature, integrand) if term]
        self.kt = temperature.value if temperature else None

    @contextlib.contextmanager
    def setting(self) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            for term in self.terms:
                stack.enter_context(term.setting())
            yield

    def forward(self, run: Run, steps: int, mode: Mode) -> None:
        for term in self.terms:
            term.mode = mode
        if not self.integrand:
            run.run(True, steps, self.force, self.force.is_driven, self.kt)
            return
        for _ in range(steps):
            run.run(True, 1, self.force, self.force.is_driven, self.kt)
            self.integrand.add(run)

    def backward(self, run: Run, steps: int) -> None:
        run.run(False, steps, self.force, self.force.is_driven, self.kt)

    def carry(self, run: Run, steps: int, adjoint: list[Floats], by_integral: Floats) -> None:
        """A run pulls once at each step of a call, both ends too, as the trapezoid rule needs."""
        force, integrand, calls = self.force, self.integrand, 0

        def pullback(q: Floats, time: float, weights: Floats) -> Floats:
            nonlocal calls
            assert integrand
            share = integrand.dt / 2 if calls in (0, steps) else integrand.dt
            calls += 1
            by_q = integrand.pullback(q, time, share * by_integral)
            return by_q + force.pullback(q, time, weights)

        functions = [force, pullback if by_integral.any() else force.pullback]
        bath = [self.kt, self.temperature.pull_at if self.temperature else None]
        run.carry(steps, adjoint, functions, force.is_driven, bath)
