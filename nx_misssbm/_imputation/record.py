"""The plain data that `Estimates` shows, and is pickled as."""

from collections.abc import Iterator, Mapping
from math import inf
from typing import Any

import numpy as np

from .._base.types import EDGE, MISSING, Floats, Ints
from .._constants import FEWEST_CASES
from .._data.context import Column
from .._data.observation import Observation
from .._io.graphs import view_of
from .._stored import ESTIMATES_FORMAT
from .imputer import Imputer
from .measure import Measure, Values
from .pooling import Interval, of_network, of_nodes
from .statistics import Statistic


def record_of(
    measure: Measure, values: Values, level: float, notes: list[str], imputer: Imputer | None
) -> dict[str, Any]:
    seen, nodes = measure.seen, view_of(measure.view.graph).nodes
    place = {node: i for i, node in enumerate(measure.view.nodes)}
    shown = np.array([place[node] for node in nodes])
    n_respondents = seen.n_nodes - seen.n_unobserved
    is_small = 0 < n_respondents < min(FEWEST_CASES, seen.n_nodes)
    completed = imputer.sample.seen if imputer else seen
    return {
        "format": ESTIMATES_FORMAT,
        "nodes": nodes,
        "is_observed": ~seen.unobserved[shown],
        "directed": seen.directed,
        "n_edges": seen.totals[EDGE],
        "n_missing": seen.totals[MISSING],
        "n_pairs": seen.n_pairs,
        "level": float(level),
        "n_draws": measure.effort.n_draws,
        "n_checks": measure.effort.n_checks,
        "is_too_small": imputer is not None and (is_small or not imputer.chain.rules),
        "notes": notes,
        "statistics": {
            name: _statistic(name, measure, values, level, shown, completed)
            for name in measure.asked.names
        },
    }


def _statistic(
    name: str, measure: Measure, values: Values, level: float, shown: Ints, completed: Observation
) -> dict[str, Any]:
    """`completed` is what the draws filled in: ties or reports, and perhaps of further nodes."""
    draws, named = np.array(values.draws[name], float), measure.asked.named.get(name)
    observed = values.observed.get(name, np.array(np.nan))
    observed = observed if observed.shape == draws[0].shape else np.full(draws[0].shape, np.nan)
    entry: dict[str, Any] = {"is_named": named is not None}
    ends = Interval(*draws[:1].repeat(3, axis=0))
    if len(draws) > 1:
        draws[~np.isfinite(draws)] = np.nan
        entry["n_undefined"] = int(np.isnan(draws).reshape(len(draws), -1).any(axis=1).sum())
        if draws.ndim == 2:
            ends = of_nodes(draws, level)
        else:
            misses, share = (
                np.array(values.misses[name]),
                1 - completed.totals[MISSING] / completed.n_pairs,
            )
            if np.allclose(draws, observed, 1e-12, 0):  # it rests on what was seen, and is exact
                misses = np.zeros(2)
            ends, check = of_network(draws, misses, values.scale, share, level)
            entry |= check._asdict()
        for reach in values.reaches:
            ends = ends.reaching(reach[name])
        is_same_population = completed.n_nodes == measure.seen.n_nodes
        ends = Interval(
            *np.clip(np.array(ends), *_range_of(named, draws, observed, is_same_population))
        )
    if draws.ndim == 1:
        return (
            entry | {"observed": float(observed)} | {k: float(x) for k, x in ends._asdict().items()}
        )
    entry |= {"observed": observed[shown], "draws": draws[:, shown].astype(np.float32)}
    return entry | {field: np.asarray(x)[shown] for field, x in ends._asdict().items()}


def _range_of(
    named: Statistic | None, draws: Floats, observed: Floats, is_same_population: bool
) -> tuple[Any, Any]:
    """The values that a statistic can take. Of a user's own, the draws have to tell."""
    if named:
        is_floor = named.grows and (is_same_population or named.of_nodes)
        return observed if is_floor else named.range[0], named.range[1]
    least, most = np.fmin.reduce(draws, axis=0), np.fmax.reduce(draws, axis=0)
    is_positive = np.fmin(least, observed).min() >= 0
    is_share = is_positive and np.fmax(most, observed).max() <= 1
    low = np.where(least >= observed, observed, 0 if is_positive else -inf)
    return low, np.where(most <= observed, observed, 1 if is_share else inf)


def notes_of(measure: Measure, homophily: Mapping[str, Column], is_default: bool) -> Iterator[str]:
    """What a reader of the table has to know."""
    for name, column in homophily.items():
        if not column.is_category:
            kind = "codes of categories" if column.is_nominal else "quantities"
            yield f"For its homophily, the numbers in {name!r} are taken as {kind}."
    effort, n = measure.effort, measure.seen.n_nodes
    if is_default and not effort.affords_paths:
        yield "On a graph this large, efficiency, betweenness and closeness must be asked for."
    elif effort.n_sources < n and any(x.needs == "paths" for x in measure.asked.named.values()):
        yield (
            f"Each draw follows the paths from {effort.n_sources:,} of the nodes, which widens the "
            "intervals of efficiency, betweenness and closeness."
        )
