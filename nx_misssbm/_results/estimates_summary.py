"""Estimates in words and tables, from their record."""

from collections.abc import Callable, Iterator
from math import floor, isfinite, log10
from textwrap import wrap
from typing import TypeAlias

import numpy as np

from .._base.tables import WIDTH, Part, Table
from .._base.types import Floats, Record

Leaders: TypeAlias = Callable[[str, int], tuple[list[int], Floats]]

_N_LEADERS = 5
#: An interval says little if it is wider than its value, or for a homophily wider than this.
_WIDE_HOMOPHILY = 0.5


def parts(record: Record, leaders: Leaders) -> Iterator[Part]:
    if "refusal" in record:
        yield _wrapped(cautions(record))
        return
    statistics = record["statistics"]
    of_network = {name: each for name, each in statistics.items() if not np.ndim(each["value"])}
    yield _wrapped([_opening(record), *record["notes"]])
    if of_network:
        yield _network(record, of_network)
    if record["n_draws"]:
        yield _wrapped([*_check(record, of_network), *cautions(record)])
    for name in statistics:
        if name not in of_network and not (name == "degree" and "in_degree" in statistics):
            yield _nodes(record, name, *leaders(name, _N_LEADERS))


def cautions(record: Record) -> list[str]:
    """Why some of the numbers should not be used as they stand."""
    if "refusal" in record:
        return [f"Not estimated. {record['refusal']}"]
    found = *record.get("diagnostics", ()), _undefined_draws(record), _too_thin(record)
    return [message for message in found if message]


def _undefined_draws(record: Record) -> str | None:
    counts = {name: each.get("n_undefined") for name, each in record["statistics"].items()}
    if not (undefined := [f"{name!r} in {n:,}" for name, n in counts.items() if n]):
        return None
    return (
        f"Of the {record['n_draws']:,} draws, some gave NaN or an infinity, and were left out: "
        f"{', '.join(undefined[:10])}. The estimate is of the graphs on which it is defined."
    )


def _too_thin(record: Record) -> str | None:
    """What the sample cannot answer, if anything."""
    if record["is_too_small"]:
        return (
            "The sample is too thin to answer: it has too few edges or respondents to learn how "
            "ties form. The estimates rest on the block model's assumptions. Observe more pairs."
        )
    vague = [
        name
        for name, each in record["statistics"].items()
        if each.get("is_named")
        and not np.ndim(each["value"])
        and each["high"] - each["low"]
        > (_WIDE_HOMOPHILY if name.startswith("homophily:") else max(each["value"], 0.05))
    ]
    if not vague:
        return None
    return (
        f"The sample is too thin to answer for {', '.join(vague)}: report the interval and not "
        "the estimate, or observe more pairs."
    )


def _opening(record: Record) -> str:
    n, n_unobserved = len(record["nodes"]), int(np.sum(~record["is_observed"]))
    edges = f"{record['n_edges']:,} {'directed edges' if record['directed'] else 'edges'}"
    if not record["n_draws"]:
        return f"{n:,} nodes, {edges}. Nothing is missing, so the values are exact."
    unobserved = f" ({n_unobserved:,} unobserved)" if 0 < n_unobserved < n else ""
    return (
        f"{n:,} nodes{unobserved}, {edges} observed, {record['n_missing']:,} missing pairs "
        f"({record['n_missing'] / record['n_pairs']:.1%}), completed {record['n_draws']:,} times."
    )


def _network(record: Record, statistics: Record) -> Table:
    if not record["n_draws"]:
        rows = [[name, cells(each)[1]] for name, each in statistics.items()]
        return Table("The whole network", [["statistic", "value"], *rows])
    rows = [[name, *cells(each), f"{each['held']:.0%}"] for name, each in statistics.items()]
    return Table("The whole network", [["statistic", *_header(record), "check"], *rows])


def _check(record: Record, statistics: Record) -> Iterator[str]:
    yield "'As observed' takes the missing pairs for non-edges."
    checked = [each for each in statistics.values() if isfinite(each["widening"])]
    if checked:
        held = np.mean([each["held"] for each in checked])
        widening = [each["widening"] for each in checked]
        yield (
            f"Check: {record['n_checks']} times, a completed network was sampled as yours was, and "
            f"completed again. Uncorrected intervals held in {held:.0%} of cases (see the column). "
            "The estimates above are corrected for the bias that this showed, and their intervals "
            f"are up to {max(widening):.1f} times as wide. It cannot test the design."
        )


def _nodes(record: Record, name: str, places: list[int], chances: Floats) -> Table:
    each, rows = record["statistics"][name], []
    for i, chance in zip(places, chances, strict=True):
        own = {field: each[field][i] for field in ("observed", "value", "low", "high")}
        node = " ".join(str(record["nodes"][i]).split())
        if record["n_draws"]:
            mark = "" if record["is_observed"][i] or not record["is_observed"].any() else " *"
            rows.append([node + mark, *cells(own), f"{chance:.0%}"])
        else:
            rows.append([node, cells(own)[1]])
    header = [*_header(record), f"in the first {len(rows)}"] if record["n_draws"] else ["value"]
    marked = " (* not observed)" if any(row[0].endswith(" *") for row in rows) else ""
    return Table(f"Highest {name}{marked}", [["node", *header], *rows])


def _header(record: Record) -> list[str]:
    return ["as observed", "estimate", f"{100 * record['level']:g}% interval"]


def cells(each: Record) -> list[str]:
    """With the same decimals: three digits of the value, or more if its interval is narrow."""
    numbers = [each[field] for field in ("observed", "value", "low", "high")]
    size, width = abs(each["value"]), each["high"] - each["low"]
    if not isfinite(size):
        return ["undefined" if np.isnan(x) else f"{x:.3g}" for x in numbers[:2]] + [""]
    decimals = 2 - floor(log10(max(size, width) or 1))
    if 0 < width < np.inf:
        decimals = min(max(decimals, -floor(log10(width))), decimals + 2)
    if all(x % 1 == 0 for x in numbers):
        decimals = 0
    observed, value, low, high = (f"{x:z,.{max(decimals, 0)}f}" for x in numbers)
    return [observed.replace("nan", "undefined"), value, f"{low} to {high}"]


def _wrapped(paragraphs: list[str]) -> list[str]:
    return [line for paragraph in paragraphs for line in wrap(paragraph, WIDTH)]
