import copy
import gc
import pathlib
import pickle
import runpy
import warnings

import numpy as np
import pytest
import scipy.stats
from calls import METHODS, call
from numpy.testing import assert_array_equal

import revgen
from revgen import presets

TWINS = [(presets.Pcg64, np.random.PCG64), (presets.Pcg64Dxsm, np.random.PCG64DXSM)]
Toy = revgen.lcg(mul=1029, add=1731, modulus=2048)


@pytest.mark.parametrize(("ours", "theirs"), TWINS)
@pytest.mark.parametrize(
    "seed", [0, 1969, 2**200 + 1, [1, 2, 3], np.random.SeedSequence(5, spawn_key=[2])]
)
def test_numpys_streams_through_every_method(ours, theirs, seed):
    a, b = np.random.Generator(ours(seed)), np.random.Generator(theirs(seed))
    for name in METHODS:
        for size in None, 7:
            assert_array_equal(call(a, name, size), call(b, name, size))
            assert a.random(dtype=np.float32) == b.random(dtype=np.float32)
            assert a.bit_generator.state == b.bit_generator.state
    assert_array_equal(a.bit_generator.random_raw(5), b.bit_generator.random_raw(5))


@pytest.mark.parametrize(("ours", "theirs"), TWINS)
def test_numpys_jumps_children_and_checkpoints(ours, theirs):
    a, b = ours(1), theirs(2)
    np.random.Generator(b).integers(6, dtype=np.uint32)
    a.state = b.state
    assert a.state == b.state == ours(state=b.state).state
    assert a.state["has_uint32"] == 1
    assert a.jumped(3).state == b.jumped(3).state
    for steps in 10**30, -12345, 0, 2**128 + 7:
        assert a.advance(steps).state == b.advance(steps).state
    np.random.Generator(b).random(777)
    assert a.distance_to(b) == a.distance_to(b.state) == 777
    assert [c.state for c in ours(3).spawn(2)] == [c.state for c in theirs(3).spawn(2)]
    legacy = [np.random.RandomState(each(4)).normal(size=3) for each in (ours, theirs)]
    assert_array_equal(*legacy)


def test_the_papers_numbers():
    assert (Toy.INV_MUL, Toy.INV_ADD, Toy.PERIOD, Toy(state=1).next()) == (205, 1497, 2048, 712)
    assert (presets.Rund.INV_MUL, presets.Rund.INV_ADD) == ((205, 1925), (1497, 1795))
    assert presets.Rund(state=[0, 0]).next_float() == 0.0004127025604248046875
    assert presets.Pcg64.PERIOD == presets.Pcg64.MODULUS == 2**128


def test_seeded_is_the_originals():
    # OpenJDK's new Random(42).nextInt(), and the 10,000th value that C++ requires of minstd_rand.
    assert presets.JavaRandom.seeded(42).next() == -1170105035 % 2**32
    assert presets.MinstdRand.seeded(1).next(10_000)[-1] == 399268537
    assert presets.Dlaran.seeded([1, 2, 3, 5]).state == presets.Dlaran.seeded(1, 2, 3, 5).state


def test_declared_steps_against_pythons_integers():
    modulus = 2**127 - 1
    g, x = revgen.lcg(mul=5**53, add=9, modulus=modulus)(state=1), 1
    assert g.next(5).tolist() == [x := (5**53 * x + 9) % modulus for _ in range(5)]
    high = revgen.lcg(mul=69069, add=1, modulus=2**32, bits=range(16, 32))
    assert high(state=7).next() == (69069 * 7 + 1) >> 16
    assert high is revgen.lcg("mul = 69069, add = 1, modulus = 2^32, bits = 16..32")


def test_steps_fills_and_jumps_agree(kind):
    g = kind(2013)
    start = g.state
    values, floats = g.next(5000), g.next_float((3, 50))
    assert kind(state=start).advance(5150).state == g.state
    assert kind(state=start).distance_to(g) == 5150 % (g.period() or 2**128)
    assert [g.prev_float() for _ in range(150)] == floats.ravel()[::-1].tolist()
    assert_array_equal(g.prev(5000), values)
    assert [g.next() for _ in range(3)] == values[:3].tolist()
    assert g.advance(-3).state == start


def test_copies_go_on_alike(kind):
    rng = np.random.Generator(kind(7))
    rng.random(dtype=np.float32)
    g = rng.bit_generator
    first = copy.copy(g).next()
    if "key" in g.state["state"]:
        assert str(first) in repr(g)
    else:
        assert eval(repr(g).rpartition("(state")[2].join(["kind(state", ""])).next() == first
    twins = [copy.deepcopy(rng), *(pickle.loads(pickle.dumps(rng, p)) for p in (2, 5))]
    expected = rng.integers(2**31, size=9, dtype=np.uint32)
    for twin in twins:
        assert type(twin.bit_generator) is kind
        assert twin.bit_generator.seed_seq.entropy == 7
        assert_array_equal(twin.integers(2**31, size=9, dtype=np.uint32), expected)


