"""An integral along the path, and the checksums that verify its integrand on the reverse pass."""

import math
from typing import Any

import numpy as np

from .._arguments import Floats
from .._dynamics.run import WAYPOINTS
from .._native import Run
from ._force import Force
from ._probe import fixed_weights
from ._verify import REMEDY

# Even a float32 integrand must repeat to within this share of its size.
LARGEST_TOLERANCE = 1e-5


class Integrand(Force):
    """The function that a run integrates over time, by the trapezoid rule.

    It moves nothing, so no waypoint would notice if it changed. Each block of steps therefore has a
    checksum of all its values, both ends included. A block ends at each waypoint and each snapshot.
    """

    name = "integrand"

    def start(self, run: Run, dt: float) -> None:
        self.dt = dt
        self.result_shape = None
        self.value = self(run.positions(), 0.0).copy()
        self.total = np.zeros_like(self.value)
        self.weights = fixed_weights(self.value.size)
        # By the step at which a block ends: its first step and its checksum.
        self.blocks: dict[int, tuple[int, Floats]] = {}
        self.block_start = 0
        self.checksum = self.checksum_term(0, self.value)
        # On the reverse pass: the end of the block under way, and the step that comes next in it.
        self.block_end: int | None = None
        self.next_step = 0

    def checksum_term(self, step: int, value: Floats) -> Floats:
        """A weighted sum, which depends on the step too, and the 1-norm that it is judged by."""
        return np.array([(2 + math.sin(step**2)) * (value @ self.weights), np.abs(value).sum()])

    def add(self, run: Run) -> None:
        value = self(run.positions(), run.time()).copy()
        self.total = self.total + self.dt / 2 * (self.value + value)
        self.value = value
        self.checksum += self.checksum_term(run.step(), value)
        if run.step() % WAYPOINTS == 0:
            self.end_block(run.step())

    def end_block(self, step: int) -> None:
        if step > self.block_start:
            self.blocks[step] = self.block_start, self.checksum
            self.block_start = step
            self.checksum = self.checksum_term(step, self.value)

    def result(self, force: Any) -> Floats:
        shape = tuple(getattr(force, "shape", ()))
        if self.result_shape not in (None, shape):
            raise ValueError(f"the integrand's shape changes from {self.result_shape} to {shape}")
        self.result_shape = shape
        return super().result(force)

    def pullback(self, flat: Floats, time: float, weights: Floats) -> Floats:
        self.verify(round(time / self.dt), self(flat, time))
        return self.pull(flat, time, weights)

    def verify(self, step: int, value: Floats) -> None:
        """The reverse pass calls this twice for a step at which it pauses."""
        term = self.checksum_term(step, value)
        if self.block_end is not None and step == self.next_step:
            self.checksum = self.checksum + term
            self.next_step -= 1
            first, (wanted, norm) = self.blocks[self.block_end]
            tolerance = min(self.tolerance, LARGEST_TOLERANCE) * norm
            if step == first and abs(self.checksum[0] - wanted) > tolerance:
                raise RuntimeError(
                    f"the integrand does not give from t = {first * self.dt:g} to "
                    f"{self.block_end * self.dt:g} what it gave in the run. Most likely it reads a "
                    f"number that has changed since, such as a loop variable. {REMEDY}"
                )
        if step in self.blocks or step == 0:
            self.block_end = step or None
            self.next_step = step - 1
            self.checksum = term
