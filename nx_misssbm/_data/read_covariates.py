"""From attribute names, similarities and matrices to covariates."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import compress
from math import isqrt
from typing import Any

import numpy as np
from scipy import sparse

from .._base.errors import InputError, warn
from .._base.limits import require_memory
from .._base.pairs import pair_keys
from .._base.types import MISSING, Floats, Ints
from .._io.graphs.flags import is_blank
from .._io.graphs.levels import are_numbers, indicators, is_numeral, levels_of, near_twins
from .._io.graphs.view import GraphView
from .covariates import Covariates, Listed, Lookup, PairFunction, Similarity, closeness
from .observation import Observation
from .similarity import from_function

#: `Fit.sampling` and `Fit.intervals` use these keys themselves.
_RESERVED = ("connectivity", "intercept", "rho")
_OF_PAIRS = "it has a value for each pair, not for each node. Leave it out, or fit design='node'."


def read_covariates(
    view: GraphView, covariates: Any, seen: Observation | None = None, order: Ints | None = None
) -> Covariates:
    """Read a name, a list of names, or a mapping from names to None, a function or a matrix.

    They are for the pairs of `seen`, whose i-th node is the view's ``order[i]``-th. By default
    any two nodes are an observed pair.
    """
    found, n, none = Covariates(), len(view.nodes), np.zeros(0, np.int32)
    seen = seen or Observation(np.zeros(n, bool), none, none, none, view.directed)
    place = np.arange(n) if order is None else order.argsort()
    for name, rule in covariate_rules(covariates).items():
        if rule is not None and not callable(rule):
            found.of_pairs[name] = _from_matrix(view, name, rule, seen, place)
            found.not_of_nodes[name] = _OF_PAIRS
        elif is_on_edges(view, name, rule):
            found.of_pairs.update(_from_edges(view, name, seen, place))
            found.not_of_nodes[name] = _OF_PAIRS
        else:
            _add_from_nodes(view, name, rule, found)
    return found.in_order(order)


def covariate_rules(covariates: Any) -> Mapping[str, Any]:
    """Any form of the argument, as a mapping from names to None, a function or a matrix."""
    if covariates is None:
        return {}
    is_list = isinstance(covariates, Iterable) and not isinstance(covariates, str)
    names = list(covariates) if is_list else [covariates]
    for name in names:
        if not isinstance(name, str):
            raise InputError(
                "Each covariate needs a name. List attribute names, or pass {'name': matrix}."
            )
        if name in _RESERVED:
            raise InputError(
                f"A covariate cannot be called {name!r}, as a parameter is. Rename it."
            )
    return covariates if isinstance(covariates, Mapping) else dict.fromkeys(names)


def is_on_edges(view: GraphView, name: str, rule: Any) -> bool:
    """Whether a covariate is read from the edges. A node attribute of its name comes first."""
    return rule is None and name not in view.names("node") and name in view.names("edge")


def _add_from_nodes(
    view: GraphView, name: str, similarity: Callable[..., Any] | None, found: Covariates
) -> None:
    if name not in view.names("node"):
        nodes, edges = (sorted(map(str, view.names(scope))) for scope in ("node", "edge"))
        raise InputError(
            f"The covariate {name!r} is an attribute of no node. Choose among the nodes' {nodes} "
            f"or, with no similarity of your own, the edges' {edges}."
        )
    values = view.get_or_default("node", name)
    if lacking := [node for node, value in zip(view.nodes, values, strict=True) if is_blank(value)]:
        remedy = "Fill them in, as with the median, or leave the covariate out"
        if not are_numbers([value for value in values if not is_blank(value)]):
            remedy = (
                "Give them a category of their own, such as 'unknown', which pairs them as alike; "
                "or fit without the covariate, and compare the blocks with it by adjusted_rand "
                "(--compare)"
            )
        raise InputError(
            f"The covariate {name!r} has no value on {len(lacking):,} node(s), such as "
            f"{lacking[0]!r}. {remedy}."
        )
    if are_numbers(values):
        column = found.of_nodes[name] = _finite(name, np.array(values, float), "nodes")
        found.of_pairs[name] = Similarity(column, closeness)
    else:
        codes, levels = levels_of(values)
        if similarity is None:
            warn_of_slips(name, levels)
        if len(levels) ** 2 <= 4 * len(codes) + 16:  # more indicators could not be estimated
            found.of_nodes.update(indicators(name, codes, levels))
        else:
            found.not_of_nodes[name] = (
                f"its {len(levels):,} categories are too many to estimate a rate for each from "
                f"{len(codes):,} nodes. Merge them into at most {isqrt(4 * len(codes) + 16)}, or "
                "fit design='node' or 'block-node'."
            )
        found.of_pairs[name] = Similarity(codes, np.equal)
    if similarity is not None:
        found.of_pairs[name] = from_function(name, values, similarity, view.directed)


def _from_matrix(
    view: GraphView, name: str, matrix: Any, seen: Observation, place: Ints
) -> PairFunction:
    n = len(view.nodes)
    if hasattr(matrix, "columns") and hasattr(matrix, "loc"):
        matrix = _by_labels(view, name, matrix)
    try:
        if np.ma.is_masked(matrix):
            matrix = matrix.astype(float).filled(np.nan)
        matrix = (
            matrix.tocsr().astype(float) if sparse.issparse(matrix) else np.array(matrix, float)
        )
    except (TypeError, ValueError):
        matrix = np.zeros(0)
    if matrix.shape != (n, n):
        raise InputError(
            f"The covariate {name!r} is not a {n:,}×{n:,} matrix of numbers. "
            "Give it a row and a column for each node, in the graph's order."
        )
    if sparse.issparse(matrix):  # an entry that is no pair may hold anything
        matrix = matrix.tocoo(copy=True)
        matrix.data[~seen.is_pair(place[matrix.row], place[matrix.col])] = 0
    else:
        matrix[~seen.is_pair(place[:, None], place)] = 0
    _finite(name, matrix.data if sparse.issparse(matrix) else matrix, "pairs")
    if not view.directed and abs(matrix - matrix.T).max() > 1e-6 * abs(matrix).max():
        raise InputError(
            f"The covariate {name!r} is not symmetric, but the graph is undirected. "
            "Make it symmetric."
        )
    if sparse.issparse(matrix):
        return Listed.of(matrix.row, matrix.col, matrix.data, n, view.directed)
    return Lookup(np.arange(n), matrix)


def _by_labels(view: GraphView, name: str, frame: Any) -> Any:
    """A data frame's entries in the graph's order. An axis without labels follows the other."""
    rows, columns = (axis.tolist() for axis in frame.axes)
    unlabelled = list(range(len(rows)))
    if rows == columns == unlabelled and not set(view.nodes) <= set(rows):
        return frame.to_numpy()
    if len(rows) == len(columns) and set(map(str, rows)) != set(map(str, columns)):
        rows = columns if rows == unlabelled else rows
        columns = rows if columns == unlabelled else columns
    return frame.to_numpy()[np.ix_(*(_places(view, name, axis) for axis in (rows, columns)))]


def _places(view: GraphView, name: str, labels: list[Any]) -> list[int]:
    # Labels that were read from a file are numbers in the index and text in the header.
    key: Callable[[Any], Any] = (lambda node: node) if set(view.nodes) <= set(labels) else str
    places = defaultdict(list)
    for place, label in enumerate(labels):
        places[key(label)].append(place)
    for node in view.nodes:
        if (count := len(places[key(node)])) != 1:
            raise InputError(
                f"The covariate {name!r} has {count or 'no'} rows or columns for the node "
                f"{node!r}. Label one of each with every node, or pass .to_numpy() to match them "
                "by position."
            )
    return [places[key(node)][0] for node in view.nodes]


def _from_edges(
    view: GraphView, name: str, seen: Observation, place: Ints
) -> dict[str, PairFunction]:
    values, n = view.get_or_default("edge", name), len(view.nodes)
    given = np.array([not is_blank(value) for value in values], bool)
    given &= seen.is_pair(*(place[end] for end in view.ends))
    values = list(compress(values, given.tolist()))
    source, target = (end[given] for end in view.ends)
    keys = pair_keys(source, target, n, view.directed)
    _, first, pair = np.unique(keys, return_index=True, return_inverse=True)
    valued = seen.outcome_of(place[source[first]], place[target[first]]) != MISSING
    lacking, partial = seen.n_pairs - len(first), valued.sum() < sum(seen.totals[:MISSING])
    stand_in = "0"
    if are_numbers(values) or set(map(type, values)) <= {bool, np.bool_}:
        columns = {name: _finite(name, np.array(values, float), "pairs")}
    else:
        codes, levels = levels_of(values)
        columns = _edge_indicators(name, codes, levels, bool(partial))
        stand_in = stand_in if partial else repr(levels[0])
    for column in columns.values():
        if (differs := column != column[first[pair]]).any():
            k = differs.argmax()
            raise InputError(
                f"The covariate {name!r} has two values on the pair "
                f"{view.name_pair(source[k], target[k])}. Make its parallel edges agree."
            )
    if lacking:
        warn(
            f"The covariate {name!r} has no value on {lacking:,} {'' if partial else 'missing '}"
            f"pair(s), and is taken as {stand_in} there."
        )
    return {key: Listed.of(source, target, x, n, view.directed) for key, x in columns.items()}


def _edge_indicators(name: str, codes: Ints, levels: list[Any], partial: bool) -> dict[str, Floats]:
    warn_of_slips(name, levels)
    require_memory(
        24 * len(codes) * len(levels),
        f"The covariate {name!r}, with {len(levels):,} categories,",
        "Merge some of them",
    )
    # Where observed pairs have no value, they are the level that the others are measured from.
    return (
        indicators(name, codes + 1, [None, *levels]) if partial else indicators(name, codes, levels)
    )


def _finite(name: str, values: Floats, over: str) -> Floats:
    if not np.isfinite(values).all():
        raise InputError(
            f"The covariate {name!r} is NaN or infinite on some {over}. "
            "Give every one a finite value."
        )
    return values


def warn_of_slips(name: str, levels: list[Any]) -> None:
    """One stray word, such as NA, turns numbers into categories, and one capital splits one."""
    words = [level for level in levels if not is_numeral(level)]
    if len(levels) - len(words) > max(2, len(words)):
        found = f"{words[0]!r} among its numbers" if words else "numbers as text"
        warn(
            f"The covariate {name!r} holds {found}, and is taken as {len(levels):,} categories. "
            "If it is a quantity, make every value a number."
        )
    elif twins := near_twins(levels):
        warn(
            f"The covariate {name!r} has {twins[0]!r} and {twins[1]!r} as two categories. "
            "If they are one, spell it alike."
        )
