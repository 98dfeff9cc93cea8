"""NumPy's Philox, whose position in its stream is its counter. NumPy itself makes its values."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._arguments import unsigned

# The words in the counter, and the values that each count gives.
WORDS = 4
PERIOD = WORDS << (64 * WORDS)
DAMAGED = "this state of a Philox is damaged, or has a layout that revgen does not know"


class Philox:
    """A key, and the number of values since the counter was 0. It moves as a `Stream` does."""

    name = "Philox"

    def __init__(self, state: Mapping[str, Any]) -> None:
        try:
            counter, self.key, buffer = (
                [unsigned("a Philox's word", word, 64) for word in words]
                for words in (state["state"]["counter"], state["state"]["key"], state["buffer"])
            )
            used = unsigned("buffer_pos", state["buffer_pos"], 32)
        except KeyError:
            raise ValueError(DAMAGED) from None
        if len(counter) != WORDS or len(self.key) != 2 or used > WORDS:
            raise ValueError(DAMAGED)
        count = sum(word << (64 * place) for place, word in enumerate(counter))
        if buffer[used:] != self.block(count)[used:].tolist():
            raise ValueError(DAMAGED)
        self.position = WORDS * count + used

    def block(self, count: int) -> Any:
        """The values of one count. A Philox adds 1 to its counter before it makes them."""
        key = np.array(self.key, dtype=np.uint64)
        return np.random.Philox(counter=words_of(count - 1), key=key).random_raw(WORDS)

    def advance(self, steps: int) -> None:
        self.position += steps

    def signed_distance_to(self, other: "Philox") -> int:
        if self.key != other.key:
            raise ValueError("the two Philoxes have different keys, and so different streams")
        return (other.position - self.position + PERIOD // 2) % PERIOD - PERIOD // 2

    def state(self) -> dict[str, Any]:
        count, last = divmod(self.position - 1, WORDS)
        return {
            "bit_generator": self.name,
            "state": {"counter": words_of(count), "key": np.array(self.key, dtype=np.uint64)},
            "buffer": self.block(count),
            "buffer_pos": last + 1,
            "has_uint32": 0,
            "uinteger": 0,
        }


def words_of(count: int) -> Any:
    words = [(count >> (64 * place)) % (1 << 64) for place in range(WORDS)]
    return np.array(words, dtype=np.uint64)
