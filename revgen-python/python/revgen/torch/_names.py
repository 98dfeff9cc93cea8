"""Finds the user's name for a tensor, for error messages."""

import contextlib
import functools
import inspect
from collections.abc import Iterator
from typing import Any

import torch
from torch import Tensor

# The search gives up after this many objects.
SEARCH_LIMIT = 10_000


def describe(tensor: Tensor, function: Any) -> str:
    """Such as "`net.0.weight`", or else the tensor's shape."""
    queue = [("", function)]
    seen = {id(function)}
    for path, owner in queue:
        if owner is tensor:
            return f"`{path.lstrip('.')}`"
        for name, member in members(owner):
            if id(member) not in seen and len(seen) < SEARCH_LIMIT:
                seen.add(id(member))
                queue.append((name if name[0].isidentifier() else path + name, member))
    return f"a tensor of the shape {tuple(tensor.shape)}"


def members(owner: Any) -> Iterator[tuple[str, Any]]:
    """A name that starts with a dot or a bracket continues the owner's."""
    if isinstance(owner, torch.nn.Module):
        named = [*owner.named_parameters(), *owner.named_buffers(), *vars(owner).items()]
        yield from ((f".{name}", member) for name, member in named)
    elif isinstance(owner, functools.partial):
        yield from [(".func", owner.func), (".args", owner.args), *owner.keywords.items()]
    elif inspect.ismethod(owner):
        yield from [("self", owner.__self__), (".__func__", owner.__func__)]
    elif inspect.isfunction(owner):
        # A closure's variable may have been deleted.
        with contextlib.suppress(ValueError):
            variables = inspect.getclosurevars(owner)
            yield from {**variables.globals, **variables.nonlocals}.items()
            yield from ((p.name, p.default) for p in inspect.signature(owner).parameters.values())
    elif isinstance(owner, list | tuple):
        yield from ((f"[{index}]", member) for index, member in enumerate(owner[:SEARCH_LIMIT]))
    elif isinstance(owner, dict):
        yield from ((f"[{key!r}]", member) for key, member in owner.items())
    elif not inspect.ismodule(owner) and not inspect.isclass(owner):
        yield from ((f".{name}", member) for name, member in getattr(owner, "__dict__", {}).items())
