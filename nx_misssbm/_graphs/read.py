"""From a graph's flags to an observation: the meaning of `observed`."""

from dataclasses import replace

import numpy as np

from .._base.errors import InputError, warn
from .._base.types import Bools, Ints
from .._observation import EDGE, MISSING, NON_EDGE, Observation, pair_keys
from .flags import UNMARKED, default_flag, is_blank, read_flags
from .view import GraphView

_OUTCOME_NAMES = ("an edge", "a non-edge", "missing")


def read_observation(
    view: GraphView, reveals: str | None = None, outcome: Ints | None = None
) -> Observation:
    """Read every pair's outcome. `reveals` overrides the graph attribute of that name.

    A caller that has the `edge_outcomes` already can pass them as `outcome`.
    """
    if not view.nodes:
        raise InputError("The graph is empty. Add its nodes and edges first.")
    unobserved, row_only = unobserved_nodes(view), _reveals_row_only(view, reveals)
    listed = Observation(
        np.zeros(len(view.nodes), bool) if unobserved is None else unobserved,
        *_distinct_pairs(view, edge_outcomes(view) if outcome is None else outcome),
        directed=view.directed,
        row_only=bool(row_only),
    )
    if unobserved is None:
        may_be_either = row_only is None and view.directed
        listed = _with_evident_nodes(listed, [False, True] if may_be_either else [listed.row_only])
    default = np.where(listed.overrides_missing, np.int8(MISSING), np.int8(NON_EDGE))
    observation = listed.keeping(listed.outcome != default)
    _require_evidence(observation)
    return observation


def edge_outcomes(view: GraphView) -> Ints:
    """The outcome that each of the graph's edges stands for."""
    names = view.names("edge")
    outcome = np.full(len(view.ends[0]), EDGE, np.int8)
    for flag, if_false in (("present", NON_EDGE), ("observed", MISSING)):
        flags = read_flags(view, "edge", flag, names)
        flags[flags == UNMARKED] = default_flag(view, "edge", flag)
        outcome[flags == 0] = if_false
    return outcome


def _reveals_row_only(view: GraphView, reveals: str | None) -> bool | None:
    """Whether observing a node tells only of the edges that leave it, or None if nothing says."""
    if reveals is None and "reveals" in view.names("graph"):
        reveals = view.get("graph", "reveals")[0]
    if is_blank(reveals):
        return None
    if (word := str(reveals).strip().lower()) == "both":
        return False
    if word != "row":
        raise InputError(
            f"reveals is {reveals!r}. Use 'both', or 'row' if respondents named only the ties "
            "that leave them."
        )
    if not view.directed:
        raise InputError(
            "reveals='row' needs a directed graph, and this one is undirected. "
            "Drop it, or build the graph as directed."
        )
    return True


def unobserved_nodes(view: GraphView) -> Bools | None:
    """Which nodes were not observed, or None if no flag speaks of the nodes."""
    flags = read_flags(view, "node", "observed", view.names("node"))
    default = read_flags(view, "graph", "observed", view.names("graph"))[0]
    if default == UNMARKED:
        default = default_flag(view, "node", "observed")
    unmarked = flags == UNMARKED
    if default == UNMARKED and unmarked.any():
        marks = np.unique(flags[~unmarked])
        if len(marks) == 0:
            return None
        if len(marks) == 2:
            raise InputError(
                f"{unmarked.sum():,} of {len(flags):,} nodes have no 'observed' flag (the first is "
                f"{view.nodes[unmarked.argmax()]!r}), while others are marked both true and false. "
                "Mark every node, or set the graph attribute 'observed' to the value for the rest."
            )
        default = 1 - marks[0]
    return np.where(unmarked, default, flags) == 0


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
            f"{_OUTCOME_NAMES[outcome[first]]} and as {_OUTCOME_NAMES[outcome[first + 1]]}. "
            "Keep the entry that is right."
        )
    source, target = np.divmod(np.delete(keys, repeated), n)
    return source.astype(np.int32), target.astype(np.int32), np.delete(outcome, repeated)


def _with_evident_nodes(listed: Observation, readings: list[bool]) -> Observation:
    """Mark nodes as unobserved if the placeholders are exactly what a survey would leave."""
    source, target = listed.listed(MISSING)
    for row_only in readings:
        unobserved = np.zeros(listed.n_nodes, bool)
        unobserved[source] = True
        unobserved[target] |= not row_only
        survey = replace(listed, unobserved=unobserved, row_only=row_only)
        if survey.n_missing_by_default == len(source) and not unobserved.all():
            return survey
    return listed


def _require_evidence(observation: Observation) -> None:
    edges, non_edges, missing = observation.totals
    if (observation.unobserved.all() and not non_edges) or (missing and not edges + non_edges):
        raise InputError(
            "Nothing was observed that a model could learn from: the graph has no observed node "
            "and no observed non-edge. The usual cause is igraph, which turns absent flags into "
            "false when it reads or writes a file. Write 'observed' on every node and edge, or "
            "list the pairs that tested negative with present=False."
        )
