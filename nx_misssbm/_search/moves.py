"""Ways to make starting memberships out of a partition."""

import numpy as np

from .._base.types import Ints
from .._kernels.merge import add_columns, plan_merges
from .._kernels.simd import padded_rows
from .._kernels.split import find_cuts
from .._kernels.tally import Tally, tally
from .._model import Model
from .._observation import MISSING


def split(model: Model, labels: Ints, n_splits: int, rng: np.random.Generator) -> Ints:
    """Cut up to `n_splits` blocks in two. The result numbers its blocks without gaps."""
    sizes = np.bincount(labels)
    labels, sizes = (np.cumsum(sizes > 0) - 1)[labels], sizes[sizes > 0]
    n, Q = len(labels), len(sizes)
    chosen = rng.permutation(np.flatnonzero(sizes > 1))[:n_splits]
    if not len(chosen):
        return labels
    side, scratch = rng.random((n, 1)), np.empty((n, Q * (2 if model.mask.directed else 1)))
    find_cuts(model.mask, labels, Q, int(rng.integers(1, 6)), side, scratch)
    moved = np.arange(Q)
    moved[chosen] = Q + np.arange(len(chosen))
    # A block whose nodes all look alike is cut at random.
    alike = np.bincount(labels, side[:, 0] > 0) % sizes == 0
    upper = np.where(alike[labels], rng.random(n) < 0.5, side[:, 0] > 0)
    return np.where(upper, moved[labels], labels)


def merge(
    model: Model, counts: Tally, target: int, noise: float, rng: np.random.Generator, n_threads: int
) -> Tally:
    """Merge the most similar blocks until `target` are left. `noise` shuffles their ranking."""
    Q = counts.n_blocks
    pairs = counts.pairs if model.learns_from_missing_pairs else counts.pairs[:MISSING]
    tables = padded_rows(len(pairs) * Q, Q)
    tables[:, :Q] = pairs.reshape(-1, Q)
    sizes = counts.sizes.copy() if model.learns_from_missing_nodes else counts.sizes.sum(0)[None]
    into = np.arange(Q)
    plan_merges(tables, sizes, model.mask.directed, rng.lognormal(0, noise, (Q, Q)), target, into)
    place = (np.cumsum(into == np.arange(Q)) - 1)[into]
    merged = padded_rows(len(counts.padded), target)
    add_columns(counts.padded, place, merged)
    return tally(model.mask, merged, target, n_threads)
