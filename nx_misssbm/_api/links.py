"""`fit_links`: from a graph, through its folds, to the `Links`."""

from collections.abc import Iterable, Sequence

import numpy as np

from .._base.arguments import generator
from .._base.errors import FitWarning, warn
from .._base.parallel import resolve_jobs, sharing, threads_for, within_jobs
from .._base.progress import progress_bar
from .._base.types import Graph, Ints, Seed
from .._constants import DEFAULT_MODEL
from .._data.read_context import read_context
from .._data.read_sample import read_sample
from .._data.sample import Sample
from .._inference.choose import Request
from .._inference.selection import SearchOptions
from .._io.graphs import view_of
from .._io.graphs.view import GraphView
from .._kernels import ahead
from .._links.blocks import fit_blocks
from .._links.folds import without_nodes, without_pairs
from .._links.learning import LinkRule, Setting, enough_of, hold_out, learn, unknown_scores
from .._links.predictor import Predictor
from .._results.fit import Fit
from .._results.graph import fitted_view
from .._results.links import Links
from .._results.links_summary import TOO_SMALL, Evidence
from .fit import fit_sample

_HIDING = {"nodes": without_nodes, "pairs": without_pairs}


@within_jobs
def fit_links(
    G: Graph,
    fit: Fit | None = None,
    *,
    covariates: str | Iterable[str] | None = None,
    related: Graph | Sequence[Graph] | None = None,
    cap: float | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Links:
    """Learn to predict the missing pairs of a graph, and measure how well that works on it.

    More of the sample is hidden, in the way that its missing pairs were, and a regression learns
    from those pairs how to combine block models with shared neighbours and short walks. If nothing
    is marked as missing, the non-edges are ranked.

    Parameters
    ----------
    G : networkx.Graph or igraph.Graph
        Marked as for `fit_sbm`. It is not changed.
    fit : Fit, optional
        A fit of `G`, which supplies the design, the weights, the two sides and the covariates.
        By default a degree-corrected fit is made, and the design chosen from the data.
    covariates : str or list of str, optional
        Node attributes, whose matches and gaps help to predict. A blank is allowed, and is neither
        a match nor a mismatch.
    related : graph or list of graphs, optional
        Other graphs on the same names: another wave, or another relation. They may be partly
        observed, and lack some nodes.
    cap : int, optional
        The most names that a respondent could give, in a directed graph. By default it is noticed
        where answers pile up at a maximum, and the summary says so. ``math.inf`` is no cap.
    seed : int, numpy.random.Generator or random.Random, optional
        Gives the same result on any number of threads.
    n_jobs : int, optional
        As in `fit_sbm`.
    progress : bool, optional
        As in `fit_sbm`.

    Returns
    -------
    Links
        On a graph too small to learn from, it has the fit's own chances, after a `FitWarning`.

    Raises
    ------
    InputError
        If the graph or an argument cannot be used, or `fit` is of another graph.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> network = nx.random_geometric_graph(150, 0.2, seed=0)
    >>> G = ms.observe(network, "node", rho=0.5, seed=0)
    >>> links = ms.fit_links(G, ms.fit_sbm(G, 4, "node", seed=0), seed=0)
    >>> all(network.has_edge(u, v) for u, v, p in links.top_missing(20))
    True
    >>> links.scores["links"]["auc"] > links.scores["block_model"]["auc"]
    True
    """
    rng = generator(seed)
    view, order, sample = sample_of(G, fit)
    context = read_context(view, sample, covariates, related, cap)
    n_jobs = resolve_jobs(n_jobs)
    ahead.compile_ahead(ahead.LINKS, threads_for(n_jobs))
    options = SearchOptions(n_jobs=n_jobs, progress=progress)
    fit = fit or fit_sample(view, sample, Request(model=DEFAULT_MODEL), options, rng, order)

    bare = Predictor(fit._network, [], {}, context)
    rules: dict[str, LinkRule] = {}
    evidence = Evidence(next(iter(bare.regions)), 0, 0, unknown_scores())
    for kind in bare.regions:
        if learnt := _learn(bare, kind, rng, n_jobs, progress):
            rules[kind], its_evidence = learnt
            if kind == evidence.kind:
                evidence = its_evidence
        elif kind == evidence.kind:
            warn(TOO_SMALL, FitWarning)
            return Links(fit, bare, evidence)
    predictor = Predictor(fit._network, fit_blocks(bare.seen, rng), rules, context)
    if predictor.is_marked:
        predictor.level(fit._hidden.factor, rng)
    return Links(fit, predictor, evidence)


def sample_of(
    G: Graph, fit: Fit | None, symmetrize: str | None = None
) -> tuple[GraphView, Ints | None, Sample]:
    """`G` as its fit has it, or else as it is read. The order is as in `GraphView.stable`."""
    if fit is None:
        view, order = view_of(G).stable()
        return view, order, read_sample(view, symmetrize=symmetrize)
    view, sample = fitted_view(G, fit)[0], fit._network.sample
    if symmetrize and sample.seen.directed:
        sample = sample.with_rule(symmetrize)
    elif symmetrize == "both":  # the fit had no need of the reports
        reports = read_sample(view, sample.seen.reveals, symmetrize=symmetrize)
        sample = reports if reports.has_reports else sample
    return view, None, sample


def _learn(
    bare: Predictor, kind: str, rng: np.random.Generator, n_jobs: int, progress: bool | None
) -> tuple[LinkRule, Evidence] | None:
    if not (folds := enough_of(_HIDING[kind](bare.seen, rng))):
        return None
    setting = Setting(len(folds), bare.network.chances.shift, bare.context)
    seeds, held_out = rng.integers(2**63, size=len(folds)), []
    with progress_bar(progress) as bar, sharing(setting, n_jobs) as mapped:
        bar.total = len(folds)
        for done in mapped(hold_out, zip(folds, seeds, strict=True)):
            held_out.append(done)
            bar.update()
    if not (learnt := learn(held_out, rng)):
        return None
    rule, scores = learnt
    n_edges = sum(len(fold.edges[0]) for fold in folds)
    return rule, Evidence(kind, len(folds), n_edges, scores)
