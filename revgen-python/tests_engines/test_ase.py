import pathlib
import re
import runpy

import ase.io
import ase.md
import numpy as np
import pytest
from ase import constraints, units
from ase.build import bulk
from ase.calculators.emt import EMT

import revgen.ase

HERE = pathlib.Path(__file__).parent
BATH = {"timestep": 5 * units.fs, "temperature_K": 900, "friction": 0.02 / units.fs}


def copper():
    atoms = bulk("Cu", cubic=True).repeat(2)
    atoms.calc = EMT()
    return atoms


def held(atoms):
    return atoms.get_positions().tolist(), atoms.get_momenta().tolist()


def means(dynamics):
    """The temperature and the potential energy of an atom, over 2,000 steps but for the first."""
    atoms, samples = dynamics.atoms, []
    for _ in dynamics.irun(2000):
        samples.append([atoms.get_temperature(), atoms.get_potential_energy() / len(atoms)])
    return np.mean(samples[200:], axis=0)


def test_hot_copper_agrees_with_ases_and_comes_back():
    atoms = copper()
    dynamics = revgen.ase.Langevin(atoms, rng=7, **BATH)
    ours = means(dynamics)
    theirs = means(ase.md.Langevin(copper(), rng=np.random.default_rng(7), fixcm=False, **BATH))
    assert ours == pytest.approx(theirs, rel=0.06)
    assert dynamics.get_time() == pytest.approx(10_000 * units.fs)
    dynamics.rewind(2000)
    assert (held(atoms), dynamics.get_time()) == (held(copper()), 0)


def test_logs_and_trajectories_follow_both_ways(tmp_path):
    files = {"trajectory": str(tmp_path / "run.traj"), "logfile": str(tmp_path / "run.log")}
    with revgen.ase.Langevin(copper(), rng=7, loginterval=5, **files, **BATH) as dynamics:
        dynamics.run(20)
        dynamics.rewind(20)
    frames = [held(each) for each in ase.io.read(files["trajectory"], ":")]
    assert (len(frames), frames) == (9, frames[::-1])
    log = np.loadtxt(files["logfile"], skiprows=1)
    assert (log[4, 0], log.tolist()) == (0.1, log[::-1].tolist())


def test_a_rough_force_gets_what_margin_there_is_room_for():
    class Rough(EMT):
        def get_forces(self, atoms):
            return super().get_forces(atoms) + dice.uniform(0, width, size=(len(atoms), 3))

    # Heat goes as a tolerance's square, so ten times the default would be refused.
    refused = 10 * revgen.ase.Langevin(copper(), **BATH).force_tolerance
    atoms, dice, width = copper(), np.random.default_rng(1), refused / 5
    atoms.calc = Rough()
    dynamics = revgen.ase.Langevin(atoms, rng=7, **BATH)
    dynamics.run(20)
    dynamics.rewind(20)
    assert held(atoms) == held(copper())
    width = refused
    with pytest.raises(revgen.DynamicsError, match="minimise the energy"):
        revgen.ase.Langevin(atoms, rng=7, **BATH)


def test_fixed_atoms_stay_and_changes_are_undone():
    atoms = copper()
    atoms.constraints = [constraints.FixAtoms([0, 5]), constraints.FixCartesian(1, [1, 0, 0])]
    dynamics = revgen.ase.Langevin(atoms, rng=7, **BATH)
    dynamics.run(30)
    dynamics.set_temperature(temperature_K=300)
    atoms.set_momenta(0 * atoms.get_momenta())
    dynamics.run(30)
    stayed = np.argwhere(atoms.positions == copper().positions).tolist()
    assert stayed == [[0, 0], [0, 1], [0, 2], [1, 0], [5, 0], [5, 1], [5, 2]]
    dynamics.rewind(60)
    assert held(atoms) == held(copper())
    assert dynamics.todict()["temperature_K"] == pytest.approx(900)


