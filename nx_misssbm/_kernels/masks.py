"""An observation as the CSR arrays that the kernels read."""

from typing import Any, NamedTuple

import numpy as np

from .._base.types import Floats, Ints
from .._data.observation import MISSING, NON_EDGE, Observation

#: A sweep is cut into chunks from this much work on, counted in neighbours visited. The cut
#: depends on the graph alone, so that a result does not depend on the number of threads.
_LARGE = 100_000
_N_CHUNKS = 64
_WORK_OF_A_ROW = 10

#: The `side` of a node that takes no part in the fit.
IDLE = 2


class Lists(NamedTuple):
    """CSR arrays, with several lists of neighbours for each node."""

    indptr: Ints
    indices: Ints
    values: Floats  # one for each index if the edges have values, and else none


class Mask(NamedTuple):
    """The listed pairs, sorted into layers.

    Layer k holds the pairs whose outcome is ``layers[k, 0]`` where ``layers[k, 1]`` was the
    default. A sum over all the pairs with one outcome is then the sum over the defaults, which
    needs only each group's total of τ, corrected by the layers.
    """

    #: A list for each layer. In a directed graph, those of targets and then those of sources.
    whole: Lists
    #: Each pair once, at its source.
    half: Lists
    layers: Ints
    group: Ints  # 1 for an unobserved node, else 0
    side: Ints  # 0, 1 for the second side of a bipartite graph, or IDLE
    defaults: Ints  # the outcome of an unlisted pair, by the groups of its source and target
    chunks: Ints  # rows of (first node, end)
    longest: int  # of the lists
    directed: bool

    def __reduce__(self) -> tuple[Any, ...]:
        return _frozen, tuple(self)

    @property
    def work(self) -> int:
        """What one sweep costs, in neighbours visited."""
        return len(self.whole.indices) + _WORK_OF_A_ROW * len(self.group)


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
    return _frozen(
        whole,
        _lists(n, n_layers, values, forward),
        np.array(layers, np.int64).reshape(-1, 2),
        seen.unobserved.astype(np.int32),
        np.where(idle, IDLE, np.zeros(n) if seen.side is None else seen.side).astype(np.int32),
        seen.defaults.astype(np.int64),
        _chunks(whole.indptr[np.arange(n + 1) * n_lists] + _WORK_OF_A_ROW * np.arange(n + 1)),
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
    n_chunks = min(max(2 * (work_before[-1] // _LARGE), 1), _N_CHUNKS)
    cuts = np.searchsorted(work_before, np.linspace(0, work_before[-1], n_chunks + 1))
    return np.column_stack([cuts[:-1], cuts[1:]])


def read_only(array: Any) -> Any:
    """A view such as workers receive: Numba would compile for writable arrays separately."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


def _frozen(whole: Lists, half: Lists, *fields: Any) -> Mask:
    lists = (Lists._make(map(read_only, each)) for each in (whole, half))
    return Mask._make([*lists, *map(read_only, fields[:-2]), *fields[-2:]])
