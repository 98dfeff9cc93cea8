import json
import pathlib
import random

import numpy as np
import pytest
from numpy.testing import assert_array_equal, assert_equal

import revgen
from revgen import presets


def pythons(theirs):
    return theirs, lambda n: [theirs.getrandbits(32) for _ in range(n)], theirs.getstate


def legacy(theirs):
    def draw(n):
        return theirs.randint(2**32, size=n, dtype=np.uint32).tolist()

    return theirs, draw, theirs.get_state


def numpys(bits, theirs=None):
    return theirs or bits, lambda n: bits.random_raw(n).tolist(), lambda: bits.state


def wrapped(bits, wrapper):
    return numpys(bits, wrapper(bits))


def seeded(module):
    module.seed(2013)
    return module


KINDS = {
    "Random": lambda: pythons(random.Random(2013)),
    "random": lambda: pythons(seeded(random)),
    "RandomState": lambda: legacy(np.random.RandomState(2013)),
    "np.random": lambda: legacy(seeded(np.random)),
    "MT19937": lambda: numpys(np.random.MT19937(2013)),
    "Generator": lambda: wrapped(np.random.PCG64(2013), np.random.Generator),
    "PCG64DXSM": lambda: numpys(np.random.PCG64DXSM(2013)),
    "RandomState on PCG64": lambda: wrapped(np.random.PCG64(2013), np.random.RandomState),
    "ours": lambda: wrapped(presets.Xoshiro256PlusPlus(2013), revgen.Generator),
    "declared": lambda: numpys(revgen.lcg(mul=69069, add=1, modulus=2**32, bits=(8, 32))(2013)),
}
EDGES = [0, 1, 2, 3, 621, 622, 623, 624, 625, 626, 1247, 1248, 1249]


@pytest.fixture(params=KINDS)
def make(request):
    """Gives a fresh generator, a way to draw its words, and a way to save its state."""
    return KINDS[request.param]


def test_their_own_draws_come_again_round_every_edge(make):
    stream = make()[1](2600)
    for start in EDGES:
        for target in EDGES:
            theirs, draw, save = make()
            draw(start)
            saved = save()
            revgen.advance(theirs, target - start)
            assert revgen.distance(saved, theirs) == target - start
            assert draw(5) == stream[target : target + 5]


def test_back_past_the_seed_and_far_away(make):
    theirs, draw, save = make()
    start, ours = save(), revgen.follow(theirs)
    revgen.advance(theirs, -1300)
    assert draw(1300) == ours.prev(1300).tolist()
    for steps in 2**100 + 1, -(2**100), -(10**8):
        revgen.advance(theirs, steps)
    assert revgen.distance(start, save()) == 1 - 10**8
    revgen.advance(theirs, 10**8 - 1)
    assert draw(700) == make()[1](700)


def test_a_move_drops_what_was_spare():
    python, state, pcg = random.Random(1), np.random.RandomState(1), np.random.default_rng(1)
    for theirs, draw, save in [
        (python, lambda: python.gauss(0, 1), python.getstate),
        (state, state.normal, state.get_state),
        (pcg, lambda: pcg.random(dtype=np.float32), lambda: pcg.bit_generator.state),
    ]:
        before, first = save(), draw()
        revgen.advance(theirs, revgen.distance(theirs, before))
        assert draw() == first


def test_follow_keeps_a_pcgs_half_and_leaves_it_alone():
    theirs = np.random.default_rng(1)
    theirs.random(dtype=np.float32)
    ours = np.random.Generator(revgen.follow(theirs))
    assert_array_equal(ours.random(3, np.float32), theirs.random(3, np.float32))


def test_states_that_have_been_through_json():
    theirs = random.Random(1)
    saved = json.loads(json.dumps(theirs.getstate()))
    assert revgen.follow(saved).next_double() == theirs.random()


def test_the_manuals_table_of_steps():
    python, state, pcg = random.Random(1), np.random.RandomState(1), np.random.default_rng(1)
    for theirs, draw, steps in [
        (python, python.random, 2),
        (python, lambda: python.uniform(1, 5), 2),
        (python, lambda: python.getrandbits(65), 3),
        (python, lambda: [python.gauss(0, 1), python.gauss(0, 1)], 4),
        (state, state.rand, 2),
        (state, lambda: state.exponential(size=5), 10),
        (pcg, pcg.random, 1),
        (pcg, lambda: pcg.random(6, np.float32), 3),
    ]:
        before = revgen.follow(theirs)
        draw()
        assert revgen.distance(before, theirs) == steps


class Own(random.Random):
    def random(self):
        return 0.5


@pytest.mark.parametrize(
    ("theirs", "error", "cause"),
    [
        (random.SystemRandom(), TypeError, "SystemRandom"),
        (Own(), TypeError, "Own has a `random` of its own"),
        (revgen.default_rng(1).back, TypeError, "`back`"),
        (np, TypeError, "it is numpy"),
        (2013, TypeError, "of the type int"),
    ],
)
def test_what_cannot_be_moved_is_named(theirs, error, cause):
    for call in lambda: revgen.advance(theirs, 1), lambda: revgen.follow(theirs):
        with pytest.raises(error, match=cause):
            call()


def test_other_mistakes_name_their_cause():
    state = random.Random(1).getstate()
    for call, error, cause in [
        (lambda: revgen.advance(state, 1), TypeError, "saved state"),
        (lambda: revgen.advance(random, 1e3), TypeError, "steps must be an integer"),
        (lambda: revgen.follow((2, *state[1:])), ValueError, "layout"),
        (lambda: revgen.follow((3, state[1][1:], None)), ValueError, "layout"),
        (lambda: revgen.follow({}), ValueError, "layout"),
        (lambda: revgen.distance(state, np.random.PCG64(1)), ValueError, "MT19937 and PCG64"),
        (lambda: revgen.distance(np.random.PCG64(1), np.random.PCG64(2)), ValueError, "increment"),
        (lambda: revgen.distance(state, random.Random(2)), ValueError, "within 2\\^36 steps"),
    ]:
        with pytest.raises(error, match=cause):
            call()


