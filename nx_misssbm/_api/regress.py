"""`regress`: from a formula, through the draws of its statistics, to the `Regression`."""

import sys
from collections import ChainMap
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.arguments import generator
from .._base.errors import InputError
from .._base.parallel import within_jobs
from .._base.types import Graph, Seed
from .._data.context import Column
from .._data.read_context import column_of
from .._imputation.statistics import by_name
from .._io.graphs import view_of
from .._io.graphs.view import GraphView
from .._io.options import check_choice
from .._regression.formula import NAMESPACE, Formula
from .._regression.rows import Rows
from .._regression.variables import Data, Variable, find_variables
from .._results.regression import Regression
from .._stored import ESTIMATES_FORMAT
from .networks import BY_NETWORK, estimate_views, named_graphs
from .plan import Settings


@within_jobs
def regress(
    formula: str,
    graphs: Graph | Mapping[Any, Graph] | Iterable[Graph],
    data: Any = None,
    *,
    family: str = "gaussian",
    statistics: Iterable[str] | Mapping[str, Any] | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Regression:
    """Regress an outcome of people or of networks on statistics of the whole networks.

    Statistics of a sample, and also those of completed graphs, give slopes that are too near 0.
    These are corrected for that. It needs statsmodels.

    Parameters
    ----------
    formula : str
        As in statsmodels, such as ``"income ~ log1p(betweenness) + C(caste)"``. Its variables are
        statistics, attributes of the nodes or the graphs, columns of `data`, and ``network``, the
        network's name. The rows are networks if the outcome is theirs, and otherwise nodes.
    graphs : graph, or mapping or list of graphs
        As for `estimate` or `estimate_networks`. They are not changed.
    data : pandas.DataFrame, optional
        Further variables. Its index, or its columns ``network`` and ``node``, name the networks,
        the nodes or both.
    family : {"gaussian", "binomial", "poisson"}
        Linear, logistic or log-linear.
    statistics : mapping, optional
        As in `estimate`: names for the formula to use, such as those of your own functions.
    seed, n_jobs, progress, **options
        As in `estimate_networks`. The formula's other variables of the nodes, but not its outcome,
        are added to the `covariates`.

    Returns
    -------
    Regression
        Errors are clustered by network, if the rows are the nodes of several.

    Raises
    ------
    InputError
        If the formula, a variable or an argument cannot be used.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> network = nx.barabasi_albert_graph(300, 3, seed=0)
    >>> nx.set_node_attributes(network, {v: 2 * d + v % 5 for v, d in network.degree}, "income")
    >>> G = ms.observe(network, "node", rho=0.5, reveals="both", seed=0)
    >>> low, high = ms.regress("income ~ degree", G, n_draws=20, seed=0).conf_int().loc["degree"]
    >>> low < 2 < high
    True
    """
    parsed, namespaces = Formula.of(formula), _namespaces_of_caller()
    # These import statsmodels, which `Formula` has found.
    from .._regression.calibration import FAMILIES, calibrated, fitted_to
    from .._regression.design import Matrices

    check_choice("family", family, list(FAMILIES))
    settings = Settings.of(options)
    if is_single := hasattr(graphs, "is_directed"):
        own: dict[str, Any] = {
            name: {0: x} for name in BY_NETWORK if (x := getattr(settings, name)) is not None
        }
        graphs, settings = [graphs], replace(settings, **own)
    views = {name: view_of(G) for name, G in named_graphs(graphs).items()}
    asked, observed = find_variables(
        list(dict.fromkeys(parsed.outcomes + parsed.regressors)),
        views,
        None if data is None else Data.of(data, views, is_single),
        {} if statistics is None else by_name(statistics),
        ChainMap(*namespaces),
    )
    if not asked:
        raise InputError(
            f"The formula {formula!r} names no statistic, so there is nothing to correct. Add one, "
            "such as degree, or fit it with statsmodels."
        )
    others = {k: x for k, x in observed.items() if x.of_nodes and k not in parsed.outcomes}
    columns = {name: _columns(name, view, others) for name, view in views.items()}
    settings = replace(settings, statistics=asked)
    results = estimate_views(views, settings, generator(seed), n_jobs, progress, columns)

    rows = Rows.of(results, list(asked), observed, parsed.outcomes)
    matrices = Matrices.of(parsed, rows, namespaces)
    n_networks = len(np.unique(rows.network))
    is_clustered = rows.of_nodes and n_networks > 1
    slopes = calibrated(matrices, family, rows.network if is_clustered else None)
    return Regression(
        {
            "format": ESTIMATES_FORMAT,
            "formula": parsed.text,
            "family": family,
            "level": float(settings.level),
            "terms": matrices.names[1:],
            "slopes": slopes.values,
            "covariance": slopes.covariance,
            "degrees_of_freedom": slopes.degrees_of_freedom,
            "uncorrected": fitted_to(matrices.as_observed, family),
            "of_nodes": rows.of_nodes,
            "is_clustered": is_clustered,
            "n_rows": len(rows.network),
            "n_networks": n_networks,
            "n_draws": rows.n_draws,
            "dropped": rows.dropped,
        }
    )


def _namespaces_of_caller() -> list[dict[str, Any]]:
    """As in statsmodels, a formula may use the functions and constants of its caller."""
    frame = sys._getframe(3)  # beyond `regress` and its decorator
    if frame.f_globals.get("__name__", "").startswith("nx_misssbm._cli"):
        return [NAMESPACE]
    return [dict(frame.f_locals), frame.f_globals, NAMESPACE]


def _columns(
    network: Hashable, view: GraphView, variables: dict[str, Variable]
) -> dict[str, Column]:
    """As covariates, in the order of nodes that the estimates take."""
    places = view.stable()[1]
    order = range(len(view.nodes)) if places is None else places.tolist()
    return {
        name: column_of(name, [x.values[network][i] for i in order])
        for name, x in variables.items()
    }
