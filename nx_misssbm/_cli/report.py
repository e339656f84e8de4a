"""What the command prints, for people and as JSON."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

import nx_misssbm as ms

from .._base.tables import SMALL, decimal
from .load import Input

_FALSE_DISCOVERY_RATE = 0.05
_MOST_TERMS = 20


def to_json(value: Any) -> str:
    return json.dumps(_plain(value), allow_nan=False)


def _plain(value: Any) -> Any:
    """Strict JSON has no infinity and no NaN, so they become null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def chance_text(p: float, digits: int = 3, equals: str = "") -> str:
    return f"under {SMALL}" if p < SMALL else equals + decimal(p, digits, zeros=True)


def as_json(found: Input, **results: Any) -> str:
    """One object with the counts, the `results`, and how any tables were taken."""
    reading = {"reading": found.account} if found.account else {}
    return to_json(asdict(ms.describe(found.graph)) | results | reading)


def as_paragraphs(found: Input, *paragraphs: str) -> str:
    return "\n\n".join(filter(None, [*paragraphs, "\n".join(found.account)]))


def comparison_text(
    attribute: str, index: float, n_compared: int, n_with_a_value: int, n_nodes: int
) -> str:
    text = f"Adjusted Rand index against {attribute!r}: {index:.3f}"
    if n_compared < n_nodes:
        text += f", on the {n_compared:,} of {n_nodes:,} nodes that have a value"
    if n_compared < n_with_a_value:
        text += " and an observed pair"
    return text


def enrichment_text(attribute: str, tests: Sequence[Mapping[str, Any]]) -> str:
    found = [test for test in tests if test["q_value"] <= _FALSE_DISCOVERY_RATE]
    found.sort(key=lambda test: test["q_value"])
    lines = [
        f"Enrichment for {attribute!r}: {len(found):,} at a false discovery rate of "
        f"{_FALSE_DISCOVERY_RATE:.0%}"
    ]
    lines += [
        "  block {block}: {count:,} of {block_size:,} nodes have {term!r} ({term_size:,} in all), "
        "q {q}".format(**test, q=chance_text(test["q_value"], 2, "= "))
        for test in found[:_MOST_TERMS]
    ]
    if len(found) > _MOST_TERMS:
        lines.append(f"  and {len(found) - _MOST_TERMS:,} more, which --enrichment-csv lists")
    return "\n".join(lines)
