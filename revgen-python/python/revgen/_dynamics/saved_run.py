"""Converts a `HostRun` to and from the content of a checkpoint."""

from typing import Any

import numpy as np

from .. import _native
from .._bits import states
from ..declared import lcg
from . import checkpoint
from .host import HostState, Motion, SavingHost, differences, is_same
from .host_run import HostRun, NoiseStream, Segment
from .langevin import Langevin


def save(host: SavingHost, run: HostRun, extra: Any = None) -> bytes:
    """All of the recording, and what the user has changed since the last step."""
    segments = run.segments + run.future
    runs = numbered([segment.run for segment in segments])
    noises = numbered([segment.noise for segment in segments] + list(run.streams.values()))
    state, last = host.read(), run.segments[-1].state
    source = run.branch_source
    content = {
        "host": type(host).__name__,
        "system": host.identity(),
        "tolerance": [run.given, run.spread],
        "steps": [run.steps, run.recorded, len(run.segments)],
        "runs": [[each._kind._prototype.name, each._run.to_bytes()] for _, each in runs.values()],
        "noises": [vars(noise) for _, noise in noises.values()],
        "streams": [[key, noises[id(noise)][0]] for key, noise in run.streams.items()],
        "branch_seeds": [run.branch_seeds.entropy, run.branch_seeds.n_children_spawned],
        "branch_source": source and [source._stream.name, states.write(source._stream)],
        "segments": [
            {
                "motion": vars(segment.state.motion),
                "settings": host.exported(segment.state.settings),
                "potential": host.exported(segment.state.potential),
                "noise": noises[id(segment.noise)][0],
                "run": runs[id(segment.run)][0],
                "steps": [segment.first_step, segment.origin],
            }
            for segment in segments
        ],
        "changes": host.exported(differences(state.items(), last.items())),
        "motion": None if is_same(state.motion, run.shown) else vars(state.motion),
        "extra": extra,
    }
    return checkpoint.pack(content)


def numbered(objects: list[Any]) -> dict[int, tuple[int, Any]]:
    """Each distinct object with its place among them, by its `id`."""
    distinct = {id(each): each for each in objects}
    return {key: (place, each) for place, (key, each) in enumerate(distinct.items())}


def load(host: SavingHost, data: bytes) -> tuple[HostRun, Any]:
    """Gives the run and its ``extra``. The host is changed only once all has been read."""
    content = checkpoint.unpack(data)
    try:
        check_system(host, content)
        run = restored(host, content)
        changes = host.imported(content["changes"])
        motion = content["motion"] and Motion(**content["motion"])
        extra = content["extra"]
    except (KeyError, IndexError, TypeError) as error:
        raise ValueError("this checkpoint is damaged: it does not hold a run") from error
    last = run.segments[-1]
    host.restore(differences(last.state.items(), host.read().items()))
    host.write(last.state.motion, last.run if last.run.step else None, run.steps)
    run.shown = host.read().motion
    host.restore(changes)
    if motion:
        host.write(motion, None, run.steps)
    return run, extra


def check_system(host: SavingHost, content: dict[str, Any]) -> None:
    if content["host"] != type(host).__name__:
        raise ValueError("this checkpoint was saved by another of revgen's adapters")
    saved, own = content["system"], host.identity()
    if names := list(differences(saved, own) | differences(own, saved)):
        raise ValueError(
            f"this checkpoint is for another system, which differs in {', '.join(names)}. Build "
            "the system as it was when the checkpoint was saved"
        )


def restored(host: SavingHost, content: dict[str, Any]) -> HostRun:
    noises = [NoiseStream(**noise) for noise in content["noises"]]
    runs: dict[int, Langevin] = {}
    segments = []
    for saved in content["segments"]:
        motion, index = Motion(**saved["motion"]), saved["run"]
        if index not in runs:
            name, data = content["runs"][index]
            kind = lcg(name)
            native = _native.Run.from_bytes(kind._prototype, data)
            runs[index] = Langevin.__new__(Langevin)
            runs[index]._adopt(native, motion.positions.shape, kind)
        state = HostState(motion, *(host.imported(saved[k]) for k in ("settings", "potential")))
        segments.append(Segment(state, noises[saved["noise"]], runs[index], *saved["steps"]))

    run = HostRun.__new__(HostRun)
    run.host = host
    run.given, run.spread = content["tolerance"]
    run.steps, run.recorded, count = content["steps"]
    run.segments, run.future = segments[:count], segments[count:]
    run.streams = {key: noises[index] for key, index in content["streams"]}
    entropy, spawned = content["branch_seeds"]
    run.branch_seeds = np.random.SeedSequence(entropy, n_children_spawned=spawned)
    run.branch_source = None
    if content["branch_source"]:
        name, state = content["branch_source"]
        run.branch_source = lcg(name)._of(states.read(lcg(name)._prototype, state))
    run.has_warned = False
    return run
