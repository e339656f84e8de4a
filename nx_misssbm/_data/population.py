"""The population's size. With no roster, a survey lists only the non-respondents who were named."""

from dataclasses import replace
from math import lgamma, log
from typing import Any, NamedTuple, Self

import numpy as np

from .._base.arguments import whole_number
from .._base.errors import InputError
from .._base.types import EDGE, MISSING, Ints
from .._constants import CHANCE_OF_NO_ROSTER, FEWEST_NAMED
from .observation import Observation


class Naming(NamedTuple):
    """Who was named by a respondent. Non-respondents are named as often as respondents are."""

    named_respondents: int
    unnamed_respondents: int
    named_others: int
    unnamed_others: int
    #: Of the names that respondents gave to one another, the share that was returned.
    share_returned: float

    @classmethod
    def of(cls, seen: Observation) -> Self:
        source, target = seen.listed(EDGE)
        if seen.reveals == "both":
            source, target = np.append(source, target), np.append(target, source)
        is_unnamed = np.bincount(target[~seen.unobserved[source]], minlength=seen.n_nodes) == 0
        among = ~seen.unobserved[source] & ~seen.unobserved[target]
        n_returned = np.sum(seen.outcome_of(target[among], source[among]) == EDGE)
        counts = np.bincount(2 * seen.unobserved + is_unnamed, minlength=4).tolist()
        return cls._make([*counts, n_returned / max(among.sum(), 1)])

    @property
    def n_listed(self) -> int:
        return int(sum(self[:4]))

    def drawn(self, rng: np.random.Generator, size: int) -> Ints:
        """Numbers of non-respondents whom nobody named, under a uniform prior on their share.

        If a share q of the respondents is unnamed, there are q / (1 - q) for each named one.
        A returned tie names two respondents at once, so they count for fewer independent ones.
        """
        worth = 1 / (1 + self.share_returned)
        named = rng.beta(
            worth * self.named_respondents + 1, worth * self.unnamed_respondents + 1, size
        )
        return rng.negative_binomial(self.named_others, named)

    def quantile(self, level: float) -> int:
        return int(np.quantile(self.drawn(np.random.default_rng(0), 10_000), level))


def lacks_roster(*samples: Observation, level: float = CHANCE_OF_NO_ROSTER) -> bool:
    """Whether all those whom nobody named, in any of these, are respondents, beyond chance."""
    by_chance = 0.0
    for seen in filter(_may_lack_roster, samples):
        named, unnamed, _, unnamed_others, _ = Naming.of(seen)
        if unnamed_others:
            return False
        by_chance += lgamma(named + unnamed + 1) - lgamma(named + 1)
        by_chance -= lgamma(seen.n_nodes + 1) - lgamma(seen.n_nodes - unnamed + 1)
    return by_chance < log(level)


def _may_lack_roster(seen: Observation) -> bool:
    is_of_one_kind = seen.reveals != "induced" and seen.side is None
    return is_of_one_kind and seen.is_survey and seen.totals[MISSING] > 0


def which_lack_roster(samples: list[Observation]) -> list[bool]:
    """All, if they show that together. Otherwise each is one of many tests."""
    if lacks_roster(*samples):
        return list(map(_may_lack_roster, samples))
    return [lacks_roster(seen, level=CHANCE_OF_NO_ROSTER / len(samples)) for seen in samples]


def with_unnamed(seen: Observation, n_nodes: int) -> Observation:
    """The same sample, with further non-respondents whom nobody named, or with fewer."""
    return replace(seen, unobserved=resized(seen.unobserved, n_nodes, True))


def resized(values: Any, n_nodes: int, blank: float) -> Any:
    """A value for each of so many nodes, with `blank` for those that have none."""
    return np.append(values, np.full(max(n_nodes - len(values), 0), blank))[:n_nodes]


class PopulationSize(NamedTuple):
    n_listed: int
    size: int
    is_survey: bool = True
    #: Only if the size is estimated.
    naming: Naming | None = None

    def lines(self, level: float) -> list[str]:
        if self.naming:
            tails = (1 - level) / 2, (1 + level) / 2
            low, high = (self.n_listed + self.naming.quantile(tail) for tail in tails)
            return [
                "Every non-respondent was named by someone, so there seems to have been no roster. "
                f"The population is estimated at {self.size:,} ({low:,} to {high:,}): pass "
                "population if you know it."
            ]
        if not self.is_survey:
            return []
        if self.size == self.n_listed:
            return [f"The population is the {self.size:,} who are listed."]
        return [f"The population is {self.size:,}: nobody named {self.size - self.n_listed:,}."]


def read_population(population: Any, seen: Observation, has_no_roster: bool) -> PopulationSize:
    n = seen.n_nodes
    is_survey = seen.side is None and seen.is_survey
    if population is None:
        return _estimated(seen) if has_no_roster else PopulationSize(n, n, is_survey)
    size = whole_number("population", population)
    if size < n:
        raise InputError(
            f"population is {size:,}, but the graph has {n:,} nodes. Count everyone: respondents, "
            "those whom they named, and the rest."
        )
    if size > n and not is_survey:
        raise InputError(
            "population adds non-respondents to a survey of one kind of node, and this graph is no "
            "such survey. Add the other nodes to it, with observed=False, or drop population."
        )
    return PopulationSize(n, size, is_survey)


def _estimated(seen: Observation) -> PopulationSize:
    naming = Naming.of(seen)
    if naming.named_respondents < FEWEST_NAMED:
        raise InputError(
            "The graph lists only the non-respondents whom someone named, and just "
            f"{naming.named_respondents} respondent(s) were named by another, so the population "
            f"may be of any size. Give it with population= (--population): {seen.n_nodes:,} if "
            "everyone is listed."
        )
    return PopulationSize(seen.n_nodes, seen.n_nodes + naming.quantile(0.5), naming=naming)
