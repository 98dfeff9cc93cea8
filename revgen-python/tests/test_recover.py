import numpy as np
import pytest

import revgen
from revgen.presets import JavaRandom, MinstdRand, Pcg64, Rand48

Toy = revgen.lcg(mul=1029, add=1731, modulus=2048)


def states(*arguments):
    return [g.state["state"]["state"] for g in revgen.recover(*arguments)]


def test_javas_integers_lead_to_the_ones_before():
    # The second and third of OpenJDK's new Random(42).nextInt(), and then the first.
    [java] = revgen.recover(JavaRandom, [234785527, -1360544799])
    assert np.uint32(java.prev()).view(np.int32) == -1170105035


def test_texts_files_lists_and_arrays_agree(tmp_path):
    floats = Rand48(state=123456789).next_float(5)
    text = "x\r\n" + "\r\n".join(f"{x:.6f}" for x in floats)
    (tmp_path / "log").write_text(text, encoding="utf-16")
    gaps = [None, floats[1], "?", str(floats[3])]
    for printed in text, text.encode(), tmp_path / "log", floats, floats.round(6).tolist(), gaps:
        assert states("rand48", printed, "float") == [123456789]
    singles = revgen.Generator(MinstdRand(state=99)).random(3, np.float32)
    assert states(MinstdRand, singles, "float32") == [99]


def test_every_state_that_fits_and_no_other():
    rolls = (Toy(state=5).next(3) % 6).tolist()
    fitting = [x for x in range(2048) if (Toy(state=x).next(3) % 6).tolist() == rolls]
    assert len(fitting) > 1
    assert states(Toy, rolls, "mod:6") == fitting


def test_an_instance_gives_its_increment():
    g = revgen.lcg(mul=5**27, modulus=2**64, bits=(32, 64), runtime_add=True)(9)
    before = g.state
    assert [found.state for found in revgen.recover(g, g.next(4))] == [before]


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ((Pcg64, [1, 2]), revgen.RecoverError, "mixes"),
        ((JavaRandom, [1]), revgen.RecoverError, "more number"),
        ((JavaRandom, [1, 2, 3]), revgen.RecoverError, "no state"),
        ((JavaRandom, "1\n2 x"), revgen.RecoverError, "line 2"),
        ((JavaRandom, [1], "floats"), revgen.RecoverError, "floats"),
        ((JavaRandom, bytes(2**26 + 1)), revgen.RecoverError, "64 MiB"),
        ((Rand48, [np.nan, 0.5], "float"), ValueError, "'nan'"),
        ((JavaRandom, [[1, 2]]), TypeError, "not list"),
        ((np.random.PCG64, [1]), TypeError, "one of revgen's"),
    ],
)
def test_refusals_name_their_cause(arguments, error, cause):
    with pytest.raises(error, match=cause):
        revgen.recover(*arguments)
