"""An observation as the CSR arrays that the kernels read."""

from copy import deepcopy
from typing import Any, NamedTuple

from .arrays import Index, IndexRows, Neighbours, Nodes, Vector

WORK_OF_A_ROW = 10

#: The `side` of a node that takes no part in the fit.
IDLE = 2


class Lists(NamedTuple):
    """CSR arrays, with several lists of neighbours for each node."""

    indptr: Index
    indices: Neighbours
    values: Vector  # one for each index if the edges have values, and else none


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
    layers: IndexRows
    group: Nodes  # 1 for an unobserved node, else 0
    side: Nodes  # 0, 1 for the second side of a bipartite graph, or IDLE
    defaults: IndexRows  # the outcome of an unlisted pair, by the groups of its source and target
    chunks: IndexRows  # rows of (first node, end)
    longest: int  # of the lists
    directed: bool

    def __reduce__(self) -> tuple[Any, ...]:
        return _writable, (tuple(self),)

    @property
    def work(self) -> int:
        """What one sweep costs, in neighbours visited."""
        return len(self.whole.indices) + WORK_OF_A_ROW * len(self.group)


def _writable(fields: tuple[Any, ...]) -> Mask:
    """A worker may receive read-only arrays, for which Numba would compile each kernel again."""
    return Mask._make(deepcopy(fields))
