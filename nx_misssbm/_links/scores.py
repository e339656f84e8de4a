"""How well ratings tell edges from non-edges, among pairs that each stand for several."""

from typing import TypeAlias

import numpy as np
from scipy.special import log_expit

from .._base.types import Bools, Floats

Scores: TypeAlias = dict[str, dict[str, float]]


def of_ranks(rating: Floats, is_edge: Bools, weight: Floats) -> dict[str, float]:
    """Tied pairs count half in the AUC, and are taken together for the precision."""
    level = np.unique(-rating, return_inverse=True)[1]
    edges, others = (np.bincount(level, weight * which) for which in (is_edge, ~is_edge))
    found, wrong = edges.cumsum(), others.cumsum()
    return {
        "auc": float(others @ (found - edges / 2) / (found[-1] * wrong[-1])),
        "average_precision": float(edges @ (found / (found + wrong)) / found[-1]),
    }


def of_log_odds(log_odds: Floats, is_edge: Bools, weight: Floats) -> dict[str, float]:
    loss = -weight @ log_expit(np.where(is_edge, log_odds, -log_odds)) / weight.sum()
    return of_ranks(log_odds, is_edge, weight) | {"log_loss": float(loss)}


def unknown_scores() -> Scores:
    of_rank = dict.fromkeys(("auc", "average_precision"), np.nan)
    of_chance = of_rank | {"log_loss": np.nan}
    return {"links": of_chance, "block_model": of_chance.copy(), "resource_allocation": of_rank}
