"""From a graph's flags to an observation: the meaning of `observed`."""

from contextlib import suppress
from typing import Any

import numpy as np

from .._base.errors import InputError, warn
from .._base.pairs import pair_keys
from .._base.types import DEFAULTS, EDGE, Floats, Ints
from .._io.graphs.flags import OUTCOME_NAMES, UNMARKED, read_flags
from .._io.graphs.marks import UNTHRESHOLDED, edge_outcomes, unobserved_nodes, what_is_revealed
from .._io.graphs.sides import read_sides, require_edges_across
from .._io.graphs.view import GraphView
from .._io.options import how_to_waive
from .observation import Observation
from .reveals import with_evident_nodes


def read_listed(
    view: GraphView,
    reveals: str | None = None,
    bipartite: str | None = None,
    weight: str | None = None,
    outcome: Ints | None = None,
) -> Observation:
    """Read the flags as they stand, with every pair that the graph lists.

    `reveals` and `bipartite` override the graph attributes.
    A caller that has the `edge_outcomes` already can pass them as `outcome`.
    """
    if not view.nodes:
        raise InputError("The graph is empty. Add its nodes and edges first.")
    if UNTHRESHOLDED in view.names("graph"):
        raise InputError(
            "The pairs have scores, and those with low ones are no edges. Pass the graph to "
            f"from_scores (--gamma), or read it with {how_to_waive('score')} if all are edges."
        )
    outcome = edge_outcomes(view) if outcome is None else outcome
    reveals = what_is_revealed(view, reveals)
    if reveals == "row" and not view.directed:  # a respondent then has a tie with anyone
        reveals = "both"
    side, side_names = read_sides(view, bipartite)
    if side is not None:
        require_edges_across(view, side, side_names, outcome)
    unobserved = unobserved_nodes(view, bipartite, reveals)
    source, target, outcomes = _distinct_pairs(view, outcome)
    weights = None
    if weight is not None:
        weights = _summed(view, read_weights(view, weight, outcome), source, target)
    _warn_of_nan_weights(view)
    flagged = np.zeros(len(view.nodes), bool) if unobserved is None else unobserved
    listed = Observation(
        flagged,
        source,
        target,
        outcomes,
        view.directed,
        reveals or "both",
        side,
        weights,
        side_names,
    )
    listed = listed.keeping(listed.is_pair(source, target))
    if unobserved is None:
        readings = [reveals] if reveals else [r for r in DEFAULTS if view.directed or r != "row"]
        listed = with_evident_nodes(listed, readings)
    _require_evidence(listed)
    return listed


def _warn_of_nan_weights(view: GraphView) -> None:
    """Both libraries make an edge of a matrix's NaN, which its user meant as a missing pair."""
    if "weight" not in (names := view.names("edge")):
        return
    weights = view.get("edge", "weight")
    with suppress(TypeError, ValueError, OverflowError):
        if not np.isnan(np.array(weights, float)).any():
            return
    doubtful = np.array([isinstance(w, float | np.floating) and np.isnan(w) for w in weights], bool)
    for flag in ("observed", "present"):
        doubtful &= read_flags(view, "edge", flag, names) == UNMARKED
    if (doubtful := doubtful & np.not_equal(*view.ends)).any():
        warn(
            f"{doubtful.sum():,} edge(s) have the weight NaN, such as "
            f"{view.name_element('edge', int(doubtful.argmax()))}, and count as observed edges. "
            "If they are a matrix's missing pairs, build the graph with from_adjacency. Otherwise "
            "give them observed=True."
        )


def _distinct_pairs(view: GraphView, outcome: Ints) -> tuple[Ints, Ints, Ints]:
    """The listed pairs in canonical order, so that no result depends on the order of the edges."""
    source, target = view.ends
    n = len(view.nodes)
    keys = pair_keys(source, target, n, view.directed) << 2 | outcome
    if (loops := source == target).any():
        warn(f"Ignored {loops.sum():,} self-loop(s): the model has no pair of a node with itself.")
        keys = keys[~loops]
    keys.sort()
    outcome = (keys & 3).astype(np.int8)
    keys >>= 2
    repeated = np.flatnonzero(keys[1:] == keys[:-1])
    if len(conflicts := repeated[outcome[repeated] != outcome[repeated + 1]]):
        first = conflicts[0]
        raise InputError(
            f"The pair {view.name_pair(*divmod(keys[first], n))} is listed both as "
            f"{OUTCOME_NAMES[outcome[first]]} and as {OUTCOME_NAMES[outcome[first + 1]]}. "
            "Keep the entry that is right."
        )
    source, target = np.divmod(np.delete(keys, repeated), n)
    return source.astype(np.int32), target.astype(np.int32), np.delete(outcome, repeated)


def _summed(view: GraphView, weights: Floats, source: Ints, target: Ints) -> Floats:
    """The total weight of each distinct pair's edges."""
    shape = (len(view.nodes), view.directed)
    u, v = view.ends
    place = np.searchsorted(pair_keys(source, target, *shape), pair_keys(u, v, *shape)[u != v])
    return np.bincount(place, weights[u != v], len(source)).astype(float)


def _require_evidence(observation: Observation) -> None:
    edges, non_edges, missing = observation.totals
    if not (non_edges or observation.revealed or observation.unobserved.all()):
        raise InputError(
            "Under reveals='induced' a pair is seen only if both its nodes are observed, and no "
            "node of one side is. Mark that side as observed, or drop reveals."
        )
    if (observation.unobserved.all() and not non_edges) or (missing and not edges + non_edges):
        raise InputError(
            "Nothing was observed that a model could learn from: the graph has no respondent "
            "and no observed non-edge. If it should, the usual cause is igraph, which turns absent "
            "flags into false when it reads or writes a file. Write 'observed' on every node and "
            "edge, or list the pairs that tested negative with present=False."
        )


def read_weights(view: GraphView, name: str, outcome: Ints) -> Floats:
    """One for each edge. Placeholders, non-edges and self-loops need none, and get 0."""
    if not isinstance(name, str) or name not in view.names("edge"):
        raise InputError(
            f"weight is {name!r}, which no edge has. "
            f"Name one of the edge attributes, {sorted(map(str, view.names('edge')))}."
        )
    values, needed = view.get_or_default("edge", name), (outcome == EDGE) & np.not_equal(*view.ends)
    weights = np.fromiter(map(_number, values), float, len(values))
    if len(bad := np.flatnonzero(needed & ~((weights > 0) & np.isfinite(weights)))):
        value = values[bad[0]]
        found = f"has no {name!r}" if value is None else f"has {name}={value!r}"
        raise InputError(
            f"{len(bad):,} edge(s) lack a positive weight: the {view.name_element('edge', bad[0])} "
            f"{found}. Give every edge a positive number. Mark a pair whose count is 0 with "
            "present=False, or remove it."
        )
    return np.where(needed, weights, 0.0)


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return np.nan
