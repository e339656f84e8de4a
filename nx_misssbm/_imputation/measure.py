"""Each statistic's values: as observed, on the draws, and on the draws of the check."""

from collections.abc import Callable, Iterable, Mapping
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
from .own import own_value
from .pooling import of_nodes
from .rivals import Rival
from .statistics import Asked, Statistic, Value
from .values import Values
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

    def tasks(self, rng: np.random.Generator) -> list[tuple[int, bool]]:
        """For `Trials.run`."""
        seeds = rng.integers(2**63, size=self.n_draws).tolist()
        return [(seed, k < self.n_checks) for k, seed in enumerate(seeds)]


class Measured(NamedTuple):
    """A completed graph."""

    values: dict[str, Value]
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


def values_of(whole: Whole, statistics: dict[str, Statistic]) -> dict[str, Value]:
    values = {name: each.function(whole) for name, each in statistics.items()}
    return {k: x if isinstance(x, Mapping) else np.asarray(x, float) for k, x in values.items()}


def sources_of(seen: Observation, size: int, rng: np.random.Generator) -> Ints | None:
    """Nodes at even steps through the order of the degrees, or None for all of them."""
    if size >= seen.n_nodes:
        return None
    order = np.lexsort((rng.random(seen.n_nodes), seen.degrees.sum(axis=0), seen.unobserved))
    return order[((np.arange(size) + rng.random()) * seen.n_nodes / size).astype(int)]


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
        found, values = values_of(Whole(self.seen, self._edges, None), self.asked.named), Values()
        found |= {name: self._own(name, self._edges, self.seen.n_nodes) for name in self.asked.own}
        for name in self.asked.names:
            values.add(name, found[name], [found[name]], [])
        return values

    def trials(self, imputer: Imputer) -> Trials:
        return Trials(imputer, self.asked.named, self.effort.n_sources, bool(self.asked.own))

    def drawn(
        self, imputer: Imputer, rng: np.random.Generator, n_jobs: int, tick: Callable[[], Any]
    ) -> Values:
        observed = self.observed(rng)
        with sharing(self.trials(imputer), n_jobs) as mapped:
            return self.collected(observed, mapped(Trials.run, self.effort.tasks(rng)), tick)

    def observed(self, rng: np.random.Generator) -> dict[str, Value]:
        """The values if the missing pairs are non-edges. They also tell how large a draw is."""
        asked, n, n_draws = self.asked, self.seen.n_nodes, self.effort.n_draws
        sources = sources_of(self.seen, self.effort.n_sources, rng)
        found = values_of(Whole(self.seen, self._edges, sources), asked.named)
        for name in asked.own:
            with suppress(InputError):  # it may need what the sample lacks, such as one component
                found[name] = self._own(name, self._edges, n)
        sizes = [len(x) if isinstance(x, Mapping) else x.size for x in found.values()]
        n_bytes = 12 * (sum(sizes) + n * (len(asked.names) - len(found))) + 250 * len(asked.names)
        require_memory(n_bytes * n_draws, f"Keeping {n_draws:,} draws", "Ask for fewer")
        return found

    def collected(
        self, observed: dict[str, Value], done: Iterable[list[Measured]], tick: Callable[[], Any]
    ) -> Values:
        """From the results of `Trials.run`."""
        draws: dict[str, list[Value]] = {name: [] for name in self.asked.names}
        checks: dict[str, list[Value]] = {name: [] for name in self.asked.names}
        hidden = np.ones(2)
        for draw, *checked in done:
            for name, each in draws.items():
                each.append(value := self._value(name, draw))
                if isinstance(value, Mapping) or not value.ndim:
                    checks[name] += [self._value(name, check) for check in checked]
            if checked:
                hidden += draw.n_hidden, checked[0].n_hidden
            tick()
        values = Values(scale=hidden[0] / hidden[1])
        for name in self.asked.names:
            values.add(name, observed.get(name), draws.pop(name), checks[name])
        return values

    def reach_of(
        self, rival: Rival, level: float, rng: np.random.Generator, n_jobs: int
    ) -> dict[str, Floats]:
        """From a few unchecked draws."""
        n_draws = max(self.effort.n_draws // (4 if rival.is_spanned else 10), 2)
        brief = replace(self, effort=self.effort._replace(n_draws=n_draws, n_checks=0))
        draws = brief.drawn(rival.imputer, rng, n_jobs, lambda: None).draws
        intervals = {name: of_nodes(each, level) for name, each in draws.items()}
        return {name: np.array(x if rival.is_spanned else x[:1]) for name, x in intervals.items()}

    def _value(self, name: str, graph: Measured) -> Value:
        if name in self.asked.named:
            value = graph.values[name]
        else:
            assert graph.edges is not None
            value = self._own(name, graph.edges, graph.n_nodes)
        return value if isinstance(value, Mapping) or not value.ndim else value[: self.seen.n_nodes]

    def _own(self, name: str, edges: Ints, n_nodes: int) -> Value:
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
