"""The plain data that `Estimates` shows, and is pickled as."""

from collections.abc import Iterator, Mapping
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
    draws, named = np.array(values.draws[name]), measure.asked.named.get(name)
    observed = values.observed.get(name, np.array(np.nan))
    observed = observed if observed.shape == draws[0].shape else np.full(draws[0].shape, np.nan)
    draws[~np.isfinite(draws) & (len(draws) > 1)] = np.nan
    if draws.ndim == 2:
        draws = draws[:, shown]
        ends = of_nodes(draws, level) if len(draws) > 1 else Interval(*draws.repeat(3, axis=0))
        for reach in values.reaches:
            ends = ends.reaching(reach[name][:, shown])
        return ends._asdict() | {"observed": observed[shown], "draws": draws.astype(np.float32)}

    entry: dict[str, Any] = {"observed": float(observed), "is_named": named is not None}
    numbers: Floats = draws.repeat(3)
    if len(draws) > 1:
        share = 1 - completed.totals[MISSING] / completed.n_pairs
        ends, check = of_network(draws, np.array(values.misses[name]), values.scale, share, level)
        for reach in values.reaches:
            ends = ends.reaching(reach[name])
        entry, numbers = entry | check._asdict(), np.array(ends)
        if named:
            is_floor = named.grows and completed.n_nodes == measure.seen.n_nodes
            numbers = numbers.clip(observed if is_floor else named.range[0], named.range[1])
    return entry | dict(zip(Interval._fields, numbers.tolist(), strict=True))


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
