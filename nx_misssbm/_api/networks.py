"""`estimate_networks`: the many networks of one study, which help to complete one another."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from .._base.arguments import check_prefix, generator
from .._base.errors import FitWarning, InputError, warn
from .._base.parallel import Mapper, resolve_jobs, sharing, threads_for, within_jobs
from .._base.progress import progress_bar
from .._base.types import Graph, Record, Seed
from .._constants import COMMON_CHOICES
from .._data.context import Column
from .._data.population import which_lack_roster
from .._data.read_observation import read_listed
from .._data.read_sample import sample_from, warn_of_inferred
from .._data.reveals import revealed_by
from .._fitted.hidden import HiddenEdges
from .._imputation.measure import Measured, Trials, Workload
from .._imputation.record import blank_record
from .._imputation.rule import Rule
from .._imputation.together import share_misses, with_checks_shared, with_one_design, with_priors
from .._inference.selection import SearchOptions
from .._io.graphs import view_of
from .._io.graphs.marks import what_is_revealed
from .._io.graphs.view import GraphView
from .._kernels import ahead
from .._results.diagnostics import Diagnosis
from .._results.estimates import Estimates, write_estimates
from .._results.networks import NetworkEstimates
from .plan import Fitting, Plan, Settings

#: The options that are a mapping from the networks' names.
BY_NETWORK = "population", "related"


@within_jobs
def estimate_networks(
    graphs: Mapping[Any, Graph] | Iterable[Graph],
    *,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    write: bool = False,
    prefix: str = "sbm_",
    **options: Any,
) -> NetworkEstimates:
    """Estimate the statistics of many networks, such as the villages or classes of one study.

    The rule for ties is learnt from them all, and each network departs from it as far as its own
    ties show. A small network is so estimated better, and sooner, than by `estimate` alone.

    Parameters
    ----------
    graphs : mapping or list of graphs
        As `read_graphs` returns them. Those of a list are named by their places.
    seed, n_jobs, progress, write, prefix, **options
        As in `estimate`. `population` and `related` take a mapping from the networks' names.

    Returns
    -------
    NetworkEstimates
        A network that cannot be estimated has NaN and a note, after one `FitWarning` for all such.

    Raises
    ------
    InputError
        If an argument cannot be used, or none of the graphs.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> whole = {size: nx.random_geometric_graph(size, 0.3, seed=0) for size in (40, 50, 60)}
    >>> classes = {k: ms.observe(G, "node", rho=0.6, seed=0) for k, G in whole.items()}
    >>> results = ms.estimate_networks(classes, statistics="density", n_draws=20, seed=0)
    >>> results[50]["density"].low < nx.density(whole[50]) < results[50]["density"].high
    True
    >>> results.to_frame()["network"].tolist()
    [40, 50, 60]
    """
    check_prefix(prefix)
    views = {name: view_of(G) for name, G in named_graphs(graphs).items()}
    results = estimate_views(views, Settings.of(options), generator(seed), n_jobs, progress)
    for name, result in results.items() if write else ():
        if "refusal" not in result._record:
            write_estimates(views[name], result, prefix)
    return results


def named_graphs(graphs: Any) -> dict[Hashable, Graph]:
    if hasattr(graphs, "is_directed") or not isinstance(graphs, Iterable):
        raise InputError(
            f"Expected a mapping or a list of graphs, and got one {type(graphs).__name__}. Put "
            "it in a list, or call estimate."
        )
    if not (named := dict(graphs.items() if hasattr(graphs, "items") else enumerate(graphs))):
        raise InputError("There are no graphs. Give at least one.")
    return named


def estimate_views(
    views: dict[Hashable, GraphView],
    settings: Settings,
    rng: np.random.Generator,
    n_jobs: int | None,
    progress: bool | None,
    covariates: dict[Hashable, dict[str, Column]] | None = None,
) -> NetworkEstimates:
    """`covariates` are further ones for each network, which need not be attributes."""
    refusals: dict[Hashable, str] = {}
    plans = _plans(views, settings, refusals)
    if covariates:
        plans = {name: plan.helped_by(covariates[name]) for name, plan in plans.items()}
    records = {name: x.record(x.measure.exact()) for name, x in plans.items() if x.is_exact}
    if sampled := {name: plan for name, plan in plans.items() if not plan.is_exact}:
        n_jobs = resolve_jobs(n_jobs)
        ahead.compile_ahead(ahead.DRAWS, threads_for(n_jobs))
        with (
            progress_bar(progress, "Estimating", " networks") as bar,
            sharing(None, n_jobs) as mapped,
        ):
            bar.total = len(sampled)
            fits = _fits(sampled, rng, mapped, refusals)
            records |= _records(
                {name: sampled[name] for name in fits}, fits, rng, mapped, bar.update
            )
    if not records:
        raise InputError(max(refusals.values(), key=list(refusals.values()).count))

    like = next(iter(records.values()))
    records |= {name: blank_record(views[name].nodes, like, why) for name, why in refusals.items()}
    results = NetworkEstimates({name: Estimates(records[name]) for name in views})
    for sample in {x.fitting.sample.inference: x.fitting.sample for x in sampled.values()}.values():
        warn_of_inferred(sample)
    if message := results._caution():
        warn(message, FitWarning)
    return results


@contextmanager
def _noting(name: Hashable, refusals: dict[Hashable, str]) -> Iterator[None]:
    """A network that cannot be used does not stop the others."""
    try:
        yield
    except InputError as error:
        refusals[name] = str(error)


def _plans(
    views: dict[Hashable, GraphView], settings: Settings, refusals: dict[Hashable, str]
) -> dict[Hashable, Plan]:
    """A small network may not show how it was sampled, where the whole study does."""
    _check_names(settings, views)
    views = {k: view.stable()[0] for k, view in views.items()}
    listed = {}
    samples = {}
    plans = {}
    for name, view in views.items():
        with _noting(name, refusals):
            listed[name] = read_listed(view), what_is_revealed(view, None)
    unsaid = [seen for seen, given in listed.values() if not given and seen.reveals == "both"]
    shown = revealed_by(*unsaid) if unsaid else "both"
    for name, (seen, given) in listed.items():
        with _noting(name, refusals):
            samples[name] = sample_from(views[name], seen, given, settings.symmetrize, shown)

    attributes = {attribute for view in views.values() for attribute in view.names("node")}
    without_roster = which_lack_roster([x.seen for x in samples.values()]) if samples else []
    for (name, sample), has_none in zip(samples.items(), without_roster, strict=True):
        own = {k: x.get(name) for k, x in _by_network(settings).items()}
        with _noting(name, refusals):
            plans[name] = Plan.of(
                views[name], sample, replace(settings, **own), has_none, None, attributes
            )
    return plans


def _by_network(settings: Settings) -> dict[str, Any]:
    return {k: x for k in BY_NETWORK if (x := getattr(settings, k)) is not None}


def _check_names(settings: Settings, views: dict[Hashable, GraphView]) -> None:
    for option, given in _by_network(settings).items():
        if not hasattr(given, "keys") or not set(given.keys()) <= views.keys():
            raise InputError(
                f"Each network has its own {option}. Give a mapping from their names, such as "
                f"{next(iter(views))!r}."
            )


def _fits(
    plans: dict[Hashable, Plan],
    rng: np.random.Generator,
    mapped: Mapper,
    refusals: dict[Hashable, str],
) -> dict[Hashable, tuple[HiddenEdges, Diagnosis]]:
    tasks = [(plan.fitting, rng.integers(2**63)) for plan in plans.values()]
    fits = dict(zip(plans, mapped(_fit, tasks), strict=True))
    refusals |= {name: fit for name, fit in fits.items() if isinstance(fit, str)}
    return {name: fit for name, fit in fits.items() if name not in refusals}


def _fit(_: None, task: tuple[Fitting, int]) -> tuple[HiddenEdges, Diagnosis] | str:
    try:
        return task[0].run(np.random.default_rng(task[1]), SearchOptions(n_jobs=1, progress=False))
    except InputError as error:
        return str(error)


def _records(
    plans: dict[Hashable, Plan],
    fits: dict[Hashable, tuple[HiddenEdges, Diagnosis]],
    rng: np.random.Generator,
    mapped: Mapper,
    tick: Callable[[], Any],
) -> dict[Hashable, Record]:
    hidden = dict(zip(plans, with_one_design([fit for fit, _ in fits.values()]), strict=True))
    chains = with_priors([plan.chain(hidden[name], rng) for name, plan in plans.items()], rng)
    is_small = [chain.edges.shape[1] < COMMON_CHOICES and bool(chain.rules) for chain in chains]
    efforts = with_checks_shared([plan.measure.effort for plan in plans.values()], is_small)
    observed = [plan.measure.observed(rng) for plan in plans.values()]
    tasks = [
        (plan.measure.trials(plan.imputer(chain)), effort, rng.integers(2**63))
        for plan, chain, effort in zip(plans.values(), chains, efforts, strict=True)
    ]
    found = {}
    for name, seen, (rules, done) in zip(plans, observed, mapped(_draw, tasks), strict=True):
        found[name] = plans[name].measure.collected(seen, done, lambda: None), rules
        tick()
    share_misses([values for values, _ in compress(found.values(), is_small)])

    records = {}
    for (name, plan), chain in zip(plans.items(), chains, strict=True):
        values, rules = found.pop(name)
        imputer = plan.imputer(replace(chain, rules=rules))
        records[name] = plan.record(
            values, plan.widen(values, hidden[name], imputer, rng, 1), imputer
        )
        records[name]["diagnostics"] = list(map(str, fits[name][1].warnings(hidden[name])))
    return records


def _draw(
    _: None, task: tuple[Trials, Workload, int]
) -> tuple[tuple[Rule, ...], list[list[Measured]]]:
    """A network's own rules, and all its draws."""
    trials, effort, seed = task
    rng = np.random.default_rng(seed)
    chain = trials.imputer.chain.learnt(rng)
    trials = replace(trials, imputer=replace(trials.imputer, chain=chain))
    return chain.rules, [trials.run(each) for each in effort.tasks(rng)]
