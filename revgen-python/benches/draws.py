"""Times `revgen.default_rng` beside NumPy's, in alternate turns, and keeps each one's best."""

import timeit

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


def race(call: str) -> list[float]:
    """Seconds for NumPy's call, for ours, and for ours going back."""
    ours = revgen.default_rng(1)
    generators = np.random.default_rng(1), ours, ours.back
    timers = [timeit.Timer(f"rng.{call}", globals={"rng": rng}) for rng in generators]
    count = 1 + int(2e-3 * 3 / timers[0].timeit(3))
    rounds = 200 if count > 1 else 7
    turns = [[timer.timeit(count) / count for timer in timers] for _ in range(rounds)]
    return [min(times) for times in zip(*turns, strict=True)]


def main() -> None:
    print(f"NumPy {np.__version__}\n")
    print("| Call | Values | NumPy, ns a value | Forward | Backward |\n|---|--:|--:|--:|--:|")
    for label, size in SIZES.items():
        for call in CALLS:
            peer, forward, back = race(call.format(size).replace("size=None", ""))
            name, each = call.split("(")[0], peer * 1e9 / (size or 1)
            print(
                f"| `{name}` | {label} | {each:.1f} | {peer / forward:.2f}× | {peer / back:.2f}× |"
            )


if __name__ == "__main__":
    main()
