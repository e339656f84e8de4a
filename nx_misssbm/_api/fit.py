"""`fit_sbm`: from a graph, through the search, and back to the graph."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.arguments import check_prefix, generator, whole_number
from .._base.errors import FitWarning, InputError, warn
from .._base.parallel import within_jobs
from .._base.types import MISSING, Graph, Ints, Seed
from .._data.observation import Observation
from .._data.read_covariates import read_covariates
from .._data.read_sample import read_sample, warn_of_inferred
from .._data.sample import Sample
from .._fitted.fitting import fitted
from .._inference.choose import Request
from .._inference.selection import SearchOptions
from .._io.graphs import view_of
from .._io.graphs.marks import edge_outcomes
from .._io.graphs.partitions import read_partition
from .._io.graphs.view import GraphView
from .._results.diagnostics import diagnose, is_much_unknown, no_edges
from .._results.fit import Fit
from .._results.graph import write_attributes
from .._results.traits import traits_of


@within_jobs
def fit_sbm(
    G: Graph,
    n_blocks: int | Iterable[int] | None = None,
    design: str | Iterable[str] = "auto",
    *,
    model: str | Iterable[str] = "plain",
    weight: str | None = None,
    bipartite: str | None = None,
    method: str = "collapsed",
    covariates: Iterable[str] | Mapping[str, Any] | None = None,
    covariates_in: str = "both",
    reveals: str | None = None,
    init: Any = None,
    effort: int = 1,
    max_iter: int = 1000,
    seed: Seed = None,
    n_jobs: int | None = None,
    write: bool = True,
    prefix: str = "sbm_",
    progress: bool | None = None,
) -> Fit:
    """Fit a stochastic block model to a graph of which only a part was observed.

    Parameters
    ----------
    G : networkx.Graph or igraph.Graph
        Directed or not. An edge with ``observed=False`` stands for a missing pair, and so does
        every unlisted pair of two nodes with ``observed=False``.
    n_blocks : int or iterable of int, optional
        The numbers of blocks to compare. By default the number grows until ICL stops improving.
    design : str or list of str, default "auto"
        How the sample was drawn: ``"dyad"``, ``"double-standard"``, ``"block-dyad"``,
        ``"covar-dyad"``, ``"node"``, ``"snowball"``, ``"block-node"``, ``"degree"`` or
        ``"covar-node"``, or the paper's name for one. ICL chooses from a list, and ``"auto"``
        lists the designs that could have left the graph's missing pairs. It recognises a
        snowball, and takes the sample to be missing at random unless it shows otherwise.
    model : str or list of str, default "plain"
        ``"plain"`` takes the nodes of a block to be alike. ``"degree-corrected"`` gives each its
        own propensity, and ``"communities"`` also has one rate between all different blocks, so
        that it finds groups that are dense inside. ICL chooses from a list, and ``"auto"`` lists
        all three.
    weight : str, optional
        An edge attribute of positive numbers, such as counts or durations, that should inform the
        blocks. Its unit changes nothing. Parallel edges add up.
    bipartite : str, optional
        A node attribute with two values, within each of which there are no pairs. By default the
        graph attribute ``bipartite``, if it names one. `n_blocks` counts the blocks of both sides.
    method : {"collapsed", "mean-field"}
        The default sums the missing pairs out exactly. ``"mean-field"`` is the paper's method,
        which keeps a variable for each of them.
    covariates : list of str or mapping, optional
        Names of node or edge attributes. Two nodes' numbers become ``-abs(x - y)``, and their
        categories 1 if they agree. A mapping takes each name to None for that default, to a
        function of the two nodes' values, or to an n×n matrix in the order of the nodes.
    covariates_in : {"both", "model", "sampling"}
        Whether the covariates act on the edges, on the sampling of the two ``covar-`` designs, or
        on both.
    reveals : {"both", "row", "induced"}, optional
        What observing a node shows: all its pairs, the ties that it names, or those with other
        observed nodes. By default the graph attribute ``reveals``, and else what the sample shows.
        Where respondents disagree, who named whom is fitted, and a tie is one that either names.
    init : list of sets, mapping or str, optional
        A partition to start from, or the node attribute that holds one, such as ``"sbm_block"``.
        Unless `n_blocks` asks for other numbers of blocks, no other start is tried.
    effort : int, default 1
        How thoroughly to search. The time grows about in proportion; 10 is thorough.
    max_iter : int, default 1000
        The most iterations that one start may take.
    seed : int, numpy.random.Generator or random.Random, optional
        Gives the same result on any number of threads or workers.
    n_jobs : int, optional
        As in joblib. By default `joblib.parallel_config` is followed, and else every core is used.
    write : bool, default True
        Whether to store the results as attributes of `G`, in place of any earlier ones.
    prefix : str, default ``"sbm_"``
        What the names of those attributes begin with.
    progress : bool, optional
        By default a long fit shows a bar on a terminal or in a notebook.

    Returns
    -------
    Fit
        The fit with the lowest ICL, and what it was compared with.

    Raises
    ------
    InputError
        If the graph or an argument cannot be used. `G` is then left as it was.

    References
    ----------
    T. Tabouy, P. Barbillon and J. Chiquet, "Variational Inference for Stochastic Block Models
    from Sampled Data", doi:10.1080/01621459.2018.1562934.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> network = nx.planted_partition_graph(3, 40, 0.5, 0.05, seed=0)
    >>> G = ms.observe(network, "node", rho=0.5, seed=0)
    >>> fit = ms.fit_sbm(G, seed=0)
    >>> fit.design, fit.n_blocks
    ('node', 3)
    >>> G.graph["sbm_n_blocks"]
    3
    """
    effort, max_iter = whole_number("effort", effort), whole_number("max_iter", max_iter)
    check_prefix(prefix)
    rng = generator(seed)

    given = view_of(G)
    view, order = given.stable()
    outcome = edge_outcomes(view)
    sample = read_sample(view, reveals, bipartite, weight, outcome)
    of_pairs = read_covariates(given, covariates, sample.ties, order)
    labels = None if init is None else _start(given, init, order, sample.seen)
    if n_blocks is None and labels is not None:
        n_blocks = int(labels.max()) + 1
    request = Request(design, model, method, of_pairs, covariates_in)
    options = SearchOptions(
        _sizes(n_blocks, sample.seen), labels, effort, max_iter, n_jobs, progress
    )
    fit = fit_sample(view, sample, request, options, rng, order)
    if message := no_edges(outcome):
        warn(message, FitWarning)
    if write:
        write_attributes(view, fit._network, outcome == MISSING, prefix)
    return fit


def fit_sample(
    view: GraphView,
    sample: Sample,
    request: Request,
    options: SearchOptions,
    rng: np.random.Generator,
    order: Ints | None = None,
) -> Fit:
    """The fit of a graph that has been read, with its warnings. `order` is from `view.stable`."""
    network, selection = fitted(view.nodes, sample, request, options, rng)
    traits, has_integer_names = traits_of(view, network), view.has_integer_names
    network = replace(network, traits=traits, has_integer_names=has_integer_names)
    if order is not None:
        shown = order.argsort()
        nodes = [view.nodes[i] for i in shown]
        candidates = [replace(c, nodes=nodes, _labels=c._labels[shown]) for c in network.candidates]
        network = replace(network, order=shown, candidates=candidates)
    fit = Fit(network)

    warn_of_inferred(sample)
    for each in diagnose(network, selection, options).warnings(fit._hidden):
        warn(str(each), type(each))
    fit._has_warned = is_much_unknown(network)
    return fit


def _start(view: GraphView, init: Any, order: Ints | None, seen: Observation) -> Ints:
    """The blocks of `init`, each cut in two if it lies on both sides of a bipartite graph."""
    labels = read_partition(view, init, "init")[0]
    labels = labels if order is None else labels[order]
    if seen.side is None:
        return labels
    return np.unique(2 * labels + seen.side, return_inverse=True)[1]


def _sizes(n_blocks: int | Iterable[int] | None, seen: Observation) -> list[int] | None:
    if n_blocks is None:
        return None
    is_list = np.iterable(n_blocks) and not isinstance(n_blocks, str)
    sizes = set()
    for size in n_blocks if is_list else [n_blocks]:  # type: ignore[union-attr]
        sizes.add(size := whole_number("n_blocks", size))
        if size > seen.n_nodes:
            raise InputError(
                f"n_blocks asks for {size:,} blocks, but the graph has {seen.n_nodes:,} nodes. "
                "Ask for fewer blocks than that."
            )
    if not sizes:
        raise InputError("n_blocks is empty. Give a number, or None to let ICL choose one.")
    if seen.side is not None and not (sizes := sizes - {1}):
        raise InputError(
            "n_blocks is 1, but each side of a bipartite graph needs a block. Ask for 2 or more."
        )
    return sorted(sizes)
