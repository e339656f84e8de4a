"""Surveys with no roster, which list a non-respondent only if somebody named them."""

from dataclasses import replace
from math import lgamma, log
from typing import Any, NamedTuple, Self

import numpy as np

from .._base.types import EDGE, MISSING, Ints
from .observation import Observation

#: There was no roster if, with one, a sample like this would have had a smaller chance.
_CHANCE = 0.01


class Naming(NamedTuple):
    """Who was named by a respondent. Non-respondents are named as often as respondents are."""

    named_respondents: int
    unnamed_respondents: int
    named_others: int
    unnamed_others: int

    @classmethod
    def of(cls, seen: Observation) -> Self:
        source, target = seen.listed(EDGE)
        if seen.reveals == "both":
            source, target = np.append(source, target), np.append(target, source)
        is_unnamed = np.bincount(target[~seen.unobserved[source]], minlength=seen.n_nodes) == 0
        return cls(*np.bincount(2 * seen.unobserved + is_unnamed, minlength=4).tolist())

    def drawn(self, rng: np.random.Generator, size: int) -> Ints:
        """Numbers of non-respondents whom nobody named, under a uniform prior on their share.

        If a share q of the respondents is unnamed, there are q / (1 - q) for each named one.
        """
        named = rng.beta(self.named_respondents + 1, self.unnamed_respondents + 1, size)
        return rng.negative_binomial(self.named_others, named)

    def quantile(self, level: float) -> int:
        return int(np.quantile(self.drawn(np.random.default_rng(0), 10_000), level))


def lacks_roster(seen: Observation) -> bool:
    """Whether all those whom nobody named are respondents, beyond chance."""
    if seen.reveals == "induced" or seen.side is not None or not seen.totals[MISSING]:
        return False
    named, unnamed, named_others, unnamed_others = Naming.of(seen)
    if unnamed_others or not named_others:
        return False
    n, n_respondents = seen.n_nodes, named + unnamed
    by_chance = (
        lgamma(n_respondents + 1) - lgamma(named + 1) - lgamma(n + 1) + lgamma(n - unnamed + 1)
    )
    return by_chance < log(_CHANCE)


def with_unnamed(seen: Observation, n_nodes: int) -> Observation:
    """The same sample, with further non-respondents whom nobody named, or with fewer."""
    return replace(seen, unobserved=resized(seen.unobserved, n_nodes, True))


def resized(values: Any, n_nodes: int, blank: float) -> Any:
    """A value for each of so many nodes, with `blank` for those that have none."""
    return np.append(values, np.full(max(n_nodes - len(values), 0), blank))[:n_nodes]
