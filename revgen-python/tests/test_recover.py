import numpy as np
import pytest

import revgen
from revgen.presets import JavaRandom, MinstdRand, Pcg64, Rand48

Toy = revgen.lcg(mul=1029, add=1731, modulus=2048)


def states(*arguments, **options):
    return [g.state["state"]["state"] for g in revgen.recover(*arguments, **options)]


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
    with pytest.warns(revgen.RecoverWarning, match="more would settle it"):
        assert states(Toy, rolls, "mod:6") == fitting


def test_a_column_and_every_say_where_the_draws_are():
    x, y = MinstdRand(state=5).next(12).reshape(6, 2).T
    table = "x,y\n" + "".join(f"{x},{y}\n" for x, y in zip(x, y, strict=True))
    assert states(MinstdRand, table) == [5]
    assert states(MinstdRand, table, column="x", every=2) == [5]
    assert states(MinstdRand, table, column=2, every=2, lines=(3, 6)) == [x[1]]
    assert revgen.identify(table, column="y")[0]["every"] == 2


def test_what_identify_finds_is_handed_to_recover():
    # Perl's rand(10), after srand(2024).
    printed = [6.7470077525741, 8.41001609663607, 7.10190243358863]
    best = revgen.identify(printed)[0]
    assert (best["generator"], best["reading"], best["seed"]) == ("Rand48", "float*10", "2024")
    found = revgen.recover(best["generator"], printed, best["reading"], every=best["every"])
    assert found[0].next_float(3) * 10 == pytest.approx(printed, rel=1e-13)
    assert found.notes == ["the seed 2024 leads to this state"]
    with pytest.raises(revgen.RecoverError, match="It tried"):
        revgen.identify(np.random.default_rng(10**15).random(5))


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
        ((JavaRandom, "1\n2O0\n3"), revgen.RecoverError, "line 2"),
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


def test_advice_names_keywords_and_no_flags():
    x, y = MinstdRand(state=5).next(12).reshape(6, 2).T
    table = "".join(f"a = {x + 1}, b = {y + 1}\n" for x, y in zip(x, y, strict=True))
    for printed, keyword in [(x, "`every=`"), (table, "`column=`")]:
        with pytest.raises(revgen.RecoverError, match=keyword) as caught:
            revgen.recover(MinstdRand, printed)
        assert "--" not in str(caught.value)
