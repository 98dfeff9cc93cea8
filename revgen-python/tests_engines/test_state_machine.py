"""Runs, rewinds and changes in any order, against a plain integrator that stores snapshots."""

import copy
import sys

import numpy as np
import pytest
from hosts import AseHost, OpenmmHost
from hypothesis import settings, strategies
from hypothesis.stateful import RuleBasedStateMachine, precondition, rule, run_state_machine_as_test
from numpy.testing import assert_allclose, assert_equal

import revgen

CHANGES = "positions", "velocities", "masses", "fixed", "dt", "friction", "kelvin"
FACTORS = strategies.sampled_from([0.8, 0.9, 1.1, 1.25])
COUNTS = strategies.integers(1, 4)


def baoab(host, shown, rng):
    """The positions and velocities one step after what the host shows."""
    is_free = ~shown["fixed"][:, None]
    inverse_mass = is_free / np.where(is_free, shown["masses"][:, None], 1)
    half, kept = shown["dt"] / 2, np.exp(-shown["friction"] * shown["dt"])
    spread = np.sqrt((1 - kept**2) * host.boltzmann * shown["kelvin"] * inverse_mass)
    q, v = shown["positions"], shown["velocities"] * is_free
    before = v + half * host.force(q, shown["potential"]) * inverse_mass
    after = kept * before + spread * rng.standard_normal(q.shape)
    q = q + half * (before + after)
    return q, after + half * host.force(q, shown["potential"]) * inverse_mass


class Machine(RuleBasedStateMachine):
    def __init__(self, kind):
        super().__init__()
        self.host, self.rng = kind(), revgen.default_rng(7)
        # What the host showed before each step, and the generator then.
        self.snapshots = []
        self.seed = 100

    def take_step(self):
        before = self.host.shown()
        self.snapshots.append((before, copy.deepcopy(self.rng)))
        self.host.step(1)
        after = self.host.shown()
        wanted = baoab(self.host, before, self.rng)
        assert_allclose([after["positions"], after["velocities"]], wanted, rtol=0, atol=1e-6)
        assert after["steps"] == len(self.snapshots)
        for name in "masses", "fixed", "dt", "friction", "kelvin", "potential":
            assert_equal(after[name], before[name])

    @rule(count=COUNTS)
    def run(self, count):
        for _ in range(count):
            self.take_step()

    @precondition(lambda self: self.snapshots)
    @rule(count=strategies.integers(1, 9))
    def rewind(self, count):
        count = min(count, len(self.snapshots))
        self.host.run.rewind(count)
        wanted, self.rng = self.snapshots[-count]
        del self.snapshots[-count:]
        assert_equal(self.host.shown(), wanted)

    @rule(name=strategies.sampled_from(CHANGES), factor=FACTORS)
    def change(self, name, factor):
        self.host.change(name, factor)

    @rule()
    def branch(self):
        self.seed += 1
        self.host.run.branch(self.seed)
        self.rng = revgen.default_rng(self.seed)

    @rule(index=strategies.integers(0, 1), factor=FACTORS)
    def change_the_potential_and_run(self, index, factor):
        self.host.set_potential(index, [5, 1][index] * factor)
        self.take_step()

    @rule(index=strategies.integers(0, 1))
    def change_the_potential_and_fail_to_rewind(self, index):
        self.take_step()
        value = self.host.shown()["potential"][index]
        self.host.set_potential(index, 1.01 * value)
        before = self.host.shown()
        with pytest.raises(revgen.OffPathError, match=self.host.potential_names[index]):
            self.host.run.rewind(1)
        assert_equal(self.host.shown(), before)
        self.host.set_potential(index, value)
        self.rewind(1)

    @rule()
    def rewind_too_far(self):
        before = self.host.shown()
        with pytest.raises(ValueError, match="to undo"):
            self.host.run.rewind(len(self.snapshots) + 1)
        assert_equal(self.host.shown(), before)


@pytest.mark.filterwarnings("ignore::revgen.RepeatedNoiseWarning")
@pytest.mark.parametrize("kind", [AseHost, OpenmmHost])
def test_any_order_of_calls(kind):
    limits = settings(
        max_examples=40, stateful_step_count=30, derandomize=True, database=None, deadline=None
    )
    run_state_machine_as_test(lambda: Machine(kind), settings=limits)


def interrupt(call, line):
    """Raises Ctrl-C's exception before that line of revgen's or ASE's dynamics, counted from 0."""
    remaining = line

    def trace(frame, event, _):
        nonlocal remaining
        if not frame.f_globals.get("__name__", "").startswith(("revgen", "ase.md", "ase.optim")):
            return None
        remaining -= event == "line"
        if remaining < 0:
            raise KeyboardInterrupt
        return trace

    sys.settrace(trace)
    try:
        call()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(None)
    return False


@pytest.mark.parametrize("kind", [AseHost, OpenmmHost])
@pytest.mark.parametrize("is_forward", [True, False])
def test_ctrl_c_on_any_line_leaves_the_host_at_a_step(kind, is_forward):
    def prepared():
        host = kind()
        first = host.shown()
        host.step(1)
        before_change = host.shown()
        host.change("kelvin", 1.1)
        return host, [first, before_change, host.shown()]

    host, path = prepared()
    for _ in range(2):
        host.step(1)
        path.append(host.shown())
    for line in range(0, 10_000, 3):
        host, _ = prepared()
        if not is_forward:
            host.step(1)
        call = (lambda h=host: h.step(2)) if is_forward else (lambda h=host: h.run.rewind(2))
        if not interrupt(call, line):
            break
        shown = host.shown()
        assert repr(shown) in map(repr, path), line
        host.run.rewind(shown["steps"])
        assert_equal(host.shown(), path[0])
    assert 100 < line < 9_000
