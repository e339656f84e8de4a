"""The number of nodes that the estimates are for: as listed, as given, or from the sample."""

from typing import Any, NamedTuple

from .._base.arguments import whole_number
from .._base.errors import InputError
from .._data.observation import Observation
from .._data.population import Naming, lacks_roster

#: If fewer respondents were named by another, the population may be of any size.
_FEWEST_NAMED = 5


class Population(NamedTuple):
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
        if self.size == self.n_listed:
            return [f"The population is the {self.size:,} who are listed."] * self.is_survey
        return [f"The population is {self.size:,}: nobody named {self.size - self.n_listed:,}."]


def read_population(population: Any, seen: Observation) -> Population:
    n = seen.n_nodes
    is_survey = seen.side is None and seen.is_survey
    if population is None:
        return _estimated(seen) if lacks_roster(seen) else Population(n, n, is_survey)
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
    return Population(n, size, is_survey)


def _estimated(seen: Observation) -> Population:
    naming = Naming.of(seen)
    if naming.named_respondents < _FEWEST_NAMED:
        raise InputError(
            "The graph lists only the non-respondents whom someone named, and just "
            f"{naming.named_respondents} respondent(s) were named by another, so the population "
            f"may be of any size. Give it with population= (--population): {seen.n_nodes:,} if "
            "everyone is listed."
        )
    return Population(seen.n_nodes, seen.n_nodes + naming.quantile(0.5), naming=naming)
