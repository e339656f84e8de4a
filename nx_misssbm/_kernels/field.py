"""What an M-step hands to the E-step, and the tables into which that is turned for a sweep."""

from functools import cache
from typing import NamedTuple

import numpy as np

from .._base.types import MISSING, Floats, Ints
from .arrays import IndexRows, Matrix, Stack
from .jit import small_kernel
from .lanes import padded_rows
from .masks import Mask
from .memberships import N_SLOTS
from .rows import SHORT

# The Q×Q matrices that tables are mixed from. The first three are log P, by outcome.
_RATES, _LOG_RATES, _SLOPES = range(3, 6)


class NodeTerm(NamedTuple):
    """A number for each node and block, as ``table[kind[i], q]``."""

    table: Floats
    kind: Ints

    def plus(self, other: "NodeTerm | None") -> "NodeTerm":
        if other is None:
            return self
        each = np.arange(len(self.kind), dtype=np.int32)
        return NodeTerm(self.table[self.kind] + other.table[other.kind], each)


class Acceleration(NamedTuple):
    """Each θ takes Newton's step, and may then be multiplied with its block."""

    #: The rates that go with the new θ.
    omega: Floats
    #: The factors for each end and block, and below them their logarithms.
    scale: Floats | None = None


class Rates(NamedTuple):
    """A pair has the Poisson rate θ_i θ_j ω[q,l], and θ in block q the prior Gamma(a, b[q])."""

    omega: Floats
    log_omega: Floats
    a: Floats  # for each end
    b: Floats  # for each end and block
    #: What the missing pairs add to a node's exposure, by end, by the kind of `Field.node`, and
    #: by block.
    exposure: Floats | None = None
    acceleration: Acceleration | None = None


class Field(NamedTuple):
    """log τ_iq = log α_q + a constant + the sum of these parts."""

    #: Σ_j Σ_l τ_jl ``log_pair[outcome of (i, j), q, l]``.
    log_pair: Floats | None = None
    node: NodeTerm | None = None
    #: The log-likelihood of the node's Poisson counts, with its θ integrated out.
    rates: Rates | None = None
    #: Σ_j Σ_l τ_jl ``slopes[q, l]`` times the value of the edge (i, j).
    slopes: Floats | None = None

    def plus(self, other: "Field") -> "Field":
        """The sum with a field that has no rates."""
        first, second = self.log_pair, other.log_pair
        return Field(
            second if first is None else first if second is None else first + second,
            self.node.plus(other.node) if self.node else other.node,
            self.rates,
            other.slopes if self.slopes is None else self.slopes,
        )


class Plan(NamedTuple):
    """Which sums of a sweep meet which table.

    A channel is τ or a mass, and an output is the field (0) or an end's exposure (1 + end).
    """

    lists: IndexRows  # rows of (list, channel, output, table)
    defaults: IndexRows  # rows of (the node's group, the others' group, channel, output, table)
    #: For each end, the tables of log ω and of the slopes.
    of_edges: IndexRows


def tables_of(mask: Mask, field: Field, Q: int) -> tuple[Plan, Floats, int]:
    """Padded tables, stacked, in which row l is what a partner in block l adds to each block."""
    log_pair, _, rates, slopes = field
    n_outcomes = 0 if log_pair is None else 3 if np.count_nonzero(log_pair[MISSING]) else 2
    layout = mask.layers.tobytes(), mask.defaults.tobytes(), mask.directed
    plan, mixes = _plan(*layout, n_outcomes, rates is not None, slopes is not None)
    matrices = {} if log_pair is None else {0: log_pair}
    if rates is not None:
        matrices |= {_RATES: rates.omega[None], _LOG_RATES: rates.log_omega[None]}
    if slopes is not None:
        matrices[_SLOPES] = slopes[None]
    return plan, *_stacked(mixes, matrices, Q)


