"""The forward pass: records what the force reads, for the reverse pass to restore and to verify."""

import contextlib
import weakref
from typing import Any

import torch
from torch import Tensor
from torch.autograd.function import once_differentiable

from ._graph import Edge, Outline, ancestors, custom_functions, next_node_number, sources
from ._probe import Probe, shielded
from ._reads import DIFFERENTIATING, EXPORTING, Function, Reads, ReadSite, is_in_custom_function
from ._routes import POSITIONS, Route, RouteLog

# Bytes. A larger tensor is not copied, so it must not be changed before `backward()`.
LARGEST_COPY = 1 << 20
# The first call with each new route is probed, for up to this many routes.
PROBED_ROUTES = 64
# Nodes of the user's graph that are searched to learn how the inputs are related.
SEARCH_LIMIT = 1000

DROPPED_GRAPH = (
    "takes a gradient without create_graph=True, so nothing could flow back through it. Write "
    "torch.autograd.grad(energy(q), q, create_graph=True), and detach the result if it is meant "
    "to count as a constant"
)
DIFFERENTIATED_ONCE = (
    "takes a gradient through a custom Function that is marked once_differentiable, and backward() "
    "needs that Function's second derivative. Write its backward in differentiable operations, "
    "and remove the mark"
)
REENTRANT = (
    "uses a reentrant torch.utils.checkpoint, which hides the tensors inside it from the graph. "
    "Give it use_reentrant=False"
)
# Nodes that no gradient can be taken through, by the name of their type.
OBSTACLES = {"Error": DIFFERENTIATED_ONCE, "CheckpointFunctionBackward": REENTRANT}
ONCE_DIFFERENTIABLE = once_differentiable(print).__code__

WeakTensors = weakref.WeakValueDictionary[int, Tensor]


