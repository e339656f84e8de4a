"""Each statistic's values: as observed, on the draws, and on the draws of the check."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from .._base.errors import InputError
from .._base.limits import require_memory
from .._base.parallel import sharing
from .._base.types import EDGE, MISSING, Floats, Ints
from .._constants import (
    EDGES_OF_ALL_DRAWS,
    FEWEST_DRAWS,
    FEWEST_SOURCES,
    MOST_DRAWS,
    NODES_OF_USUAL_DRAWS,
    PATH_STEPS,
    USUAL_DRAWS,
)
from .._data.observation import Observation
from .._io.graphs import view_of
from .._io.graphs.marks import edge_outcomes
from .._io.graphs.view import GraphView
from .graphs import simple_graph
from .imputer import Drawn, Imputer, redrawn
from .pooling import of_nodes
from .rivals import Rival
from .statistics import Asked, Statistic, own_value
from .whole import Whole

#: By default, paths are not followed if each source stands for more nodes, or the steps are more.
_SPARSEST, _MOST_STEPS = 2_000, 5_000_000_000


class Workload(NamedTuple):
    """How much work the estimates of a graph get."""

    n_draws: int
    n_checks: int
    n_sources: int
    affords_paths: bool

    @classmethod
    def of(cls, seen: Observation, n_draws: int | None) -> Self:
        n, n_missing = seen.n_nodes, seen.totals[MISSING]
        size = n + seen.totals[EDGE] * seen.n_pairs // (seen.n_pairs - n_missing)
        if not n_missing:
            return cls(0, 0, n, n * size <= _MOST_STEPS)
        fewest = min(max(USUAL_DRAWS * NODES_OF_USUAL_DRAWS // n, FEWEST_DRAWS), USUAL_DRAWS)
        n_draws = n_draws or min(max(EDGES_OF_ALL_DRAWS // size, fewest), MOST_DRAWS)
        n_sources = max(PATH_STEPS // size, FEWEST_SOURCES)
        affords_paths = n <= _SPARSEST * n_sources and min(n_sources, n) * size <= _MOST_STEPS
        return cls(n_draws, max(n_draws // 3, min(n_draws, 3)), n_sources, affords_paths)


class Measured(NamedTuple):
    """A completed graph."""

    values: dict[str, Floats]
    n_nodes: int
    n_hidden: int
    #: Only where the user's own functions need them.
    edges: Ints | None


@dataclass(frozen=True, eq=False)
class Trials:
    """What goes to the workers: a completion, its statistics, and perhaps their check."""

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
        sources: Ints | None,
    ) -> Measured:
        whole = Whole(shape, drawn.ties, sources, tolerance=1e-5)
        edges = whole.edges if self.keeps_edges else None
        return Measured(values_of(whole, statistics), whole.n, drawn.hidden.ties.shape[1], edges)


def values_of(whole: Whole, statistics: dict[str, Statistic]) -> dict[str, Floats]:
    return {name: np.asarray(x.function(whole), float) for name, x in statistics.items()}


def sources_of(seen: Observation, size: int, rng: np.random.Generator) -> Ints | None:
    """Nodes at even steps through the order of the degrees, or None for all of them."""
    if size >= seen.n_nodes:
        return None
    order = np.lexsort((rng.random(seen.n_nodes), seen.degrees.sum(axis=0), seen.unobserved))
    return order[((np.arange(size) + rng.random()) * seen.n_nodes / size).astype(int)]


class Values(NamedTuple):
    observed: dict[str, Floats]
    draws: dict[str, list[Floats]]
    #: For a statistic of the network, by how much each draw of the check missed.
    misses: dict[str, list[float]]
    #: The edges that the sample hides, over those that the check's samples hid.
    scale: float
    #: For each rival reading, the values of each statistic that the intervals must reach.
    reaches: list[dict[str, Floats]]


@dataclass(frozen=True, eq=False)
class Measure:
    """The named statistics are computed by the workers, and the user's own here.

    `seen` has the ties of the nodes that the graph lists. Only those nodes get values.
    """

    view: GraphView
    seen: Observation
    asked: Asked
    effort: Workload

    def exact(self) -> Values:
        values = values_of(Whole(self.seen, self._edges, None), self.asked.named)
        n = self.seen.n_nodes
        values |= {name: self._own(name, self._edges, n) for name in self.asked.own}
        return Values(values, {name: [x] for name, x in values.items()}, {}, 1.0, [])

    def drawn(
        self, imputer: Imputer, rng: np.random.Generator, n_jobs: int, tick: Callable[[], Any]
    ) -> Values:
        asked, (n_draws, n_checks, n_sources, _) = self.asked, self.effort
        sources = sources_of(self.seen, n_sources, rng)
        observed = values_of(Whole(self.seen, self._edges, sources), asked.named)
        for name in asked.own:
            with suppress(InputError):  # it may need what the sample lacks, such as one component
                observed[name] = self._own(name, self._edges, self.seen.n_nodes)
        sizes = [
            observed[name].size if name in observed else self.seen.n_nodes for name in asked.names
        ]
        require_memory(
            (12 * sum(sizes) + 250 * len(sizes)) * n_draws,
            f"Keeping {n_draws:,} draws",
            "Ask for fewer",
        )

        draws: dict[str, list[Floats]] = {name: [] for name in asked.names}
        misses: dict[str, list[float]] = {name: [] for name in asked.names}
        hidden = np.ones(2)
        tasks = zip(rng.integers(2**63, size=n_draws), np.arange(n_draws) < n_checks, strict=True)
        with sharing(Trials(imputer, asked.named, n_sources, bool(asked.own)), n_jobs) as mapped:
            for draw, *checks in mapped(Trials.run, tasks):
                for name, each in draws.items():
                    each.append(self._value(name, draw, each))
                for check in checks:
                    hidden += draw.n_hidden, check.n_hidden
                    for name, each in draws.items():
                        if not each[0].ndim:
                            misses[name].append(
                                float(self._value(name, check, each)) - float(each[-1])
                            )
                tick()
        return Values(observed, draws, misses, hidden[0] / hidden[1], [])

    def reach_of(
        self, rival: Rival, level: float, rng: np.random.Generator, n_jobs: int
    ) -> dict[str, Floats]:
        """From a few unchecked draws."""
        n_draws = max(self.effort.n_draws // (4 if rival.is_spanned else 10), 2)
        brief = replace(self, effort=self.effort._replace(n_draws=n_draws, n_checks=0))
        draws = brief.drawn(rival.imputer, rng, n_jobs, lambda: None).draws
        intervals = {name: of_nodes(np.array(each), level) for name, each in draws.items()}
        return {name: np.array(x if rival.is_spanned else x[:1]) for name, x in intervals.items()}

    def _value(self, name: str, graph: Measured, before: list[Floats]) -> Floats:
        if name not in self.asked.own:
            value = graph.values[name]
        else:
            assert graph.edges is not None
            value = self._own(name, graph.edges, graph.n_nodes)
        if before and value.ndim != before[0].ndim:
            raise InputError(
                f"The statistic {name!r} returned one number for one graph, and one for each node "
                "for another. Make it return the same kind for all."
            )
        return value[: self.seen.n_nodes] if value.ndim else value

    def _own(self, name: str, edges: Ints, n_nodes: int) -> Floats:
        """Each function gets a copy to itself."""
        view = self.view
        if n_unnamed := n_nodes - len(view.nodes):
            copy = view.rewired(np.ones(len(self._outcome), bool), edges[0, :0], edges[1, :0])
            view_of(copy).add_nodes([f"unnamed node {k + 1}" for k in range(n_unnamed)])
            view = view_of(copy)
        outcome = self._outcome if view is self.view else edge_outcomes(view)
        H = simple_graph(view, outcome, edges, self.seen.directed)
        return own_value(name, self.asked.own[name], H, view)

    @cached_property
    def _edges(self) -> Ints:
        return np.array(self.seen.listed(EDGE), np.int64)

    @cached_property
    def _outcome(self) -> Ints:
        return edge_outcomes(self.view)
