"""`estimate`: from a graph, through its completions, to the `Estimates`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from .._base.arguments import check_prefix, generator
from .._base.errors import FitWarning, InputError, warn
from .._base.parallel import resolve_jobs, threads_for, within_jobs
from .._base.progress import progress_bar
from .._base.types import Graph, Seed
from .._data.population import lacks_roster
from .._data.read_sample import warn_of_inferred
from .._inference.selection import SearchOptions
from .._io.graphs import view_of
from .._kernels import ahead
from .._results.estimates import Estimates, write_estimates
from .._results.estimates_summary import cautions
from .._results.fit import Fit
from .._results.links import Links, fit_of
from .links import sample_of
from .plan import Plan, Settings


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
        ``"clustering"``, ``"efficiency"``, ``"degree_spread"``, ``"in_degree_spread"``,
        ``"out_degree_spread"`` and ``"giant_component"``. Of the nodes: ``"degree"``,
        ``"in_degree"``, ``"out_degree"``, ``"betweenness"``, ``"closeness"`` and ``"pagerank"``.
        By default, all of those that apply. On request there are also ``"eigenvector"``,
        ``"degree_distribution"``, and ``"mixing:NAME"`` and ``"exposure:NAME"`` for a node
        attribute. A mapping takes a name of yours to one of these, or to a function of a completed
        copy of `G` that returns a number, one for each node, or a mapping of numbers.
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
    check_prefix(prefix)
    if isinstance(links, Links):
        _refuse_beside(links, design=design, covariates=covariates, related=related, cap=cap)
    elif isinstance(links, Fit):
        _refuse_beside(links, design=design)
    settings = Settings(
        statistics,
        homophily,
        symmetrize,
        population,
        design,
        covariates,
        related,
        cap,
        n_draws,
        level,
    )
    rng, fit = generator(seed), None if links is None else fit_of(links)
    view, _, sample = sample_of(G, fit, symmetrize)
    context = links._predictor.context if isinstance(links, Links) else None
    plan = Plan.of(view, sample, settings, lacks_roster(sample.seen), context)

    if plan.is_exact:
        record = plan.record(plan.measure.exact())
    else:
        n_jobs = resolve_jobs(n_jobs)
        ahead.compile_ahead(ahead.DRAWS, threads_for(n_jobs))
        if fit is None:
            hidden, diagnosis = plan.fitting.run(
                rng, SearchOptions(n_jobs=n_jobs, progress=progress)
            )
            warn_of_inferred(sample)
            for each in diagnosis.warnings(hidden):
                warn(str(each), type(each))
        else:
            hidden = fit._hidden
        with progress_bar(progress, "Estimating", " draws") as bar:
            bar.total = plan.measure.effort.n_draws
            imputer = plan.imputer(plan.chain(hidden, rng).learnt(rng))
            values = plan.measure.drawn(imputer, rng, n_jobs, bar.update)
            record = plan.record(values, plan.widen(values, hidden, imputer, rng, n_jobs), imputer)

    result = Estimates(record)
    for message in cautions(record):
        warn(message, FitWarning)
    if write:
        write_estimates(view_of(G), result, prefix)
    return result


def _refuse_beside(links: Links | Fit, **settled: Any) -> None:
    for name, value in settled.items():
        if value is not None:
            raise InputError(
                f"The {type(links).__name__} already settles {name}. Pass one or the other."
            )
