import numpy as np
import openmm
import pytest
from openmm import unit
from water import BATH, water

import revgen.openmm


def held(context):
    state = context.getState(getPositions=True, getVelocities=True)
    arrays = state.getPositions(asNumpy=True), state.getVelocities(asNumpy=True)
    return [each._value.tolist() for each in arrays], state.getTime(), state.getStepCount()


def test_water_comes_back():
    context = water()
    openmm.LocalEnergyMinimizer.minimize(context, maxIterations=20)
    first, run = held(context), revgen.openmm.Langevin(context, *BATH, rng=7)
    assert context.getPlatform().getName() != "Reference"
    assert held(context) == first
    run.step(500)
    midway = held(context)
    run.step(1500)
    assert held(context)[1:] == (1 * unit.picosecond, 2000)
    run.rewind(1500)
    assert held(context) == midway != first
    run.rewind(500)
    assert held(context) == first
    with pytest.raises(ValueError, match="only 0 to undo"):
        run.rewind(1)


def test_the_temperature_and_the_energy_are_openmms():
    def means(step):
        samples = []
        for _ in range(300):
            step(20)
            state = context.getState(getEnergy=True)
            samples.append([state.getKineticEnergy()._value, state.getPotentialEnergy()._value])
        kinetic, potential = np.mean(samples, axis=0) / context.getSystem().getNumParticles()
        return kinetic / 1.5 / 0.008314463, 3 * potential

    context = water()
    openmm.LocalEnergyMinimizer.minimize(context, maxIterations=20)
    context.getIntegrator().step(5000)
    theirs = means(context.getIntegrator().step)
    ours = means(revgen.openmm.Langevin(context, *BATH, rng=7).step)
    # In K, and kJ for a mole of molecules. OpenMM on threads does not repeat, so these are some
    # five standard errors.
    assert ours[0] == pytest.approx(theirs[0], abs=25)
    assert ours[1] == pytest.approx(theirs[1], abs=1.5)


def test_changes_between_calls_are_undone_and_massless_atoms_stay():
    context = water(change=lambda system: system.setParticleMass(0, 0))
    first, run = held(context), revgen.openmm.Langevin(context, 300, 10, 0.0005, rng=7)
    run.step(20)
    context.setVelocitiesToTemperature(500, 1)
    run.step(20)
    assert held(context)[0][0][0] == first[0][0][0]
    run.rewind(40)
    assert held(context) == first


def test_another_force_stops_it_on_the_path():
    context = water()
    run = revgen.openmm.Langevin(context, *BATH, rng=7)
    run.step(20)
    last = held(context)
    context.setPeriodicBoxVectors(*1.6 * np.eye(3))
    with pytest.raises(revgen.OffPathError, match="the box"):
        run.rewind(20)
    assert held(context) == last
    context.setPeriodicBoxVectors(*1.5 * np.eye(3))
    run.rewind(20)
    assert held(context)[2] == 0


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        ({"rigidWater": True}, "rigidWater=False"),
        ({"removeCMMotion": True}, "removeCMMotion=False"),
        ({"model": "tip4pew"}, "virtual sites"),
        ({"change": lambda s: s.addForce(openmm.MonteCarloBarostat(1, 300))}, "Barostat: leave"),
        ({"change": lambda s: s.addForce(openmm.AndersenThermostat(300, 1))}, "own bath"),
    ],
)
def test_what_cannot_be_undone_is_refused(options, remedy):
    with pytest.raises(ValueError, match=remedy):
        revgen.openmm.Langevin(water(**options), *BATH)


def test_settings_in_the_wrong_order_are_refused():
    with pytest.raises(TypeError, match="must be in picosecond"):
        revgen.openmm.Langevin(water(), *BATH[::-1])
