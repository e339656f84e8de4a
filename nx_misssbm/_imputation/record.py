"""The plain data that `Estimates` shows, and is pickled as."""

from collections.abc import Hashable, Iterator
from math import inf
from typing import Any

import numpy as np

from .._base.types import EDGE, MISSING, Floats, Ints, Record
from .._constants import FEWEST_CASES
from .._data.observation import Observation
from .._io.graphs import view_of
from .._stored import ESTIMATES_FORMAT
from .imputer import Imputer
from .measure import Measure
from .pooling import Interval, of_network, of_nodes
from .statistics import Statistic
from .values import Values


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
        "n_checks": max(map(len, values.misses.values()), default=0),
        "is_too_small": imputer is not None and (is_small or not imputer.chain.rules),
        "notes": notes,
        "statistics": {
            name: _statistic(name, measure, values, level, shown, completed)
            for name in values.draws
        },
    }


def _statistic(
    name: str, measure: Measure, values: Values, level: float, shown: Ints, completed: Observation
) -> dict[str, Any]:
    """`completed` is what the draws filled in: ties or reports, and perhaps of further nodes."""
    draws = values.draws[name]
    observed = values.observed[name]
    part = values.parts.get(name)
    named = measure.asked.named.get(part[0] if part else name)
    entry: dict[str, Any] = {"is_named": named is not None and not part, "part": part}
    ends = Interval(*draws[:1].repeat(3, axis=0))
    if len(draws) > 1:
        draws[~np.isfinite(draws)] = np.nan
        if not (named and named.may_lack):
            entry["n_undefined"] = int(np.isnan(draws).reshape(len(draws), -1).any(axis=1).sum())
        if draws.ndim == 2:
            ends = of_nodes(draws, level)
        else:
            misses, share = values.misses[name], 1 - completed.totals[MISSING] / completed.n_pairs
            if np.all(abs(draws - observed) <= 1e-12 * abs(observed)):  # it rests on what was seen
                misses = np.zeros(2)
            ends, check = of_network(draws, misses, values.scale, share, level)
            entry |= check._asdict()
        for reach in values.reaches:
            ends = ends.reaching(reach.get(name, np.array([ends.value])))
        low, high = _range_of(named, draws, observed, measure, completed.n_nodes)
        ends = Interval(*np.clip(np.array(ends), low, high))
    numbers = {"observed": observed, **ends._asdict()}
    if draws.ndim == 1:
        return entry | {"draws": draws} | {field: float(x) for field, x in numbers.items()}
    entry["draws"] = draws[:, shown].astype(np.float32 if len(draws) > 1 else float)
    return entry | {field: np.asarray(x)[shown] for field, x in numbers.items()}


def _range_of(
    named: Statistic | None, draws: Floats, observed: Floats, measure: Measure, population: int
) -> tuple[Any, Any]:
    """The values that a statistic can take. Of a user's own, the draws have to tell."""
    if named:
        n = measure.seen.n_nodes
        is_exact = named.needs != "paths" or measure.effort.n_sources >= n
        is_floor = named.grows and is_exact and (population == n or named.of_nodes)
        return observed if is_floor else named.range[0], named.range[1]
    least, most = np.fmin.reduce(draws, axis=0), np.fmax.reduce(draws, axis=0)
    is_positive = np.fmin(least, observed).min() >= 0
    is_share = is_positive and np.fmax(most, observed).max() <= 1
    low = np.where(least >= observed, observed, 0 if is_positive else -inf)
    return low, np.where(most <= observed, observed, 1 if is_share else inf)


def notes_of(measure: Measure, is_default: bool) -> Iterator[str]:
    """What a reader of the table has to know."""
    for name, column in measure.asked.columns.items():
        if not column.is_category and f"homophily:{name}" in measure.asked.named:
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


def blank_record(nodes: list[Hashable], like: Record, refusal: str) -> Record:
    """Of a network that could not be estimated. It has NaN for the statistics of another."""
    statistics = {}
    for name, each in like["statistics"].items():
        blank = np.full(len(nodes), np.nan) if np.ndim(each["value"]) else np.nan
        numbers = dict.fromkeys(("observed", *Interval._fields), blank)
        statistics[name] = numbers | {"draws": np.array([blank]), "part": each["part"]}
    return {
        "format": ESTIMATES_FORMAT,
        "nodes": nodes,
        "is_observed": np.zeros(len(nodes), bool),
        "level": like["level"],
        "n_draws": 0,
        "refusal": refusal,
        "statistics": statistics,
    }
