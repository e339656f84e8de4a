"""The M-step of degree correction: the edges' hidden counts, the table, and θ's prior.

EM creeps where most pairs are edges, and where the nodes are nearly alike. So it is accelerated, by
Newton's step, of which EM's own takes only a part. That step is only a proposal.
"""

from math import lgamma

import numpy as np

from .._base.types import EDGE, Floats
from .arrays import IndexRows, Matrix, Nodes, Stack, Vector
from .bernoulli import FLOOR, PRIOR_WEIGHT
from .field import table_of
from .jit import inner, kernel, small_kernel
from .lanes import LANES, load, log, store
from .masks import IDLE, Mask
from .memberships import LOG_MEAN, N_GAMMA, RELATIVE, SHAPE, Memberships
from .nodes import COUNT, LOG_RATE, RATE, clipped_step, digamma, hidden_counts
from .rows import add_node, add_outer, add_product, clear_row, prefetch_nodes, weigh_nodes
from .sums import both_ways, summed

#: The range of the shape a. At the upper end, the nodes are as good as alike.
LEAST_SHAPE, MOST_SHAPE = 0.02, 1e4
#: An accelerated step in ω is at most so many of EM's.
_MOST_STEPS = 30.0


def count_events(
    mask: Mask, memberships: Memberships, log_rates: Floats
) -> tuple[Floats, Floats, float]:
    """Over the edges: the hidden counts m, their information m - Var m, and Σ log(e^λ̃ - 1)."""
    Q = memberships.n_blocks
    sums = summed(_add_events, 2 * Q + 1, mask, memberships, *table_of(log_rates))
    return both_ways(mask, sums[:Q, :Q]), both_ways(mask, sums[Q:-1, :Q]), float(sums[-1, 0])


@kernel
def _add_events(
    part: int, parts: Stack, mask: Mask, memberships: Memberships, log_rates: Matrix, height: int
) -> None:
    indptr, indices, _ = mask.half
    layers = mask.layers
    chunks = mask.chunks
    block = memberships.block
    values = memberships.values
    Q = len(memberships.side)
    sums, n_layers, loglik = parts[part], len(layers), 0.0
    others, pull = np.empty((1, sums.shape[1])), np.empty((1, sums.shape[1]))
    buffer, gamma = np.zeros((3, mask.longest + LANES)), memberships.gamma
    as_target = gamma.shape[1] - N_GAMMA + LOG_MEAN
    for row in range(len(sums)):
        clear_row(sums, row)
    for chunk in range(part, len(chunks), len(parts)):
        for i in range(chunks[chunk, 0], chunks[chunk, 1]):
            prefetch_nodes(block, values, indptr, indices, i, n_layers)
            for k in range(n_layers):
                start, stop = indptr[i * n_layers + k], indptr[i * n_layers + k + 1]
                if start == stop or layers[k, 0] != EDGE:
                    continue
                clear_row(others, 0)
                clear_row(pull, 0)
                add_node(others, 0, 1.0, block, values, 0, i)
                add_product(pull, 0, others, 0, log_rates, 0, height)
                own, partners = gamma[i, LOG_MEAN], indices[start:stop]
                hidden_counts(buffer, own, pull, block, values, gamma, as_target, partners)
                for c in range(0, stop - start, LANES):
                    m, rate = load(buffer, COUNT, c), load(buffer, RATE, c)
                    store(buffer, LOG_RATE, c, load(buffer, LOG_RATE, c) + rate - log(m))
                    store(buffer, RATE, c, m * (m - rate))
                for p in range(stop - start):
                    loglik += buffer[LOG_RATE, p]
                for row in (COUNT, RATE):
                    weigh_nodes(others, block, values, indices, start, stop, buffer[row], 0)
                    add_outer(sums, row * Q, Q, block, values, 0, i, others)
    sums[2 * Q, 0] = loglik


