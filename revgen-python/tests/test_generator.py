import copy
import inspect
import pickle
import random
import signal
import threading

import numpy as np
import pytest
import scipy.stats
from calls import METHODS, call
from numpy.testing import assert_array_equal

import revgen

OURS = ["random", "uniform", "normal", "standard_normal", "integers"]


@pytest.fixture
def rng():
    return revgen.default_rng(2013)


def test_back_undoes_every_method_in_any_order(kind):
    rng, order = revgen.Generator(kind(1)), random.Random(2)
    start = rng.bit_generator.state
    calls = [(name, size) for name in METHODS for size in (None, (2, 3), 300)]
    order.shuffle(calls)
    results = [call(rng, *each) for each in calls]
    for (name, size), result in zip(calls[::-1], results[::-1], strict=True):
        if name == "shuffle":
            rng.back.shuffle(result)
            assert_array_equal(result, np.arange(30))
        else:
            assert_array_equal(call(rng.back, name, size), result, strict=True)
    assert rng.bit_generator.state == start


@pytest.mark.parametrize("name", METHODS)
def test_methods_look_like_numpys(rng, name):
    ours, theirs = getattr(revgen.Generator, name), getattr(np.random.Generator, name)
    assert ours is not theirs
    assert ours.__doc__
    if np.lib.NumpyVersion(np.__version__) >= "2.4.0":
        assert list(inspect.signature(ours).parameters) == list(
            inspect.signature(theirs).parameters
        )
    for size in None, (), 0, (2, 3):
        a, b = call(rng, name, size), call(np.random.default_rng(1), name, size)
        assert (type(a), np.shape(a), np.asarray(a).dtype) == (
            type(b),
            np.shape(b),
            np.asarray(b).dtype,
        )


@pytest.mark.parametrize("name", sorted(set(METHODS) - set(OURS)))
def test_the_rest_are_numpys_on_the_keyed_generator(rng, name):
    rng.bytes(4)  # This leaves half a value over, which must not reach the next call.
    result = call(rng, name, 5)
    assert_array_equal(call(rng.back.keyed(), name, 5), result)


def test_the_rust_librarys_values(rng):
    # `values_that_python_gives` in the library's tests/stability.rs has the same numbers.
    assert rng.standard_normal(200)[[0, -1]].tolist() == [-2.09671579634851, 0.1521518323092237]
    assert rng.integers(1000, size=200)[[0, -1]].tolist() == [120, 562]
    assert (rng.random(200, np.float32)[[0, -1]] * 2**24).tolist() == [14882371, 16368890]


def test_fills_against_numpys_raw_values(rng):
    twin = np.random.PCG64DXSM(2013)
    assert_array_equal(rng.random(500), np.random.Generator(twin).random(500))
    assert_array_equal(rng.uniform(-1, 3, 500), -1 + 4 * np.random.Generator(twin).random(500))
    assert rng.integers(-7, 10, 500).tolist() == [
        (int(x) * 17 >> 64) - 7 for x in twin.random_raw(500)
    ]
    assert_array_equal(rng.integers(2**64, size=9, dtype=np.uint64), twin.random_raw(9))


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("random", ()),
        ("standard_normal", ()),
        ("normal", (3, 0.1)),
        ("normal", (3, 0)),
        ("uniform", (0.1, 7)),
        ("integers", (-9, 2**40)),
        ("integers", (-(2**63), 2**63)),
    ],
)
def test_scalars_fills_and_arrays_of_parameters_agree(rng, name, arguments):
    singles = [getattr(rng, name)(*arguments) for _ in range(200)]
    assert getattr(rng.back, name)(*arguments, size=200).tolist() == singles
    if arguments:
        assert getattr(rng, name)(*([x] * 200 for x in arguments)).tolist() == singles