def table_of(matrix: Floats) -> tuple[Floats, int]:
    """One matrix as `rows.add_product` takes it."""
    return _stacked(np.array([[[0.0, 1.0]]]), {0: matrix[None]}, len(matrix))


def _stacked(mixes: Floats, matrices: dict[int, Floats], Q: int) -> tuple[Floats, int]:
    """The tables, and Q or `SHORT`."""
    short = Q > N_SLOTS and all(map(_is_flat, matrices.values()))
    tables = padded_rows(len(mixes) * (2 if short else Q), Q)
    for first, some in matrices.items():
        if short:
            between = np.broadcast_to(some[:, 0, 1:2], (len(some), Q))
            rows = np.stack([between, some.diagonal(0, 1, 2) - between], axis=1)
            shares = mixes[:, first : first + len(some)].sum(axis=2)
            tables[:, :Q] += np.einsum("tm,mrq->trq", shares, rows).reshape(-1, Q)
        else:
            _mix(tables, mixes, first, some)
    return tables, SHORT if short else Q


def _is_flat(matrices: Floats) -> bool:
    """Whether each has one value off its diagonal."""
    Q = matrices.shape[1]
    between = matrices.reshape(len(matrices), -1)[:, 1:].reshape(-1, Q - 1, Q + 1)[..., :Q]
    return all((part == between[:, :1, :1]).all() for part in (between[:, :1], between))


@cache
def _plan(
    layers: bytes, defaults: bytes, directed: bool, n_outcomes: int, rates: bool, slopes: bool
) -> tuple[Plan, Floats]:
    """The plan, and each table's coefficients by matrix and by the node's end of the pair."""
    by_layer, by_group = (
        np.frombuffer(data, np.int64).reshape(-1, 2) for data in (layers, defaults)
    )
    ends, numbers = range(1 + directed), dict[bytes, int]()

    def one(matrix: int, end: int, wanted: bool = True) -> Floats:
        mix = np.zeros((6, 2))
        mix[matrix, end] = wanted
        return mix

    def of_outcome(output: int, end: int, outcome: int) -> Floats:
        if output == 0:
            return one(outcome, end, outcome < n_outcomes)
        return one(_RATES, end, outcome != MISSING and output == 1 + end)

    def number(mix: Floats) -> int:
        return numbers.setdefault((mix + 0.0).tobytes(), len(numbers)) if mix.any() else -1

    lists, unlisted = [], []
    for output in range(1 + len(ends) * rates):
        channel = output and len(ends) + 1 - output  # a source is exposed to the targets' masses
        for end in ends:
            for k, (outcome, default) in enumerate(by_layer):
                mix = of_outcome(output, end, outcome) - of_outcome(output, end, default)
                lists.append((end * len(by_layer) + k, channel, output, number(mix)))
        for g, h in np.ndindex(2, 2):
            outcomes = by_group.item(g, h), by_group.item(h, g)
            mix = np.sum([of_outcome(output, end, outcomes[end]) for end in ends], axis=0)
            unlisted.append((g, h, channel, output, number(mix)))
    of_edges = [[number(one(_LOG_RATES, e, rates)), number(one(_SLOPES, e, slopes))] for e in ends]
    plan = Plan(
        np.array([row for row in lists if row[-1] >= 0], np.int64).reshape(-1, 4),
        np.array([row for row in unlisted if row[-1] >= 0], np.int64).reshape(-1, 5),
        np.array(of_edges),
    )
    return plan, np.frombuffer(b"".join(numbers)).reshape(-1, 6, 2).copy()


@small_kernel
def _mix(tables: Matrix, mixes: Stack, first: int, matrices: Stack) -> None:
    Q = matrices.shape[1]
    for t in range(len(mixes)):
        for m in range(len(matrices)):
            as_source, as_target = mixes[t, first + m, 0], mixes[t, first + m, 1]
            if as_source or as_target:
                for l in range(Q):
                    for q in range(Q):
                        value = as_source * matrices[m, q, l] + as_target * matrices[m, l, q]
                        tables[t * Q + l, q] += value
