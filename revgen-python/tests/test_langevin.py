import copy
import itertools
import json
import pickle
import signal
import threading

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import revgen

Q, V = np.random.default_rng(1).normal(size=(2, 4, 3))
SETTINGS = {"dt": 0.05, "friction": 0.8, "temperature": 0.5, "masses": np.c_[1:5], "rng": 7}


def start(**changes):
    return revgen.Langevin(**{"positions": Q, "velocities": V, **SETTINGS, **changes})


def force(q, k=1.5):
    return -k * q - np.sin(q[::-1])


def test_it_is_baoab_on_the_generators_normals():
    run, rng, q, v, m = start(), revgen.default_rng(7), Q, V, SETTINGS["masses"]
    run.forward(50, force)
    c = np.exp(-0.8 * 0.05)
    for _ in range(50):
        a = v + 0.025 * force(q) / m
        b = c * a + np.sqrt((1 - c * c) * 0.5 / m) * rng.standard_normal(Q.shape)
        q = q + 0.025 * (a + b)
        v = b + 0.025 * force(q) / m
    assert_allclose([run.positions, run.velocities], [q, v], atol=1e-7)
    assert run.generator.state == rng.bit_generator.state


def test_it_retraces_and_pickles_on_any_generator(kind):
    source = kind(3)
    run = start(rng=source)
    first = copy.copy(run)
    run.forward(250, force)
    assert source.state == kind(3).state
    for twin in pickle.loads(pickle.dumps(run)), copy.deepcopy(run), run:
        assert twin.step == 250
        assert twin != first
        twin.backward(250, force)
        assert twin == first
        assert twin.generator.state == source.state


@pytest.mark.parametrize("positions", [1.0, [1, 2], np.ones((2, 1, 3), np.float32), Q.T[::-1]])
def test_any_shape_and_layout(positions):
    run = revgen.Langevin(positions, np.zeros_like(positions), 0.001)
    run.forward(1000, np.negative)
    assert_allclose(run.positions, np.cos(1) * np.array(positions, float), atol=1e-6, strict=True)


def test_forces_can_change_between_calls():
    run, forces = start(), [force, np.negative]
    for each in forces:
        run.forward(30, each)
    for each in forces[::-1]:
        run.backward(30, each)
    assert run == start()


def test_the_adjoint_against_central_differences():
    def loss(k=1.5, **changes):
        run = start(resolution=2.0**-46, **changes)
        run.forward(60, lambda q: force(q, k))
        return run, (run.positions**2).sum() + run.velocities.sum()

    def pullback(q, weights):
        by_k[0] -= (q * weights).sum()
        return -1.5 * weights - np.cos(q) * weights[::-1]

    run, adjoint, by_k = loss()[0], revgen.Adjoint(Q.shape), [0.0]
    adjoint.positions += 2 * run.positions
    adjoint.velocities += 1
    for steps in 25, 35:
        run.backward_adjoint(steps, adjoint, force, pullback)
    found = {**vars(adjoint), "k": by_k[0]}
    for name, value in {"positions": Q, "velocities": V, "k": 1.5, **SETTINGS}.items():
        if name in found:
            nudge = 1e-3 * np.random.default_rng(2).uniform(0.5, 1, np.shape(value))
            change = loss(**{name: value + nudge})[1] - loss(**{name: value - nudge})[1]
            assert change / 2 == pytest.approx((found[name] * nudge).sum(), rel=1e-4), name


def failing(function, calls, error):
    count = itertools.count()

    def wrapped(*arguments):
        if next(count) == calls:
            raise error
        return function(*arguments)

    return wrapped


@pytest.mark.parametrize("error", [ZeroDivisionError("mine"), KeyboardInterrupt()])
def test_an_exception_comes_through_at_the_last_good_step(error):
    run, twin = start(), start()
    with pytest.raises(type(error)) as caught:
        run.forward(100, failing(force, 41, error))
    twin.forward(40, force)
    assert caught.value is error
    assert run == twin

    adjoints = [revgen.Adjoint(Q.shape) for _ in range(2)]
    for adjoint in adjoints:
        adjoint.positions += 1
    with pytest.raises(type(error)):
        run.backward_adjoint(40, adjoints[0], force, failing(np.multiply, 11, error))
    twin.backward_adjoint(10, adjoints[1], force, np.multiply)
    assert run == twin
    for ours, theirs in zip(*(vars(adjoint).values() for adjoint in adjoints), strict=True):
        assert_allclose(ours, theirs, rtol=1e-12)