@pytest.mark.parametrize(
    "dtype", [bool, int, *(f"{kind}{size}" for kind in "iu" for size in (1, 2, 4, 8))]
)
def test_integers_keep_numpys_types_and_bounds(rng, dtype):
    least, most = (0, 1) if dtype is bool else (np.iinfo(dtype).min, np.iinfo(dtype).max)
    assert type(rng.integers(2, dtype=dtype)) is type(
        np.random.default_rng().integers(2, dtype=dtype)
    )
    ends = rng.integers([least, most - 1], [least + 1, most], (99, 2), dtype, endpoint=True)
    assert ends.dtype == dtype
    assert (set(ends[:, 0].tolist()), set(ends[:, 1].tolist())) == (
        {least, least + 1},
        {most - 1, most},
    )
    whole = rng.integers(least, most + 1, 2000, dtype)
    assert abs(whole.mean() - (least + most) / 2) < 0.05 * (most - least)
    for low, high in (least - 1, most), (least, most + 2), (1, 1), ([0, 1], 1), ([0.2], [0.7]):
        with pytest.raises(ValueError, match=r"low|high"):
            rng.integers(low, high, dtype=dtype)


def test_distributions(rng):
    assert scipy.stats.kstest(rng.normal(1, 2, 10**5), scipy.stats.norm(1, 2).cdf).pvalue > 0.01
    assert scipy.stats.kstest([rng.exponential() for _ in range(10**4)], "expon").pvalue > 0.01


@pytest.mark.parametrize("name", ["random", "standard_normal"])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("order", "CF")
def test_out_is_filled_in_the_order_of_memory(rng, name, dtype, order):
    out = np.empty((20, 30), dtype, order)
    assert getattr(rng, name)(dtype=dtype, out=out) is out
    assert_array_equal(getattr(rng.back, name)(600, dtype), out.ravel("K"), strict=True)


@pytest.mark.parametrize(
    ("items", "axis"),
    [
        (list("abcdefghij"), 0),
        (np.arange(40)[::-3], 0),
        (np.arange(60).reshape(6, 10), 0),
        (np.arange(60).reshape(6, 10).T, -1),
        (np.arange(240).reshape(6, 10, 4)[:, ::2], 1),
        (np.array([(i, i / 2) for i in range(9)], "i4,f8"), 0),
    ],
)
def test_back_puts_items_back(rng, items, axis):
    before = copy.deepcopy(items)
    rng.shuffle(items, axis)
    assert not np.array_equal(items, before)
    if isinstance(items, np.ndarray):
        for way in axis, None:
            rng.permuted(items, axis=way, out=items)
        for way in None, axis:
            rng.back.permuted(items, axis=way, out=items)
    rng.back.shuffle(items, axis)
    assert_array_equal(items, before)


def test_keyed_serves_scipy_both_ways(rng):
    def samples(keyed):
        return scipy.stats.levy.rvs(size=3, random_state=keyed), scipy.stats.qmc.Halton(
            1, rng=keyed
        ).random(3).T[0]

    first = samples(rng.keyed())
    assert revgen.presets.Pcg64Dxsm(2013).distance_to(rng) == 2
    assert_array_equal(samples(rng.back.keyed()), first)
    assert type(rng.keyed()) is np.random.Generator


READ_ONLY = np.broadcast_to(np.zeros(4), 4)


