"""The one record of a fit: plain arrays that `Fit`, draws, links and pictures all read."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
from scipy.sparse import csr_array

from .._base.errors import InputError
from .._base.pairs import owners
from .._base.types import MISSING, Bools, Floats, Graph, Ints, Parameter
from .._data.observation import Observation
from .._data.sample import Reporting, Sample
from .._edge_models.chances import Chances
from .._edge_models.report import Errors, Levels, Report
from .._edge_models.statistics import Estimate, Statistics, cells_with_pairs
from .._inference.gibbs import Posterior
from .._inference.model import Model
from .._io.graphs import view_of
from .._io.graphs.view import GraphView
from .._kernels.masks import IDLE
from .._kernels.pairs import Profiles
from .._statistics.intervals import Measured, Rate, per_cell
from .candidate import Candidate, by_falling_size
from .ranking import most_probable
from .ties import best_ties, between_blocks, of_any_pair, of_missing_pairs, reciprocity_of
from .unknown import without_borrowed_evidence


@dataclass(frozen=True, eq=False)
class FittedNetwork(Report):
    """A model's report, with what it was fitted to. Its blocks are numbered by falling size."""

    nodes: list[Hashable]
    observation: Observation
    design: str
    model: str
    method: str
    #: The side of each block, and for each two blocks the numbers of pairs by outcome.
    side: Ints
    pairs: Floats
    #: If `observation` has reports, so has all of the above but the connectivity.
    reporting: Reporting = field(default_factory=Reporting)

    icl: float = np.nan
    icl_mar: float = np.nan
    trace: Floats = field(default_factory=lambda: np.zeros(0))
    converged: bool = True
    candidates: list[Candidate] = field(default_factory=list)
    #: How far another run's ICL might be from this one's.
    noise: float = 0.0
    #: The designs that were passed over because they do not explain the missing pairs.
    misfits: tuple[str, ...] = ()

    #: The places in `nodes` of the nodes as the graph lists them, where that is another order.
    order: Ints | None = None
    #: For an igraph graph whose names could be taken for its indices.
    has_integer_names: bool = False
    #: For some node attributes, a phrase for all nodes and then one for each of the first blocks.
    traits: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        nodes: list[Hashable],
        sample: Sample,
        model: Model,
        posterior: Posterior,
        report: Report,
    ) -> Self:
        """Without the course of its search. `report` is the model's at the `posterior`."""
        seen = sample.seen
        stats, estimate, _ = posterior
        side = posterior.stats.memberships.side
        if (idle := model.mask.side == IDLE).any():
            report = _with_nodes(report, lambda own: _filled_in(own, idle, seen, stats, estimate))
        labels, pairs = _likeliest(report.chances.nodes), per_cell(stats.pairs, seen.directed)
        report, pairs = without_borrowed_evidence(report, pairs, model.observation, labels)
        if report.weights is not None:
            report = replace(report, weights=report.weights * cells_with_pairs(side))
        if sample.has_reports:
            report = replace(
                report, connectivity=between_blocks(sample, report.connectivity, labels)
            )
        order = by_falling_size(labels, len(side))
        return cls(
            **vars(_reordered(report, order)),
            nodes=nodes,
            observation=seen,
            design=model.design.name,
            model=model.edge_model.name,
            method=model.method,
            side=side[order],
            pairs=pairs[:, order][:, :, order],
            reporting=sample.reporting,
        )

    @property
    def shown(self) -> Ints | slice:
        """Puts values for the `nodes` in the graph's order."""
        return slice(None) if self.order is None else self.order

    @cached_property
    def sample(self) -> Sample:
        return Sample(self.observation, self.reporting)

    @property
    def n_blocks(self) -> int:
        return len(self.side)

    @property
    def profiles(self) -> Profiles:
        return self.chances.nodes

    @cached_property
    def tau(self) -> csr_array:
        indptr, block, tau, *_ = self.profiles
        return csr_array((tau, block, indptr), shape=(len(self.nodes), self.n_blocks), copy=True)

    @cached_property
    def labels(self) -> Ints:
        return _likeliest(self.profiles)

    @property
    def placed(self) -> Bools:
        """The nodes whose block rests on an observed pair. The others' label is a mere guess."""
        return self.observation.in_observed_pairs

    @property
    def sizes(self) -> Ints:
        """The number of `placed` nodes in each block."""
        return np.bincount(self.labels[self.placed], minlength=self.n_blocks)

    @cached_property
    def leaders(self) -> Ints:
        """The `placed` nodes, from the most observed edges to the fewest."""
        order = np.argsort(-self.observation.degrees.sum(axis=0), kind="stable")
        return order[self.placed[order]]

    @cached_property
    def places(self) -> dict[Hashable, int]:
        return {node: i for i, node in enumerate(self.nodes)}

    @property
    def proportions(self) -> Floats:
        return np.bincount(self.profiles.block, self.profiles.tau, self.n_blocks) / len(self.nodes)

    @property
    def mean_chances(self) -> Floats:
        return self.connectivity.value * self.exists

    @property
    def confidence(self) -> Floats:
        return np.maximum.reduceat(self.profiles.tau, self.profiles.indptr[:-1])

    @property
    def propensities(self) -> Floats:
        """Each node's mean θ, in a row for each end that has one."""
        indptr, _, tau, theta, *_ = self.profiles
        return np.add.reduceat(tau * theta, indptr[:-1], axis=1)

    @property
    def exists(self) -> Bools:
        return cells_with_pairs(self.side)

    @cached_property
    def unknown(self) -> Bools:
        """The cells whose probability no observed pair bears on."""
        trials = np.asarray(self.connectivity.trials)
        return self.exists & (self.pairs[:MISSING].sum(axis=0) < 0.5) & (trials < 0.5)

    @property
    def of_being_unknown(self) -> Chances:
        """The chance that a pair's blocks make an `unknown` cell."""
        none = self.profiles.theta[:0]
        bare = self.profiles._replace(theta=none, dispersion=none, odds=none)
        return Chances(bare, self.unknown * 1e100, np.ones(self.unknown.shape))

    @property
    def n_missing_unknown(self) -> float:
        counts = self.pairs[MISSING] * self.unknown
        return float(counts.sum() if self.observation.directed else np.triu(counts).sum())

    def intervals(self, z: float) -> dict[str, tuple[Parameter, Parameter]]:
        """Intervals that reach `z` standard errors from the estimates."""
        # A covariate in both places has two coefficients, and its name goes to the effect.
        slopes = list(self.sampling)[1:] if "intercept" in self.sampling else []
        measured = {**self.sampling, "connectivity": self.connectivity, **self.effects}
        measured |= {f"sampling:{name}": self.sampling[name] for name in slopes}
        ends: dict[str, tuple[Parameter, Parameter]] = {}
        for name, item in measured.items():
            low, high = item.interval(z)
            if name == "connectivity":
                low, high = low * self.exists, high * self.exists
            ends[name] = (low, high) if np.ndim(low) else (float(low), float(high))
        return ends

    def view_of(self, G: Graph) -> GraphView:
        """A view of `G`, which must have the fitted nodes, in the order that they have here."""
        view = view_of(G).in_order(self.nodes)
        if view is None or view.directed != self.sample.ties.directed:
            raise InputError(
                "The fit is of a graph with other nodes, or with them in another order. "
                "Pass the graph that was fitted, or fit this one."
            )
        return view

    def tie_probabilities(self, source: Ints, target: Ints, missing: Bools) -> Floats:
        """`missing` says which of the ties are."""
        if not self.sample.has_reports:
            return self.probabilities(source, target, missing)
        chances = np.empty(len(source))
        u, v = source[~missing], target[~missing]
        p, q = self._of_reports(u, v), self._of_reports(v, u)
        chances[~missing] = of_any_pair(self.sample, p, q, self.reciprocity)
        chances[missing] = self._of_missing_ties(source[missing], target[missing])
        return chances.clip(1e-300, 1)

    def _of_missing_ties(self, source: Ints, target: Ints) -> Floats:
        """The chances of missing ties, where reports were fitted."""
        rates = self._of_reports
        return of_missing_pairs(self.sample, rates, self.reciprocity, False, source, target)

    def best(self, k: int, above: float = 0.0) -> tuple[Ints, Ints, Floats]:
        """The `k` likeliest missing ties, of those whose chance is `above`."""
        of_edges = partial(most_probable, self.observation, self.if_missing)
        if not self.sample.has_reports:
            return of_edges(k, above)
        return best_ties(self.sample, of_edges, self._of_missing_ties, k, above)

    @cached_property
    def reciprocity(self) -> float:
        return reciprocity_of(self.sample, self.chances)

    def _of_reports(self, source: Ints, target: Ints) -> Floats:
        missing = self.observation.outcome_of(source, target) == MISSING
        return self.probabilities(source, target, missing)

    def probabilities(self, source: Ints, target: Ints, missing: Bools) -> Floats:
        p, seen = np.empty(len(source)), ~missing
        p[seen] = self.chances(source[seen], target[seen])
        p[missing] = self.if_missing(source[missing], target[missing])
        p[~self.observation.is_pair(source, target)] = 0
        return p.clip(1e-300, 1)  # igraph cannot read subnormal numbers


