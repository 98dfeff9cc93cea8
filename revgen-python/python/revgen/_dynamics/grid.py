"""Sums of floats that are the same in any order."""

from typing import Any

from numpy.typing import ArrayLike

from .. import _native
from .._arguments import real, reals, unsigned


class Grid:
    """Rounds the contributions to a force, so that their sums are exact in any order.

    Parameters
    ----------
    largest : float
        The most that one contribution can be in size.
    terms : int
        The most contributions in one sum. With pair forces, the number of particles is enough.
    """

    def __init__(self, largest: float, terms: int) -> None:
        self._arguments = real("largest", largest), unsigned("terms", terms, 64)
        self._grid = _native.Grid(*self._arguments)

    @property
    def spacing(self) -> float:
        """What all rounded contributions are multiples of."""
        return self._grid.spacing

    def round(self, contributions: ArrayLike) -> Any:
        """The nearest multiples of the spacing, as a new array of float64 or as a float.

        Raises `DynamicsError` for NaN, or for one so large that a sum could outgrow the grid.
        """
        array = reals("the contributions", contributions).copy()
        self._grid.round_in_place(array.reshape(-1))
        return array if array.ndim else float(array)

    def __reduce__(self) -> Any:
        return type(self), self._arguments

    def __repr__(self) -> str:
        return f"Grid{self._arguments}"
