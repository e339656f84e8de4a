"""From the arguments `covariates`, `related` and `cap` to a sample's context."""

from collections.abc import Container, Iterable, Mapping
from math import inf
from typing import Any

import numpy as np
from scipy.special import gammaincc

from .._base.arguments import whole_number
from .._base.errors import InputError
from .._base.pairs import pair_keys
from .._base.types import Graph
from .._constants import AT_THE_CAP, BEYOND_THE_CAP, MOST_CODES
from .._io.graphs import view_of
from .._io.graphs.flags import is_blank
from .._io.graphs.levels import are_numbers, is_numeral, levels_of
from .._io.graphs.view import GraphView
from .context import Column, Context, Related
from .observation import Observation
from .read_covariates import warn_of_slips
from .read_sample import read_sample
from .sample import Sample


def read_context(
    view: GraphView,
    sample: Sample,
    covariates: Any,
    related: Any,
    cap: Any,
    elsewhere: Container[str] = (),
) -> Context:
    seen = sample.ties if sample.reporting.is_lost else sample.seen
    graphs = [] if related is None else related
    graphs = graphs if isinstance(graphs, list | tuple) else [graphs]
    return Context(
        read_columns(view, covariates, "covariates", elsewhere),
        [_read_related(view, graph) for graph in graphs],
        _noticed_cap(seen) if cap is None else _given_cap(view, seen, cap),
    )


def read_columns(
    view: GraphView, names: Any, argument: str, elsewhere: Container[str] = ()
) -> dict[str, Column]:
    """The node attributes that `argument` names, whose blanks are allowed.

    Those that other networks have, `elsewhere`, may be blank throughout.
    """
    if isinstance(names, Mapping):
        raise InputError(
            f"{argument} takes the names of node attributes. For a similarity or a matrix of your "
            "own, pass a fit that has it."
        )
    is_list = isinstance(names, Iterable) and not isinstance(names, str)
    listed = [] if names is None else names if is_list else [names]
    return {name: _read_column(view, name, argument, elsewhere) for name in listed}


def _read_column(view: GraphView, name: Any, argument: str, elsewhere: Container[str]) -> Column:
    known = isinstance(name, str) and (name in view.names("node") or name in elsewhere)
    values = view.get_or_default("node", name) if known else []
    if all(map(is_blank, values)) and not (known and name in elsewhere):
        raise InputError(
            f"{argument} names {name!r}, of which no node has a value. Choose among the node "
            f"attributes {sorted(map(str, view.names('node')))}."
        )
    return column_of(name, values)


def column_of(name: str, values: list[Any]) -> Column:
    given = [i for i, value in enumerate(values) if not is_blank(value)]
    values, column = [values[i] for i in given], np.full(len(values), np.nan)
    if is_category := not (values and are_numbers(values)):
        column[given], levels = levels_of(values)
        if len(levels) > MOST_CODES or not all(map(is_numeral, levels)):
            warn_of_slips(name, levels)
    else:
        column[given] = values
    if np.isinf(column).any():
        raise InputError(f"{name!r} is infinite on some nodes. Give them a number, or a blank.")
    return Column(column, is_category)


def _read_related(view: GraphView, graph: Graph) -> Related:
    other, n = view_of(graph), len(view.nodes)
    places = {node: i for i, node in enumerate(view.nodes)}
    place = np.array([places.get(node, -1) for node in other.nodes], np.int32)
    if (place < 0).all():
        theirs = f"such as {other.nodes[0]!r}" if other.nodes else "of which there are none"
        raise InputError(
            f"A related graph shares no name with the sample: it has nodes {theirs}, and the "
            f"sample such as {view.nodes[0]!r}. Name the nodes alike in both."
        )
    seen = read_sample(other).ties
    absent, unobserved = np.ones((2, n), bool)
    absent[place[place >= 0]] = False
    unobserved[place[place >= 0]] = seen.unobserved[place >= 0]
    ends = place[[seen.source, seen.target]]
    shared = (ends >= 0).all(axis=0)
    keys = pair_keys(ends[0, shared], ends[1, shared], n, seen.directed)
    source, target = (end.astype(np.int32) for end in np.divmod(np.sort(keys), n))
    outcome = seen.outcome[shared][keys.argsort()]
    return Related(
        Observation(unobserved, source, target, outcome, seen.directed, seen.reveals), absent
    )


def _given_cap(view: GraphView, seen: Observation, cap: Any) -> int | None:
    if isinstance(cap, float) and cap == inf:
        return None
    cap, names = whole_number("cap", cap), seen.degrees[0]
    if not seen.directed:
        raise InputError(
            "A cap is on the names that a respondent gives, and this undirected graph does not "
            "say who named whom. Build the graph as directed, or drop cap."
        )
    if names.max() > cap:
        raise InputError(
            f"cap is {cap}, but {view.nodes[names.argmax()]!r} gave {names.max():.0f} names. "
            "Raise it, or drop it."
        )
    return cap


def _noticed_cap(seen: Observation) -> int | None:
    """The most names, if a Gamma distribution with the answers' moments would run on past it."""
    names, most = seen.degrees[0][~seen.unobserved], int(seen.degrees[0].max())
    if not (seen.directed and most) or np.sum(names == most) < AT_THE_CAP:
        return None
    partners = seen.over_observed_pairs(np.ones(seen.n_nodes), 0).max()
    mean = names.mean()
    variance = max(names.var(), mean * (1 - mean / partners), 1e-9)
    beyond = len(names) * gammaincc(mean**2 / variance, (most + 0.5) * mean / variance)
    return most if beyond >= BEYOND_THE_CAP and most < partners else None
