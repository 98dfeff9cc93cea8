"""Finds where two runs of a NumPy script part ways, and replays the draws before that.

The script is as people write them, on the global generator. Each run has logged its state after
every epoch, and nothing else.
"""

from typing import Any

import numpy as np

import revgen

BATCH = 32


def script(peek_at: int | None) -> list[Any]:
    np.random.seed(2013)
    log = []
    for epoch in range(20):
        np.random.rand(BATCH)
        if epoch == peek_at:
            np.random.rand(3)  # A plot of three examples, added in passing.
        log.append(np.random.get_state())
    return log


def main() -> None:
    first, second = script(peek_at=None), script(peek_at=13)
    gaps = [revgen.distance(one, other) for one, other in zip(first, second, strict=True)]
    epoch, gap = next((epoch, gap) for epoch, gap in enumerate(gaps) if gap != 0)
    print(f"The runs agree until epoch {epoch}. There the second takes {gap} steps more.")

    # A float takes two steps.
    extra = revgen.follow(second[epoch]).prev_double(gap // 2)
    print(f"As floats, those are {extra}.")

    # NumPy's own generator goes back, and draws that epoch's batch again.
    np.random.set_state(second[epoch])
    revgen.advance(np.random, -gap - 2 * BATCH)
    batch = np.random.rand(BATCH)
    print(f"The last draws that both runs share are {batch[-3:]}.")
    assert revgen.distance(np.random, first[epoch]) == 0


if __name__ == "__main__":
    main()
