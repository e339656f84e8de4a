"""The work that goes to the workers: a completion, its statistics, and perhaps their check."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._base.types import Floats, Ints
from .._data.observation import Observation
from .check import redrawn
from .imputer import Drawn, Imputer
from .statistics import Statistic, Whole


class Measured(NamedTuple):
    """A completed graph."""

    values: dict[str, Floats]
    n_nodes: int
    n_hidden: int
    #: Only where the user's own functions need them.
    edges: Ints | None


@dataclass(frozen=True, eq=False)
class Trials:
    imputer: Imputer
    statistics: dict[str, Statistic]
    n_sources: int
    keeps_edges: bool

    def run(self, task: tuple[int, bool]) -> list[Measured]:
        """A draw and, if it is to be checked, the draw for another sample of it."""
        rng = np.random.default_rng(task[0])
        drawn = self.imputer.draw(rng)
        shape, sources = drawn.sample.ties, sources_of(drawn.sample.seen, self.n_sources, rng)
        done = [self._measured(self.statistics, shape, drawn, sources)]
        if task[1]:
            of_network = {name: x for name, x in self.statistics.items() if not x.of_nodes}
            done.append(self._measured(of_network, shape, redrawn(drawn, rng), sources))
        return done

    def _measured(
        self,
        statistics: dict[str, Statistic],
        shape: Observation,
        drawn: Drawn,
        sources: list[int] | None,
    ) -> Measured:
        whole = Whole(shape, drawn.ties, sources)
        edges = whole.edges if self.keeps_edges else None
        return Measured(values_of(whole, statistics), whole.n, drawn.hidden.ties.shape[1], edges)


def values_of(whole: Whole, statistics: dict[str, Statistic]) -> dict[str, Floats]:
    return {name: np.asarray(x.function(whole), float) for name, x in statistics.items()}


def sources_of(seen: Observation, size: int, rng: np.random.Generator) -> list[int] | None:
    """Nodes at even steps through the order of the degrees, or None for all of them."""
    if size >= seen.n_nodes:
        return None
    order = np.lexsort((rng.random(seen.n_nodes), seen.degrees.sum(axis=0), seen.unobserved))
    return order[((np.arange(size) + rng.random()) * seen.n_nodes / size).astype(int)].tolist()
