"""Catches alanine dipeptide changing its conformation in water, and goes back to film that.

It saves no frame until it has seen the change. Then it rewinds, and replays those steps into
event.dcd. Name a file to draw the dihedral in.
"""

import os
import sys
from typing import Any

import numpy as np
import openmm
from openmm import app

import revgen.openmm

STEP_SIZE, EVERY, MOST_STEPS, LEAD_IN = 0.004, 50, 250_000, 500


def peptide() -> Any:
    """Cuts an alanine and the ends of its neighbours out of the protein that comes with OpenMM."""
    pdb = app.PDBFile(os.path.join(os.path.dirname(app.__file__), "data", "test.pdb"))
    residues = list(pdb.topology.residues())
    middle = next(each.index for each in residues if each.name == "ALA")
    parts = {"ACE": "CA C O", "ALA": "N CA CB C O", "NME": "N CA"}
    topology, positions = app.Topology(), []
    chain = topology.addChain()
    for (name, kept), old in zip(parts.items(), residues[middle - 1 :], strict=False):
        residue = topology.addResidue(name, chain)
        for atom in (atom for atom in old.atoms() if atom.name in kept.split()):
            methyl = {"ACE": "CH3", "NME": "C"}.get(name, "CA")
            topology.addAtom(methyl if atom.name == "CA" else atom.name, atom.element, residue)
            positions.append(pdb.positions[atom.index]._value)
    topology.createStandardBonds()
    return app.Modeller(topology, positions * openmm.unit.nanometer)


def build() -> revgen.openmm.Simulation:
    field, model = app.ForceField("amber14-all.xml", "amber14/tip3p.xml"), peptide()
    model.addHydrogens(field)
    model.addSolvent(field, boxSize=openmm.Vec3(2.2, 2.2, 2.2))
    system = field.createSystem(
        model.topology, app.PME, nonbondedCutoff=0.9, constraints=app.HBonds, hydrogenMass=3.0
    )
    integrator = openmm.LangevinMiddleIntegrator(300, 1, STEP_SIZE)
    integrator.setRandomNumberSeed(2013)
    # This is the one line that differs from an ordinary script.
    simulation = revgen.openmm.Simulation(model.topology, system, integrator)
    simulation.context.setPositions(model.positions)
    simulation.minimizeEnergy(maxIterations=100)
    simulation.context.setVelocitiesToTemperature(300, 2013)
    return simulation


def psi(simulation: revgen.openmm.Simulation) -> float:
    """The dihedral N-CA-C-N, from −120° to 240°. A helix has −20°, and a sheet 150°."""
    index = {(atom.residue.name, atom.name): atom.index for atom in simulation.topology.atoms()}
    atoms = [index[key] for key in [("ALA", "N"), ("ALA", "CA"), ("ALA", "C"), ("NME", "N")]]
    positions = simulation.context.getState(getPositions=True).getPositions(asNumpy=True)._value
    first, axis, last = np.diff(positions[atoms], axis=0)
    sine = np.linalg.norm(axis) * first @ np.cross(axis, last)
    angle = np.degrees(np.arctan2(sine, np.cross(first, axis) @ np.cross(axis, last)))
    return float((angle + 120) % 360 - 120)


def watch(simulation: revgen.openmm.Simulation, most_steps: int) -> dict[int, float]:
    """Runs until the helix has unfolded and stayed so, and gives ψ now and then."""
    seen = {0: psi(simulation)}
    while simulation.currentStep < most_steps and min(list(seen.values())[-10:]) < 110:
        simulation.step(EVERY)
        seen[simulation.currentStep] = psi(simulation)
    return seen


def film(simulation: revgen.openmm.Simulation, steps: int, path: str) -> dict[int, float]:
    """Takes the last steps again, with every frame written."""
    simulation.rewind(steps)
    simulation.reporters.append(app.DCDReporter(path, 1))
    seen = {}
    for _ in range(steps):
        simulation.step(1)
        seen[simulation.currentStep] = psi(simulation)
    return seen


def draw(watched: dict[int, float], replayed: dict[int, float], path: str) -> None:
    from matplotlib import pyplot

    figure, (whole, event) = pyplot.subplots(
        1, 2, figsize=(8, 3), sharey=True, layout="constrained"
    )
    first, second = (
        (STEP_SIZE * np.array(list(each)), list(each.values())) for each in (watched, replayed)
    )
    window = second[0][0], second[0][-1]
    whole.plot(*first, "k", linewidth=0.6)
    whole.axvspan(*window, color="#d95f02", alpha=0.2)
    whole.set(title="The run, with no frames saved", xlabel="Time, ps", ylabel="ψ, degrees")
    event.plot(*second, color="#d95f02", linewidth=0.8, label="Replay, every step")
    event.plot(*first, "ko", markersize=3, label=f"First pass, every {EVERY}th")
    event.set(title="Rewound and replayed", xlabel="Time, ps", xlim=window)
    event.legend(frameon=False)
    with pyplot.rc_context({"svg.fonttype": "none"}):
        figure.savefig(path)


if __name__ == "__main__":
    run = build()
    first_pass = watch(run, MOST_STEPS)
    total, atoms = run.currentStep, run.system.getNumParticles()
    last_helix = max((step for step, angle in first_pass.items() if angle < 0), default=0)
    second_pass = film(run, min(total - last_helix + LEAD_IN, total), "event.dcd")
    print(f"{atoms} atoms, and ψ is {first_pass[total]:.0f}° after {total * STEP_SIZE:g} ps")
    shared = first_pass.keys() & second_pass.keys()
    print(f"The passes agree bit for bit: {all(first_pass[k] == second_pass[k] for k in shared)}")
    frames = 12 * atoms * total
    print(
        f"The recording has {run.history_bytes / 1e6:.2f} MB, and all frames {frames / 1e6:.0f} MB"
    )
    if sys.argv[1:]:
        draw(first_pass, second_pass, sys.argv[1])
