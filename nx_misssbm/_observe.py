"""`observe`: drawing a sample of a network under a design."""

import inspect
from functools import partial
from typing import Any

import numpy as np

from ._base.arguments import generator
from ._base.errors import InputError
from ._base.limits import BYTES_AN_EDGE, require_memory
from ._base.types import Bools, Graph, Ints, Seed
from ._covariates import Covariates
from ._designs import design_named
from ._designs.base import PairRates, Population
from ._graphs import view_of
from ._graphs.attributes import write_flags
from ._graphs.covariates import covariate_rules, is_on_edges, read_covariates
from ._graphs.partitions import read_partition
from ._graphs.read import edge_outcomes, read_observation
from ._graphs.view import ABSENT, GraphView
from ._missing.drawing import random_pairs
from ._observation import EDGE, MISSING, NON_EDGE, Observation, joined, pair_keys

#: Beyond this many missing pairs, the tested pairs are listed instead if they are fewer.
_MOST_PLACEHOLDERS = 2_000_000


def observe(
    G: Graph, design: str, seed: Seed = None, *, reveals: str | None = None, **parameters: Any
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
    reveals : {"both", "row"}, optional
        As in `fit_sbm`. The copy remembers it.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> G = ms.observe(nx.karate_club_graph(), "block-node", rho=[1, 0], blocks="club")
    >>> ms.describe(G).n_unobserved_nodes
    17
    """
    chosen, view, rng = design_named(design), view_of(G), generator(seed)
    seen = read_observation(view, reveals)
    on_edges: set[str] = set()

    def covariates(named: Any) -> Covariates:
        rules = covariate_rules(named)
        on_edges.update(name for name, rule in rules.items() if is_on_edges(view, name, rule))
        return read_covariates(view, rules)

    population = Population(seen, rng, partial(read_partition, view, argument="blocks"), covariates)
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
    if seen.row_only or reveals:
        view_of(sample).put("graph", "reveals", ["row" if seen.row_only else "both"])
    return sample


def _sample_nodes(view: GraphView, seen: Observation, unobserved: Bools) -> Graph:
    source, target = view.ends
    keep = ~(unobserved[source] & (unobserved[target] | seen.row_only))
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
        source, target = random_pairs(rows, nodes, ceiling, rng)
        wanted = source != target if seen.directed else source < target
        source, target = source[wanted], target[wanted]
        rate = rates.of(source, target, False)
        wanted = rng.random(len(source)) * ceiling < (rate if tested else 1 - rate)
        wanted &= seen.outcome_of(source, target) == NON_EDGE
        batches.append((source[wanted], target[wanted]))
    return joined(batches)
