"""One network on its way to its estimates: the steps that one network and many have in common."""

from collections.abc import Container, Hashable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple, Self

import numpy as np

from .._base.arguments import check_level, whole_number
from .._base.errors import InputError
from .._base.types import MISSING, Record
from .._constants import DEFAULT_MODEL
from .._data.context import Column, Context
from .._data.population import PopulationSize, read_population, with_unnamed
from .._data.read_context import read_context
from .._data.read_covariates import read_covariates
from .._data.read_sample import check_rule
from .._data.sample import Sample
from .._fitted.fitting import fitted
from .._fitted.hidden import HiddenEdges
from .._imputation.chain import Chain
from .._imputation.imputer import Imputer, chain_for
from .._imputation.measure import Measure, Workload
from .._imputation.record import notes_of, record_of
from .._imputation.rivals import rivals_of
from .._imputation.statistics import read_asked
from .._imputation.values import Values
from .._inference.choose import Request, named_in
from .._inference.selection import SearchOptions
from .._io.graphs.view import GraphView
from .._results.diagnostics import Diagnosis, diagnose
from .._results.links_summary import context_lines
from .._results.summary import reading_lines
from .._sampling import design_named
from .._sampling.covariate import CovariateDesign


@dataclass
class Settings:
    """The arguments of `estimate` that say what is estimated, and how."""

    statistics: Any = None
    homophily: Any = None
    symmetrize: str | None = None
    population: Any = None
    design: Any = None
    covariates: Any = None
    related: Any = None
    cap: float | None = None
    n_draws: int | None = None
    level: float = 0.95

    def __post_init__(self) -> None:
        check_level(self.level)
        check_rule(self.symmetrize)
        if self.n_draws is not None:
            self.n_draws = whole_number("n_draws", self.n_draws, 2)
        for name, value in vars(self).items():
            if isinstance(value, Iterator):  # it will be read more than once
                setattr(self, name, list(value))

    @classmethod
    def of(cls, options: dict[str, Any]) -> Self:
        known = [each.name for each in fields(cls)]
        if unknown := [name for name in options if name not in known]:
            raise InputError(f"There is no option {unknown[0]!r}. Choose from {', '.join(known)}.")
        return cls(**options)


class Fitting(NamedTuple):
    """It holds no graph, and so can go to a worker."""

    sample: Sample
    request: Request

    def run(
        self, rng: np.random.Generator, options: SearchOptions
    ) -> tuple[HiddenEdges, Diagnosis]:
        nodes: list[Hashable] = list(range(self.sample.seen.n_nodes))
        options = options._replace(effort=0)  # restarts make no estimate any better
        network, selection = fitted(nodes, self.sample, self.request, options, rng)
        return HiddenEdges(network), diagnose(network, selection, options)


@dataclass(frozen=True, eq=False)
class Plan:
    settings: Settings
    fitting: Fitting
    #: The sample, with those whom nobody named.
    enlarged: Sample
    people: PopulationSize
    context: Context
    measure: Measure
    #: The covariates that could not be used.
    unused: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        view: GraphView,
        sample: Sample,
        settings: Settings,
        has_no_roster: bool,
        context: Context | None = None,
        elsewhere: Container[str] = (),
    ) -> Self:
        """`elsewhere` is as in `read_columns`."""
        if sample.seen.n_pairs < 1:
            raise InputError(
                "The graph has no pair of nodes, and so no statistics. Give at least two."
            )
        people = read_population(settings.population, sample.seen, has_no_roster)
        enlarged = replace(sample, seen=with_unnamed(sample.seen, people.size))
        effort = Workload.of(enlarged.seen, settings.n_draws)
        asked = read_asked(
            settings.statistics,
            settings.homophily,
            view,
            sample.ties,
            effort.affords_paths,
            elsewhere,
        )
        context = context or read_context(
            view, sample, settings.covariates, settings.related, settings.cap, elsewhere
        )
        fitting = Fitting(sample, _request(view, sample, settings.design, context))
        measure = Measure(view, sample.ties, asked, effort)
        return cls(settings, fitting, enlarged, people, context, measure).helped_by(asked.columns)

    def helped_by(self, columns: dict[str, Column]) -> Self:
        context = self.context.with_columns(columns)
        # A tie that is moved would be among the partners that lent its own end a value.
        unused = context.one_sided(self.fitting.sample.seen)
        used = {name: x for name, x in context.columns.items() if name not in unused}
        return replace(self, context=replace(context, columns=used), unused=(*self.unused, *unused))

    @property
    def is_exact(self) -> bool:
        return not self.enlarged.seen.totals[MISSING]

    def chain(self, hidden: HiddenEdges, rng: np.random.Generator) -> Chain:
        return chain_for(self.enlarged, hidden, self.context, rng)

    def imputer(self, chain: Chain) -> Imputer:
        return Imputer(self.enlarged, chain, self.people.naming)

    def widen(
        self,
        values: Values,
        hidden: HiddenEdges,
        imputer: Imputer,
        rng: np.random.Generator,
        n_jobs: int,
    ) -> list[str]:
        """Add the rival readings to the `values`. Returns what there is to say of the draws."""
        notes = [*hidden.lines(with_interval=False), *context_lines(self.context)]
        notes += [f"{name!r} was not used, as only one side has it." for name in self.unused]
        for rival in rivals_of(self.measure.view, hidden, imputer, rng):
            values.reaches.append(self.measure.reach_of(rival, self.settings.level, rng, n_jobs))
            notes.append(rival.note)
        return notes

    def record(
        self, values: Values, of_draws: Sequence[str] = (), imputer: Imputer | None = None
    ) -> Record:
        level = self.settings.level
        notes = [*reading_lines(self.fitting.sample), *self.people.lines(level), *of_draws]
        notes += notes_of(self.measure, self.settings.statistics is None)
        return record_of(self.measure, values, level, notes, imputer)


def _request(view: GraphView, sample: Sample, design: Any, context: Context) -> Request:
    """A design that samples by covariates gets those of the context."""
    design = "auto" if design is None else design
    designs = named_in(design, "design", design_named, [])
    if not any(issubclass(each, CovariateDesign) for each in designs):
        return Request(design, DEFAULT_MODEL)
    covariates = read_covariates(view, list(context.columns), sample.ties)
    return Request(design, DEFAULT_MODEL, covariates=covariates, covariates_in="sampling")
