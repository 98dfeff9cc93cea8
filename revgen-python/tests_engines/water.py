import openmm
from openmm import app, unit

import revgen.openmm

FLEXIBLE = {"constraints": None, "rigidWater": False, "removeCMMotion": False}
BATH = 300 * unit.kelvin, 10 / unit.picosecond, 0.5 * unit.femtoseconds


def water(model="tip3p", change=lambda system: None, **options):
    """A context on the default platform, with some 300 atoms and PME."""
    field, box = app.ForceField(f"{model}.xml"), app.Modeller(app.Topology(), [])
    box.addSolvent(field, model=model, boxSize=openmm.Vec3(1.5, 1.5, 1.5))
    settings = {"nonbondedMethod": app.PME, "nonbondedCutoff": 0.7, **FLEXIBLE, **options}
    system = field.createSystem(box.topology, **settings)
    change(system)
    integrator = openmm.LangevinMiddleIntegrator(*BATH)
    integrator.setRandomNumberSeed(7)
    context = openmm.Context(system, integrator)
    context.setPositions(box.positions)
    context.setVelocitiesToTemperature(300, 7)
    return context


def simulation(
    model="tip3p",
    kind=None,
    bath=(300, 1, 0.002),
    platform="CPU",
    minimise=True,
    size=1.5,
    **options,
):
    """The same water as `createSystem` gives it by default: rigid, with a CMMotionRemover."""
    properties = {"Threads": options.pop("Threads")} if "Threads" in options else {}
    field, box = app.ForceField(f"{model}.xml"), app.Modeller(app.Topology(), [])
    box.addSolvent(field, model=model, boxSize=openmm.Vec3(size, size, size))
    system = field.createSystem(box.topology, app.PME, **{"nonbondedCutoff": 0.7, **options})
    integrator = openmm.LangevinMiddleIntegrator(*bath)
    integrator.setRandomNumberSeed(7)
    platform = openmm.Platform.getPlatformByName(platform)
    sim = (kind or revgen.openmm.Simulation)(box.topology, system, integrator, platform, properties)
    sim.context.setPositions(box.positions)
    if minimise:
        sim.minimizeEnergy(maxIterations=10)
    sim.context.setVelocitiesToTemperature(300, 7)
    return sim
