"""Counting what was observed, before any fit."""

from dataclasses import dataclass, replace

from .._base.types import MISSING, Graph
from .._data.read_sample import read_sample, warn_of_inferred
from .._io.graphs import view_of


@dataclass(frozen=True)
class Description:
    """How much of a graph was observed. `describe` returns it.

    Attributes
    ----------
    n_nodes : int
        All nodes, observed or not.
    n_edges : int
        The observed edges. Placeholders and checked non-edges are not among them.
    n_missing : int
        The pairs that were not observed, listed or not.
    n_unobserved_nodes : int
        The nodes that are flagged as unobserved, or evidently so from the placeholders.
    sampling_rate : float
        The share of all pairs that was observed.
    directed : bool
        Whether pairs are ordered.
    n_half_seen : int
        Where respondents disagree, the pairs in which a respondent reported no tie and the other
        end was not asked. They are not in `n_missing`, but are predicted and completed too.
    """

    n_nodes: int
    n_edges: int
    n_missing: int
    n_unobserved_nodes: int
    sampling_rate: float
    directed: bool
    n_half_seen: int = 0


def describe(G: Graph, *, reveals: str | None = None, bipartite: str | None = None) -> Description:
    """Count what was and was not observed in `G`, as `fit_sbm` would read it.

    Parameters
    ----------
    G : networkx.Graph or igraph.Graph
        A graph with ``observed`` flags.
    reveals, bipartite : str, optional
        As in `fit_sbm`.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> G = nx.star_graph(3)
    >>> G.nodes[0]["observed"] = True  # only the hub was interviewed
    >>> counts = ms.describe(G)
    >>> counts.n_edges, counts.n_missing, counts.sampling_rate
    (3, 3, 0.5)
    """
    sample = read_sample(view_of(G), reveals, bipartite)
    warn_of_inferred(sample)
    observation = sample.ties
    if sample.has_reports:
        observation = replace(observation, reveals="both")
    edges, _, missing = observation.totals
    return Description(
        n_nodes=observation.n_nodes,
        n_edges=edges,
        n_missing=missing,
        n_unobserved_nodes=observation.n_unobserved,
        sampling_rate=1 - missing / max(observation.n_pairs, 1),
        directed=observation.directed,
        n_half_seen=sample.ties.totals[MISSING] - missing,
    )
