"""`fit_sbm`: from a graph, through the search, and back to the graph."""

import json
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from ._base.arguments import generator, whole_number
from ._base.errors import ConvergenceWarning, FitWarning, InputError, warn
from ._base.limits import memory_limit, require_memory
from ._base.types import Bools, Graph, Seed
from ._designs.choose import choose_models
from ._graphs import view_of
from ._graphs.attributes import replace_attributes
from ._graphs.covariates import read_covariates
from ._graphs.partitions import read_partition
from ._graphs.read import edge_outcomes, read_observation
from ._graphs.view import ABSENT, GraphView, Scope
from ._observation import EDGE, MISSING
from ._result import Fit
from ._search.search import search

#: Growth stops here. A sweep's cost and the merges' ratings grow with the square and the cube.
_MOST_BLOCKS = 200


def fit_sbm(
    G: Graph,
    n_blocks: int | Iterable[int] | None = None,
    design: str | Iterable[str] = "auto",
    *,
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
        lists the designs that could have left the graph's missing pairs.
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
    reveals : {"both", "row"}, optional
        What observing a node of a directed graph shows: the edges in both directions, or only
        those that leave it. By default the graph attribute ``reveals``, and else ``"both"``.
    init : list of sets, mapping or str, optional
        A partition to start from, or the node attribute that holds one, such as ``"sbm_block"``.
        Unless `n_blocks` asks for other numbers of blocks, no other start is tried.
    effort : int, default 1
        How thoroughly to search. The time grows about in proportion; 10 is thorough.
    max_iter : int, default 1000
        The most iterations that one start may take.
    seed : int or numpy.random.Generator, optional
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
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise InputError(f"n_jobs is {n_jobs!r}. Give a number of threads, or -1 for every core.")
    if not isinstance(prefix, str):
        raise InputError(f"prefix is {prefix!r}. Give text, such as 'sbm_'.")
    rng = generator(seed)

    view = view_of(G)
    outcome = edge_outcomes(view)
    observation = read_observation(view, reveals, outcome)
    if observation.n_nodes < 2:
        raise InputError("The graph has one node, and so no pair to model. Give at least two.")
    labels = None if init is None else read_partition(view, init, "init")[0]
    if labels is not None:
        # The search holds all of these blocks, even where it is to merge them into fewer.
        _require_room(observation.n_nodes, given := int(labels.max()) + 1, "Give init fewer blocks")
        n_blocks = given if n_blocks is None else n_blocks
    sizes = _sizes(n_blocks, observation.n_nodes)
    largest = max(sizes) if sizes else _largest(observation.n_nodes)
    models = choose_models(
        observation, design, method, read_covariates(view, covariates), covariates_in
    )
    found, model, solution = search(
        models,
        sizes,
        largest=largest,
        init=labels,
        effort=effort,
        max_iter=max_iter,
        rng=rng,
        n_jobs=n_jobs,
        progress=progress,
    )

    fit = Fit(view.nodes, observation, method, model, solution, found)
    if not fit.converged:
        warn(
            f"The fit stopped after {max_iter} iteration(s), while its bound was still rising. "
            "Raise max_iter.",
            ConvergenceWarning,
        )
    if not sizes and fit.n_blocks == largest < observation.n_nodes:
        warn(
            f"The search stopped at {largest} blocks, while ICL was still improving. "
            "Name larger numbers in n_blocks.",
            FitWarning,
        )
    if len(outcome) and (outcome != EDGE).all():
        warn(
            f"No edge was observed: all {len(outcome):,} listed pair(s) have 'observed' or "
            "'present' false. If some are edges, the usual cause is igraph, which turns absent "
            "flags into false when it reads or writes a file. Write the flags on every edge.",
            FitWarning,
        )
    for doubt in model.doubts(solution.tally, solution.estimate):
        warn(doubt, FitWarning)
    if write:
        columns = _attributes(view, fit, outcome == MISSING)
        replace_attributes(
            view, {(scope, prefix + name): v for (scope, name), v in columns.items()}
        )
    return fit


def _sizes(n_blocks: int | Iterable[int] | None, n_nodes: int) -> list[int] | None:
    if n_blocks is None:
        return None
    is_list = np.iterable(n_blocks) and not isinstance(n_blocks, str)
    sizes = set()
    for size in n_blocks if is_list else [n_blocks]:  # type: ignore[union-attr]
        sizes.add(size := whole_number("n_blocks", size))
        if size > n_nodes:
            raise InputError(
                f"n_blocks asks for {size:,} blocks, but the graph has {n_nodes:,} nodes. "
                "Ask for fewer blocks than that."
            )
    if not sizes:
        raise InputError("n_blocks is empty. Give a number, or None to let ICL choose one.")
    _require_room(n_nodes, max(sizes))
    return sorted(sizes)


def _largest(n_nodes: int) -> int:
    """The most blocks that an open search may grow to."""
    _require_room(n_nodes, 2)
    sizes, limit = range(2, min(n_nodes, _MOST_BLOCKS) + 1), memory_limit()
    return max(Q for Q in sizes if _search_bytes(n_nodes, Q) <= limit)


def _require_room(n_nodes: int, Q: int, remedy: str = "Ask for fewer blocks") -> None:
    request = f"Fitting {Q:,} blocks to {n_nodes:,} nodes"
    require_memory(_search_bytes(n_nodes, Q), request, remedy)


def _search_bytes(n_nodes: int, Q: int) -> int:
    # A search holds about five tables of memberships, which splits make twice as wide.
    return 8 * 5 * 2 * n_nodes * Q + 8 * 100 * (2 * Q) ** 2


def _attributes(
    view: GraphView, fit: Fit, missing: Bools
) -> dict[tuple[Scope, str], Sequence[Any] | None]:
    """The results as plain numbers and text, which every GraphML writer takes."""

    def text(value: Any) -> list[str]:
        return [json.dumps(value, default=np.ndarray.tolist)]

    source, target = view.ends
    probability = fit._probabilities(source, target, missing).tolist()
    for loop in np.flatnonzero(source == target):
        probability[loop] = ABSENT
    return {
        ("node", "block"): fit.labels.tolist(),
        ("node", "confidence"): fit.membership.max(axis=1).tolist(),
        ("edge", "probability"): probability,
        ("graph", "design"): [fit.design],
        ("graph", "n_blocks"): [fit.n_blocks],
        ("graph", "icl"): [fit.icl],
        ("graph", "connectivity"): text(fit.connectivity),
        ("graph", "proportions"): text(fit.proportions),
        ("graph", "sampling"): text(fit.sampling),
        ("graph", "effects"): text(fit.effects) if fit.effects else None,
    }
