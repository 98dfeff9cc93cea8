import io
import os
import pathlib
import pickle
import runpy
import subprocess
import sys

import numpy as np
import openmm
import pytest
from openmm import app, unit
from water import simulation

import revgen.openmm

HERE = pathlib.Path(__file__).parent


def held(sim):
    state = sim.context.getState(getPositions=True, getVelocities=True)
    arrays = state.getPositions(asNumpy=True), state.getVelocities(asNumpy=True)
    return [array._value.tobytes() for array in arrays], state.getTime(), sim.currentStep


def path(sim, *stretches):
    """What it holds after each stretch of steps."""
    return [sim.step(steps) or held(sim) for steps in stretches]


@pytest.mark.parametrize("model", ["tip3p", "tip4pew"])
def test_it_rewinds_and_replays_in_other_stretches(model):
    sim = simulation(model)
    start, (middle, end) = held(sim), path(sim, 37, 63)
    sim.rewind(63)
    assert held(sim) == middle
    assert path(sim, 1, 62)[-1] == end
    sim.rewind(100)
    assert held(sim) == start
    assert path(sim, 110)[0][2] == 110
    sim.rewind(10)
    assert held(sim) == end


@pytest.mark.parametrize("model", ["tip3p", "tip4pew"])
def test_in_a_cold_bath_it_takes_openmms_own_steps(model):
    ends = []
    for kind in (app.Simulation, revgen.openmm.Simulation):
        sim = simulation(model, kind, bath=(0, 5, 0.0005), platform="Reference")
        sim.integrator.setConstraintTolerance(1e-10)
        sim.context.applyConstraints(1e-10)
        sim.step(20)
        state = sim.context.getState(getPositions=True, getEnergy=True)
        ends.append((state.getPositions(asNumpy=True)._value, state.getKineticEnergy()._value))
    # The two solve the constraints at different points of a step.
    assert np.abs(ends[0][0] - ends[1][0]).max() < 2e-4
    assert ends[0][1] == pytest.approx(ends[1][1], rel=0.01)


def test_reporters_see_the_right_temperature_and_the_same_steps_again(tmp_path):
    sim, log = simulation(bath=(300, 20, 0.004)), io.StringIO()
    sim.reporters.append(app.StateDataReporter(log, 7, step=True, temperature=True))
    sim.reporters.append(app.DCDReporter(str(tmp_path / "run.dcd"), 100))
    sim.step(1400)
    rows = log.getvalue().splitlines()[1:]
    assert np.loadtxt(rows, delimiter=",")[30:, 1].mean() == pytest.approx(300, rel=0.03)
    assert sim.history_bytes * 8 / (1400 * 3 * sim.system.getNumParticles()) < 0.6
    sim.rewind(70)
    sim.step(70)
    assert log.getvalue().splitlines()[-10:] == rows[-10:]
    sim.runForClockTime(0.1 * unit.second)
    assert sim.currentStep > 1400
    velocities = sim.context.getState(getVelocities=True).getVelocities(asNumpy=True)._value
    masses = [sim.system.getParticleMass(i)._value for i in range(len(velocities))]
    assert np.abs(masses @ velocities).max() < 1e-6


def test_a_replay_makes_the_changes_again_and_a_new_change_branches():
    sim = simulation()
    sim.step(10)
    sim.integrator.setTemperature(350)
    sim.step(10)
    sim.context.setVelocitiesToTemperature(400, 1)
    sim.step(10)
    sim.branch()
    (end,) = path(sim, 10)
    sim.rewind(35)
    assert sim.integrator.getTemperature()._value == 300
    assert (path(sim, 35), sim.integrator.getTemperature()._value) == ([end], 350)

    # The same change at the same step is no change.
    sim.rewind(35)
    sim.step(5)
    sim.integrator.setTemperature(350)
    assert path(sim, 30) == [end]

    shots = []
    for velocities in (9, 1, 9):
        sim.rewind(5)
        sim.context.setVelocitiesToTemperature(300, velocities)
        shots += path(sim, 5)
    assert shots[0] != shots[2]


@pytest.mark.parametrize("change", ["branch", "seed", "charges"])
def test_the_recorded_future_is_left(change):
    sim = simulation()
    (end,) = path(sim, 20)
    sim.rewind(10)
    if change == "charges":
        (force,) = (f for f in sim.system.getForces() if isinstance(f, openmm.NonbondedForce))
        force.setParticleParameters(0, -0.5, 0.3, 0.6)
        force.updateParametersInContext(sim.context)
        with pytest.warns(UserWarning, match="the replay ends at step 10"):
            sim.step(1)
    else:
        sim.branch() if change == "branch" else sim.integrator.setRandomNumberSeed(8)
        sim.step(1)
    assert path(sim, 9) != [end]