class Recording(Reads):
    """What one of the user's functions read during a run, and how it depended on that.

    The function gets the user's own tensors here, so it does just what it would in a plain loop.
    """

    def __init__(self, params: list[Tensor], probe_interval: int) -> None:
        super().__init__()
        self.params = params
        self.probe_interval = probe_interval
        self.first_node_of_run = next_node_number()
        self.calls = 0

        # The tensor that is read at each site, or None where it differs from call to call.
        self.sites: dict[ReadSite, Tensor | None] = {}
        self.repeated: set[ReadSite] = set()
        # Weak, so that leaves which the force makes unseen die with their graphs.
        self.leaves = WeakTensors()
        self.computed: dict[Edge, Tensor] = {}
        # Nodes of the user's graph whose tensors are unknown, so that each step must go through.
        self.crossed: set[Any] = set()
        # Tensors that require grad and are read inside a custom Function, whose backward may give
        # them a gradient of its own accord.
        self.read_in_custom_function = WeakTensors()

        # The first call's outline, and whether all calls have had it.
        self.outline: Outline | None = None
        self.is_steady = True
        self.routes = RouteLog()
        # By time. None where a probe was due and could not be taken.
        self.probes: dict[float, Probe | None] = {}

        # Why there can be no gradient, as the rest of a sentence about the function.
        self.obstacle: str | None = None
        self.has_used_q = False
        self.has_copied_q = False
        self.has_detached = False
        self.has_exported = False
        self.has_differentiated_custom_function = False

    def take(self, site: ReadSite, tensor: Tensor) -> Tensor:
        if site not in self.sites:
            self.sites[site] = tensor
        elif self.sites[site] is tensor:
            self.repeated.add(site)
        else:
            self.sites[site] = None
        if is_in_custom_function():
            node = tensor.grad_fn
            if tensor.requires_grad and (node is None or node._sequence_nr() < self.first_node):
                self.read_in_custom_function[id(tensor)] = tensor
        return tensor

    def notice(self, func: Any, args: Any, kwargs: dict[str, Any]) -> None:
        if is_in_custom_function():
            return
        if func not in DIFFERENTIATING:
            self.has_detached = True
            self.has_exported |= func in EXPORTING
        elif not kwargs.get("create_graph"):
            self.obstacle = DROPPED_GRAPH
        else:
            outputs = [args[0]] if isinstance(args[0], Tensor) else args[0]
            for function in custom_functions(outputs, self.made, self.first_node):
                self.has_differentiated_custom_function = True
                if getattr(function.backward, "__code__", None) is ONCE_DIFFERENTIABLE:
                    self.obstacle = DIFFERENTIATED_ONCE

    def record(self, force: Function, q: Tensor, time: float, is_last: bool) -> Any:
        # Two calls show which tensors stay. The reverse pass starts by comparing with the last.
        self.calls += 1
        is_probed = is_last or self.calls <= 2 or self.calls % self.probe_interval == 0
        is_watched = is_probed or not self.is_steady
        result, outline = self.call(force, q, is_watched)
        if not is_watched and outline == self.outline:
            return result

        self.outline = self.outline or outline
        self.is_steady &= outline == self.outline
        self.has_used_q |= "q" in outline.wiring
        reached = self.inputs_behind(outline, q)
        route = Route.of(outline, map(id, reached))
        if route not in self.routes.distinct:
            is_probed |= len(self.routes.distinct) < PROBED_ROUTES
            for kind in [*outline.node_types(), *(type(node) for node, _ in outline.exits)]:
                self.obstacle = self.obstacle or OBSTACLES.get(kind.__name__)
        self.routes.add(time, route)
        if is_probed:
            self.probes[time] = self.probe(q, result, reached) if route.reached else None
        self.end_call()
        return result

    def inputs_behind(self, outline: Outline, q: Tensor) -> list[Tensor]:
        reached = {}
        for tensor in sources(outline.exits, self.computed_at):
            if not tensor.is_leaf:
                reached[id(tensor)] = tensor
            elif id(tensor) not in self.made:
                reached[id(tensor)] = self.leaves[id(tensor)] = tensor
            elif tensor.shape == q.shape and not self.has_copied_q:
                self.has_copied_q = bool(q.any()) and torch.equal(tensor.to(q), q)
        return list(reached.values())

    def computed_at(self, edge: Edge) -> Tensor | None:
        if edge not in self.computed:
            for tensor in [*self.taken.values(), *self.params]:
                if tensor.grad_fn is edge[0] and tensor.output_nr == edge[1]:
                    self.computed[edge] = tensor
                    return tensor
            self.crossed.add(edge[0])
        return self.computed.get(edge)

    def probe(self, q: Tensor, result: Tensor, reached: list[Tensor]) -> Probe | None:
        # The gradient by an ancestor of another input would run through the user's own graph.
        skipped = ancestors(reached, SEARCH_LIMIT)
        targets = [(POSITIONS, q), *((id(t), t) for t in reached if id(t) not in skipped)]
        if self.obstacle:
            return None
        # The graph is kept, since the force may have cached a part of it. Compiled code that
        # reuses its saved buffers refuses that, and is then probed where no cache has shown.
        may_be_cached = self.calls == 1 or self.crossed
        for keep_graph in [True] if may_be_cached else [True, False]:
            # A run needs no derivative, so one that fails is left for `backward()` to report.
            with (
                contextlib.suppress(Exception),
                shielded(reached, self.read_in_custom_function.values()),
            ):
                return Probe.take(q, result, targets, keep_graph)
        return None

    def may_hide_q(self) -> bool:
        """Whether part of the dependence on q may have gone round autograd by accident."""
        return self.has_exported or self.has_copied_q or self.has_differentiated_custom_function

    def works_on_detached_q(self) -> bool:
        is_detached = self.has_copied_q or (self.has_detached and not self.has_used_q)
        return is_detached and not self.obstacle

    def finish(self) -> None:
        """Settles ``inputs``, which gradients go to, and the ``stand_ins`` for the sites."""
        steady = {
            site: tensor
            for site, tensor in self.sites.items()
            if tensor is not None and (site in self.repeated or self.is_reached(tensor))
        }
        self.repeated = set()
        self.sites = dict(steady)
        self.outline = self.outline if self.is_steady else None

        self.inputs = distinct([*self.leaves.values(), *self.computed.values()])
        self.routes.keep_only({id(tensor) for tensor in self.inputs})
        # The graph does not lead to these, but the reverse pass must run if they need a gradient.
        unreached = [*self.read_in_custom_function.values()]
        if self.obstacle:
            unreached += [t for t in [*steady.values(), *self.params] if t.requires_grad]
        self.unreached = distinct([t for t in unreached if not self.is_reached(t)])
        self.versions = [tensor._version for tensor in self.inputs]
        self.stand_ins = {id(t): stand_in(t) for t in distinct([*self.inputs, *steady.values()])}

    def is_reached(self, tensor: Tensor) -> bool:
        return id(tensor) in self.leaves or (tensor.grad_fn, tensor.output_nr) in self.computed

    def was_seen_through(self, tensor: Tensor) -> bool:
        """Whether some call reached this computed tensor's sources in its place.

        That happens when the force caches it at its first use, or first reads it unwatched.
        """
        node = tensor.grad_fn
        return node is not None and (
            node in self.crossed or node._sequence_nr() >= self.first_node_of_run
        )


def distinct(tensors: list[Tensor]) -> list[Tensor]:
    return list({id(tensor): tensor for tensor in tensors}.values())


def stand_in(tensor: Tensor) -> Tensor:
    """The same numbers, with no graph and no hooks."""
    if tensor.requires_grad:
        return tensor.detach().requires_grad_()
    # Memory that a view or NumPy shares may be how the force gets its results.
    is_plain = type(tensor) in (Tensor, torch.nn.Parameter) and tensor.layout == torch.strided
    is_alone = is_plain and tensor._base is None and tensor.untyped_storage().resizable()
    is_small = is_alone and tensor.nbytes <= LARGEST_COPY
    return tensor.clone() if is_small and not tensor.is_inference() else tensor
