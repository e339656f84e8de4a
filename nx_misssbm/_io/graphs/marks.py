"""What a graph's flags say of its nodes and edges, with the ones that it leaves implied."""

from typing import Any

import numpy as np

from ..._base.errors import InputError
from ..._base.types import DEFAULTS, EDGE, MISSING, NON_EDGE, Bools, Ints
from .flags import UNMARKED, default_flag, is_blank, read_flags, spelling_of
from .sides import read_sides
from .view import GraphView, Scope

#: A graph attribute which says that scores, and not the listing, decide what is an edge.
UNTHRESHOLDED = "unthresholded"


def edge_outcomes(view: GraphView) -> Ints:
    """The outcome that each of the graph's edges stands for."""
    outcome = np.full(len(view.ends[0]), EDGE, np.int8)
    for flag, is_true in _edge_flags(view).items():
        outcome[~is_true] = MISSING if flag == "observed" else NON_EDGE
    return outcome


def _edge_flags(view: GraphView) -> dict[str, Bools]:
    """The flags that the graph uses anywhere, for every edge. The later one overrules."""
    names, found = view.names("edge"), {}
    for flag in ("present", "observed"):
        default = default_flag(view, "edge", flag)
        if spelling_of("edge", flag, names) or default != UNMARKED:
            flags = read_flags(view, "edge", flag, names)
            found[flag] = np.where(flags == UNMARKED, default, flags) != 0
    return found


def what_is_revealed(view: GraphView, reveals: str | None) -> str | None:
    """Which pairs observing a node tells of, or None if nothing says."""
    if reveals is None and "reveals" in view.names("graph"):
        reveals = view.get("graph", "reveals")[0]
    if is_blank(reveals):
        return None
    if (word := str(reveals).strip().lower()) not in DEFAULTS:
        raise InputError(
            f"reveals is {reveals!r}. Use 'both', 'row' if respondents named only the ties "
            "that leave them, or 'induced' if ties are known among the respondents only."
        )
    return word


def unobserved_nodes(
    view: GraphView, bipartite: str | None = None, reveals: str | None = None
) -> Bools | None:
    """Which nodes were not observed, or None if no flag speaks of the nodes."""
    flags = read_flags(view, "node", "observed", view.names("node"))
    default = read_flags(view, "graph", "observed", view.names("graph"))[0]
    if default == UNMARKED:
        default = default_flag(view, "node", "observed")
    unmarked = flags == UNMARKED
    # A side on which no node has a flag was not sampled, unless a default speaks for it. It
    # then hides no pair of the other side's observed nodes, and reveals none of the rest.
    passed_over = np.zeros(len(flags), bool)
    is_partial = default == UNMARKED and unmarked.any() and not unmarked.all()
    if is_partial and (side := read_sides(view, bipartite)[0]) is not None:
        passed_over = ~np.isin(side, side[~unmarked])
        reveals = what_is_revealed(view, reveals)
        unmarked &= ~passed_over
    if default == UNMARKED and unmarked.any():
        marks = np.unique(flags[flags != UNMARKED])
        if len(marks) == 0:
            return None
        if len(marks) == 2:
            raise InputError(
                f"{unmarked.sum():,} of {len(flags):,} nodes have no 'observed' flag (the first is "
                f"{view.nodes[unmarked.argmax()]!r}), while others are marked both true and false. "
                "Mark every node, or set the graph attribute 'observed' to the value for the rest."
            )
        default = 1 - marks[0]
    unobserved = np.where(unmarked, default, flags) == 0
    unobserved[passed_over] = reveals != "induced"
    return unobserved


def explicit_flags(view: GraphView) -> dict[tuple[Scope, str], list[Any]]:
    """A column for each flag that the graph uses anywhere, since igraph takes a gap for false."""
    columns: dict[tuple[Scope, str], list[Any]] = {}
    flags = read_flags(view, "node", "observed", view.names("node"))
    if _awaits_its_sides(view, flags):
        # As numbers, since igraph turns an absent boolean into false, but keeps a number absent.
        columns["node", "observed"] = [None if x == UNMARKED else x for x in flags.tolist()]
    elif (unobserved := unobserved_nodes(view)) is not None:
        columns["node", "observed"] = (~unobserved).tolist()
    for flag, is_true in sorted(_edge_flags(view).items()):
        columns["edge", flag] = is_true.tolist()
    return columns


def _awaits_its_sides(view: GraphView, flags: Ints) -> bool:
    """Whether the graph looks like a survey of one side, though it does not name its sides.

    What the other nodes are then depends on `bipartite=`, so no flag can be written for them.
    """
    graph, marked = view.names("graph"), flags != UNMARKED
    source, target = view.ends
    if graph & {"bipartite", "observed"} or default_flag(view, "node", "observed") != UNMARKED:
        return False
    # The nodes that a survey's respondents leave unmarked are unobserved on either reading.
    if marked.all() or not (0 in flags or (marked.any() and "reveals" in graph)):
        return False
    for name in view.names("node"):
        values = list(map(repr, view.get("node", name)))
        if len(set(values)) == 2 and "None" not in values:
            side = np.array(values) == values[marked.argmax()]
            if side[marked].all() and (side[source] != side[target]).all() and len(source):
                return True
    return False
