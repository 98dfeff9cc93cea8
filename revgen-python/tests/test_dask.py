import dask.array
import numpy as np
import pytest
from distributed import Client, LocalCluster
from numpy.testing import assert_array_equal

import revgen

Wide = revgen.lcg(mul=0xDA942042E4DD58B5, add=1, modulus=2**128, bits=(64, 128))


def samples(bit_generator):
    rng = dask.array.random.default_rng(bit_generator)
    normals, choices = rng.normal(size=1000, chunks=300), rng.choice(50, size=1000, chunks=300)
    return dask.compute(normals, choices, rng.permutation(dask.array.arange(1000, chunks=300)))


def test_dasks_arrays_are_those_over_numpys_generator():
    assert_array_equal(samples(revgen.presets.Pcg64(5)), samples(np.random.PCG64(5)))


def ensemble():
    return [
        revgen.Langevin(np.ones(8), np.zeros(8), 0.05, friction=1, temperature=1, rng=child)
        for child in Wide(2013).spawn(6)
    ]


@pytest.mark.parametrize("workers", [1, 3])
def test_a_cluster_of_any_size_gives_the_same_results(workers):
    def go(run, way):
        getattr(run, way)(300, np.negative)
        return run

    here, arrays = [go(run, "forward") for run in ensemble()], samples(Wide(1))
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        LocalCluster(n_workers=workers, threads_per_worker=1, **loopback) as cluster,
        Client(cluster) as client,
    ):
        there = client.map(go, ensemble(), way="forward")
        assert client.gather(there) == here
        assert client.gather(client.map(go, there, way="backward")) == ensemble()
        assert_array_equal(samples(Wide(1)), arrays)
    assert len({run.positions[0] for run in here}) == 6
