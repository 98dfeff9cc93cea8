import pytest
import torch

import revgen

EDGES = [0, 1, 2, 622, 623, 624, 625, 626, 1248, 1249]


@pytest.fixture(params=["own", "global"])
def make(request):
    def fresh():
        if request.param == "own":
            generator = torch.Generator().manual_seed(2013)
            return generator, generator
        return torch, torch.manual_seed(2013)

    return fresh


def test_its_own_draws_come_again_round_every_edge(make):
    stream = torch.rand(2000, generator=make()[1])
    for start in EDGES:
        for target in EDGES:
            theirs, generator = make()
            torch.rand(start, generator=generator)
            saved = generator.get_state()
            revgen.advance(theirs, target - start)
            assert revgen.distance(saved, theirs) == target - start
            assert torch.equal(torch.rand(700, generator=generator), stream[target : target + 700])
            assert generator.initial_seed() == 2013


def test_back_past_the_seed(make):
    theirs, generator = make()
    ours = revgen.follow(theirs)
    assert ours.distance_to(revgen.presets.Mt19937.seeded(2013)) == 0
    revgen.advance(theirs, -1300)
    floats = ours.prev(1300) % 2**24 / 2**24
    assert torch.rand(1300, generator=generator).tolist() == floats.tolist()


@pytest.mark.parametrize("dtype", [torch.float32, torch.float64])
@pytest.mark.parametrize("size", [1, 3, 16, 100])
def test_normals_come_again_though_one_was_spare(make, dtype, size):
    theirs, generator = make()
    before, first = generator.get_state(), torch.randn(size, dtype=dtype, generator=generator)
    revgen.advance(theirs, revgen.distance(theirs, before))
    assert torch.equal(torch.randn(size, dtype=dtype, generator=generator), first)


def test_the_manuals_table_of_steps():
    for dtype, steps in (torch.float32, 100), (torch.float64, 200):
        before = torch.get_rng_state()
        torch.rand(100, dtype=dtype)
        assert revgen.distance(before, torch) == steps


def test_what_cannot_be_read_is_named():
    state = torch.Generator().get_state()
    moved = state.clone()
    moved[8] = 9
    for theirs, error, cause in [
        (torch.cuda, TypeError, "GPU"),
        (torch.zeros(16, dtype=torch.uint8), TypeError, "GPU"),
        (state.float(), TypeError, "no generator's state"),
        (state[:-8], ValueError, "layout"),
        (moved, ValueError, "damaged"),
    ]:
        with pytest.raises(error, match=cause):
            revgen.follow(theirs)
