"""The reverse pass: calls the force on stand-ins for what it read, and sums its pullbacks."""

import contextlib
from typing import Any, cast

import torch
from torch import Tensor

from ._graph import Edge, ancestors, sources
from ._probe import Probe, positions_hash, shielded
from ._reads import Function, Reads, ReadSite, has_saving_hooks, is_in_custom_function
from ._recording import SEARCH_LIMIT, Recording, WeakTensors
from ._routes import POSITIONS, Route
from ._verify import Verifier

ENGINE: Any = torch.autograd.Variable._execution_engine
NOTHING = contextlib.nullcontext()
OTHER_TENSOR = (
    "the force now reads another tensor than it did in the run, in a branch, a custom Function or "
    "compiled code, where revgen cannot put the first one back. Bind it to the force, as in "
    "`lambda q, k=k: ...`, or call backward() before making the next one"
)


class Replay(Reads):
    """Whatever the force's names stand for by now, each site gets what was read there before.

    Where a tensor gets past that, it must be the recorded one itself. If the first call shows that
    the user's own tensors would serve as well, the later calls get those, and are not watched.
    Inputs are keyed by the id of the user's own tensor throughout.
    """

    def __init__(self, recording: Recording, verifier: Verifier) -> None:
        super().__init__()
        self.recording = recording
        self.verifier = verifier
        self.sites = recording.sites
        self.stand_ins = recording.stand_ins
        self.keys_of_stand_ins = {id(self.stand_ins[id(t)]): id(t) for t in recording.inputs}
        self.sums: dict[int, Tensor | None] = {id(tensor): None for tensor in recording.inputs}
        # Leaves that the run did not read. Those that the force makes itself die with their graphs.
        self.strangers = WeakTensors()
        self.unrelated: set[frozenset[int]] = set()
        # Sites where the recorded tensor is still read. Another one there is a branch's.
        self.unchanged: set[ReadSite] = set()
        self.is_direct = False
        self.could_be_direct = recording.outline is not None

    def take(self, site: ReadSite, tensor: Tensor) -> Tensor:
        recorded = self.sites.get(site)
        if recorded is tensor:
            self.unchanged.add(site)
        elif recorded is not None and site not in self.unchanged:
            self.could_be_direct = False
            # The backward of these two would read the new tensor, and disagree with their forward.
            is_out_of_reach = is_in_custom_function() or has_saving_hooks()
            return tensor if is_out_of_reach else self.stand_ins[id(recorded)]
        return tensor if is_in_custom_function() else self.stand_ins.get(id(tensor), tensor)

    def replay(self, force: Function, q: Tensor) -> Any:
        """Calls the force, and finds the ``targets`` that `pull` must differentiate it by."""
        result, self.outline = self.call(force, q, not self.is_direct)
        if self.is_direct and self.outline == self.recording.outline:
            return result
        self.is_direct = False
        self.is_shared = False
        found: dict[int, tuple[int, Tensor]] = {}
        for tensor in sources(self.outline.exits, self.computed_at):
            key = self.keys_of_stand_ins.get(id(tensor), id(tensor))
            if key in self.sums:
                found[id(tensor)] = key, tensor
            elif key not in self.made:
                self.strangers[key] = tensor
        self.end_call()
        self.keys = [key for key, _ in found.values()]
        self.targets = [tensor for _, tensor in found.values()]
        self.users_own = [tensor for key, tensor in found.values() if key == id(tensor)]
        self.route = Route.of(self.outline, self.keys)
        return result

    def computed_at(self, edge: Edge) -> Tensor | None:
        if edge in self.recording.computed:
            return self.recording.computed[edge]
        if edge[0] not in self.recording.crossed:
            raise RuntimeError(OTHER_TENSOR)
        self.is_shared = True
        return None

    def verify(self, time: float, q: Tensor, result: Tensor) -> bool:
        """Compares the last call with the recorded one. Returns whether its graph is reusable."""
        is_comparable = self.verifier.check_route(time, self.route)
        wanted = self.recording.probes.get(time)
        # Positions differ in their last bits where the run has changed its scale.
        if not (wanted and is_comparable and wanted.positions == positions_hash(q)):
            return True
        targets = [(POSITIONS, q)] + [
            (key, tensor)
            for key, tensor in zip(self.keys, self.targets, strict=True)
            if key in wanted.digests and self.verifier.is_live(key)
        ]
        # Compiled code and some custom Functions overwrite what they saved for their backward.
        is_reusable = not self.outline.has_custom_function()
        with shielded(self.users_own, self.recording.read_in_custom_function.values()):
            found = Probe.take(q, result, targets, is_reusable or self.is_shared)
        self.verifier.check_probe(time, self.route, wanted, found)
        return is_reusable

    def pull(self, q: Tensor, force: Tensor, weights: Tensor) -> Tensor | None:
        """Returns weightsᵀ·∂F/∂q, and adds the same for each input to its sum."""
        self.check_unrelated()
        with shielded(self.users_own) if self.users_own else NOTHING:
            # This is autograd.grad, whose checks would take a quarter of a simple step.
            by_q, *terms = ENGINE.run_backward(
                (force,), (weights,), self.is_shared, False, (q, *self.targets), True, False
            )
        for key, term in zip(self.keys, terms, strict=True):
            total = self.sums[key]
            if term is None:
                continue
            if total is None:
                wide = torch.promote_types(term.dtype, torch.float64)
                self.sums[key] = term.to(wide, copy=True)
            elif total.is_sparse:
                self.sums[key] = term + total
            else:
                total.add_(term)
        if self.could_be_direct:
            self.try_direct()
        return cast("Tensor | None", by_q)

    def try_direct(self) -> None:
        self.could_be_direct = False
        inputs = self.recording.inputs
        if (
            not self.strangers
            and self.route == self.recording.routes.routes[-1]
            and all(t.requires_grad and not (t._backward_hooks or t.retains_grad) for t in inputs)
            and all(is_like(own, self.stand_ins[id(own)]) for own in self.sites.values())
            and not ancestors(inputs, SEARCH_LIMIT)
        ):
            self.is_direct = True
            self.keys = [id(tensor) for tensor in inputs]
            self.targets = inputs
            self.users_own = []

    def check_unrelated(self) -> None:
        if (
            len(self.users_own) < 2
            or (keys := frozenset(map(id, self.users_own))) in self.unrelated
        ):
            return
        if ancestors(self.users_own):
            raise ValueError(
                "a custom Function or compiled code in the force reads a tensor, and another "
                "that it is computed from, so it would count twice. Compute it in the force"
            )
        self.unrelated.add(keys)

    def finish(self) -> list[Tensor | None]:
        """Call it once the last graph is dropped. A leaf that outlives that is the user's."""
        if self.strangers:
            raise RuntimeError(OTHER_TENSOR)
        self.verifier.finish()
        pairs = zip(self.recording.inputs, self.sums.values(), strict=True)
        sums = [torch.zeros_like(tensor) if total is None else total for tensor, total in pairs]
        return [*sums, *(None for _ in self.recording.unreached)]


def is_like(own: Any, stand_in: Tensor) -> bool:
    """A tensor can have been changed since the run, and a stand-in by the force."""
    if own is stand_in:
        return True
    is_comparable = own.layout == torch.strided and own.requires_grad == stand_in.requires_grad
    return bool(is_comparable and own.equal(stand_in))