SECOND_JOB = """
import pickle, sys
from test_simulation import held, path, simulation
sim = simulation(Threads="1", minimise=False)
sim.loadCheckpoint(sys.argv[1])
seen = [held(sim), *path(sim, 20, 10)]
sim.rewind(70)
seen += [held(sim), *path(sim, 70)]
sys.stdout.buffer.write(pickle.dumps(seen))
"""


def test_another_process_goes_on_rewinds_to_step_0_and_replays(tmp_path):
    sim, file = simulation(Threads="2"), str(tmp_path / "run.chk")
    sim.reporters.append(app.CheckpointReporter(file, 30))
    start = held(sim)
    sim.step(15)
    sim.branch()
    middle, end = path(sim, 25, 20)
    sim.rewind(20)
    sim.saveCheckpoint(file)
    assert os.listdir(tmp_path) == ["run.chk"]
    seen = pickle.loads(subprocess.check_output([sys.executable, "-c", SECOND_JOB, file], cwd=HERE))
    assert seen == [middle, end, seen[2], start, seen[2]]


def test_a_bad_checkpoint_is_refused_and_changes_nothing():
    sim, file = simulation(), io.BytesIO()
    sim.step(5)
    sim.saveCheckpoint(file)
    good, plain = file.getvalue(), sim.context.createCheckpoint()
    other, file = simulation(nonbondedCutoff=0.6), io.BytesIO()
    other.step(1)
    other.saveCheckpoint(file)
    start, end = held(sim), *path(sim, 5)
    for data, cause in [
        (b"", "not a checkpoint"),
        (pickle.dumps([1]), "not a checkpoint"),
        (good[:25], "truncated"),
        (good[:-1], "truncated"),
        (good[:5000] + bytes([good[5000] ^ 1]) + good[5001:], "damaged"),
        (file.getvalue(), "another system, which differs in the definition of force"),
        (plain[: len(plain) // 2], "truncated"),
    ]:
        with pytest.raises(ValueError, match=cause):
            sim.loadCheckpoint(io.BytesIO(data))
        assert held(sim) == end
    sim.rewind(5)
    assert held(sim) == start

    sim.loadCheckpoint(io.BytesIO(plain))
    with pytest.raises(ValueError, match="none to undo"):
        sim.rewind(1)
    sim.integrator.setTemperature(310)
    with pytest.warns(UserWarning, match="the checkpoint's temperature is 300"):
        sim.loadCheckpoint(io.BytesIO(good))
    sim.step(2)
    assert sim.integrator.getTemperature()._value == 310
    sim.rewind(7)


def test_the_first_format_loads():
    sim = simulation(platform="Reference", minimise=False, size=0.9, nonbondedCutoff=0.4)
    sim.loadCheckpoint(HERE / "format1.chk")
    assert sim.currentStep == 6
    sim.step(4)
    sim.rewind(10)
    assert sim.currentStep == 0


@pytest.mark.parametrize("step_size", [0.008, 0.012])
@pytest.mark.parametrize("rigid", [True, False])
def test_a_run_that_blows_up_comes_back(step_size, rigid):
    sim = simulation(rigidWater=rigid, bath=(300, 1, 0.001))
    (before,) = path(sim, 10)
    sim.integrator.setStepSize(step_size * (1 + rigid))
    with pytest.raises((revgen.DynamicsError, openmm.OpenMMException)):
        sim.step(2000)
    sim.rewind(sim.currentStep - 10)
    assert held(sim) == before


def test_what_cannot_be_undone_is_refused_with_what_to_change():
    sim = simulation(minimise=False)
    with pytest.raises(ValueError, match=r"VerletIntegrator\. Use openmm\.LangevinMiddle"):
        revgen.openmm.Simulation(sim.topology, sim.system, openmm.VerletIntegrator(0.002))
    sim.system.addForce(openmm.MonteCarloBarostat(1, 300))
    sim.context.reinitialize(preserveState=True)
    with pytest.raises(ValueError, match="MonteCarloBarostat: leave it out"):
        sim.step(1)
    with pytest.raises(ValueError, match="MonteCarloBarostat: leave it out"):
        revgen.openmm.Simulation(sim.topology, sim.system, openmm.LangevinMiddleIntegrator(1, 1, 1))


def test_the_example_replays_what_it_watched(tmp_path):
    example = runpy.run_path(str(HERE / "../examples/alanine.py"))
    sim = example["build"]()
    watched = example["watch"](sim, 200)
    replayed = example["film"](sim, 100, str(tmp_path / "event.dcd"))
    assert len(replayed) == 100
    assert watched[200] == replayed[200]
