import pickle

import numpy as np
import pytest

import revgen

TRIANGLE = np.array([[0.0, 0, 0], [0.1, 0, 0], [0, 0.1, 0]])
BONDS = [(0, 1, 0.1), (0, 2, 0.1), (1, 2, 0.1 * 2**0.5)]


def start(positions=TRIANGLE, **options):
    settings = {"friction": 1.0, "temperature": 2.5, "rng": 7, "constraints": BONDS, **options}
    return revgen.Langevin(positions, np.zeros_like(positions), 0.002, **settings)


def noisy(seed):
    dice = np.random.default_rng(seed)
    return lambda q: 100 * np.sin(20 * q) + 0.01 * dice.random(q.shape)


@pytest.mark.parametrize("constraints", [BONDS, np.array(BONDS), None])
def test_a_pickled_run_replays_a_force_that_never_repeats(constraints):
    run = start(constraints=constraints, force_tolerance=0.01)
    first = run.positions
    run.forward(700, noisy(1))
    run.forward(300, noisy(2))
    end, size = pickle.loads(pickle.dumps(run)), run.history_bytes
    run.backward(1000, noisy(3))
    assert (run.positions == first).all()
    run = pickle.loads(pickle.dumps(run))
    with pytest.raises(revgen.DynamicsError, match="only 1000 are recorded"):
        run.replay(1001, noisy(4))
    run.replay(1000, noisy(4))
    assert (run, run.history_bytes) == (end, size)
    if constraints is not None:
        for i, j, length in BONDS:
            assert np.linalg.norm(run.positions[i] - run.positions[j]) == pytest.approx(length)


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"constraints": [(0, 1)]}, TypeError, r"\(i, j, length\)"),
        ({"constraints": (0, 1, 0.1)}, TypeError, r"\(i, j, length\)"),
        ({"constraints": [(0, 0.1, 1)]}, TypeError, "a constraint's atom"),
        ({"constraints": [(0, -1, 0.1)]}, ValueError, "a constraint's atom"),
        ({"constraints": [(0, 1, 1.0)]}, revgen.DynamicsError, "atoms 0 and 1 start"),
        ({"positions": TRIANGLE.ravel()}, ValueError, r"shape \(N, D\)"),
        ({"resolution": 1e-7}, revgen.DynamicsError, "too coarse"),
    ],
)
def test_mistakes_are_named(options, error, cause):
    with pytest.raises(error, match=cause):
        start(**options)


def test_gradients_are_refused():
    run = start()
    run.forward(5, np.negative)
    with pytest.raises(revgen.DynamicsError, match="gradients"):
        run.backward_adjoint(5, revgen.Adjoint((3, 3)), np.negative, lambda q, weights: -weights)
    assert run.step == 5
