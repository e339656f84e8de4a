"""Chained equations: learn how ties choose their targets, and let the hidden ones choose."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest
from math import ceil
from typing import Self

import numpy as np

from .._base.types import MISSING, Floats, Ints
from .._constants import (
    CANDIDATES,
    CHOICES,
    COMMON_CHOICES,
    FEWEST_EDGES,
    FURTHER_MOVES,
    MANY_TIES,
    MOVES,
    RIVALS,
    ROUNDS,
)
from .._data.context import Context, columns_of
from .._fitted.hidden import HiddenEdges
from .._fitted.network import FittedNetwork
from .._kernels.known import Known
from .._kernels.rewiring import N_DIRECTED, N_FEATURES, Candidates, rewire
from .._kernels.ties import Ties
from .rule import Rule, learn_rule
from .start import Completion, start


@dataclass(frozen=True, eq=False)
class Chain:
    """It has a rule for moving the ties' targets, and one for their sources if those may move."""

    network: FittedNetwork
    context: Context
    #: If it mixes designs, it says how many ties each draw has.
    hidden: HiddenEdges | None = None
    rules: tuple[Rule, ...] = ()
    #: The log of a factor on the hidden ties, by which other networks draw this one's density.
    shift: float = 0.0

    @classmethod
    def of(cls, hidden: HiddenEdges, context: Context) -> Self:
        own = columns_of(hidden.network.chances.shift)
        return cls(hidden.network, context.with_columns(own), hidden)

    def learnt(self, rng: np.random.Generator) -> Self:
        """Each round describes some observed edges, amid those that the last round's rule drew.

        The regression pools the later two thirds of the rounds. On one alone it would swing, from
        a rule that breeds cliques to one that has learnt to avoid them.

        Any rules that the chain has are the prior. The more that weighs, the fewer rounds it takes.
        """
        chain, priors, n_edges = self, self.rules, self.edges.shape[1]
        if (
            n_edges < (1 if priors else FEWEST_EDGES)
            or not self.network.observation.totals[MISSING]
        ):
            return self
        n_rounds = ceil(ROUNDS * n_edges / (n_edges + COMMON_CHOICES)) if priors else ROUNDS
        rounds, drawn = [], None
        for _ in range(n_rounds):
            if drawn and drawn.ties.shape[1] > MANY_TIES:
                drawn = chain._moved(drawn, FURTHER_MOVES, rng)
            else:
                drawn = chain.draw(rng)
            rounds.append(self.choices(drawn, rng))
            chain = replace(self, rules=rules_from(rounds, n_edges, chain.rules, priors))
        return chain

    def draw(self, rng: np.random.Generator) -> Completion:
        total = self.hidden.drawn(rng) if self.hidden else None
        return self._moved(start(self.network, self.context, total, self.shift, rng), MOVES, rng)

    def _moved(self, drawn: Completion, n_moves: int, rng: np.random.Generator) -> Completion:
        """Each tie moves so many times, which for an undirected one takes half as many sweeps."""
        if not self.rules:
            return drawn
        rules, n_seen = [rule.drawn(rng) for rule in self.rules], self.edges.shape[1]
        ways = np.arange(n_moves * self.network.observation.n_ends // 2) % len(rules)
        edges = np.hstack([self.edges, drawn.ties])
        rows = np.zeros((0, 1 + CANDIDATES, self._width))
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

    def choices(self, drawn: Completion, rng: np.random.Generator) -> list[Floats]:
        """Of some observed edges, for each rule. Both ends of an undirected one make a choice."""
        n_edges, per_edge = self.edges.shape[1], 1 if self.network.observation.directed else 2
        size, by_way = min(n_edges, CHOICES // per_edge), list[Floats]()
        for way in range(len(self._known)):
            is_chosen = np.zeros(n_edges, bool)
            is_chosen[rng.choice(n_edges, size, replace=False)] = True
            edges = np.hstack([drawn.ties, self.edges[:, ~is_chosen], self.edges[:, is_chosen]])
            n_fixed = edges.shape[1] - size
            rows = np.zeros((per_edge * size, 1 + RIVALS, self._width))
            self._swept(edges, n_fixed, drawn.block, [(way, np.zeros((0, 0)))], rows, rng)
            by_way.append(rows)
        return by_way

    @property
    def kind(self) -> Hashable:
        """Chains of one kind have rules with the same features."""
        seen, context = self.network.observation, self.context
        return seen.directed, seen.side is None, len(self._known), *context.columns, self._width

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


def rules_from(
    rounds: list[list[Floats]],
    n_choices: float,
    before: tuple[Rule, ...],
    priors: tuple[Rule, ...] = (),
) -> tuple[Rule, ...]:
    """From the later two thirds of the `rounds` of `Chain.choices`."""
    by_way = map(np.concatenate, zip(*rounds[len(rounds) // 3 :], strict=True))
    return tuple(
        learn_rule(rows, n_choices, start, prior)
        for rows, start, prior in zip_longest(by_way, before, priors)
    )
