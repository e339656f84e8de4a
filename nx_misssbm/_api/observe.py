"""`observe`: drawing a sample of a network under a design."""

import inspect
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from .._base.arguments import generator
from .._base.errors import InputError
from .._base.limits import BYTES_AN_EDGE, require_memory
from .._base.pairs import joined, pair_keys
from .._base.types import EDGE, MISSING, NON_EDGE, Bools, Graph, Ints, Seed
from .._data.covariates import Covariates
from .._data.observation import Observation
from .._data.read_covariates import covariate_rules, is_on_edges, read_covariates
from .._data.read_observation import read_listed
from .._io.graphs import view_of
from .._io.graphs.attributes import write_flags
from .._io.graphs.marks import edge_outcomes, what_is_revealed
from .._io.graphs.partitions import read_partition
from .._io.graphs.view import ABSENT, GraphView
from .._sampling import design_named
from .._sampling.base import PairRates, Population

#: Beyond this many missing pairs, the tested pairs are listed instead if they are fewer.
_MOST_PLACEHOLDERS = 2_000_000


def observe(
    G: Graph,
    design: str,
    seed: Seed = None,
    *,
    reveals: str | None = None,
    bipartite: str | None = None,
    **parameters: Any,
) -> Graph:
    """A copy of `G` that holds only what a sample drawn under `design` would show.

    A node-centred design flags the nodes and removes the edges that nobody reported. A dyad-centred
    one puts a placeholder at each missing pair, edge or not. If most pairs of a graph are missing
    and they number over two million, it lists the tested pairs instead. What was missing in `G`
    stays missing.

    Parameters
    ----------
    G : networkx.Graph or igraph.Graph
        The network. It is not changed.
    design : str
        The design, with its `parameters`:

        =================== ==========================================================
        ``dyad``, ``node``  `rho`
        ``snowball``        `rho`, and `waves` (default 2), counting the first sample
        ``double-standard`` `rho0` for non-edges, `rho1` for edges
        ``block-node``      `rho` for each block, and `blocks`
        ``block-dyad``      `rho` for each two blocks, and `blocks`
        ``degree``          `a`, `b`
        ``covar-node``      `intercept`, and a coefficient named after each attribute
        ``covar-dyad``      the same, and optionally `covariates` as in `fit_sbm`
        =================== ==========================================================

        `blocks` is a partition like `fit_sbm`'s `init`, and `rho` follows its blocks' sorted names.
    seed : int or numpy.random.Generator, optional
        Makes the sample repeatable.
    reveals, bipartite : str, optional
        As in `fit_sbm`. The copy remembers them. To sample one side of a bipartite graph, use
        ``block-node`` with the sides as `blocks`, and a `rho` of 0 for the other.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> G = ms.observe(nx.karate_club_graph(), "block-node", rho=[1, 0], blocks="club")
    >>> ms.describe(G).n_unobserved_nodes
    17
    """
    chosen, given, rng = design_named(design), view_of(G), generator(seed)
    if isinstance(bipartite, Real):  # the coefficient of a covariate that has this name
        parameters["bipartite"], bipartite = bipartite, None
    view, order = given.stable()
    seen = read_listed(view, reveals, bipartite).without_defaults()
    if what_is_revealed(view, reveals) == "row" and not view.directed:
        raise InputError(
            "reveals='row' needs a directed graph to sample, and this one is undirected. "
            "Drop it, or build the graph as directed."
        )
    on_edges: set[str] = set()

    def covariates(named: Any) -> Covariates:
        rules = covariate_rules(named)
        on_edges.update(name for name, rule in rules.items() if is_on_edges(view, name, rule))
        return read_covariates(given, rules, seen, order)

    def blocks(partition: Any) -> tuple[Ints, list[Any]]:
        labels, names = read_partition(given, partition, "blocks")
        return labels if order is None else labels[order], names

    population = Population(seen, rng, blocks, covariates)
    signature = inspect.signature(chosen.draw)
    try:
        signature.bind(population, **parameters)
    except TypeError:
        raise InputError(
            f"The design {chosen.name!r} takes {', '.join(list(signature.parameters)[1:])}, "
            f"but was given {', '.join(parameters) or 'nothing'}. Pass its parameters by name."
        ) from None
    drawn = chosen.draw(population, **parameters)

    if isinstance(drawn, PairRates):
        sample = _sample_pairs(view, seen, drawn, sorted(on_edges), rng)
    elif seen.unobserved.all():
        raise InputError(
            f"The design {chosen.name!r} samples nodes, but no node of this graph is observed. "
            "Use a dyad-centred design such as 'dyad'."
        )
    else:
        sample = _sample_nodes(view, seen, seen.unobserved | ~drawn)
    if seen.reveals != "both" or reveals or chosen.node_centred:
        view_of(sample).put("graph", "reveals", [seen.reveals])
    if bipartite:
        view_of(sample).put("graph", "bipartite", [bipartite])
    return sample


