"""Compares `revgen.openmm.Simulation` with OpenMM's own, on the CPU. It needs `engines`.

``speed`` times a solvated protein, and ``physics [PS]`` samples water for so many picoseconds.
"""

import math
import os
import sys
import time
from typing import Any

import numpy as np
import openmm
from openmm import app

import revgen.openmm

KINDS = app.Simulation, revgen.openmm.Simulation


def prepared(kind: Any, model: Any, step_size: float, cutoff: float) -> Any:
    field = app.ForceField("amber14-all.xml", "amber14/tip3p.xml")
    heavier = {"hydrogenMass": 1.5} if step_size > 0.002 else {}
    system = field.createSystem(model.topology, app.PME, cutoff, app.HBonds, **heavier)
    integrator = openmm.LangevinMiddleIntegrator(300, 1, step_size)
    simulation = kind(model.topology, system, integrator, openmm.Platform.getPlatformByName("CPU"))
    simulation.context.setPositions(model.positions)
    simulation.minimizeEnergy(maxIterations=20)
    simulation.context.setVelocitiesToTemperature(300)
    return simulation


def speed(step_size: float, steps: int = 100, turns: int = 3) -> None:
    """The best of a few turns, taken alternately."""
    protein = app.PDBFile(os.path.join(os.path.dirname(app.__file__), "data", "test.pdb"))
    theirs, ours = (prepared(kind, protein, step_size, 1.0) for kind in KINDS)
    ours.step(1)
    fixed = ours.history_bytes
    calls = [theirs.step, ours.step, ours.rewind, ours.step]
    best = [math.inf] * len(calls)
    for index, call in list(enumerate(calls)) * turns:
        start = time.perf_counter()
        call(steps)
        best[index] = min(best[index], (time.perf_counter() - start) / steps)
    bits = 8 * (ours.history_bytes - fixed) / (steps * turns * 3 * ours.system.getNumParticles())
    ratios = " | ".join(f"{seconds / best[0]:.2f}×" for seconds in best[1:])
    print(f"| {step_size * 1e3:g} fs | {best[0] * 1e3:.1f} | {ratios} | {bits:.3f} |")


def physics(kind: Any, picoseconds: int, step_size: float = 0.004) -> None:
    """Means and their standard errors, from ten blocks. Diffusion is that between 1 and 3 ps."""
    box = app.Modeller(app.Topology(), [])
    box.addSolvent(app.ForceField("amber14/tip3p.xml"), boxSize=openmm.Vec3(1.9, 1.9, 1.9))
    simulation = prepared(kind, box, step_size, 0.9)
    waters = box.topology.getNumResidues()
    simulation.step(round(10 / step_size))
    energies, oxygens = [], []
    for _ in range(10 * picoseconds):
        simulation.step(round(0.1 / step_size))
        state = simulation.context.getState(getPositions=True, getEnergy=True)
        kelvin = 2 * state.getKineticEnergy()._value / (6 * waters - 3) / 0.00831446
        energies.append([kelvin, state.getPotentialEnergy()._value / waters])
        oxygens.append(state.getPositions(asNumpy=True)._value[::3])
    rows = []
    for energy, q in zip(*(np.split(np.array(x), 10) for x in (energies, oxygens)), strict=True):
        near, far = (((q[lag:] - q[:-lag]) ** 2).mean() for lag in (10, 30))
        rows.append([*energy.mean(axis=0), (far - near) / 4 * 1e3])
    means, errors = np.mean(rows, axis=0), np.std(rows, axis=0, ddof=1) / math.sqrt(10)
    cells = (f"{mean:.2f} ± {error:.2f}" for mean, error in zip(means, errors, strict=True))
    print(f"| {kind.__module__.split('.')[0]} | {' | '.join(cells)} |")


if __name__ == "__main__":
    if sys.argv[1:] == ["speed"]:
        print("| Step | OpenMM, ms | `step` | `rewind` | Replay | Bits a coordinate and step |")
        for size in (0.002, 0.004):
            speed(size)
    elif sys.argv[1:2] == ["physics"]:
        print("| | Temperature, K | Potential energy of a water, kJ/mol | Diffusion, 10⁻⁹ m²/s |")
        for each in KINDS:
            physics(each, int(sys.argv[2]) if sys.argv[2:] else 100)
    else:
        sys.exit(__doc__)
