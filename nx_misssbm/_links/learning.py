"""From folds to the regression that combines a pair's features, and the scores of that."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.special import expit, log_expit, logit

from .._base.pairs import pair_keys
from .._base.types import NON_EDGE, Bools, Floats, Ints
from .._constants import (
    CALIBRATION_KNOTS,
    DESCRIBED_PAIRS,
    ENOUGH_HIDDEN,
    FEWEST_HIDDEN,
    LINKS_PRECISION,
    LINKS_PRIOR,
)
from .._data.context import Context
from .._data.covariates import CovariateEffects
from .._statistics.logit import Choices
from .blocks import fit_blocks
from .features import BLOCKS, RESOURCE_ALLOCATION, Features
from .folds import Fold
from .regions import WeightedPairs, some_of


class LinkRule(NamedTuple):
    """A regression, and a curve that makes its best chances come true as often as they say."""

    #: The slopes of the features, and then the intercept.
    coefficients: Floats
    #: The curve's slope changes by so much at each of `CALIBRATION_KNOTS`. The last is a constant.
    bends: Floats = np.zeros(len(CALIBRATION_KNOTS) + 1)

    def chances(self, rows: Floats) -> Floats:
        return self.calibrated(log_odds(rows, self.coefficients))

    def calibrated(self, own: Floats) -> Floats:
        return expit(own + log_odds(_beyond_knots(own), self.bends))


def _beyond_knots(own: Floats) -> Floats:
    return np.maximum(own[:, None] - logit(CALIBRATION_KNOTS), 0)


def _bends(unseen: Floats, is_edge: Bools, weight: Floats) -> Floats:
    """From the log odds of pairs that their regression had not seen. The curve always rises."""
    X = np.column_stack([_beyond_knots(unseen), np.ones(len(unseen))])
    outcomes = Choices.of_outcomes(X, is_edge, weight)._replace(
        offsets=np.where(is_edge, -unseen, unseen)[:, None]
    )
    bends = outcomes.fit(np.zeros(X.shape[1]), 0.01, 4 * LINKS_PRECISION).point
    bends[:-1] = np.diff(np.maximum(bends[:-1].cumsum(), -0.75), prepend=0)
    return bends


def regress(rows: Floats, is_edge: Bools, weight: Floats, start: Floats | None = None) -> Floats:
    """The slopes, and then the intercept."""
    of_class = np.bincount(is_edge, weight, 2) + 0.5
    balanced = weight / of_class[is_edge.astype(np.intp)] / 2
    centre = balanced @ rows
    spread = np.sqrt(balanced @ (rows - centre) ** 2 + 0.1)
    standard = np.column_stack([(rows - centre) / spread, np.ones(len(rows))])

    prior = np.zeros(len(centre) + 1)
    precision = np.append(np.full(len(centre), LINKS_PRECISION), 0.01)
    leading = [BLOCKS, RESOURCE_ALLOCATION]
    prior[leading] = spread[leading] * LINKS_PRIOR
    prior[-1] = np.log(of_class[1] / of_class[0])
    first = prior if start is None else np.append(start[:-1] * spread, log_odds(centre, start))
    best = Choices.of_outcomes(standard, is_edge, weight).fit(first, 0.01, precision, prior).point
    return np.append(best[:-1] / spread, best[-1] - best[:-1] @ (centre / spread))


def log_odds(rows: Floats, coefficients: Floats) -> Floats:
    # Unlike a matrix product, this gives a pair the same last digit in any batch.
    return sum(map(np.multiply, rows.T, coefficients), coefficients[-1])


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


_N_GROUPS = 5


class Setting(NamedTuple):
    """What the folds have in common."""

    n_folds: int
    covariates: CovariateEffects | None
    context: Context


class HeldOut(NamedTuple):
    """Hidden pairs, as they looked to the folds that hid them."""

    rows: Floats
    is_edge: Bools
    weight: Floats
    key: Ints
    block_model: Floats  # log odds
    resource_allocation: Floats


def enough_of(folds: Iterable[Fold]) -> list[Fold]:
    """The folds to learn from, or none if even all of them hide too little."""
    taken, n_edges, hubs = [], 0, 0
    for fold in folds:
        taken.append(fold)
        n_edges += len(fold.edges[0])
        hubs = max(hubs, np.bincount(np.concatenate(fold.edges)).max(initial=0))
        if n_edges >= max(ENOUGH_HIDDEN, 2 * hubs):
            break
    # One node's edges, however many, are a single example of how a node can go missing.
    non_edges = fold.non_edges.seen.totals[NON_EDGE]
    return taken if min(n_edges, non_edges) >= FEWEST_HIDDEN and n_edges > hubs else []


def hold_out(setting: Setting, task: tuple[Fold, int]) -> HeldOut:
    """`task` is a fold and its seed."""
    n_folds, covariates, context = setting
    fold = task[0]
    rng = np.random.default_rng(task[1])
    features = Features(fold.seen, fit_blocks(fold.seen, rng), covariates, context)
    size = DESCRIBED_PAIRS // n_folds
    edges = some_of(fold.edges, size, rng)
    others = fold.non_edges.sample(features.near, size, rng, fold.worth)
    source, target, weight = WeightedPairs.joined([edges, others])
    rows = features(source, target)
    return HeldOut(
        rows,
        np.arange(len(rows)) < len(edges.weight),
        weight,
        pair_keys(source, target, fold.seen.n_nodes, directed=False),
        rows[:, BLOCKS] + fold.offsets(source, target),
        features.resource_allocation(rows),
    )


def learn(folds: list[HeldOut], rng: np.random.Generator) -> tuple[LinkRule, Scores] | None:
    """The regression on all hidden pairs, and the scores of ones that had not seen theirs."""
    rows, is_edge, weight, key, block_model, resource = map(
        np.concatenate, zip(*folds, strict=True)
    )
    if is_edge.all():
        return None
    coefficients = regress(rows, is_edge, weight)
    # Several folds may hide one pair, so the groups are of pairs and not of rows.
    distinct, pair = np.unique(key, return_inverse=True)
    group, unseen = rng.permutation(len(distinct))[pair] % _N_GROUPS, np.empty(len(key))
    for left_out in (group == g for g in range(_N_GROUPS)):
        rest = regress(rows[~left_out], is_edge[~left_out], weight[~left_out], coefficients)
        unseen[left_out] = log_odds(rows[left_out], rest)
    return LinkRule(coefficients, _bends(unseen, is_edge, weight)), {
        "links": of_log_odds(unseen, is_edge, weight),
        "block_model": of_log_odds(block_model, is_edge, weight),
        "resource_allocation": of_ranks(resource, is_edge, weight),
    }
