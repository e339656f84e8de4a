"""From attribute names, similarities and matrices to covariates."""

from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
from joblib import wrap_non_picklable_objects
from scipy import sparse

from .._covariates import Covariates, Listed, Lookup, PairFunction, Similarity, closeness
from .._errors import InputError, warn
from .._limits import require_memory
from .._types import Floats, Ints
from .flags import is_blank
from .partitions import node_column
from .view import GraphView

#: `Fit.sampling` and `Fit.intervals` use these keys themselves.
_RESERVED = ("connectivity", "intercept", "rho")


def read_covariates(view: GraphView, covariates: Any) -> Covariates:
    """Read a name, a list of names, or a mapping from names to None, a function or a matrix."""
    if covariates is None:
        return Covariates()
    if not isinstance(covariates, Mapping):
        is_list = isinstance(covariates, Iterable) and not isinstance(covariates, str)
        names = list(covariates) if is_list else [covariates]
        covariates = dict.fromkeys(name if isinstance(name, str) else None for name in names)
    found = Covariates()
    for name, rule in covariates.items():
        if not isinstance(name, str):
            raise InputError(
                "Each covariate needs a name. List attribute names, or pass {'name': matrix}."
            )
        if name in _RESERVED:
            raise InputError(
                f"A covariate cannot be called {name!r}, as a parameter is. Rename it."
            )
        if rule is not None and not callable(rule):
            found.of_pairs[name] = _from_matrix(view, name, rule)
        elif rule is None and name not in view.names("node") and name in view.names("edge"):
            found.of_pairs.update(_from_edges(view, name))
        else:
            _add_from_nodes(view, name, rule, found)
    return found


def _add_from_nodes(
    view: GraphView, name: str, similarity: Callable[..., Any] | None, found: Covariates
) -> None:
    values = node_column(view, name, "covariates")
    if lacking := [node for node, value in zip(view.nodes, values, strict=True) if is_blank(value)]:
        raise InputError(
            f"The covariate {name!r} has no value on {len(lacking):,} node(s), such as "
            f"{lacking[0]!r}. Fill them in, or leave the covariate out."
        )
    if _are_numbers(values):
        column = found.of_nodes[name] = np.array(values, float)
        if not np.isfinite(column).all():
            raise InputError(f"The covariate {name!r} is infinite on some node. Make it finite.")
        found.of_pairs[name] = Similarity(column, closeness)
    else:
        codes, levels = _levels(values)
        if _are_numerals(levels):
            warn(
                f"The covariate {name!r} holds numbers as text, and is taken as {len(levels):,} "
                "categories. Convert it if it is a quantity."
            )
        if len(levels) ** 2 <= 4 * len(codes) + 16:  # more indicators could not be estimated
            found.of_nodes.update(_indicators(name, codes, levels))
        found.of_pairs[name] = Similarity(codes, np.equal)
    if similarity is not None:
        found.of_pairs[name] = _from_function(name, values, similarity)


def _from_function(name: str, values: list[Any], function: Callable[..., Any]) -> PairFunction:
    """Call `function` on arrays if it takes them, and else once for each two distinct values."""
    if _are_numbers(values):
        vectorised = Similarity(
            np.array(values, float), wrap_non_picklable_objects(function, False)
        )
        some = np.arange(min(len(values), 3))
        try:
            if vectorised(some[:, None], some[None, :]).shape == (len(some), len(some)):
                return vectorised
        except (TypeError, ValueError, AttributeError):
            pass
    codes, levels = _levels(values)
    require_memory(
        8 * len(levels) ** 2,
        f"The similarity of {name!r}, for each two of its {len(levels):,} values,",
        "Write it for NumPy arrays",
    )
    table = np.array([np.array([function(a, b) for b in levels], float) for a in levels])
    return Lookup(codes, table)


def _from_matrix(view: GraphView, name: str, matrix: Any) -> PairFunction:
    n = len(view.nodes)
    try:
        matrix = matrix.tocoo() if sparse.issparse(matrix) else np.array(matrix, float)
    except (TypeError, ValueError):
        matrix = np.zeros(0)
    if matrix.shape != (n, n):
        raise InputError(
            f"The covariate {name!r} is not a {n:,}×{n:,} matrix of numbers. "
            "Give it a row and a column for each node, in the graph's order."
        )
    if not view.directed and (abs(matrix - matrix.T) > 1e-9 * abs(matrix)).sum():
        raise InputError(
            f"The covariate {name!r} is not symmetric, but the graph is undirected. "
            "Make it symmetric."
        )
    if sparse.issparse(matrix):
        matrix = matrix.tocsr().tocoo()  # sums duplicate entries
        return Listed(matrix.row, matrix.col, matrix.data.astype(float), n, view.directed)
    return Lookup(np.arange(n), matrix)


def _from_edges(view: GraphView, name: str) -> dict[str, PairFunction]:
    values, n = view.get("edge", name), len(view.nodes)
    given = np.array([not is_blank(value) for value in values]) & np.not_equal(*view.ends)
    values = [value for value, has in zip(values, given, strict=True) if has]
    lacking = n * (n - 1) // (1 if view.directed else 2) - len(values)
    if _are_numbers(values):
        columns = {name: np.array(values, float)}
    else:
        codes, levels = _levels(values)
        # Where some pairs have no value, they are the level that the others are measured from.
        columns = (
            _indicators(name, codes + 1, [None, *levels])
            if lacking > 0
            else _indicators(name, codes, levels)
        )
    if lacking > 0:
        warn(
            f"The covariate {name!r} has no value on {lacking:,} pair(s), and is taken as 0 there."
        )
    source, target = (end[given] for end in view.ends)
    return {key: Listed(source, target, x, n, view.directed) for key, x in columns.items()}


def _are_numbers(values: list[Any]) -> bool:
    return all(isinstance(value, Real) and not isinstance(value, bool) for value in values)


def _are_numerals(levels: list[Any]) -> bool:
    numerals = (isinstance(x, str) and x.lstrip("-").replace(".", "", 1).isdigit() for x in levels)
    return len(levels) > 2 and all(numerals)


def _levels(values: list[Any]) -> tuple[Ints, list[Any]]:
    """A code for each value, and the distinct values, in the order of their text."""
    distinct = {repr(value): value for value in values}
    keys = sorted(distinct)
    code = {key: k for k, key in enumerate(keys)}
    return np.array([code[repr(value)] for value in values]), [distinct[key] for key in keys]


def _indicators(name: str, codes: Ints, levels: list[Any]) -> dict[str, Floats]:
    """A column for each level but the first. If there is only one, it keeps the plain name."""
    if len(levels) <= 2:
        return {name: (codes == 1).astype(float)}
    return {f"{name}={level}": (codes == k).astype(float) for k, level in enumerate(levels) if k}
