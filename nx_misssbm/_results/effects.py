"""A covariate's effect in words."""

from collections.abc import Iterator
from math import ceil, exp, log10
from typing import Any

import numpy as np

from .._base.tables import SMALL, decimal, plain
from .._data.covariates import Renumbered, closeness
from .._edge_models.report import Report

#: Outside these log odds, one unit of a covariate is too little or too much to speak of.
_FAINT, _VAST = 0.02, 5.0


def sentences(report: Report, z: float) -> Iterator[str]:
    """With intervals of `z` standard errors, which are taken to be those of 95%."""
    functions = report.chances.shift.functions if report.chances.shift else []
    for (name, effect), function in zip(report.effects.items(), functions, strict=True):
        low, high = effect.interval(z)
        pair, step = _contrast(plain(name, 40), function, low, high)
        if np.isinf(high):
            yield f"The data do not tell the odds of an edge for a pair {pair}."
            continue
        odds = "higher" if low > 0 else "lower" if high < 0 else "not clearly different"
        ratio, *ends = (_ratio(x * step) for x in (effect.value, low, high))
        yield (
            f"The odds of an edge are {odds} for a pair {pair}: odds ratio {ratio} "
            f"({' to '.join(ends)})."
        )


def _contrast(name: str, function: Any, low: float, high: float) -> tuple[str, float]:
    """What sets a pair apart from another, and how many units of the covariate that is."""
    function = function.function if isinstance(function, Renumbered) else function
    similarity = getattr(function, "function", None)
    if similarity is np.equal:
        return f"with the same {name}", 1
    size = max(-low, high)
    step = 10.0 ** -ceil(log10(size)) if 0 < size < _FAINT or max(low, -high) > _VAST else 1
    way = "closer" if similarity is closeness else "higher"
    return f"{decimal(step)} {'unit' if step == 1 else 'units'} {way} in {name}", step


def _ratio(log_odds: float) -> str:
    if abs(log_odds) > -np.log(SMALL):
        return f"under {SMALL}" if log_odds < 0 else f"over {decimal(1 / SMALL)}"
    return decimal(exp(log_odds), zeros=True)
