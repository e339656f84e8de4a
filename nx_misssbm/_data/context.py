"""What is known besides the sample: the nodes' attributes, related graphs, and a form's cap."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import csr_array

from .._base.types import EDGE, MISSING, NON_EDGE, Bools, Floats, Ints
from .._constants import MOST_CODES
from .._kernels.known import A_COVARIATE, A_RELATED, Known, describe_pairs
from .covariates import CovariateEffects, Renumbered, Similarity
from .observation import Observation
from .population import resized, with_unnamed


class Column(NamedTuple):
    """Numbers, or the codes of categories, with NaN for a blank."""

    values: Floats
    is_category: bool

    @property
    def is_nominal(self) -> bool:
        levels = np.unique(self.values[~np.isnan(self.values)])
        return self.is_category or (len(levels) <= MOST_CODES and not (levels % 1).any())


class Related(NamedTuple):
    """Another graph, on the sample's nodes. Of those that are `absent` from it, nothing is seen."""

    seen: Observation
    absent: Bools


@dataclass(frozen=True, eq=False)
class Context:
    columns: dict[str, Column] = field(default_factory=dict)
    related: list[Related] = field(default_factory=list)
    #: The most ties that may leave a node.
    cap: int | None = None

    @property
    def n_features(self) -> int:
        return A_COVARIATE * len(self.columns) + A_RELATED * len(self.related)

    def with_columns(self, columns: Mapping[str, Column]) -> Self:
        """With those of `columns` that it does not have yet, under any name."""
        own = [column.values for column in self.columns.values()]
        new = {
            name: column
            for name, column in columns.items()
            if not any(np.array_equal(column.values, each, equal_nan=True) for each in own)
        }
        return replace(self, columns=self.columns | new)

    def one_sided(self, seen: Observation) -> list[str]:
        """The columns that just one side of a bipartite graph has, and so no pair has twice."""
        if seen.side is None:
            return []
        return [k for k, x in self.columns.items() if len(set(seen.side[~np.isnan(x.values)])) == 1]

    def lent_across(self, seen: Observation) -> Self:
        """In a `one_sided` column, the other side gets its partners' mean or commonest value."""
        columns, edges = dict(self.columns), np.array(seen.listed(EDGE))
        for name in self.one_sided(seen):
            values, is_category = columns[name]
            node, partner = np.hstack([edges, edges[::-1]])
            node, theirs = (x[~np.isnan(values[partner])] for x in (node, values[partner]))
            if not len(node):
                continue
            if is_category:
                counts = csr_array((np.ones(len(node)), (node, theirs.astype(int))))
                lent = counts.argmax(axis=1)[node]
            else:
                lent = np.bincount(node, theirs)[node] / np.bincount(node)[node]
            columns[name] = Column(values.copy(), is_category)
            columns[name].values[node] = lent
        return replace(self, columns=columns)

    def resized(self, n_nodes: int) -> Self:
        """With further nodes, of which nothing is known, or without some of those."""
        columns = {
            name: Column(resized(values, n_nodes, np.nan), is_category)
            for name, (values, is_category) in self.columns.items()
        }
        related = [
            Related(with_unnamed(seen, n_nodes), resized(absent, n_nodes, True))
            for seen, absent in self.related
        ]
        return replace(self, columns=columns, related=related)

    def known(self, seen: Observation, turned: bool = False) -> Known:
        """As the kernels read it. If `turned`, each pair is read from its target."""
        n = seen.n_nodes
        layers = [Related(without_edges(seen), np.zeros(n, bool)), *self.related]
        lists = [_lists(layer.seen, turned) for layer in layers]
        defaults = np.full((len(layers), 3, 3), MISSING)
        for table, layer in zip(defaults, layers, strict=True):
            table[:2, :2] = layer.seen.defaults.T if turned else layer.seen.defaults
        columns = self.columns.values()
        return Known(
            np.append(0, np.concatenate([np.diff(each.indptr) for each in lists]).cumsum()),
            np.concatenate([each.indices for each in lists], dtype=np.int32),
            np.concatenate([each.data - 1 for each in lists], dtype=np.int8),
            np.array([np.where(x.absent, 2, x.seen.unobserved) for x in layers], np.int8),
            defaults.astype(np.int8),
            np.array([popularity(x.seen, int(x.seen.directed > turned), x.absent) for x in layers]),
            np.array([_scaled(column) for column in columns], float).reshape(-1, n),
            np.array([column.is_category for column in columns], bool),
        )

    def features(self, known: Known, source: Ints, target: Ints) -> Floats:
        rows = np.empty((len(source), self.n_features))
        describe_pairs(known, source, target, rows)
        return rows


def columns_of(shift: CovariateEffects | None) -> dict[str, Column]:
    """The covariates of a fit that are node attributes."""
    columns = {}
    for k, given in enumerate(shift.functions if shift else []):
        inner = given.function if isinstance(given, Renumbered) else given
        if isinstance(inner, Similarity):
            values = np.asarray(inner.values, float)
            values = values[given.order] if isinstance(given, Renumbered) else values
            columns[f"the fit's covariate {k}"] = Column(values, inner.function is np.equal)
    return columns


def without_edges(seen: Observation) -> Observation:
    """Which pairs were observed, as if none of them were an edge."""
    outcome = np.where(seen.outcome == EDGE, np.int8(NON_EDGE), seen.outcome)
    mask = Observation(
        seen.unobserved, seen.source, seen.target, outcome, seen.directed, seen.reveals, seen.side
    )
    return mask.keeping((outcome == MISSING) != seen.overrides_missing)


def _lists(seen: Observation, turned: bool) -> csr_array:
    """Each listed pair's outcome, plus 1."""
    lists = csr_array((seen.outcome + 1, (seen.source, seen.target)), shape=(seen.n_nodes,) * 2)
    lists = (lists.T if turned else lists) if seen.directed else lists + lists.T
    return csr_array(lists).sorted_indices()


def popularity(seen: Observation, end: int, absent: Bools | None = None) -> Floats:
    """Each node's edges against those expected of its observed pairs, shrunk and on a log scale."""
    present = np.ones(seen.n_nodes) if absent is None else 1.0 - absent
    edges, pairs = seen.degrees[end], seen.over_observed_pairs(present, end) * present
    return np.log((edges + 1) / (pairs * edges.sum() / max(pairs.sum(), 1) + 1))


def _scaled(column: Column) -> Floats:
    """A quantity in tenths of its spread, so that its unit does not matter."""
    values = column.values
    return values if column.is_category else 10 * values / (np.nanstd(values) or 1)
