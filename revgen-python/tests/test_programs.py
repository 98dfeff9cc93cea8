import random

import numpy as np
import pytest

import revgen


def test_logs_of_the_real_programs_are_identified():
    logs = {
        "python": [rng.random() for rng in [random.Random(77)] for _ in range(3)],
        "numpy": str(np.random.default_rng(77).random((3, 4))),
        "numpy-legacy": repr(np.random.RandomState(77).rand(9)[5:]),
    }
    for name, log in logs.items():
        best = revgen.identify(log, seeds=range(100))[0]
        assert (best["generator"], best["seed"]) == (name, "77")


def test_recover_takes_a_programs_name_and_gives_what_comes_next():
    theirs = np.random.RandomState(2**32 - 5)
    found = revgen.recover("numpy-legacy", theirs.rand(3), "float", seeds=range(2**32 - 99, 2**32))
    assert found.notes == ["the seed 4294967291 leads to this state"]
    assert found[0].next_double(4)[3] == theirs.rand()
    with pytest.raises(revgen.RecoverError, match="`seeds=` takes another range"):
        revgen.recover("python", [0.123456, 0.654321], "float", seeds=range(9))
    with pytest.raises(TypeError, match="range with no step"):
        revgen.identify([0.1, 0.2], seeds=range(0, 9, 2))
