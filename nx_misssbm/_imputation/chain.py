"""Chained equations: learn how ties choose their targets, and let the hidden ones choose.

The rule for that choice is a conditional logit, which is learnt from the observed ties.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from .._base.types import MISSING, Floats, Ints
from .._constants import CANDIDATES, CHOICES, FEWEST_EDGES, RIVALS, ROUNDS, RULE_PRECISION, SWEEPS
from .._data.context import Context, columns_of
from .._fitted.hidden import HiddenEdges
from .._fitted.network import FittedNetwork
from .._kernels.known import Known
from .._kernels.rewiring import N_DIRECTED, N_FEATURES, Candidates, rewire
from .._kernels.ties import Ties
from .._statistics.logit import Choices
from .start import Completion, start


class Rule(NamedTuple):
    slopes: Floats
    #: Times standard normal numbers, this gives errors of the slopes.
    error: Floats
    #: The range of each feature that the regression saw.
    least: Floats
    most: Floats

    def drawn(self, rng: np.random.Generator) -> Floats:
        """Slopes within their error, and the most that each may add, lest triangles run away."""
        slopes = self.slopes + self.error @ rng.normal(size=len(self.slopes))
        return np.array([slopes, np.maximum(slopes * self.least, slopes * self.most)])


def learn_rule(rows: Floats, worth: float, before: Rule | None) -> Rule:
    """`rows` is as `rewire` fills it, and each of its choices counts for `worth` of one."""
    X, proposed = rows[..., :-1], rows[..., -1]
    described = X[proposed > 0]
    spread = np.sqrt(described.var(axis=0) + 0.01)
    offsets = np.where(proposed > 0, -np.log(proposed + 1e-300), -np.inf)
    start = np.zeros(len(spread)) if before is None else before.slopes * spread
    rivals, weights = (X[:, 1:] - X[:, :1]) / spread, np.full(len(X), worth)
    best = Choices(rivals, weights, offsets[:, 1:] - offsets[:, :1]).fit(
        start, 0.05, RULE_PRECISION
    )
    error = np.linalg.cholesky(np.linalg.inv(best.information)) / spread[:, None]
    return Rule(best.point / spread, error, described.min(axis=0), described.max(axis=0))


#: With more hidden ties, a round of learning takes the last one's draw on, by so many sweeps.
_MANY_TIES, _FURTHER_SWEEPS = 4_000, 2


@dataclass(frozen=True, eq=False)
class Chain:
    """It has a rule for moving the ties' targets, and one for their sources if those may move."""

    network: FittedNetwork
    context: Context
    #: If it mixes designs, it says how many ties each draw has.
    hidden: HiddenEdges | None = None
    rules: tuple[Rule, ...] = ()

    @classmethod
    def of(cls, hidden: HiddenEdges, context: Context) -> Self:
        own = columns_of(hidden.network.chances.shift)
        return cls(hidden.network, context.with_columns(own), hidden)

    def learnt(self, rng: np.random.Generator) -> Self:
        """Each round describes some observed edges, amid those that the last round's rule drew.

        The regression pools the later two thirds of the rounds. On one alone it would swing, from
        a rule that breeds cliques to one that has learnt to avoid them.
        """
        chain, n_edges = self, self.edges.shape[1]
        if n_edges < FEWEST_EDGES or not self.network.observation.totals[MISSING]:
            return self
        pools: list[list[Floats]] = [[] for _ in self._known]
        drawn = None
        for _ in range(ROUNDS):
            if drawn and drawn.ties.shape[1] > _MANY_TIES:
                drawn = chain._moved(drawn, _FURTHER_SWEEPS, rng)
            else:
                drawn = chain.draw(rng)
            rules = []
            for way, pool in enumerate(pools):
                pool.append(self._choices(drawn, way, rng))
                rows = np.concatenate(pool[len(pool) // 3 :])
                before = chain.rules[way] if chain.rules else None
                rules.append(learn_rule(rows, min(n_edges / len(rows), 1), before))
            chain = replace(self, rules=tuple(rules))
        return chain

    def draw(self, rng: np.random.Generator) -> Completion:
        total = self.hidden.drawn(rng) if self.hidden else None
        return self._moved(start(self.network, self.context, total, rng), SWEEPS, rng)

    def _moved(self, drawn: Completion, n_moves: int, rng: np.random.Generator) -> Completion:
        """Each tie moves so many times, which for an undirected one takes half as many sweeps."""
        if not self.rules:
            return drawn
        rules, n_seen = [rule.drawn(rng) for rule in self.rules], self.edges.shape[1]
        ways = np.arange(n_moves * self.network.observation.n_ends // 2) % len(rules)
        edges, rows = (
            np.hstack([self.edges, drawn.ties]),
            np.zeros((0, 1 + CANDIDATES, self._width)),
        )
        edges = self._swept(
            edges, n_seen, drawn.block, [(w, rules[w]) for w in ways.tolist()], rows, rng
        )
        return drawn._replace(ties=edges[:, n_seen:])

    @property
    def edges(self) -> Ints:
        return self.network.sample.edges

    @cached_property
    def _known(self) -> list[Known]:
        seen = self.network.observation
        sources_move = seen.directed and seen.reveals != "row" and self.context.cap is None
        return [self.context.known(seen, turned) for turned in (False, True)[: 1 + sources_move]]

    @property
    def _width(self) -> int:
        directed = self.network.observation.directed
        return self.context.n_features + N_FEATURES + N_DIRECTED * directed + 1

    def _choices(self, drawn: Completion, way: int, rng: np.random.Generator) -> Floats:
        """Of some observed edges. Both ends of an undirected one make a choice."""
        n_edges, n_ways = self.edges.shape[1], 3 - self.network.observation.n_ends
        size = min(n_edges, CHOICES // n_ways)
        is_chosen = np.zeros(n_edges, bool)
        is_chosen[rng.choice(n_edges, size, replace=False)] = True
        edges = np.hstack([drawn.ties, self.edges[:, ~is_chosen], self.edges[:, is_chosen]])
        rows = np.zeros((n_ways * size, 1 + RIVALS, self._width))
        self._swept(edges, edges.shape[1] - size, drawn.block, [(way, np.zeros((0, 0)))], rows, rng)
        return rows

    def _swept(
        self,
        edges: Ints,
        n_fixed: int,
        block: Ints,
        sweeps: list[tuple[int, Floats]],
        rows: Floats,
        rng: np.random.Generator,
    ) -> Ints:
        """The `edges` after `rewire`, by each way and rule. Way 1 turns the graph round."""
        seen, edges = self.network.observation, np.ascontiguousarray(edges)
        lists = Ties.empty(edges.shape[1], block, seen.unobserved, seen.side, seen.directed)
        # A block's nodes have the same neighbours, which then stay in the cache.
        order = block.argsort(kind="stable").astype(np.uint32)
        found = Candidates.empty(rows.shape[1] - 1, self._width, rng)
        for way, rule in sweeps:
            source, target = edges[way], edges[1 - way]
            rewire(lists, self._known[way], source, target, n_fixed, order, found, rule, rows)
        return edges