def _likeliest(nodes: Profiles) -> Ints:
    owner, starts = owners(nodes.indptr), nodes.indptr[:-1]
    is_best = nodes.tau == np.maximum.reduceat(nodes.tau, starts)[owner]
    return np.minimum.reduceat(np.where(is_best, nodes.block, nodes.block.max()), starts)


def _with_nodes(report: Report, change: Callable[[Profiles], Profiles]) -> Report:
    own = change(report.chances.nodes)
    are_shared = report.if_missing.nodes is report.chances.nodes
    theirs = own if are_shared else change(report.if_missing.nodes)
    return replace(
        report,
        chances=replace(report.chances, nodes=own),
        if_missing=replace(report.if_missing, nodes=theirs),
    )


def _filled_in(
    nodes: Profiles, idle: Bools, seen: Observation, stats: Statistics, estimate: Estimate
) -> Profiles:
    """A node of which nothing was seen has the blocks' proportions, and the prior's θ."""
    side = np.zeros(len(idle), bool) if seen.side is None else seen.side
    sizes = stats.sizes.sum(axis=0)
    shares = (side[idle, None] == stats.memberships.side) * sizes
    row, block = np.nonzero(shares)
    owner = np.append(owners(nodes.indptr), np.flatnonzero(idle)[row])
    order, ones = owner.argsort(kind="stable"), np.ones((len(nodes.theta), len(row)))
    return Profiles(
        np.append(0, np.bincount(owner).cumsum()),
        np.append(nodes.block, block)[order],
        np.append(nodes.tau, shares[row, block] / shares.sum(axis=1)[row])[order],
        np.hstack([nodes.theta, ones])[:, order],
        np.hstack([nodes.dispersion, ones / estimate.shared[: len(ones), None]])[:, order],
        np.zeros((0, len(order))),
    )


def _reordered(report: Report, order: Ints) -> Report:
    def cells(array: Any) -> Any:
        return array[..., order, :][..., order]

    def measured(item: Measured) -> Any:
        if not isinstance(item, Rate) or not np.ndim(item.value):
            return type(item)(*map(float, item))
        return Rate(*(np.asarray(x)[np.ix_(*[order] * np.ndim(x))] for x in item))

    report = _with_nodes(report, lambda nodes: nodes._replace(block=order.argsort()[nodes.block]))
    any_pair, if_missing = (
        replace(each, table=cells(each.table), odds=cells(each.odds))
        for each in (report.chances, report.if_missing)
    )
    counts, shifts, slopes, levels, profile = report.errors
    if levels:
        levels = Levels(levels.factors[..., order], *map(cells, levels[1:]))
    if profile:
        profile = profile._replace(estimate=cells(profile.estimate), points=cells(profile.points))
    return replace(
        report,
        connectivity=measured(report.connectivity),
        chances=any_pair,
        if_missing=if_missing,
        errors=Errors(cells(counts), cells(shifts), slopes, levels, profile),
        sampling={name: measured(item) for name, item in report.sampling.items()},
        weights=None if report.weights is None else cells(report.weights),
    )
