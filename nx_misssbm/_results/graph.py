"""The graph that was fitted: telling that it is the same one, and writing the results to it."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.pairs import pair_keys
from .._base.types import EDGE, NON_EDGE, Bools, Graph, Ints
from .._fitted.communities import background_of
from .._fitted.network import FittedNetwork
from .._io.graphs.attributes import replace_attributes
from .._io.graphs.flags import read_flags
from .._io.graphs.marks import edge_outcomes
from .._io.graphs.view import ABSENT, GraphView, Scope
from .fit import Fit


def fitted_view(G: Graph, fit: Fit) -> tuple[GraphView, Ints]:
    """A view of `G` and its edges' outcomes. They must be the very ones that were fitted."""
    if not isinstance(fit, Fit):
        raise InputError(
            f"Expected a Fit, not {type(fit).__name__}. Pass the graph, and then what fit_sbm "
            "returned for it."
        )
    view, seen = fit._network.view_of(G), fit._network.sample.ties
    outcome, shape = edge_outcomes(view), (seen.n_nodes, seen.directed)
    is_pair = seen.is_pair(*view.ends)
    edges = np.sort(pair_keys(*view.ends, *shape)[(outcome == EDGE) & is_pair])
    distinct = edges[np.diff(edges, prepend=-1) > 0]
    if not np.array_equal(distinct, pair_keys(*seen.listed(EDGE), *shape)):
        raise InputError(
            "The fit is of a graph with other edges. Pass the sample that was fitted, or fit this "
            "graph."
        )
    differs = is_pair & (seen.outcome_of(*view.ends) != outcome)
    if fit._network.sample.has_reports:  # one end's no leaves a pair missing
        differs &= outcome != NON_EDGE
    if differs.any():
        k = int(differs.argmax())
        raise InputError(
            f"The {view.name_element('edge', k)} is "
            f"{'a non-edge' if outcome[k] == NON_EDGE else 'missing'}, which it was not in the "
            "graph that was fitted. Fit this graph."
        )
    flags = read_flags(view, "node", "observed", view.names("node"))
    if (differs := flags == seen.unobserved).any():
        i = int(differs.argmax())
        raise InputError(
            f"The node {view.nodes[i]!r} is {'' if flags[i] else 'not '}observed, unlike in the "
            "graph that was fitted. Fit this graph."
        )
    fit._warn_of_unknown()
    return view, outcome


def write_attributes(view: GraphView, network: FittedNetwork, missing: Bools, prefix: str) -> None:
    """As numbers and text, which every writer takes. `missing` marks the placeholders."""

    def text(value: Any) -> list[str]:
        return [json.dumps(value, default=np.ndarray.tolist)]

    theta = network.propensities
    source, target = view.ends
    probability = network.tie_probabilities(source, target, missing).tolist()
    for edge in np.flatnonzero(~network.observation.is_pair(source, target)):
        probability[edge] = ABSENT
    effects = {name: x.value for name, x in network.effects.items()}
    background = background_of(network)[network.labels]
    columns: dict[tuple[Scope, str], Sequence[Any] | None] = {
        ("node", "block"): network.labels.tolist(),
        ("node", "confidence"): network.confidence.tolist(),
        ("node", "guessed"): None if network.placed.all() else (~network.placed).tolist(),
        ("node", "background"): background.tolist() if background.any() else None,
        ("node", "propensity"): theta.mean(axis=0).tolist() if len(theta) else None,
        ("node", "propensity_out"): theta[0].tolist() if len(theta) == 2 else None,
        ("node", "propensity_in"): theta[1].tolist() if len(theta) == 2 else None,
        ("edge", "probability"): probability,
        ("graph", "design"): [network.design],
        ("graph", "model"): [network.model],
        ("graph", "n_blocks"): [network.n_blocks],
        ("graph", "icl"): [network.icl],
        ("graph", "connectivity"): text(network.mean_chances),
        ("graph", "proportions"): text(network.proportions),
        ("graph", "sampling"): text({name: x.value for name, x in network.sampling.items()}),
        ("graph", "effects"): text(effects) if effects else None,
        ("graph", "weights"): None if network.weights is None else text(network.weights),
    }
    replace_attributes(
        view, {(scope, prefix + name): values for (scope, name), values in columns.items()}
    )
