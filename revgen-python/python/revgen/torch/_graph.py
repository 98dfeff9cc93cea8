"""Walks over autograd graphs."""

import math
from collections.abc import Callable, Container, Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

import torch
from torch import Tensor
from torch.autograd.function import BackwardCFunction

# A node of an autograd graph, and which of its results.
Edge: TypeAlias = tuple[Any, int]

next_node_number: Callable[[], int] = torch._C._autograd._get_sequence_nr


class Outline(NamedTuple):
    """The structure of the graph that one call of a function has built."""

    # For each edge, breadth first: a new node's type, a repeated node's index, "q" or "exit".
    wiring: tuple[Any, ...]
    # The edges that lead to a leaf other than q, or into an older graph.
    exits: list[Edge]

    @classmethod
    def of(cls, result: Any, q: Tensor, nodes: range) -> "Outline":
        """``nodes`` are the sequence numbers of the nodes that the call created."""
        if not isinstance(result, Tensor) or not result.requires_grad:
            return cls((), [])
        edges = [edge_of(result)]
        seen: dict[Any, int] = {None: 0}
        wiring: list[Any] = []
        exits = []
        for edge in edges:
            node = edge[0]
            if node in seen:
                wiring.append(seen[node])
            elif node._sequence_nr() in nodes:
                seen[node] = len(seen)
                wiring.append(type(node))
                edges += node.next_functions
            elif getattr(node, "variable", None) is q:
                wiring.append("q")
            else:
                wiring.append("exit")
                exits.append(edge)
        return cls(tuple(wiring), exits)

    def node_types(self) -> set[type]:
        return {item for item in self.wiring if isinstance(item, type)}

    def has_custom_function(self) -> bool:
        """Compiled code counts as one."""
        return any(issubclass(kind, BackwardCFunction) for kind in self.node_types())


def sources(exits: list[Edge], known: Callable[[Edge], Tensor | None]) -> Iterator[Tensor]:
    """The tensors behind these edges: leaves, and the computed tensors that ``known`` returns."""
    edges = [*exits]
    seen = {None}
    for edge in edges:
        node = edge[0]
        if node in seen:
            pass
        elif hasattr(node, "variable"):
            seen.add(node)
            yield node.variable
        elif (tensor := known(edge)) is not None:
            yield tensor
        else:
            seen.add(node)
            edges += node.next_functions


def custom_functions(outputs: Iterable[Any], leaves: Container[int], first_node: int) -> set[Any]:
    """The classes of the custom Functions between these tensors and the leaves with these ids.

    Nodes older than ``first_node`` are not searched.
    """
    # Each node is paired with the Functions that lie on one way to it.
    queue = [(edge_of(each)[0], frozenset[Any]()) for each in outputs if isinstance(each, Tensor)]
    seen = set(queue)
    found: set[Any] = set()
    for node, passed in queue:
        if id(getattr(node, "variable", None)) in leaves:
            found |= passed
        elif node is not None and node._sequence_nr() >= first_node:
            passed |= {node._forward_cls} if hasattr(node, "_forward_cls") else set()
            further = {(earlier, passed) for earlier, _ in node.next_functions} - seen
            queue += further
            seen |= further
    return found


def edge_of(tensor: Tensor) -> Edge:
    if tensor.grad_fn is None and tensor.requires_grad:
        return torch.autograd.graph.get_gradient_edge(tensor).node, 0
    return tensor.grad_fn, tensor.output_nr


def ancestors(tensors: list[Tensor], limit: float = math.inf) -> set[int]:
    """The ids of the tensors from which another of them is computed.

    If more than ``limit`` nodes lie behind them, the search gives up and returns all.
    """
    own_nodes = {id(tensor): edge_of(tensor)[0] for tensor in tensors}
    nodes = list(set(own_nodes.values()))
    seen: set[Any] = {None}
    for node in nodes if len(nodes) > 1 else []:
        if len(seen) > limit:
            return set(own_nodes)
        for earlier, _ in node.next_functions:
            if earlier not in seen:
                seen.add(earlier)
                nodes.append(earlier)
    return {key for key, node in own_nodes.items() if node in seen}
