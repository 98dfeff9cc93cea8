"""Quantities that carry units, which a run would drop."""

from typing import Any

import numpy as np

from .._arguments import warn


def has_units(value: Any) -> bool:
    """OpenMM and Astropy call them ``unit``, and pint and unyt ``units``."""
    if isinstance(value, list | tuple):
        return len(value) > 0 and has_units(value[0])
    return type(value) is not np.ndarray and (hasattr(value, "unit") or hasattr(value, "units"))


def magnitude(value: Any) -> Any:
    """Spares the user pint's own warning, beside ours."""
    if isinstance(value, list | tuple):
        return [magnitude(item) for item in value]
    return getattr(value, "magnitude", value)


def without_units(given: dict[str, Any]) -> dict[str, Any]:
    """Warns once, of all that have units."""
    names = [name for name, value in given.items() if has_units(value)]
    if names:
        warn(
            f"revgen drops the units of {' and '.join(names)}, and converts nothing. Give plain "
            "numbers in one consistent system, from OpenMM's `value_in_unit` or pint's `m_as`"
        )
    return {name: magnitude(value) if name in names else value for name, value in given.items()}