@pytest.mark.parametrize(
    ("mistake", "error", "cause"),
    [
        (lambda g: g.random(out=[0.0]), TypeError, "must be an array"),
        (lambda g: g.random(out=np.zeros(4, int)), TypeError, "dtype"),
        (lambda g: g.random(out=np.zeros(4, ">f8")), TypeError, "dtype"),
        (lambda g: g.random(out=np.zeros(8)[::2]), ValueError, "contiguous"),
        (lambda g: g.random(out=np.zeros(33, "u1")[1:].view(float)), ValueError, "aligned"),
        (lambda g: g.random(out=READ_ONLY), ValueError, "read-only"),
        (lambda g: g.random(3, out=np.zeros(4)), ValueError, "shape"),
        (lambda g: g.random(dtype=int), TypeError, "float64 or float32"),
        (lambda g: g.random(2.5), TypeError, "integer"),
        (lambda g: g.standard_normal(-1), ValueError, "negative"),
        (lambda g: g.standard_normal(2**59), MemoryError, "allocate"),
        (lambda g: g.normal(0, -1), ValueError, "scale < 0"),
        (lambda g: g.normal(10**400), OverflowError, "too large"),
        (lambda g: g.normal("0"), TypeError, "loc must be real"),
        (lambda g: g.normal([0, 1, 2], size=2), ValueError, "shape"),
        (lambda g: g.normal(np.zeros((2, 2)), size=2), ValueError, "shape"),
        (lambda g: g.uniform(1, 0), ValueError, "high - low < 0"),
        (lambda g: g.uniform(0, np.inf), OverflowError, "not finite"),
        (lambda g: g.integers(0), ValueError, "low >= high"),
        (lambda g: g.integers(5, dtype=float), TypeError, "float64"),
        (lambda g: g.poisson(-1), ValueError, "lam"),
        (lambda g: g.choice(3, 5, replace=False), ValueError, "larger sample"),
        (lambda g: g.gamma(wrong=1), TypeError, "argument"),
        (lambda g: g.shuffle(READ_ONLY), ValueError, "read-only"),
        (lambda g: g.shuffle(5), TypeError, "int"),
        (lambda g: g.shuffle(np.zeros(3), axis=2), ValueError, "axis"),
        (lambda g: g.permuted(READ_ONLY, out=READ_ONLY), ValueError, "read-only"),
    ],
)
def test_a_call_that_raises_changes_nothing(rng, mistake, error, cause):
    start = rng.bit_generator.state
    for way in rng, rng.back:
        with pytest.raises(error, match=cause):
            mistake(way)
        assert rng.bit_generator.state == start


def test_threads_lose_no_draw(rng):
    numpys, parts = np.random.Generator(rng.bit_generator), []

    def work(source):
        for _ in range(30):
            parts.extend([source.random(50_000), [source.random()]])
            with pytest.raises(ValueError, match="lam"):
                source.poisson(-1)

    threads = [threading.Thread(target=work, args=[source]) for source in (rng, rng, numpys)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    drawn = np.concatenate(parts)
    assert_array_equal(np.sort(drawn), np.sort(revgen.default_rng(2013).random(3 * 30 * 50_001)))


def test_a_long_fill_lets_other_threads_run(rng):
    """Another thread can see a fill half done only if it has let go of the GIL."""
    out, stop = np.zeros(10**7), threading.Event()

    def fill():
        while not stop.is_set():
            out[0] = out[-1] = 0
            rng.random(out=out)

    thread = threading.Thread(target=fill)
    thread.start()
    ends = out[:: len(out) - 1]
    was_seen = any(first != 0 == last for first, last in (ends.tolist() for _ in range(10**8)))
    stop.set()
    thread.join()
    assert was_seen


def test_copies_and_children(rng):
    x = rng.random()
    assert pickle.loads(pickle.dumps(rng)).back.random() == x
    assert copy.deepcopy(rng.back).random() == x
    assert rng.back.back.random() == rng.back.random()
    child = rng.spawn(2)[1]
    assert child.bit_generator.state == np.random.PCG64DXSM(2013).spawn(2)[1].state
    assert child.beta(1, 2) == child.back.beta(1, 2)
    assert revgen.default_rng(rng) is rng


def test_numpys_own_generators_are_refused():
    with pytest.raises(TypeError, match="cannot run backward"):
        revgen.default_rng(np.random.default_rng(1))
    with pytest.raises(TypeError, match="one of revgen's"):
        revgen.Generator(np.random.PCG64(1))


@pytest.mark.parametrize("name", ["random", "standard_normal", "exponential"])
def test_an_interrupt_in_a_draw_leaves_the_state_as_it_was(rng, name):
    def interrupt(*_):
        raise KeyboardInterrupt

    start, handler = rng.bit_generator.state, signal.signal(signal.SIGALRM, interrupt)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.005)
        with pytest.raises(KeyboardInterrupt):
            getattr(rng, name)(size=3 * 10**7)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
    assert rng.bit_generator.state == start