def _sample_nodes(view: GraphView, seen: Observation, unobserved: Bools) -> Graph:
    source, target = view.ends
    keep = ~replace(seen, unobserved=unobserved).missing_by_default(source, target)
    sample = view.rewired(keep, source[:0], target[:0])
    copy = view_of(sample)
    write_flags(copy, unobserved, edge_outcomes(copy))
    return sample


def _sample_pairs(
    view: GraphView,
    seen: Observation,
    rates: PairRates,
    carried: list[str],
    rng: np.random.Generator,
) -> Graph:
    shape = seen.n_nodes, seen.directed
    source, target = seen.listed(EDGE)
    hidden = rng.random(len(source)) >= rates.of(source, target, True)
    most_missing = seen.n_pairs * (1 - rates.highest)
    list_tested = rates.highest < 0.5 and most_missing > _MOST_PLACEHOLDERS and not carried
    non_edges = _draw_non_edges(seen, rates, list_tested, rng)

    listed, outcome = pair_keys(*view.ends, *shape), edge_outcomes(view)
    hidden_keys = pair_keys(source[hidden], target[hidden], *shape)
    if list_tested:
        added, added_outcome = pair_keys(*non_edges, *shape), NON_EDGE
        keep = (outcome == EDGE) & ~np.isin(listed, hidden_keys)
        unobserved: Bools | None = np.ones(seen.n_nodes, bool)
    else:
        # Hidden edges come back as bare placeholders, in an order that does not give them away.
        added, added_outcome = np.union1d(hidden_keys, pair_keys(*non_edges, *shape)), MISSING
        keep = ~np.isin(listed, added)
        unobserved = seen.unobserved if seen.n_unobserved else None

    sample = view.rewired(keep, *np.divmod(added, seen.n_nodes))
    copy = view_of(sample)
    keys = pair_keys(*copy.ends, *shape)
    write_flags(
        copy, unobserved, np.where(np.isin(keys, added), added_outcome, edge_outcomes(copy))
    )
    for name in carried:  # a covariate is known whether or not its pair is
        known = dict(zip(listed.tolist(), view.get("edge", name, ABSENT), strict=True))
        copy.put("edge", name, [known.get(key, ABSENT) for key in keys.tolist()])
    return sample


def _draw_non_edges(
    seen: Observation, rates: PairRates, tested: bool, rng: np.random.Generator
) -> tuple[Ints, Ints]:
    """The non-edges that are `tested`, or those that are not, by thinning a uniform sample."""
    ceiling = float(rates.highest if tested else 1 - rates.lowest)
    expected = seen.n_pairs * ceiling
    require_memory(
        BYTES_AN_EDGE * expected,
        f"Listing up to {expected:,.0f} pairs",
        "Sample a smaller graph, or use a node-centred design",
    )
    nodes, batches = np.arange(seen.n_nodes), []
    for rows in np.array_split(nodes, min(seen.n_nodes, 1 + int(expected) // 500_000)):
        source, target = _random_pairs(rows, nodes, ceiling, rng)
        wanted = seen.is_pair(source, target) & (seen.directed | (source < target))
        source, target = source[wanted], target[wanted]
        rate = rates.of(source, target, False)
        wanted = rng.random(len(source)) * ceiling < (rate if tested else 1 - rate)
        wanted &= seen.outcome_of(source, target) == NON_EDGE
        batches.append((source[wanted], target[wanted]))
    return joined(batches)


def _random_pairs(
    sources: Ints, targets: Ints, rate: float, rng: np.random.Generator
) -> tuple[Ints, Ints]:
    """Each combination of a source and a target, independently, with probability `rate`."""
    n_pairs = len(sources) * len(targets)
    chosen = rng.choice(n_pairs, rng.binomial(n_pairs, rate), replace=False, shuffle=False)
    i, j = np.divmod(np.sort(chosen), max(len(targets), 1))
    return sources[i], targets[j]
