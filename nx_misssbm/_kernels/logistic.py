"""The pass over every pair that a model with covariates needs."""

import numpy as np

from .arrays import Matrix, Stack, Vector
from .bernoulli import FLOOR
from .jit import kernel
from .lanes import EXP_LIMIT, LANES, exp, load, log, maximum, splat, store, total


@kernel
def add_tile(
    top: int,
    left: int,
    x: Matrix,
    included: Matrix,
    tau: Matrix,
    odds: Matrix,
    beta: Vector,
    baseline: Matrix,
    field: Matrix,
    cells: Stack,
    shared: Matrix,
) -> float:
    """Add the pairs of one tile to the sums of a logistic model, η = log odds[q,l] + β·x.

    The tile's corner is the pair (`top`, `left`). `x` stacks a tile for each of p covariates, and
    `included` is 1 for the pairs that count. `tau` and `field` have a column for each node. With
    μ = σ(η), v = μ(1-μ) and weights τ_iq τ_jl:

    - `cells` (2+p, Q, Q) gains Σ μ, Σ v and Σ v x for each pair of blocks;
    - `shared` (1+p, p) gains Σ μ x and Σ v x xᵀ;
    - the result is Σ (log(1-μ) - baseline), and `field` gains its gradient in τ.
    """
    rows, columns = included.shape
    Q = len(odds)
    p = len(beta)
    scratch = np.empty((5, columns))
    FACTOR, MEAN, VARIANCE, CELL_VARIANCE, EXCESS = 0, 1, 2, 3, 4
    value = 0.0
    for r in range(rows):
        i = top + r
        for c in range(0, columns, LANES):
            eta = splat(0.0)
            for k in range(p):
                eta += beta[k] * load(x, k * rows + r, c)
            store(scratch, FACTOR, c, exp(eta) * load(included, r, c))
            # Where exp clips, log(1 + e^η) goes on rising as η does.
            store(scratch, EXCESS, c, maximum(eta - EXP_LIMIT, splat(0.0)))
            store(scratch, MEAN, c, splat(0.0))
            store(scratch, VARIANCE, c, splat(0.0))

        for q in range(Q):
            own = tau[q, i]
            for l in range(Q):
                scale, offset = odds[q, l], baseline[q, l]
                losses = splat(0.0)
                for c in range(0, columns, LANES):
                    z = scale * load(scratch, FACTOR, c)
                    loss = log(1.0 + z) + (offset + load(scratch, EXCESS, c)) * load(included, r, c)
                    losses += loss * load(tau, l, left + c)
                    store(field, l, left + c, load(field, l, left + c) - own * loss)
                field[q, i] -= total(losses)
                value -= own * total(losses)
                if own < FLOOR:  # it adds nothing that Newton's method could use
                    continue

                means, variances = splat(0.0), splat(0.0)
                for c in range(0, columns, LANES):
                    z = scale * load(scratch, FACTOR, c)
                    rest = 1.0 / (1.0 + z)
                    mean = own * load(tau, l, left + c) * z * rest
                    means += mean
                    variances += mean * rest
                    store(scratch, MEAN, c, load(scratch, MEAN, c) + mean)
                    store(scratch, VARIANCE, c, load(scratch, VARIANCE, c) + mean * rest)
                    store(scratch, CELL_VARIANCE, c, mean * rest)
                cells[0, q, l] += total(means)
                cells[1, q, l] += total(variances)
                for k in range(p):
                    sums = splat(0.0)
                    for c in range(0, columns, LANES):
                        sums += load(scratch, CELL_VARIANCE, c) * load(x, k * rows + r, c)
                    cells[2 + k, q, l] += total(sums)

        for k in range(p):
            for m in range(-1, p):
                sums = splat(0.0)
                for c in range(0, columns, LANES):
                    if m < 0:
                        weight = load(scratch, MEAN, c)
                    else:
                        weight = load(scratch, VARIANCE, c) * load(x, m * rows + r, c)
                    sums += weight * load(x, k * rows + r, c)
                shared[1 + m, k] += total(sums)
    return value