def test_pickles_open_in_a_fresh_process(python):
    window = revgen.lcg(mul=[5, 7], add=[3, 0], modulus=2**20, bits=(8, 40), runtime_add=True)
    rngs = [
        make(kind(1))
        for kind in (Toy, window, presets.Clcg4)
        for make in (np.random.Generator, revgen.Generator)
    ]
    code = "import pickle, sys; print([rng.random() for rng in pickle.load(sys.stdin.buffer)])"
    assert python(code, pickle.dumps(rngs)) == str([rng.random() for rng in rngs])


def test_scipy_takes_them(kind):
    def samples():
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*too short")
            rng = np.random.Generator(kind(3))
            return scipy.stats.gamma.rvs(2, size=4, random_state=rng), scipy.stats.qmc.Sobol(
                2, rng=rng
            ).random(4)

    for first, again in zip(samples(), samples(), strict=True):
        assert_array_equal(first, again)
        assert len(np.unique(first)) == first.size


def test_spawn_warns_where_the_values_repeat_soon():
    low_bits = revgen.lcg(mul=6364136223846793005, add=1, modulus=2**64, bits=(0, 32))
    for short in Toy, presets.JavaRandom, presets.Mcnp2, low_bits:
        with pytest.warns(RuntimeWarning, match="too short"):
            short(1).spawn(2)
    for long in presets.SplitMix64, presets.Pcg32, presets.Clcg4:
        assert len({child.next() for child in long(1).spawn(5)}) == 5
    assert presets.Pcg32(state=5).spawn(1)[0].state == presets.Pcg32(state=5).spawn(1)[0].state


@pytest.mark.parametrize(
    ("mistake", "error", "cause"),
    [
        (lambda: revgen.lcg(mul=1028, add=1, modulus=2048), ValueError, "share the factor 4"),
        (lambda: revgen.lcg(mul=3, add=1, modulus=2048, full_period=True), ValueError, "period"),
        (lambda: revgen.lcg(mul=65539, modulus=2**31, min_spectral=0.5), ValueError, "dimension"),
        (lambda: revgen.lcg(mul=5, modulus=2**129), ValueError, "modulus"),
        (lambda: revgen.lcg(mul=5.0, modulus=64), TypeError, "mul must be an integer"),
        (lambda: revgen.lcg(mul=5), TypeError, "mul and modulus"),
        (lambda: revgen.lcg(mul=5, modulus=64, bits=3), TypeError, "bits must be"),
        (lambda: revgen.lcg("pcg46"), ValueError, "nearest name"),
        (lambda: revgen.BitGenerator(1), TypeError, "only a base"),
        (lambda: Toy(state=2048), ValueError, "2048"),
        (lambda: Toy(state=-1), ValueError, "out of range"),
        (lambda: Toy(state=[]), ValueError, "no number"),
        (lambda: Toy(1, state=1), TypeError, "not both"),
        (lambda: Toy(1.5), TypeError, "int"),
        (lambda: Toy.seeded(1), ValueError, "only a preset"),
        (lambda: Toy(1).next(-1), ValueError, "negative"),
        (lambda: Toy(1).advance(1.0), TypeError, "delta must be an integer"),
        (lambda: Toy(1).distance_to(presets.Randu(1)), ValueError, "is for 'Randu'"),
        (lambda: Toy(1).distance_to(5), TypeError, "generator or its state"),
        (lambda: presets.Pcg64(1).distance_to(presets.Pcg64(2)), ValueError, "increment"),
        (lambda: presets.MinstdRand(state=0), ValueError, "never moves"),
    ],
)
def test_mistakes_name_their_cause(mistake, error, cause):
    with pytest.raises(error, match=cause):
        mistake()


def test_a_refused_state_changes_nothing():
    g = presets.Pcg64(1)
    good = g.state
    inner = [{"state": 1, "inc": 2}, {"state": -1, "inc": 1}, {"state": [1, 2], "inc": 1}, {}, 5]
    for bad in [None, np.random.MT19937(1).state, *({**good, "state": each} for each in inner)]:
        with pytest.raises((TypeError, ValueError), match=r"state|increment"):
            g.state = bad
        assert g.state == good


def test_numpy_never_sees_a_missing_state():
    unseeded = Toy.__new__(Toy)
    assert 0 <= np.random.Generator(unseeded).random() < 1
    g = presets.Rand48(1)
    rng = np.random.Generator(g)
    g.__init__(2)
    vars(g).clear()
    del g
    gc.collect()
    assert rng.random() == presets.Rand48(2).next_float()


def test_the_stub_lists_every_preset():
    script = runpy.run_path(str(pathlib.Path(__file__).parents[1] / "scripts/write_stub.py"))
    written = pathlib.Path(presets.__file__ + "i").read_text()
    assert written == script["stub"](), "run scripts/write_stub.py, and build again"
