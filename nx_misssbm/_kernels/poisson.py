"""The hidden Poisson count behind each edge of a degree-corrected model, and the Gamma law of θ."""

import numpy as np

from .._base.types import Floats, Ints
from .jit import inner
from .lanes import LANES, exp, load, maximum, splat, store
from .rows import mean_over_node

#: The rows of a buffer that `hidden_counts` fills.
COUNT, RATE, LOG_RATE = range(3)


@inner
def hidden_counts(
    buffer: Floats,
    own: float,
    pull: Floats,
    block: Ints,
    values: Floats,
    gamma: Floats,
    column: int,
    nodes: Ints,
    start: int,
    stop: int,
) -> None:
    """For each edge from one node to ``nodes[start:stop]``, its λ̃ and its mean count m.

    log λ̃ = `own` + ``gamma[j, column]`` + `pull` · τ_j, and m = λ̃ / (1 - exp(-λ̃)).
    """
    for p in range(stop - start):
        j = nodes[np.uint64(start + p)]
        log_rate = own + gamma[j, np.uint64(column)] + mean_over_node(pull, block, values, j)
        buffer[LOG_RATE, np.uint64(p)] = log_rate
    for c in range(0, stop - start, LANES):
        # Below this rate m is 1, and the subtraction would lose its digits.
        rate = maximum(exp(load(buffer, LOG_RATE, c)), splat(1e-7))
        store(buffer, RATE, c, rate)
        store(buffer, COUNT, c, rate / (1.0 - exp(0.0 - rate)))


@inner
def digamma(x: float) -> float:
    # ψ(x) = ψ(x + 8) - Σ 1/(x + k), whose terms pair up from both ends.
    p = x * (x + 7)
    value, x = -(2 * x + 7) * (1 / p + 1 / (p + 6) + 1 / (p + 10) + 1 / (p + 12)), x + 8
    y = 1 / (x * x)
    return value + np.log(x) - 0.5 / x - y * (1 / 12 - y * (1 / 120 - y * (1 / 252 - y / 240)))
