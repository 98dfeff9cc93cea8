"""The bit generator of a `back`: the same one, but for what compiled code draws through."""

from typing import Any

from .._bits.bit_generator import BitGenerator

REFUSAL = (
    "another library would draw forward from a generator's `back`, and undo nothing. Give it "
    "rng.keyed(), and to undo that, rng.back.keyed()"
)


class Withheld:
    """Explains the attributes of NumPy's Generator that would let a draw go unrecorded."""

    def __init__(self, source: BitGenerator) -> None:
        vars(self)["source"] = source

    def __getattribute__(self, name: str) -> Any:
        if name in ("capsule", "cffi", "ctypes"):
            raise TypeError(REFUSAL)
        own = object.__getattribute__(self, "__dict__")
        return own if name == "__dict__" else getattr(own["source"], name)

    def __setattr__(self, name: str, value: object) -> None:
        setattr(vars(self)["source"], name, value)

    def __eq__(self, other: object) -> bool:
        return bool(vars(self)["source"] == other)

    def __hash__(self) -> int:
        return hash(vars(self)["source"])

    def __repr__(self) -> str:
        return repr(vars(self)["source"])
