"""Which tensors a gradient reaches at each step of a run, and through what graph."""

import array
import bisect
from collections.abc import Container, Iterable
from typing import NamedTuple

from ._graph import Outline

# Stands for the positions among the ids of tensors.
POSITIONS = 0


class Route(NamedTuple):
    """The way from one call's result to the tensors that it depends on."""

    # A hash of the outline's wiring.
    wiring: int
    # The ids of the user's tensors in the order of the walk, after `POSITIONS` if it reaches those.
    reached: tuple[int, ...]

    @classmethod
    def of(cls, outline: Outline, ids: Iterable[int]) -> "Route":
        positions = [POSITIONS] if "q" in outline.wiring else []
        return cls(hash(outline.wiring), tuple(dict.fromkeys([*positions, *ids])))


class RouteLog:
    """The route at each time, run-length encoded."""

    def __init__(self) -> None:
        self.times = array.array("d")
        self.routes: list[Route] = []
        # Equal routes share one object.
        self.distinct: dict[Route, Route] = {}

    def add(self, time: float, route: Route) -> None:
        """Replaces all from this time on, since a run repeats steps when it changes its scale."""
        end = bisect.bisect_left(self.times, time)
        del self.times[end:], self.routes[end:]
        if self.routes[-1:] != [route]:
            self.times.append(time)
            self.routes.append(self.distinct.setdefault(route, route))

    def keep_only(self, ids: Container[int]) -> None:
        """Forgets the other tensors, which were the force's own temporaries."""
        kept = {
            route: Route(
                route.wiring, tuple(i for i in route.reached if i == POSITIONS or i in ids)
            )
            for route in self.distinct
        }
        self.routes = [kept[route] for route in self.routes]
        self.distinct = {}

    def at(self, time: float) -> Route:
        return self.routes[bisect.bisect_right(self.times, time) - 1]
