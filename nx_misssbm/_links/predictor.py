"""The chances of pairs, by their places, and the search for the best of them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from .._base.limits import BATCH
from .._base.pairs import Pairs, joined, ranks_within
from .._base.types import EDGE, MISSING, Floats, Ints
from .._constants import SHORTLIST, SHORTLIST_A_PAIR
from .._data.context import Context
from .._data.observation import Observation
from .._fitted.network import FittedNetwork
from .._fitted.ranking import Best, most_probable
from .._fitted.ties import best_ties, of_missing_pairs
from .._sampling import DESIGNS
from .blocks import Blocks
from .features import Features
from .learning import LinkRule, log_odds
from .regions import Region, with_nobody_observed

_LEAST, _MOST = 1e-15, 1 - 1e-6
#: The level is set on a sample of four pairs a node, within these limits. In a smaller one, a
#: single close pair can stand for a third of the edges.
_SAMPLE = 8_000, 200_000


@dataclass(frozen=True, eq=False)
class Predictor:
    """A survey's unseen pairs went missing as "nodes", and any others as "pairs".

    `rules` has one for each kind. A kind without one, like a pair that
    was observed, gets the fit's own chance.
    """

    network: FittedNetwork
    blocks: list[Blocks]
    rules: dict[str, LinkRule]
    context: Context

    @property
    def is_marked(self) -> bool:
        return self.network.observation.totals[MISSING] > 0

    @cached_property
    def seen(self) -> Observation:
        seen = self.network.observation
        if self.is_marked:
            return seen
        return replace(seen.keeping(seen.outcome == EDGE), unobserved=np.zeros(seen.n_nodes, bool))

    @cached_property
    def asked(self) -> Observation:
        """Its missing pairs are the ones to predict: the non-edges, if none was marked."""
        return self.seen if self.is_marked else with_nobody_observed(self.seen)

    @cached_property
    def features(self) -> Features:
        return Features(self.seen, self.blocks, self.network.chances.shift, self.context)

    @cached_property
    def regions(self) -> dict[str, Region]:
        """The pairs to predict, by kind. The kind with more of them comes first."""
        asked, listed = self.asked, self.asked.listed(MISSING)
        if not (self._is_survey and (unseen := asked.totals[MISSING] - len(listed[0]))):
            return {"pairs": Region(asked, MISSING, asked.unseen, listed)}
        regions = {"nodes": Region(asked, MISSING, asked.unseen)}
        skipped = {"pairs": Region(asked, MISSING, [], listed)} if len(listed[0]) else {}
        return regions | skipped if unseen >= len(listed[0]) else skipped | regions

    @cached_property
    def _is_survey(self) -> bool:
        """Pairs that were tested among unobserved nodes make a screen, if the design agrees."""
        seen, design = self.seen, DESIGNS[self.network.design]
        is_screen = not design.node_centred and seen.overrides_missing.any()
        return seen.is_survey and not is_screen

    def __call__(self, source: Ints, target: Ints) -> Floats:
        missing = self.asked.outcome_of(source, target) == MISSING
        of_nodes = self.asked.missing_by_default(source, target) & self._is_survey
        p, left = np.empty(len(source)), np.ones(len(source), bool)
        for kind, rule in self.rules.items():
            own = missing & (of_nodes == (kind == "nodes"))
            p[own] = rule.chances(self.features(source[own], target[own]))
            left &= ~own
        p[left] = self.network.probabilities(source[left], target[left], missing[left])
        if self.is_marked and self.context.cap:
            p[missing & (self.seen.degrees[0, source] >= self.context.cap)] = 0
        return p.clip(_LEAST, _MOST)

    @property
    def ties(self) -> Observation:
        """Its missing pairs are the ones that users ask for."""
        return self.network.sample.ties if self.network.sample.has_reports else self.asked

    def of_ties(self, source: Ints, target: Ints) -> Floats:
        network = self.network
        if not network.sample.has_reports:
            return self(source, target)
        missing = self.ties.outcome_of(source, target) == MISSING
        p, seen = np.empty(len(source)), ~missing
        p[seen] = network.tie_probabilities(source[seen], target[seen], missing[seen])
        p[missing] = of_missing_pairs(
            network.sample,
            self,
            network.reciprocity,
            bool(self.rules),
            source[missing],
            target[missing],
        )
        return p.clip(_LEAST, _MOST)

    def best_ties(self, k: int) -> tuple[Ints, Ints, Floats]:
        if not self.network.sample.has_reports:
            return self.best(k)
        return best_ties(self.network.sample, lambda k, _: self.best(k), self.of_ties, k, 0.0)

    def above(self, threshold: float) -> Pairs:
        """The missing ties whose chance is above `threshold`, and no more than a cap allows."""
        ties = self.network.sample.ties
        k, n_missing = max(ties.totals[EDGE], 1), ties.totals[MISSING]
        source, target, p = self.best_ties(min(k, n_missing))
        while k < n_missing and len(p) == k and p[-1] > threshold:
            source, target, p = self.best_ties(min(k := 4 * k, n_missing))
        kept = p > threshold
        if self.context.cap and not self.network.sample.has_reports:
            kept &= ranks_within(source) < self.context.cap - self.seen.degrees[0, source]
        return source[kept], target[kept]

    def level(self, factor: float, rng: np.random.Generator) -> None:
        """Move the intercepts, so as to expect `factor` times the missing edges that the fit does.

        Folds see less than the sample, and hide observed pairs only, which under a design that is
        not at random are denser or sparser than the missing ones. The fit suffers from neither.
        """
        size = int(np.clip(4 * self.seen.n_nodes, *_SAMPLE))
        for kind, rule in self.rules.items():
            source, target, weight = self.regions[kind].sample(self.features.near, size, rng)
            if len(weight):
                own = log_odds(self.features(source, target), rule.coefficients)
                wanted = self.network.if_missing(source, target)
                rule.coefficients[-1] += _shift(rule, own, wanted, weight, factor)

    def best(self, k: int) -> tuple[Ints, Ints, Floats]:
        """Sources, targets and chances, out of a shortlist if the missing pairs are too many."""
        asked, if_missing = self.asked, self.network.if_missing
        if not (self.rules and k):
            source, target, p = most_probable(asked, if_missing, k)
            return source, target, p.clip(_LEAST, _MOST)
        region = Region(asked, MISSING, asked.unseen)
        size = SHORTLIST + SHORTLIST_A_PAIR * (asked.n_nodes // 2 + k)
        if region.area <= size:
            return Best(k).among(asked.missing_pairs(), self)

        def best_of(*batches: Pairs) -> tuple[Ints, Ints, Floats]:
            return Best(k).among(_in_batches(*region.distinct(*joined(batches))), self)

        near, n = self.features.near, asked.n_nodes
        of_blocks = most_probable(asked, if_missing, 2 * k)[:2]
        related = [each.seen.listed(EDGE) for each in self.context.related]
        related += [(target, source) for source, target in related]
        related = [(s[asked.is_pair(s, t)], t[asked.is_pair(s, t)]) for s, t in related]
        found = best_of(asked.listed(MISSING), of_blocks, *related, region.shortlist(near, size))
        # Good pairs cluster. The nodes of those found so far get a shortlist to themselves, and
        # then the most frequent of them, few enough for all their pairs to be rated.
        for most in n, size // n // asked.n_ends:
            counts = np.bincount(np.concatenate(found[:2]), minlength=n)
            leading = np.zeros(n, bool)
            leading[np.argsort(-counts, kind="stable")[:most]] = True
            leading &= counts > 0
            theirs = [(rows & leading, columns) for rows, columns in region.rectangles]
            if asked.directed and most < n:
                theirs += [(rows, columns & leading) for rows, columns in region.rectangles]
            found = best_of(found[:2], replace(region, rectangles=theirs).shortlist(near, size))
        return found


def _shift(rule: LinkRule, own: Floats, wanted: Floats, weight: Floats, factor: float) -> float:
    """What to add to the log odds `own`, for `factor` times the sum of the chances `wanted`."""
    mean = np.clip(factor * np.average(wanted.clip(_LEAST), weights=weight), _LEAST, _MOST)
    total, reach = mean * weight.sum(), 100 + abs(own).max()
    return scipy.optimize.brentq(
        lambda shift: weight @ rule.calibrated(own + shift) - total, -reach, reach
    )


def _in_batches(source: Ints, target: Ints) -> Iterator[Pairs]:
    for start in range(0, len(source), BATCH):
        yield source[start : start + BATCH], target[start : start + BATCH]
