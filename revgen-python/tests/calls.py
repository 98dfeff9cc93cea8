"""A call of each of NumPy's sampling methods."""

import numpy as np

METHODS = [
    name
    for name in dir(np.random.Generator)
    if name[0] != "_" and name not in ("bit_generator", "spawn")
]

ARGUMENTS = {
    "beta": (2, 3),
    "binomial": (100, 0.3),
    "chisquare": (3,),
    "choice": (50,),
    "dirichlet": ([1, 2, 3],),
    "f": (3, 4),
    "gamma": (0.5,),
    "geometric": (0.2,),
    "hypergeometric": (20, 30, 15),
    "integers": (-5, 1000),
    "logseries": (0.6,),
    "multinomial": (10, [0.2, 0.3, 0.5]),
    "multivariate_hypergeometric": ([5, 6, 7], 4),
    "multivariate_normal": ([0, 1], [[2, 1], [1, 2]]),
    "negative_binomial": (5, 0.4),
    "noncentral_chisquare": (3, 2),
    "noncentral_f": (3, 4, 2),
    "normal": (1, 2),
    "pareto": (3,),
    "poisson": (40,),
    "power": (3,),
    "standard_gamma": (2,),
    "standard_t": (5,),
    "triangular": (0, 1, 3),
    "uniform": (-1, 3),
    "vonmises": (0, 2),
    "wald": (1, 2),
    "weibull": (2,),
    "zipf": (2,),
}


def call(rng, name, size):
    """`shuffle` returns nothing, so this gives the items that it has moved."""
    if name == "bytes":
        return rng.bytes(13)
    if name in ("permutation", "permuted"):
        return getattr(rng, name)(np.arange(30))
    if name == "shuffle":
        items = np.arange(30)
        rng.shuffle(items)
        return items
    return getattr(rng, name)(*ARGUMENTS.get(name, ()), size=size)
