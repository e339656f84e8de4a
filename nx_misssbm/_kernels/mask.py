"""An observation as the CSR arrays that the kernels read."""

from typing import Any, NamedTuple

import numpy as np

from .._base.types import Ints
from .._observation import MISSING, NON_EDGE, Observation

#: A sweep is cut into chunks from this much work on, counted in neighbours visited. The cut
#: depends on the graph alone, so that a result does not depend on the number of threads.
_LARGE = 2_000_000
_N_CHUNKS = 64
_WORK_OF_A_ROW = 10


class Mask(NamedTuple):
    """The listed pairs, sorted into layers.

    Layer k holds the pairs whose outcome is ``layers[k, 0]`` where ``layers[k, 1]`` was the
    default. A sum over all the pairs with one outcome is then the sum over the defaults, which
    needs only each group's total of τ, corrected by the layers.

    `indptr` and `indices` give each node a list of neighbours for each layer; in a directed
    graph, the lists of targets and then the lists of sources. The ``half_`` arrays hold each pair
    once, at its source.
    """

    indptr: Ints
    indices: Ints
    half_indptr: Ints
    half_indices: Ints
    layers: Ints
    group: Ints  # 1 for an unobserved node, else 0
    defaults: Ints  # the outcome of an unlisted pair, by the groups of its source and target
    chunks: Ints  # rows of (first node, end)
    directed: bool

    def __reduce__(self) -> tuple[Any, ...]:
        return _frozen, tuple(self)

    @property
    def work(self) -> int:
        """What one sweep costs, in neighbours visited."""
        return len(self.indices) + _WORK_OF_A_ROW * len(self.group)


def mask_of(observation: Observation) -> Mask:
    n, source, target = observation.n_nodes, observation.source, observation.target
    code = 2 * observation.outcome + observation.overrides_missing
    present = np.bincount(code, minlength=6) > 0
    layer = (np.cumsum(present) - 1).astype(np.int8)[code]
    layers = [(c // 2, MISSING if c % 2 else NON_EDGE) for c in np.flatnonzero(present)]
    n_layers = len(layers)

    n_lists = n_layers * (2 if observation.directed else 1)
    reverse_layer = layer + (n_lists - n_layers)
    indptr, indices = _lists(n, n_lists, (source, layer, target), (target, reverse_layer, source))
    return _frozen(
        indptr,
        indices,
        *_lists(n, n_layers, (source, layer, target)),
        np.array(layers, np.int64).reshape(-1, 2),
        observation.unobserved.astype(np.int32),
        observation.defaults.astype(np.int64),
        _chunks(indptr[np.arange(n + 1) * n_lists] + _WORK_OF_A_ROW * np.arange(n + 1)),
        observation.directed,
    )


def _lists(n: int, n_lists: int, *entries: tuple[Ints, Ints, Ints]) -> tuple[Ints, Ints]:
    """CSR arrays with `n_lists` rows a node, from (node, list, neighbour) entries."""
    keys = np.concatenate(
        [(node.astype(np.int64) * n_lists + which) << 32 | other for node, which, other in entries]
    )
    keys.sort()
    return np.searchsorted(keys, np.arange(n * n_lists + 1) << 32), keys.astype(np.uint32)


def _chunks(work_before: Ints) -> Ints:
    """Ranges of nodes with equal work."""
    n_chunks = _N_CHUNKS if work_before[-1] >= _LARGE else 1
    cuts = np.searchsorted(work_before, np.linspace(0, work_before[-1], n_chunks + 1))
    # Early nodes are the source of more pairs than late ones: give each thread some of both.
    shuffled = np.arange(n_chunks) * 27 % n_chunks
    return np.column_stack([cuts[:-1], cuts[1:]])[shuffled]


def read_only(array: Any) -> Any:
    """A view such as workers receive: Numba would compile for writable arrays separately."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


def _frozen(*fields: Any) -> Mask:
    return Mask._make([*map(read_only, fields[:-1]), fields[-1]])
