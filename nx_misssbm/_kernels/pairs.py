"""Kernels over explicit lists of pairs."""

from typing import NamedTuple

import numpy as np

from .._base.types import Floats, Ints
from .arrays import Index, Matrix, Vector, exact
from .jit import kernel


class Profiles(NamedTuple):
    """What a pair's chance needs to know of each node, as CSR rows with a slot for each block.

    The last three have a column for each slot, and no rows where they do not apply. Their first
    row is for the node as a source, and their last for it as a target.
    """

    indptr: Index
    block: Index
    tau: Vector
    theta: Matrix
    dispersion: Matrix  # Var θ / θ²
    odds: Matrix  # a factor on the odds of an edge

    def exact(self) -> "Profiles":
        """In the very types that the kernel is compiled for."""
        integers = (exact(array, np.int64) for array in self[:2])
        return Profiles._make([*integers, *(exact(array, float) for array in self[2:])])


def pair_chances(
    source: Ints,
    target: Ints,
    rows: Profiles,
    columns: Profiles,
    table: Floats,
    odds: Floats,
    factor: Floats | None = None,
) -> Floats:
    """The chance of an edge from each of `rows`' `source` to each of `columns`' `target`.

    `table` has the blocks' odds, or their Poisson rates if the nodes have a θ. The odds are then
    multiplied by `odds` for the two blocks, by the nodes' own, and by each pair's `factor`.

    A column may stand for many nodes, by the highest of their numbers and the lowest dispersion.
    The result is then no less than any of their chances.
    """
    chances = np.ones(len(source)) if factor is None else np.array(factor, float)
    source, target = (exact(end, np.int64) for end in (source, target))
    table, odds = (exact(cells, float) for cells in (table, odds))
    _pair_chances(chances, source, target, rows.exact(), columns.exact(), table, odds)
    return chances


@kernel
def _pair_chances(
    chances: Vector,
    source: Index,
    target: Index,
    rows: Profiles,
    columns: Profiles,
    table: Matrix,
    block_odds: Matrix,
) -> None:
    indptr, block, tau, theta, dispersion, own_odds = rows
    their_indptr, their_block, their_tau, their_theta, their_dispersion, their_odds = columns
    for pair in range(len(source)):
        i, j = source[pair], target[pair]
        mean = best = second = share = 0.0
        for t in range(their_indptr[j], their_indptr[j + 1]):
            l, given = their_block[t], 0.0
            for s in range(indptr[i], indptr[i + 1]):
                odds = table[block[s], l]
                if len(theta):  # 1 / P(no edge) - 1, with the rate taken as Gamma
                    rate = odds * theta[0, s] * their_theta[-1, t]
                    spread = (1 + dispersion[0, s]) * (1 + their_dispersion[-1, t]) - 1 + 1e-12
                    odds = rate + rate * rate * (1 - spread) / 2
                    if rate * (1 + spread) > 1e-3:  # below that, the series has six digits
                        odds = np.expm1(np.log1p(rate * spread) / spread)
                odds *= block_odds[block[s], l] * chances[pair]
                if len(own_odds):
                    odds *= own_odds[0, s] * their_odds[-1, t]
                given += tau[s] * (odds / (1 + odds) if odds < 1e100 else 1.0)
            mean += their_tau[t] * given
            if given > best:
                best, second, share = given, best, their_tau[t]
            else:
                second = max(second, given)
        chances[pair] = min(mean, share * best + (1 - share) * second, 1.0)
