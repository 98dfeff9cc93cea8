"""Branches, and changes to a host that are refused or warned of."""

import numpy as np
import openmm
import pytest
from ase import Atom, constraints
from hosts import POSITIONS, AseHost, OpenmmHost
from numpy.testing import assert_equal

import revgen

HOSTS = pytest.mark.parametrize("kind", [AseHost, OpenmmHost])


def shot(host, steps=10):
    host.step(steps)
    end = host.shown()["positions"]
    host.run.rewind(steps)
    return end


@HOSTS
def test_another_shot_on_the_same_noise_is_warned_of_once_and_stays_as_it_is(kind):
    host, fresh = kind(), kind()
    assert_equal(shot(host), shot(host))
    host.change("velocities", 1.1)
    with pytest.warns(revgen.RepeatedNoiseWarning, match=r"branch\(\)") as caught:
        host.step(5)
    assert [each.filename for each in caught] == [__file__]
    host.change("positions", 0.9)
    host.step(5)
    for name, factor in ("velocities", 1.1), ("positions", 0.9):
        fresh.change(name, factor)
        fresh.step(5)
    assert_equal(host.shown(), fresh.shown())


@HOSTS
def test_branches_differ_and_repeat_with_the_seed(kind):
    def shots(host):
        host.step(3)
        ends = [shot(host)]
        for _ in range(3):
            host.run.branch()
            ends.append(shot(host))
        host.run.rewind(3)
        assert_equal(host.shown(), kind().shown())
        return ends

    ends = shots(kind())
    assert len({each.tobytes() for each in ends}) == 4
    assert_equal(shots(kind()), ends)


@HOSTS
def test_one_generator_for_two_branches_is_warned_of(kind):
    host, rng = kind(), revgen.default_rng(1)
    host.run.branch(rng)
    shot(host)
    with pytest.warns(revgen.RepeatedNoiseWarning, match="spawn"):
        host.run.branch(rng)


def test_the_committor_on_top_of_a_symmetric_barrier_is_a_half():
    host = OpenmmHost("25 * k * (x^2 - 1)^2 + 25 * (y^2 + z^2)")
    host.context.setPositions(0 * POSITIONS)
    host.run.friction = 20
    sides = []
    for _ in range(150):
        host.run.branch()
        sides.append(shot(host, 100)[:, 0] > 0)
    # Each of the four particles is a walker, so the standard errors are 0.04 and 0.02.
    assert np.mean(sides, axis=0) == pytest.approx([0.5] * 4, abs=0.15)
    assert np.mean(sides) == pytest.approx(0.5, abs=0.07)


@HOSTS
@pytest.mark.parametrize(
    "name", ["temprature", "temperature_K", "rng", "masses", "force_tolerance"]
)
def test_an_attribute_with_no_effect_is_refused(kind, name):
    with pytest.raises(AttributeError, match=r"no effect.*temperature"):
        setattr(kind().run, name, 400)


@pytest.mark.parametrize(
    ("force", "cause"),
    [
        (openmm.MonteCarloBarostat(1, 300), "Barostat"),
        (openmm.AndersenThermostat(300, 1), "own bath"),
        (openmm.DrudeForce(), "Drude"),
    ],
)
def test_a_force_that_is_added_later_is_refused_as_at_the_start(force, cause):
    host = OpenmmHost()
    host.step(2)
    host.system.addForce(force)
    before = host.shown()
    with pytest.raises(ValueError, match=cause):
        host.step(1)
    assert_equal(host.shown(), before)


def test_a_rewind_names_a_force_that_has_been_added_or_edited():
    host = OpenmmHost()
    host.step(2)
    bond = openmm.HarmonicBondForce()
    bond.addBond(0, 1, 0.1, 100)
    host.system.addForce(bond)
    host.context.reinitialize(preserveState=True)
    host.step(2)
    with pytest.raises(revgen.OffPathError, match=r"step 2 cannot.*list of forces"):
        host.run.rewind(4)
    assert host.shown()["steps"] == 2

    run = revgen.openmm.Langevin(host.context, 300, 1, 0.01, rng=8)
    run.step(2)
    bond.setBondParameters(0, 0, 1, 0.1, 200)
    bond.updateParametersInContext(host.context)
    with pytest.raises(revgen.OffPathError, match="force 1, HarmonicBondForce"):
        run.rewind(1)

    host.system.removeForce(1)
    host.context.reinitialize(preserveState=True)
    host.run.rewind(2)
    assert_equal(host.shown(), OpenmmHost().shown())


def test_bare_steps_are_not_counted_either_way():
    host = AseHost()
    host.step(3)
    for _ in range(5):
        host.run.step()
    host.run.rewind(5)
    assert host.run.nsteps == 3
    host.run.rewind(3)
    assert host.run.nsteps == 0


def test_what_ase_cannot_undo_is_named():
    host = AseHost()
    host.step(2)
    host.atoms.calc.set(k=2.0)
    with pytest.raises(revgen.OffPathError, match="calculator's parameters"):
        host.run.rewind(1)
    host.atoms.calc.set(k=1.0)
    host.atoms.constraints = [constraints.FixCom()]
    with pytest.raises(ValueError, match="FixCom cannot be undone"):
        host.step(1)
    host.atoms.constraints = []
    host.atoms.append(Atom("H"))
    host.step(1)
    with pytest.raises(revgen.OffPathError, match="4 atoms, and there are now 5"):
        host.run.rewind(2)
    del host.atoms[4]
    host.run.rewind(2)
    assert_equal(host.shown(), AseHost().shown())


def test_a_calculator_that_fails_leaves_the_last_good_step():
    def fault():
        if host.run.nsteps == 3 and host.atoms.positions[0, 0] != wanted["positions"][0, 0]:
            raise OSError

    host, other = AseHost(), AseHost()
    other.step(3)
    wanted, host.atoms.calc.fault = other.shown(), fault
    with pytest.raises(OSError):  # noqa: PT011  It is the test's own.
        host.step(9)
    assert_equal(host.shown(), wanted)
