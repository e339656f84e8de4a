"""From an observation to the CSR arrays that the kernels read."""

from typing import Any

import numpy as np

from .._base.types import MISSING, NON_EDGE, Floats, Ints
from .._kernels.masks import IDLE, WORK_OF_A_ROW, Lists, Mask
from .observation import Observation

#: A sweep is cut into chunks from this much work on, counted in neighbours visited. The cut
#: depends on the graph alone, so that a result does not depend on the number of threads.
_LARGE = 100_000


def mask_of(seen: Observation, values: Floats | None = None, idle: Any = False) -> Mask:
    """`values` has a number for each listed pair, and `idle` marks nodes to leave out."""
    n, source, target = seen.n_nodes, seen.source, seen.target
    code = 2 * seen.outcome + seen.overrides_missing
    present = np.bincount(code, minlength=6) > 0
    layer = (np.cumsum(present) - 1).astype(np.int8)[code]
    layers = [(c // 2, MISSING if c % 2 else NON_EDGE) for c in np.flatnonzero(present)]
    n_layers = len(layers)

    n_lists = n_layers * seen.n_ends
    forward, backward = (source, layer, target), (target, layer + (n_lists - n_layers), source)
    whole = _lists(n, n_lists, values, forward, backward)
    return Mask(
        whole,
        _lists(n, n_layers, values, forward),
        np.array(layers, np.int64).reshape(-1, 2),
        seen.unobserved.astype(np.int32),
        np.where(idle, IDLE, np.zeros(n) if seen.side is None else seen.side).astype(np.int32),
        seen.defaults.astype(np.int64),
        _chunks(whole.indptr[np.arange(n + 1) * n_lists] + WORK_OF_A_ROW * np.arange(n + 1)),
        int(np.diff(whole.indptr).max(initial=0)),
        seen.directed,
    )


def _lists(n: int, n_lists: int, values: Floats | None, *entries: tuple[Ints, Ints, Ints]) -> Lists:
    """From (node, list, neighbour) entries."""
    keys = np.concatenate(
        [(node.astype(np.int64) * n_lists + which) << 32 | other for node, which, other in entries]
    )
    values = np.zeros(0) if values is None else np.tile(values, len(entries))[keys.argsort()]
    keys.sort()
    indptr = np.searchsorted(keys, np.arange(n * n_lists + 1) << 32)
    return Lists(indptr, keys.astype(np.uint32), values)


def _chunks(work_before: Ints) -> Ints:
    """Ranges of nodes with equal work."""
    n_chunks = min(max(2 * (work_before[-1] // _LARGE), 1), 64)
    cuts = np.searchsorted(work_before, np.linspace(0, work_before[-1], n_chunks + 1))
    return np.column_stack([cuts[:-1], cuts[1:]])