def test_ctrl_c_stops_a_long_run():
    run = start()
    # A background job starts with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            run.forward(10**7, np.negative)
    finally:
        signal.signal(signal.SIGINT, before)
    run.backward(run.step, np.negative)
    assert run == start()


def test_waypoints_notice_another_order_and_a_grid_cures_it():
    grid = pickle.loads(pickle.dumps(revgen.Grid(10, terms=300)))
    centres = np.linspace(-3, 3, 300)

    def summed(order, rounded):
        return lambda q: np.cumsum(rounded(np.tanh(centres[::order] - q[..., None])), -1)[..., -1]

    for rounded in np.asarray, grid.round:
        run = start(resolution=2.0**-46)
        run.forward(300, summed(1, rounded))
        if rounded is np.asarray:
            with pytest.raises(revgen.OffPathError, match="left its path"):
                run.backward(300, summed(-1, rounded))
        else:
            run.backward(300, summed(-1, rounded))
            assert run == start(resolution=2.0**-46)
    assert grid.round(0.1) % grid.spacing == 0


def test_it_pickles_in_the_librarys_format():
    saved = json.loads(start().__getstate__()["run"])
    assert (saved["format"], saved["waypoints"]["every"], saved["dt"]) == (2, 100, "0.05")
    assert json.loads(start(waypoints=None).__getstate__()["run"])["format"] == 1


def test_the_progress_bar_reaches_the_end(capsys):
    start().forward(123, force, progress=True)
    assert "123/123" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("mistake", "error", "cause"),
    [
        (lambda run: start(dt=0), ValueError, "`dt` is 0.0"),
        (lambda run: start(friction="1"), TypeError, "friction must be real"),
        (lambda run: start(temperature=[1, 2]), ValueError, "one number"),
        (lambda run: start(masses=[1, 2]), ValueError, "does not broadcast"),
        (lambda run: start(masses=[1, 2, 3, 4]), ValueError, r"masses\[:, None\]"),
        (lambda run: start(rng=revgen.default_rng(1).back), TypeError, "`back`"),
        (lambda run: setattr(run, "temperature", 100), AttributeError, "fixed"),
        (lambda run: setattr(run, "dt", 5), AttributeError, "fixed"),
        (lambda run: start(masses=-1), ValueError, "mass of coordinate 0"),
        (lambda run: start(velocities=V.T), ValueError, "shape of the velocities"),
        (lambda run: start(positions=Q + 0j), TypeError, "complex"),
        (lambda run: start(positions=[], velocities=[]), ValueError, "empty"),
        (lambda run: start(waypoints=0), ValueError, "waypoints is 0"),
        (lambda run: run.forward(-1, force), ValueError, "steps is -1"),
        (lambda run: run.forward(1.0, force), TypeError, "steps must be an integer"),
        (lambda run: run.forward(1, None), TypeError, "must be a function"),
        (lambda run: run.forward(1, lambda q: None), TypeError, "not NoneType"),
        (lambda run: run.forward(1, lambda q: q.T), ValueError, "shape of the force's result"),
        (lambda run: run.forward(1, lambda q: q * np.nan), revgen.DynamicsError, "NaN"),
        (lambda run: run.forward(1, lambda q: q + 1e30), revgen.OutOfRangeError, "overflows"),
        (lambda run: run.forward(1, lambda q: run.forward(1, force)), RuntimeError, "middle"),
        (
            lambda run: run.backward_adjoint(1, revgen.Adjoint(2), force, np.add),
            ValueError,
            "shape",
        ),
        (lambda run: run.backward_adjoint(1, Q, force, np.add), TypeError, "revgen.Adjoint"),
        (lambda run: run.positions.fill(0), ValueError, "read-only"),
        (lambda run: run.__setstate__({**run.__getstate__(), "run": "{}"}), ValueError, "missing"),
        (lambda run: revgen.Grid(1, 2).round([0, 3]), revgen.DynamicsError, "outgrow"),
    ],
)
def test_mistakes_name_their_cause_and_change_nothing(mistake, error, cause):
    run = start()
    with pytest.raises(error, match=cause):
        mistake(run)
    assert run == start()


def test_a_force_may_keep_or_spoil_its_argument():
    def spoiling(q):
        q *= -1
        return q

    run, twin = start(), start()
    run.forward(9, spoiling)
    twin.forward(9, np.negative)
    assert_array_equal(run.positions, twin.positions)
