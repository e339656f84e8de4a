"""Hiding more of a sample, in the way that its missing pairs were hidden."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._base.pairs import Pairs
from .._base.types import EDGE, MISSING, NON_EDGE, Bools, Floats, Ints
from .._constants import N_FOLDS
from .._data.observation import Observation
from .regions import Rectangle, Region, with_nobody_observed


class Fold(NamedTuple):
    #: All that the fold's blocks and features may know.
    seen: Observation
    edges: Pairs
    non_edges: Region
    #: The share of the unlisted non-edges that count as hidden.
    worth: float = 1.0

    def offsets(self, source: Ints, target: Ints) -> Floats:
        """From the log odds of an edge that the fold shows, to those of one that it hides."""
        is_marked = self.seen.missing_by_default(source, target)
        return np.where(is_marked, 0.0, -np.log(self.worth * (N_FOLDS - 1)))


def without_nodes(seen: Observation, rng: np.random.Generator) -> Iterator[Fold]:
    """As if some of the respondents had not been asked."""
    for hidden in _parts(~seen.unobserved, rng):
        fewer = replace(seen, unobserved=seen.unobserved | hidden)
        lost = fewer.overrides_missing & ~seen.overrides_missing
        non_edges = Region(seen, NON_EDGE, _revealed(seen, fewer.unseen))
        yield Fold(fewer.keeping(~lost), _among(seen, lost, EDGE), non_edges)


def without_pairs(seen: Observation, rng: np.random.Generator) -> Iterator[Fold]:
    """As if some of the observed pairs had not been listed.

    Where unlisted pairs are non-edges, the hidden edges pass for such. To mark them would give
    them away, and to mark as large a share of the non-edges would take memory for n² pairs.
    """
    rectangles = _revealed(seen, with_nobody_observed(seen).unseen)
    worth = 1 / N_FOLDS if seen.totals[MISSING] else 1.0
    for lost in _parts(seen.outcome != MISSING, rng):
        non_edges = Region(seen, NON_EDGE, rectangles, _among(seen, lost, NON_EDGE))
        yield Fold(seen.keeping(~lost), _among(seen, lost, EDGE), non_edges, worth)


def _parts(eligible: Bools, rng: np.random.Generator) -> Iterator[Bools]:
    part = np.full(len(eligible), -1)
    part[eligible] = rng.permutation(np.count_nonzero(eligible)) % N_FOLDS
    return (part == k for k in range(N_FOLDS))


def _among(seen: Observation, chosen: Bools, outcome: int) -> Pairs:
    chosen = chosen & (seen.outcome == outcome)
    return seen.source[chosen].astype(np.int64), seen.target[chosen].astype(np.int64)


def _revealed(seen: Observation, rectangles: list[Rectangle]) -> list[Rectangle]:
    """Their parts in which an unlisted pair is a non-edge."""
    group = seen.unobserved.astype(np.intp)
    parts = [
        (rows & (group == g), columns & (seen.defaults[g] == NON_EDGE)[group])
        for rows, columns in rectangles
        for g in range(2)
    ]
    return [(rows, columns) for rows, columns in parts if rows.any() and columns.any()]
