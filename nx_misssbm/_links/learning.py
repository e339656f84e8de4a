"""From folds to a rule for the pairs that are really missing, and the evidence for it."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .._base.types import NON_EDGE, Bools, Floats, Ints
from .._data.context import Context
from .._data.covariates import Shift
from .._data.observation import pair_keys
from .blocks import fit_blocks
from .features import BLOCKS, Features
from .folds import Fold
from .regions import Sample, some_of
from .regression import log_odds, regress
from .scores import Scores, of_log_odds, of_ranks

#: With fewer hidden edges or non-edges, scores are noise and a regression does harm.
_FEWEST = 30
#: Folds are taken until they hide this many edges, of which no node has more than half.
_ENOUGH = 4_000
#: The pairs of each kind that are described, over all folds.
_SAMPLE = 24_000
_N_GROUPS = 5


class Setting(NamedTuple):
    """What the folds have in common."""

    n_folds: int
    covariates: Shift | None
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
        if n_edges >= max(_ENOUGH, 2 * hubs):
            break
    # One node's edges, however many, are a single example of how a node can go missing.
    non_edges = fold.non_edges.seen.totals[NON_EDGE]
    return taken if min(n_edges, non_edges) >= _FEWEST and n_edges > hubs else []


def hold_out(setting: Setting, task: tuple[Fold, int]) -> HeldOut:
    """`task` is a fold and its seed."""
    (n_folds, covariates, context), fold, rng = setting, task[0], np.random.default_rng(task[1])
    features = Features(fold.seen, fit_blocks(fold.seen, rng), covariates, context)
    size = _SAMPLE // n_folds
    edges = some_of(fold.edges, size, rng)
    others = fold.non_edges.sample(features.near, size, rng, fold.worth)
    source, target, weight = Sample.joined([edges, others])
    rows = features(source, target)
    return HeldOut(
        rows,
        np.arange(len(rows)) < len(edges.weight),
        weight,
        pair_keys(source, target, fold.seen.n_nodes, directed=False),
        rows[:, BLOCKS] + fold.offsets(source, target),
        features.resource_allocation(rows),
    )


def learn(folds: list[HeldOut], rng: np.random.Generator) -> tuple[Floats, Scores] | None:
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
    return coefficients, {
        "links": of_log_odds(unseen, is_edge, weight),
        "block_model": of_log_odds(block_model, is_edge, weight),
        "resource_allocation": of_ranks(resource, is_edge, weight),
    }
