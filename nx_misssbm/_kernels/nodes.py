"""One node's part of an E-step: its edges' hidden counts, and its new memberships and θ.

`out` has the field in row 0, and then the node's exposure at each end.
"""

import numpy as np

from .._base.types import Floats, Ints
from .jit import helper, inner
from .lanes import LANES, beyond, exp, largest, load, log, lowest_bit, maximum, splat, store, total
from .memberships import LOG_MEAN, N_GAMMA, RELATIVE, SHAPE, Memberships
from .rows import clear_row, copy_row, mean_over_node

#: An accelerated step goes no further beyond EM's than this, in logarithms.
LONGEST_STEP = 0.7
#: The rows of a buffer that `hidden_counts` fills.
COUNT, RATE, LOG_RATE = range(3)
#: Where slots are few, a block gets none below this share of the likeliest one's chance.
_NEGLIGIBLE = 3e-3


@inner
def integrate_theta(
    out: Floats,
    end: int,
    shape: float,
    before: float,
    b: Floats,
    missed: Floats,
    row: int,
    log_rate: Floats,
) -> None:
    """Turn an end's exposure into the rate of θ's Gamma distribution, and add it to the field.

    Missing pairs can count as evidence of edges, which takes from the rate. It must stay positive
    all the same, and θ would overshoot. So it takes EM's step from its mean `before`, as if those
    edges had been seen.
    """
    for c in range(0, out.shape[1], LANES):
        rate, slack = load(b, end, c) + maximum(load(out, 1 + end, c), splat(0.0)), splat(0.0)
        if len(missed):
            net = rate + load(missed, row, c)
            aim, whole = maximum(net, 0.2 * rate), maximum(net, rate)
            rate = shape * whole / (shape + (whole - aim) * before)
            slack = 1.0 - net / rate
        logarithm = log(rate)
        store(out, 1 + end, c, rate)
        store(log_rate, end, c, logarithm)
        store(out, 0, c, load(out, 0, c) + shape * (slack - logarithm))


@inner
def softmax(out: Floats, mass: float, far: float) -> None:
    """Turn ``out[0]`` from logarithms into chances that add up to `mass`.

    Those that are `far` below the best count as 0.
    """
    width = out.shape[1]
    peaks = load(out, 0, 0)
    for c in range(LANES, width, LANES):
        peaks = maximum(peaks, load(out, 0, c))
    peak, sums = largest(peaks), splat(0.0)
    for c in range(0, width, LANES):
        below, odds = load(out, 0, c) - peak, splat(0.0)
        if beyond(below, far) != (1 << LANES) - 1:
            odds = exp(below)
        sums += odds
        store(out, 0, c, odds)
    scale = mass / total(sums)
    for c in range(0, width, LANES):
        store(out, 0, c, load(out, 0, c) * scale)


@inner
def keep(out: Floats, block: Ints, values: Floats, i: int) -> None:
    """Store ``out[0]`` as τ_i: all of it, or its largest entries scaled to add up to 1."""
    if not len(block):
        copy_row(values, i, out, 0)
        return
    n_slots, used, floor = values.shape[1], 0, _NEGLIGIBLE / out.shape[1]
    clear_row(values, i)
    for c in range(0, out.shape[1], LANES):
        lanes = beyond(load(out, 0, c), floor)
        while lanes:
            q, lanes = c + lowest_bit(lanes), lanes & (lanes - 1)
            if out[0, q] > floor:
                slot, used = min(used, n_slots - 1), min(used + 1, n_slots)
                while slot and values[i, slot - 1] < out[0, q]:
                    values[i, slot], block[i, 1 + slot] = values[i, slot - 1], block[i, slot]
                    slot -= 1
                values[i, slot], block[i, 1 + slot] = out[0, q], q
                floor = max(floor, values[i, n_slots - 1], _NEGLIGIBLE * values[i, 0])
    kept = 0.0
    for slot in range(used):
        if values[i, slot] < _NEGLIGIBLE * values[i, 0]:
            values[i, slot], used = 0.0, used - 1
        kept += values[i, slot]
    block[i, 0] = used
    for slot in range(used):
        values[i, slot] /= kept


@inner
def keep_masses(
    out: Floats, row: int, shape: float, block: Ints, values: Floats, top: int, i: int
) -> None:
    """Store τ·E[θ | block], where ``out[row]`` has the rates of θ's Gamma distributions."""
    if len(block):
        for slot in range(block[i, 0]):
            values[top + i, slot] = values[i, slot] * shape / out[row, block[i, 1 + slot]]
    else:
        for c in range(0, values.shape[1], LANES):
            store(values, top + i, c, load(values, i, c) * shape / load(out, row, c))


@inner
def rescale(
    block: Ints, values: Floats, gamma: Floats, scale: Floats, first: int, stop: int
) -> None:
    """Multiply θ by ``scale[end, block]``. The last rows of `scale` have its logarithms."""
    n_ends = len(scale) // 2
    for end in range(n_ends):
        for i in range(first, stop):
            for slot in range(block[i, 0] if len(block) else values.shape[1]):
                q = np.int64(block[i, 1 + slot]) if len(block) else slot
                values[(1 + end) * len(gamma) + i, slot] *= scale[end, q]
                gamma[i, N_GAMMA * end + LOG_MEAN] += values[i, slot] * scale[n_ends + end, q]


@inner
def hidden_counts(
    buffer: Floats,
    own: float,
    pull: Floats,
    block: Ints,
    values: Floats,
    gamma: Floats,
    column: int,
    partners: Ints,
) -> None:
    """For the edge from one node to each of its `partners`, λ̃ and the mean Poisson count m.

    log λ̃ = `own` + ``gamma[j, column]`` + `pull` · τ_j, and m = λ̃ / (1 - exp(-λ̃)).
    """
    for p in range(np.uint64(len(partners))):
        j = partners[p]
        log_rate = own + gamma[j, np.uint64(column)] + mean_over_node(pull, block, values, j)
        buffer[LOG_RATE, p] = log_rate
    for c in range(0, len(partners), LANES):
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


@inner
def clipped_step(step: float) -> float:
    return min(max(step, -LONGEST_STEP), LONGEST_STEP)


@helper
def draw_block(state: Memberships, chances: Memberships, i: int, uniform: float) -> None:
    """Put node i of `state` wholly in one block, drawn by its `chances`."""
    n, is_sparse, slot = len(state.gamma), len(state.block) > 0, 0
    n_slots = np.int64(chances.block[i, 0]) if is_sparse else len(state.side)
    rest = uniform - chances.values[i, 0]
    while rest > 0 and slot + 1 < n_slots:
        slot += 1
        rest -= chances.values[i, slot]
    if is_sparse:
        state.block[i, 0], state.block[i, 1] = 1, chances.block[i, 1 + slot]
    for channel in range(len(state.values) // n):
        value = chances.values[channel * n + i, slot] / chances.values[i, slot]
        clear_row(state.values, channel * n + i)
        state.values[channel * n + i, 0 if is_sparse else slot] = value
        if channel:
            column = N_GAMMA * (channel - 1)
            shape = state.gamma[i, column + SHAPE] = chances.gamma[i, column + SHAPE]
            state.gamma[i, column + LOG_MEAN] = digamma(shape) + np.log(value / shape)
            state.gamma[i, column + RELATIVE] = chances.gamma[i, column + RELATIVE]
