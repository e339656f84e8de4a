"""Making a flagged graph from the scores of its pairs."""

from numbers import Real
from typing import Any

import numpy as np

from .._base.errors import InputError, warn
from .._base.pairs import pair_keys
from .._base.types import MISSING, Bools, Floats, Graph
from .._constants import ROUNDING
from .._io.graphs import view_of
from .._io.graphs.flags import spelling_of
from .._io.graphs.marks import UNTHRESHOLDED, edge_outcomes, unobserved_nodes
from .._io.graphs.view import GraphView


def from_scores(G: Graph, gamma: float, score: str = "score") -> Graph:
    """Turn the confidence scores of a graph's edges into edges, missing pairs and non-edges.

    A score above ``1 - gamma`` is an edge, one below `gamma` a non-edge, and one from `gamma` to
    ``1 - gamma`` inclusive is missing. Pairs that are not listed keep their meaning.

    Parameters
    ----------
    G : networkx.Graph or igraph.Graph
        A graph with a score from 0 to 1 on every edge. It is not changed.
    gamma : float
        Above 0 and at most 0.5. A lower value leaves more pairs missing.
    score : str
        The name of the edge attribute that holds the scores.

    Returns
    -------
    networkx.Graph or igraph.Graph
        A copy of `G` without the non-edges, in which ``observed`` follows the scores.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> G = nx.Graph()
    >>> G.add_weighted_edges_from([(0, 1, 0.9), (1, 2, 0.65), (2, 3, 0.1)], weight="score")
    >>> list(ms.from_scores(G, 0.35).edges(data="observed"))
    [(0, 1, True), (1, 2, False)]
    """
    if not (isinstance(gamma, Real) and 0 < gamma <= 0.5):
        raise InputError(f"gamma is {gamma!r}. Use a number above 0 and at most 0.5, such as 0.35.")
    view = view_of(G)
    floor = _number(gamma) - ROUNDING
    scores = _scores(view, score)
    decided = (scores < floor) | (scores > 1 - floor)
    if overruled := np.count_nonzero(decided & (edge_outcomes(view) == MISSING)):
        warn(f"{overruled:,} pair(s) that were marked as missing now follow their scores.")
    keep = (scores >= floor) | _must_stay_listed(view)
    nothing = np.empty(0, np.int32)
    result = view_of(view.rewired(keep, nothing, nothing))
    result.delete("graph", UNTHRESHOLDED)
    for flag in ("observed", "present"):
        if name := spelling_of("edge", flag, result.names("edge")):
            result.delete("edge", name)
    if keep.any():
        # The copy need not list its edges in the same order, so it is scored afresh.
        scores = _scores(result, score)
        low, high = scores < floor, scores > 1 - floor
        result.put("edge", "observed", (low | high).tolist())
        if low.any():
            result.put("edge", "present", (~low).tolist())
    return result.graph


def _scores(view: GraphView, name: str) -> Floats:
    if not len(view.ends[0]):
        return np.empty(0)
    if name not in view.names("edge"):
        raise InputError(
            f"No edge has the attribute {name!r}; they have {sorted(map(str, view.names('edge')))}."
            " Name the one that holds the scores (--column score=NAME)."
        )
    values = view.get("edge", name)
    scores = np.fromiter(map(_number, values), float, len(values))
    if (bad := ~((scores >= 0) & (scores <= 1))).any():
        first = int(bad.argmax())
        raise InputError(
            f"The {name!r} of {view.name_element('edge', first)} is {values[first]!r}. Give every "
            "edge a score from 0 to 1: divide percentages by 100, and STRING's integers by 1000."
        )
    return scores


def _number(value: Any) -> float:
    try:
        # Widened directly, a single-precision 0.35 would fall below the threshold 0.35.
        return float(str(value) if isinstance(value, np.float32 | np.float16) else value)
    except (TypeError, ValueError):
        return np.nan


def _must_stay_listed(view: GraphView) -> Bools:
    """The edges whose removal would make their pair missing, or hide that two scores conflict."""
    keys = pair_keys(*view.ends, len(view.nodes), view.directed)
    _, pair, copies = np.unique(keys, return_inverse=True, return_counts=True)
    unobserved = unobserved_nodes(view)
    return (copies[pair] > 1) | (False if unobserved is None else unobserved[view.ends[0]])
