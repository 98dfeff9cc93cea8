"""Times our calls beside their peers, in alternate turns, and keeps each one's best."""

import timeit
from typing import Any

import numpy as np

import revgen

SIZES = {"4,096": 4096, "10^7": 10**7, "1": None}
CALLS = [
    "standard_normal(size={})",
    "normal(1.0, 2.0, size={})",
    "random(size={})",
    "integers(1000, size={})",
    "exponential(size={})",
    "gamma(2.5, size={})",
    "poisson(4.0, size={})",
]


def race(*contestants: tuple[Any, str]) -> list[float]:
    """Seconds for each generator's call."""
    timers = [timeit.Timer(f"rng.{call}", globals={"rng": rng}) for rng, call in contestants]
    count = 1 + int(2e-3 * 3 / timers[0].timeit(3))
    rounds = 200 if count > 1 else 7
    turns = [[timer.timeit(count) / count for timer in timers] for _ in range(rounds)]
    return [min(times) for times in zip(*turns, strict=True)]


def row(name: str, label: str, times: list[float]) -> None:
    peer, forward, back = times
    each = peer * 1e9 / (SIZES[label] or 1)
    print(f"| {name} | {label} | {each:.1f} | {peer / forward:.2f}× | {peer / back:.2f}× |")


def main() -> None:
    print(f"NumPy {np.__version__}\n")
    print("| Call | Values | Peer, ns a value | Forward | Backward |\n|---|--:|--:|--:|--:|")
    ours, theirs = revgen.default_rng(1), np.random.default_rng(1)
    for label, size in SIZES.items():
        for pattern in CALLS:
            call = pattern.format(size).replace("size=None", "")
            times = race((theirs, call), (ours, call), (ours.back, call))
            row(f"`{call.split('(')[0]}`", label, times)

    call = "normal(1.0, 2.0, size=4096)"
    times = race((ours, "standard_normal(size=4096)"), (ours, call), (ours.back, call))
    row("`normal`, against our own `standard_normal`", "4,096", times)

    twister, legacy = revgen.Generator(revgen.presets.Mt19937(1)), np.random.RandomState(1)
    for label in "4,096", "10^7":
        call = f"random({SIZES[label]})"
        times = race(
            (legacy, f"random_sample({SIZES[label]})"), (twister, call), (twister.back, call)
        )
        row("`random` on `Mt19937`, against `RandomState`", label, times)

    bits, steps = twister.bit_generator, 0xDEADBEEFCAFEF00D
    jumps = [(bits, f"advance({way * steps})") for way in (1, -1)]
    row(
        "`Mt19937.advance` by 64 bits, against `jumped`",
        "1",
        race((np.random.MT19937(1), "jumped()"), *jumps),
    )


if __name__ == "__main__":
    main()