def test_a_damaged_state_stays_as_it_was():
    theirs = np.random.MT19937(1)
    theirs.state = {"bit_generator": "MT19937", "state": {"key": [0] * 624, "pos": 5}}
    before = theirs.state
    with pytest.raises(ValueError, match="never moves"):
        revgen.advance(theirs, 1)
    assert_equal(theirs.state, before)
    # NumPy 2.5 refuses this position itself, so only a saved state can have it.
    with pytest.raises(ValueError, match="position"):
        revgen.follow({"bit_generator": "MT19937", "state": {"key": [1] * 624, "pos": 700}})


def test_a_library_that_has_changed_is_not_written_to(monkeypatch):
    class Later(np.random.PCG64):
        @property
        def state(self):
            return {**super().state, "bit_generator": "PCG64", "counter": 0}

    with pytest.raises(ValueError, match="layout"):
        revgen.advance(Later(1), 1)

    # The layout is the same, and its meaning is not.
    theirs = random.Random(1)
    monkeypatch.setattr(random.Random, "getrandbits", lambda *_: 0, raising=False)
    with pytest.raises(ValueError, match="layout"):
        revgen.advance(theirs, 1)
    assert theirs.getstate() == random.Random(1).getstate()


def test_pytorch_is_not_imported(python):
    code = """
import random, sys, revgen
revgen.advance(random, 1)
try:
    revgen.follow(object())
except TypeError:
    print("torch" in sys.modules)"""
    assert python(code) == "False"


def test_the_originals_calls_both_ways():
    """Rows of tests/presets/vectors.txt, from OpenJDK 17 and glibc 2.36."""
    vectors = pathlib.Path(__file__).parents[2] / "tests/presets/vectors.txt"
    rows = [line.split(" | ") for line in vectors.read_text().splitlines() if line[0] != "#"]
    checked = set()
    for name, arguments, call, skipped, results in rows:
        if name in ("JavaRandom", "Rand48") and call in ("int", "long", "double", "signed"):
            seed, *bound = map(int, arguments.split())
            expected = [json.loads(result) for result in results.split()]
            ours = getattr(presets, name).seeded(seed).advance(int(skipped))
            forward, back = getattr(ours, f"next_{call}"), getattr(ours, f"prev_{call}")
            assert forward(*bound, size=len(expected)).tolist() == expected
            assert [back(*bound) for _ in expected] == expected[::-1]
            checked.add(call)
    assert len(checked) == 4

    java = presets.JavaRandom.seeded(42)
    assert java.next_int() == java.prev_int(size=1)[0] == -1170105035
    with pytest.raises(ValueError, match="bound is 0"):
        java.next_int(0)


def test_the_example(python):
    printed = python((pathlib.Path(__file__).parents[1] / "examples/parted_runs.py").read_text())
    assert "until epoch 13. There the second takes 6 steps more" in printed


@pytest.mark.parametrize("name", ["MT19937", "PCG64", "PCG64DXSM", "SFC64", "Philox"])
@pytest.mark.parametrize("wrap", [np.random.Generator, np.random.RandomState, lambda bits: bits])
def test_each_of_numpys_bit_generators_moves_and_is_measured(name, wrap):
    bits = getattr(np.random, name)(2013)
    theirs, start = wrap(bits), bits.state
    values = bits.random_raw(1003)
    assert (revgen.distance(start, theirs), revgen.distance(theirs, start)) == (1003, -1003)
    for place in (1001, 998, 4, 0, 7, 8):
        revgen.advance(theirs, place - revgen.distance(start, theirs))
        assert bits.random_raw() == values[place]
    revgen.advance(theirs, -20)
    assert bits.random_raw(13)[11:].tolist() == values[:2].tolist()


def test_a_philox_jumps_as_numpy_does_and_wraps_round():
    ours, theirs = np.random.Philox(1), np.random.Philox(1).advance(2**255 + 3)
    revgen.advance(ours, 4 * (2**255 + 3) - 2**258)
    assert ours.random_raw(9).tolist() == theirs.random_raw(9).tolist()
    with pytest.raises(ValueError, match="different keys"):
        revgen.distance(ours, np.random.Philox(2))
    with pytest.raises(ValueError, match="damaged"):
        revgen.distance(ours, {**ours.state, "buffer": [1, 2, 3, 4]})
    with pytest.raises(TypeError, match="no Philox of its own"):
        revgen.follow(ours)


def test_an_sfc64_refuses_a_long_jump_and_stays():
    bits = np.random.SFC64(1)
    with pytest.raises(ValueError, match=r"at most 2\^32"):
        revgen.advance(bits, 2**32 + 1)
    assert revgen.distance(bits, np.random.SFC64(1)) == 0
    with pytest.raises(ValueError, match=r"within 2\^32 steps"):
        revgen.distance(bits, np.random.SFC64(2))


def test_our_sfc64_is_numpys():
    ours, theirs = (
        np.random.Generator(kind(7)) for kind in (revgen.presets.Sfc64, np.random.SFC64)
    )
    for draw in lambda g: g.random(5), lambda g: g.integers(9, size=5, dtype=np.uint32):
        assert (draw(ours) == draw(theirs)).all()


def test_dotnets_bounded_integers_are_monos():
    rng = revgen.presets.DotNetRandom.seeded(42)
    assert rng.next_int(6, 3).tolist() == rng.prev_int(6, 3).tolist() == [4, 0, 0]
