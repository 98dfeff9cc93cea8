"""Chooses a force tolerance for a host, from how well its forces repeat."""

import numpy as np

from .._native import DynamicsError, Run
from .host import Host, Motion

# A tolerance is picked to raise kT by this share, unless the force needs more.
HARMLESS_HEAT = 1e-4
# It is then so many times the largest difference that a few calls show.
MARGIN = 10
# The margin can shrink to this, to keep below `MOST_HEAT`.
LEAST_MARGIN = 3
# Just below the heat that a run refuses.
MOST_HEAT = 0.009
# A molecular run takes the heat out of its bath's noise. These are the same two shares there.
OFFSET_HEATS = 0.1, 0.45
# Such a run's tolerance grows by itself to this share of the largest force, or more.
RELATIVE = 2.0**-19


def measure_spread(host: Host, motion: Motion) -> float:
    """How far the force differs at these positions, with others between."""
    q = motion.positions
    results = []
    try:
        for turn in range(3):
            nudges = np.sin(np.arange(q.size) ** 2 + turn).reshape(q.shape)
            host.force(q + host.nudge * nudges)
            results.append(host.force(q))
    finally:
        host.write(motion, None, 0)
    spreads = np.ptp(results, axis=0)
    if motion.is_molecular() and motion.friction > 0 and motion.temperature > 0:
        spreads[LEAST_MARGIN * spreads < RELATIVE * np.abs(results).max()] = 0
    return float(spreads.max(initial=0, where=np.isfinite(spreads)))


def choose_tolerance(host: Host, motion: Motion, spread: float) -> float:
    lightest = motion.masses.min(initial=np.inf)
    wanted = max(MARGIN * spread, host.least_tolerance)
    if not (motion.friction > 0 and motion.temperature > 0 and np.isfinite(lightest)):
        return wanted
    settings = [motion.dt, motion.friction, motion.temperature, lightest]
    heats = OFFSET_HEATS if motion.is_molecular() else (HARMLESS_HEAT, MOST_HEAT)
    harmless, most = (Run.tolerance_for(heat, settings) for heat in heats)
    if LEAST_MARGIN * spread > most:
        raise DynamicsError(
            f"the forces differ by {spread:.3g} from call to call, and a tolerance above "
            f"{most:.3g} would heat the run. If atoms overlap, minimise the energy first. "
            "Otherwise compute the forces more precisely, or take a shorter step"
        )
    return min(max(harmless, wanted), most)