@small_kernel
def fit_table(
    events: Matrix,
    exposure: Matrix,
    missed: Matrix,
    directed: bool,
    pools: IndexRows,
    table: Matrix,
) -> None:
    """Set `table` to the best rates, or with the exposure `missed` move it a step towards them.

    In `pools`, if it has any rows, the cells that are k > 0 share one rate, and those that are -k
    have at least that.
    """
    Q, all_events, all_exposure = len(table), 0.0, FLOOR
    sums = np.empty((2, Q, Q))
    for q in range(Q):
        for l in range(Q):
            e, x = events[q, l], exposure[q, l]
            if len(missed):  # where missing pairs count as edges, the net exposure may be negative
                net = x + (missed[q, l] if directed else (missed[q, l] + missed[l, q]) / 2)
                x = max(net, 0.2 * x)
                e += (x - net) * table[q, l]
            sums[0, q, l], sums[1, q, l] = e, x
            all_events, all_exposure = all_events + e, all_exposure + x
    prior = PRIOR_WEIGHT * all_events / all_exposure
    for q in range(Q):
        for l in range(Q):
            table[q, l] = max((sums[0, q, l] + prior) / (sums[1, q, l] + PRIOR_WEIGHT), FLOOR)

    for k in range(1, 3 if len(pools) else 1):
        rate, before = 0.0, np.inf
        while True:  # a block that is sparser than the shared rate joins it, which lowers that
            e, x = prior, PRIOR_WEIGHT
            for q in range(Q):
                for l in range(Q):
                    if pools[q, l] == k or (pools[q, l] == -k and table[q, l] < rate):
                        e, x = e + sums[0, q, l], x + sums[1, q, l]
            rate = max(e / x, FLOOR)
            if not rate < before:
                break
            before = rate
        for q in range(Q):
            for l in range(Q):
                if pools[q, l] == k or (pools[q, l] == -k and table[q, l] < rate):
                    table[q, l] = rate


@small_kernel
def accelerate_rates(
    table: Matrix,
    events: Matrix,
    information: Matrix,
    exposure: Matrix,
    used: Matrix,
    pools: IndexRows,
    directed: bool,
    out: Stack,
) -> float:
    """Fill `out` with log ω, and the accelerated log ω and ω. Return the table's log-likelihood.

    `used` is the ω of the last sweep. The cells that share a rate in `pools` move together.
    """
    Q, loglik = len(table), 0.0
    n_tied = all_events = all_information = all_used = 0.0
    for q in range(len(pools)):
        for l in range(Q):
            if pools[q, l] > 0:
                n_tied += 1
                all_events += events[q, l]
                all_information += information[q, l]
                all_used += used[q, l]
    for q in range(Q):
        for l in range(Q):
            out[0, q, l] = log_rate = np.log(table[q, l])
            loglik += events[q, l] * log_rate - exposure[q, l] * table[q, l]
            count, sure, before = events[q, l], information[q, l], used[q, l]
            if len(pools) and pools[q, l] > 0:
                count = all_events / n_tied
                sure = all_information / n_tied
                before = all_used / n_tied
            steps = min((count + 1e-6) / (sure + 1e-6), _MOST_STEPS)
            step = clipped_step((steps - 1) * (log_rate - np.log(max(before, FLOOR))))
            # Without its mirror image, each step would multiply what rounding left of the last.
            out[1, q, l] = log_rate + step if directed or l >= q else out[1, l, q]
            out[2, q, l] = np.exp(out[1, q, l])
    return loglik


