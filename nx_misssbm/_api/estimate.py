"""`estimate`: from a graph, through its completions, to the `Estimates`."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from .._base.arguments import check_level, check_prefix, generator, whole_number
from .._base.errors import FitWarning, InputError, warn
from .._base.parallel import resolve_jobs, threads_for, within_jobs
from .._base.progress import progress_bar
from .._base.types import MISSING, Graph, Seed
from .._constants import DEFAULT_MODEL
from .._data.context import Context
from .._data.population import read_population, with_unnamed
from .._data.read_context import read_columns, read_context
from .._data.read_covariates import read_covariates
from .._data.read_sample import check_rule
from .._data.sample import Sample
from .._imputation.imputer import Imputer
from .._imputation.measure import Measure, Workload
from .._imputation.record import notes_of, record_of
from .._imputation.rivals import rivals_of
from .._imputation.statistics import SUFFIXES, read_asked
from .._inference.choose import Request, named_in
from .._inference.selection import SearchOptions
from .._io.graphs import view_of
from .._io.graphs.attributes import replace_attributes
from .._io.graphs.view import GraphView, Scope
from .._kernels import ahead
from .._results.estimates import Estimates
from .._results.estimates_summary import too_thin, undefined_draws
from .._results.fit import Fit
from .._results.links import Links, fit_of
from .._results.links_summary import context_lines
from .._results.summary import reading_lines
from .._sampling import design_named
from .._sampling.covariate import CovariateDesign
from .fit import fit_sample
from .links import sample_of


@within_jobs
def estimate(
    G: Graph,
    links: Links | Fit | None = None,
    *,
    statistics: Iterable[str] | Mapping[str, Callable[[Graph], Any] | str] | None = None,
    homophily: str | Iterable[str] | None = None,
    symmetrize: str | None = None,
    population: int | None = None,
    design: str | Iterable[str] | None = None,
    covariates: str | Iterable[str] | None = None,
    related: Graph | Sequence[Graph] | None = None,
    cap: float | None = None,
    n_draws: int | None = None,
    level: float = 0.95,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    write: bool = False,
    prefix: str = "sbm_",
) -> Estimates:
    """Estimate statistics of the whole network, and its central nodes, with intervals.

    The graph is completed many times, with ties that are placed as the observed ones are. Where
    respondents disagree, who named whom is completed, and the ties follow from that. Some of
    the completions are then sampled and completed again, which shows how far the method misses on
    this very network. The estimates of the network are corrected by that, and widened.

    Parameters
    ----------
    G : networkx.Graph or igraph.Graph
        Marked as for `fit_sbm`. If nothing is missing, the values are exact.
    links : Links or Fit, optional
        Of `G`. It supplies the design and the two sides, and a `Links` also its covariates, its
        related graphs and its cap. Without it, give those as arguments.
    statistics : list of str or mapping, optional
        Of the network: ``"density"``, ``"mean_degree"``, ``"reciprocity"``, ``"transitivity"``,
        ``"clustering"``, ``"efficiency"``, ``"degree_spread"`` and ``"giant_component"``. Of the
        nodes: ``"degree"``, ``"in_degree"``, ``"out_degree"``, ``"betweenness"``, ``"closeness"``
        and ``"pagerank"``. By default, all that apply. A mapping takes a name of yours to one of
        these, or to a function of a completed copy of `G` that returns a number, or one for each
        node.
    homophily : str or list of str, optional
        Node attributes. Each adds the statistic ``"homophily:NAME"``, the assortativity among the
        nodes that have a value, and helps to complete the graph.
    symmetrize : {"either", "both"}, optional
        How two people's reports make one undirected tie. It applies to a directed graph, and to an
        undirected one that remembers who named whom, where the default is ``"either"``.
    population : int, optional
        The number of people, with those whom nobody named. By default it is the number of nodes,
        unless the sample shows that there was no roster: it is then estimated.
    design : str or list of str, optional
        As in `fit_sbm`. A ``covar-`` design samples by the `covariates`.
    covariates, related, cap : optional
        As in `fit_links`.
    n_draws : int, optional
        The number of completions. By default 100, and fewer for a large graph.
    level : float, default 0.95
        How often an interval should hold the truth.
    seed : int, numpy.random.Generator or random.Random, optional
        Gives the same result on any number of threads or workers.
    n_jobs : int, optional
        As in `fit_sbm`. Your own functions run in the calling thread.
    progress : bool, optional
        As in `fit_sbm`.
    write : bool, default False
        Whether to store the results as attributes of `G` and of its nodes, such as ``sbm_density``,
        ``sbm_density_low`` and ``sbm_density_high``.
    prefix : str, default ``"sbm_"``
        What the names of those attributes begin with.

    Returns
    -------
    Estimates
        After a `FitWarning`, if the sample is too thin to answer.

    Raises
    ------
    InputError
        If the graph or an argument cannot be used. `G` is then left as it was.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> network = nx.random_geometric_graph(150, 0.2, seed=0)
    >>> G = ms.observe(network, "node", rho=0.5, seed=0)
    >>> result = ms.estimate(G, statistics=["transitivity"], n_draws=20, seed=0)
    >>> value, low, high = result["transitivity"]
    >>> nx.transitivity(G) < low < nx.transitivity(network) < high
    True
    """
    check_level(level)
    check_prefix(prefix)
    check_rule(symmetrize)
    if isinstance(links, Links):
        _refuse_beside(links, design=design, covariates=covariates, related=related, cap=cap)
    elif isinstance(links, Fit):
        _refuse_beside(links, design=design)
    design = list(design) if isinstance(design, Iterator) else design
    rng, fit = generator(seed), None if links is None else fit_of(links)
    view, order, sample = sample_of(G, fit, symmetrize)
    if sample.seen.n_pairs < 1:
        raise InputError("The graph has no pair of nodes, and so no statistics. Give at least two.")
    people = read_population(population, sample.seen)
    enlarged = replace(sample, seen=with_unnamed(sample.seen, people.size))
    n_draws = None if n_draws is None else whole_number("n_draws", n_draws, 2)
    effort = Workload.of(enlarged.seen, n_draws)
    columns = read_columns(view, homophily, "homophily")
    asked = read_asked(statistics, columns, sample.ties, effort.affords_paths)
    if isinstance(links, Links):
        context = links._predictor.context
    else:
        context = read_context(view, sample, covariates, related, cap)

    measure = Measure(view, sample.ties, asked, effort)
    notes = [*reading_lines(sample), *people.lines(level)]
    if enlarged.seen.totals[MISSING]:
        n_jobs = resolve_jobs(n_jobs)
        ahead.compile_ahead(ahead.DRAWS, threads_for(n_jobs))
        if fit is None:
            request = _request(view, sample, "auto" if design is None else design, context)
            options = SearchOptions(n_jobs=n_jobs, progress=progress)
            fit = fit_sample(view, sample, request, options, rng, order)
        context = context.with_columns(columns)
        # A tie that is moved would be among the partners that lent its own end a value.
        unused = context.one_sided(sample.seen)
        context = replace(
            context, columns={k: x for k, x in context.columns.items() if k not in unused}
        )
        notes += [*fit._hidden.lines(with_interval=False), *context_lines(context)]
        notes += [f"{name!r} was not used, as only one side has it." for name in unused]
        with progress_bar(progress, "Estimating", " draws") as bar:
            bar.total = effort.n_draws
            imputer = Imputer.of(enlarged, fit._hidden, context, rng, people.naming)
            values = measure.drawn(imputer, rng, n_jobs, bar.update)
            for rival in rivals_of(view, fit._hidden, imputer, rng):
                values.reaches.append(measure.reach_of(rival, level, rng, n_jobs))
                notes.append(rival.note)
    else:
        imputer, values = None, measure.exact()
    notes += notes_of(measure, columns, statistics is None)
    record = record_of(measure, values, level, notes, imputer)

    result = Estimates(record)
    for message in filter(None, [undefined_draws(record), too_thin(record)]):
        warn(message, FitWarning)
    if write:
        _write(view_of(G), result, prefix)
    return result


def _refuse_beside(links: Links | Fit, **settled: Any) -> None:
    for name, value in settled.items():
        if value is not None:
            raise InputError(
                f"The {type(links).__name__} already settles {name}. Pass one or the other."
            )


def _request(view: GraphView, sample: Sample, design: Any, context: Context) -> Request:
    """A design that samples by covariates gets those of the context."""
    designs = named_in(design, "design", design_named, [])
    if not any(issubclass(each, CovariateDesign) for each in designs):
        return Request(design, DEFAULT_MODEL)
    covariates = read_covariates(view, list(context.columns), sample.ties)
    return Request(design, DEFAULT_MODEL, covariates=covariates, covariates_in="sampling")


def _write(view: GraphView, result: Estimates, prefix: str) -> None:
    """In place of all that an earlier call wrote, which is known by its three names."""
    columns: dict[tuple[Scope, str], list[float] | None] = {}
    for scope in get_args(Scope)[:2]:
        names = {name for name in view.names(scope) if str(name).startswith(prefix)}
        earlier = (
            {name + suffix for suffix in SUFFIXES} for name in names if isinstance(name, str)
        )
        columns |= {(scope, name): None for three in earlier if three <= names for name in three}
    for name, interval in result.items():
        for suffix, x in zip(SUFFIXES, interval, strict=True):
            columns["node" if np.ndim(x) else "graph", prefix + name + suffix] = np.ravel(
                x
            ).tolist()
    replace_attributes(view, columns)