def test_what_cannot_be_undone_is_refused_before_a_file_is_emptied(tmp_path):
    atoms, path = copper(), tmp_path / "old.traj"
    path.write_text("kept")
    with pytest.raises(ValueError, match="fixcm=False"):
        revgen.ase.Langevin(atoms, fixcm=True, **BATH)
    for each in constraints.FixedLine(0, [1, 0, 0]), constraints.FixCom():
        atoms.constraints = [each]
        with pytest.raises(ValueError, match=f"{type(each).__name__} cannot be undone"):
            revgen.ase.Langevin(atoms, trajectory=str(path), **BATH)
    assert path.read_text() == "kept"


def test_the_example_melts_and_comes_back(tmp_path):
    example = runpy.run_path(str(HERE / "../examples/melt_copper.py"))
    frames = example["melt_and_rewind"]()
    assert example["order"](frames[len(frames) // 2]) < 0.2
    assert np.array_equal(frames, frames[::-1])
    example["draw"](frames, tmp_path / "copper.svg")
    assert "rewound" in (tmp_path / "copper.svg").read_text()


def test_the_manuals_code(tmp_path):
    blocks = re.findall(
        r"```python\n(.*?)```", (HERE / "../../docs/python.md").read_text(), re.DOTALL
    )
    code = "\n".join(block for block in blocks if re.search(r"revgen\.(ase|openmm)", block))
    assert code.count("rewind") == 4
    (tmp_path / "page.py").write_text(code)
    runpy.run_path(str(tmp_path / "page.py"))


def dimers(**options):
    """Copper with rigid pairs, one of which the periodic boundary splits."""
    atoms = copper()
    atoms.positions -= 1
    atoms.wrap()
    atoms.constraints = [constraints.FixBondLengths([(0, 1), (6, 7), (6, 5)])]
    return atoms, revgen.ase.Langevin(atoms, rng=7, **BATH, **options)


def test_fixed_bonds_keep_their_lengths_and_come_back():
    atoms, dynamics = dimers()
    start = held(atoms)
    lengths = atoms.get_all_distances(mic=True)[[0, 6, 6], [1, 7, 5]]
    assert atoms.get_distance(0, 1) > 2 * lengths[0]
    dynamics.run(100)
    assert atoms.get_all_distances(mic=True)[[0, 6, 6], [1, 7, 5]] == pytest.approx(lengths, 1e-7)
    dynamics.rewind(100)
    assert held(atoms) == start


def test_a_saved_run_is_rewound_and_replayed_by_another(tmp_path):
    atoms, dynamics = dimers()
    start = held(atoms)
    dynamics.run(10)
    dynamics.set_temperature(temperature_K=500)
    atoms.constraints = [*atoms.constraints, constraints.FixAtoms([9])]
    dynamics.run(10)
    end = held(atoms)
    dynamics.rewind(4)
    dynamics.save(tmp_path / "run.chk")

    atoms, seen = copper(), []
    loaded = revgen.ase.Langevin(atoms, **BATH)
    loaded.load(tmp_path / "run.chk")
    loaded.attach(lambda: seen.append(loaded.nsteps), interval=4)
    loaded.rewind(16)
    assert (held(atoms), len(atoms.constraints)) == (start, 1)
    with pytest.raises(ValueError, match="only 20 to replay"):
        loaded.replay(21)
    loaded.replay(20)
    assert (held(atoms), loaded.todict()["temperature_K"]) == (end, 500)
    assert seen == [12, 8, 4, 0, 4, 8, 12, 16, 20]

    loaded.rewind(3)
    atoms.positions[3] += 0.01
    with pytest.raises(ValueError, match="has been changed at step 17"):
        loaded.replay(1)
    smaller = copper()[:-1]
    smaller.calc = EMT()
    with pytest.raises(ValueError, match="another system"):
        revgen.ase.Langevin(smaller, **BATH).load(tmp_path / "run.chk")