@small_kernel
def accelerate_levels(
    table: Matrix,
    events: Matrix,
    information: Matrix,
    exposure: Matrix,
    pools: IndexRows,
    totals: Matrix,
    a: Vector,
    b: Matrix,
    omega: Matrix,
    scale: Matrix,
) -> None:
    """Trade each community's θ against its own rate, along which EM creeps.

    Only θ's prior and the pairs at the shared rate tell the two apart. This fills `scale` and
    corrects the accelerated `omega`, for an `Acceleration`.
    """
    Q, last = len(table), len(a) - 1
    # For each end, `sums` has the events found and expected at a shared rate, and the others'
    # information.
    shared = np.zeros((1, 3))
    is_own = np.zeros((Q, Q))
    sums = np.zeros((3 * len(a), Q))
    for q in range(len(pools)):
        for l in range(Q):
            if pools[q, l] > 0:
                shared[0, pools[q, l]] = max(shared[0, pools[q, l]], table[q, l])
    for q in range(Q):
        for l in range(Q):
            own = is_own[q, l] = table[q, l] > shared[0, abs(pools[q, l]) if len(pools) else 0]
            for end in range(2):
                row, block = 3 * min(end, last), l if end else q
                sums[row, block] += (1 - own) * events[q, l]
                sums[row + 1, block] += (1 - own) * exposure[q, l] * table[q, l]
                sums[row + 2, block] += own * information[q, l]
    for end in range(last + 1):
        for q in range(Q):
            mass = totals[2 * end + 2, q] + totals[2 * end + 3, q] + FLOOR
            found = sums[3 * end, q] + a[end] * (totals[0, q] + totals[1, q] + FLOOR)
            expected, inside = sums[3 * end + 1, q] + b[end, q] * mass, sums[3 * end + 2, q]
            # The sweep itself goes the share of the way that is not `inside`.
            step = clipped_step(np.log(found / expected) * inside / (inside + found))
            scale[end, q], scale[last + 1 + end, q] = np.exp(step), step
    for q in range(Q):
        for l in range(Q):
            omega[q, l] /= scale[0, q] * scale[last, l] if is_own[q, l] else 1.0


@kernel
def fit_shapes(gamma: Matrix, side: Nodes, log_means: Vector, before: Vector, out: Matrix) -> float:
    """Fill `out` with each end's best and accelerated shape a. Return -Σ KL(θ | block ‖ prior).

    `log_means` is the sum over the nodes of the logarithm of their priors' means, and `before`
    has the last shapes, if there are any.
    """
    loglik = 0.0
    for end in range(len(log_means)):
        n, gap, hidden = 0.0, log_means[end], 0.0
        for i in range(len(gamma)):
            if side[i] != IDLE:
                shape = gamma[i, N_GAMMA * end + SHAPE]
                relative = gamma[i, N_GAMMA * end + RELATIVE]
                n, gap = n + 1, gap - gamma[i, N_GAMMA * end + LOG_MEAN]
                hidden += _excess(shape) + (relative - 1) * (relative - 1) / shape
                loglik += shape + lgamma(shape) - shape * digamma(shape)
        # By Jensen's inequality the gap is positive. The root of log a - ψ(a) = gap is found by
        # Newton's steps in 1/a, where it is near linear.
        gap = max(gap / n, 1e-12)
        a = 0.5 / gap
        for _ in range(4 * (a < 2 * MOST_SHAPE)):
            a = 1 / (1 / a - (np.log(a) - digamma(a) - gap) / (a * a * _excess(a)))
        out[0, end] = out[1, end] = a = min(max(a, LEAST_SHAPE), MOST_SHAPE)
        loglik += n * (a * np.log(a) - lgamma(a) - a - a * gap)
        if len(before):
            information = max(1 - hidden / n / _excess(before[end]), 1e-3)
            accelerated = a * np.exp(clipped_step(np.log(a / before[end]) * (1 / information - 1)))
            out[1, end] = min(max(accelerated, LEAST_SHAPE), MOST_SHAPE)
    return loglik


@inner
def _excess(x: float) -> float:
    """ψ'(x) - 1/x, to three digits."""
    y = 1 / (x + 1)
    return 1 / (x * x) - y / x + y * y * (0.5 + y * (1 / 6 - y * y / 40))
