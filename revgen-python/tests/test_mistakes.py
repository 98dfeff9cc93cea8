"""What is legal but almost never meant gets the right result, or one warning at the user's line."""

import tracemalloc
import warnings

import numba
import numpy as np
import pandas as pd
import pint
import pytest
import scipy.stats
import sklearn.utils
from numpy.testing import assert_array_equal

import revgen

ATOMS = np.arange(9.0).reshape(3, 3)
BATH = {"dt": 0.05, "friction": 1, "temperature": 1}


def one_warning(match, work):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = work()
    assert [(match in str(each.message), each.filename) for each in caught] == [(True, __file__)]
    return result


def test_a_fitting_loop_starts_from_a_fresh_force():
    run, k, calls = revgen.Langevin(1.0, 0.0, 0.1), 4, []

    def spring(q):
        calls.append(q)
        return -k * q

    run.forward(10, spring)
    run.backward(10, spring, reuse_force=True)
    assert len(calls) == 21
    k = 1
    run.forward(10, spring)
    # The leapfrog's own frequency, for q'' = −q.
    assert run.positions == pytest.approx(np.cos(10 * np.arccos(1 - 0.1**2 / 2)))


def test_an_error_names_the_runs_own_steps():
    run = revgen.Langevin(1.0, 0.0, 0.1)
    run.forward(50, np.negative)
    with pytest.raises(revgen.OffPathError, match=r"at step 0, .* step 50\."):
        run.backward(50, np.sin)


def test_masses_that_could_be_the_atoms():
    spellings = "masses[:, None], and to keep this, masses[None, :]"
    one_warning(spellings, lambda: revgen.Langevin(ATOMS, ATOMS, 0.1, masses=[16, 1, 1]))
    for masses in [[16], [1], [1]], [[16, 1, 1]], [2, 2, 2]:
        revgen.Langevin(ATOMS, ATOMS, 0.1, masses=masses)
    revgen.Langevin(ATOMS[:2], ATOMS[:2], 0.1, masses=[16, 1, 1])


def test_units():
    units = pint.UnitRegistry()
    q, v = ATOMS * units.nm, ATOMS * units.m / units.s
    run = one_warning(
        "units of positions and velocities", lambda: revgen.Langevin(q, v, 0.1, rng=1)
    )
    one_warning("units of positions,", lambda: revgen.Langevin(list(q), ATOMS, 0.1))
    one_warning("force's result", lambda: run.forward(5, lambda q: -q * units.N))
    twin = revgen.Langevin(ATOMS, ATOMS, 0.1, rng=1)
    twin.forward(5, np.negative)
    assert run == twin


def test_stages_on_the_same_noise():
    rng = revgen.default_rng(7)
    first = revgen.Langevin(ATOMS, ATOMS, **BATH, rng=rng)
    revgen.Langevin(first.positions, first.velocities, **BATH, rng=rng)
    first.forward(100, np.negative)
    end = first.positions, first.velocities
    one_warning("same noise", lambda: revgen.Langevin(*end, **BATH, rng=rng))
    for other in first.generator, 8, rng.spawn(1)[0]:
        revgen.Langevin(*end, **BATH, rng=other)


def test_back_puts_views_and_series_back():
    rng, items = revgen.default_rng(1), np.arange(10)
    rng.permuted(items[:6], out=items[:6])
    assert items.tolist() != [*range(10)]
    rng.back.permuted(items[:6], out=items[:6])
    assert items.tolist() == [*range(10)]

    series = pd.Series(items, index=items[::-1], copy=True)
    with pytest.warns(UserWarning, match="Series"):
        rng.shuffle(series)
    assert series.tolist() != [*range(10)]
    rng.back.shuffle(series)
    assert series.tolist() == [*range(10)]


# From Python 3.13 on, Numba first probes in a way that prints the refusal, and then raises it.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_back_is_refused_to_other_libraries():
    rng, draw = revgen.default_rng(1), numba.njit(lambda rng: rng.random())
    start = rng.bit_generator.state

    def table(rng):
        return scipy.stats.random_table([5, 7], [4, 8]).rvs(random_state=rng, method="patefield")

    for library in draw, table, lambda rng: np.random.Generator(rng.bit_generator).random():
        assert_array_equal(library(rng.keyed()), library(rng.back.keyed()))
        with pytest.raises(TypeError, match=r"keyed\(\)"):
            library(rng.back)
    assert rng.back.bit_generator.state == start
    assert rng.back.bit_generator == rng.bit_generator
    assert isinstance(rng.back.bit_generator, revgen.presets.Pcg64Dxsm)


def test_keyed_serves_scikit_learn():
    def shuffled(rng):
        legacy = np.random.RandomState(rng.keyed().bit_generator)
        return sklearn.utils.shuffle(range(20), random_state=legacy)

    rng = revgen.default_rng(1)
    assert shuffled(rng) == shuffled(rng.back) != [*range(20)]


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng, out, dtype: rng.integers(3, 200, out.shape, dtype or np.uint8),
        lambda rng, out, dtype: rng.integers([0, 9], [5, 99], out.shape, dtype or np.uint8),
        lambda rng, out, dtype: rng.standard_normal(
            out.shape, dtype or np.float32, None if dtype else out
        ),
    ],
)
def test_narrow_results_take_little_more_memory_than_themselves(draw):
    rng, out = revgen.default_rng(1), np.empty((2_000_001, 2), np.float32)
    tracemalloc.start()
    narrow = draw(rng, out, None)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < (narrow is not out) * narrow.nbytes + 1_500_000
    narrow = narrow.copy()
    wide = draw(rng.back, out, f"{narrow.dtype.kind}8")
    assert_array_equal(wide.astype(narrow.dtype), narrow)
    draw(rng, out, None)
    assert_array_equal(draw(rng.back, out, None), narrow)
