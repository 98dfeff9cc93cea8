import pickle

import numpy as np
import pytest
from calls import METHODS, call
from numpy.testing import assert_array_equal

import revgen
from revgen.presets import Mt19937, Xoshiro256PlusPlus


@pytest.mark.parametrize(
    "seed", [0, 1969, 2**200 + 1, [1, 2, 3], np.random.SeedSequence(5, spawn_key=[2])]
)
def test_numpys_stream_through_every_method(seed):
    a, b = np.random.Generator(Mt19937(seed)), np.random.Generator(np.random.MT19937(seed))
    for name in METHODS:
        for size in None, 7:
            assert_array_equal(call(a, name, size), call(b, name, size))
            assert a.random(dtype=np.float32) == b.random(dtype=np.float32)
            assert a.integers(2**63) == b.integers(2**63)
            np.testing.assert_equal(a.bit_generator.state, b.bit_generator.state)
    assert_array_equal(a.bit_generator.random_raw(5), b.bit_generator.random_raw(5))


def test_children_and_the_legacy_generator():
    for ours, theirs in zip(Mt19937(3).spawn(2), np.random.MT19937(3).spawn(2), strict=True):
        assert_array_equal(ours.next(3), theirs.random_raw(3))
    legacy = np.random.RandomState(Mt19937.seeded(2013))
    assert_array_equal(legacy.normal(size=5), np.random.RandomState(2013).normal(size=5))
    assert pickle.loads(pickle.dumps(legacy)).random_sample() == legacy.random_sample()


@pytest.mark.parametrize("position", [0, 1, 623, 624])
def test_states_pass_both_ways(position):
    theirs = np.random.MT19937(1)
    state = theirs.state
    state["state"]["pos"] = position
    theirs.state = state
    ours = Mt19937(state=state)
    values = ours.next(1300)
    assert_array_equal(values, theirs.random_raw(1300))
    assert ours.distance_to(theirs) == 0
    assert_array_equal(ours.prev(1300), values)
    theirs.state = ours.state
    assert_array_equal(theirs.random_raw(1300), values)


def test_our_generator_gives_numpys_doubles_and_undoes_them():
    ours, theirs = revgen.Generator(Mt19937(7)), np.random.Generator(np.random.MT19937(7))
    calls = [("random", ()), ("random", (1000,)), ("uniform", (2, 5)), ("uniform", (2, 5, 9))]
    results = [getattr(theirs, name)(*arguments) for name, arguments in calls]
    for rng, way in (ours, 1), (ours.back, -1):
        for (name, arguments), result in list(zip(calls, results, strict=True))[::way]:
            assert_array_equal(getattr(rng, name)(*arguments), result)


def test_a_jump_is_a_number_of_steps():
    first, second = Mt19937(1), Mt19937(1)
    first.next(5)
    assert_array_equal(first.jumped().next(3), second.jumped().next(8)[5:])
    far = Xoshiro256PlusPlus(1).advance(2**256 + 4)
    assert Xoshiro256PlusPlus(1).distance_to(far) == 5


@pytest.mark.parametrize("kind", [Mt19937, Xoshiro256PlusPlus, revgen.presets.Mrg32k3a])
def test_a_run_pickles_and_comes_back(kind):
    start, run = (
        revgen.Langevin([1.0] * 50, [0.0] * 50, 0.1, friction=1, temperature=1, rng=kind(1))
        for _ in range(2)
    )
    run.forward(300, np.negative)
    run = pickle.loads(pickle.dumps(run))
    run.backward(300, np.negative)
    assert run == start


def test_recover_takes_signed_values_too():
    values = Mt19937.seeded(5).next(630)
    [found] = revgen.recover("mt19937", values.astype(np.uint32).view(np.int32))
    assert_array_equal(found.next(630), values)


@pytest.mark.parametrize(
    ("mistake", "error", "cause"),
    [
        (lambda: Mt19937.INV_MUL, AttributeError, "a Mersenne Twister"),
        (lambda: Mt19937.seeded(2**32), ValueError, "out of range"),
        (lambda: Mt19937(state=[0] * 624), ValueError, "never moves"),
        (lambda: Mt19937(state=[1] * 624 + [625]), ValueError, "position is 625"),
        (lambda: Mt19937(state={**Mt19937(1).state, "state": {"key": [1]}}), ValueError, "624"),
        (lambda: Mt19937(1).advance(2**1024), ValueError, "shorter than"),
        (lambda: revgen.recover(Xoshiro256PlusPlus, [1]), revgen.RecoverError, "an xorshift"),
    ],
)
def test_mistakes_name_their_cause(mistake, error, cause):
    with pytest.raises(error, match=cause):
        mistake()
