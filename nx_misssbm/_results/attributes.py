"""A fit's results as attributes: plain numbers and text, which every GraphML writer takes."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.errors import warn
from .._base.types import Bools
from .._io.graphs.attributes import replace_attributes
from .._io.graphs.view import ABSENT, GraphView, Scope
from .communities import background_of
from .network import FittedNetwork


def write_attributes(
    view: GraphView, network: FittedNetwork, icl: float, missing: Bools, prefix: str
) -> None:
    """`missing` says which of the graph's edges are placeholders."""

    def text(value: Any) -> list[str]:
        return [json.dumps(value, default=np.ndarray.tolist)]

    report, theta, (source, target) = network.report, network.propensities, view.ends
    probability = network.tie_probabilities(source, target, missing).tolist()
    for edge in np.flatnonzero(~network.observation.is_pair(source, target)):
        probability[edge] = ABSENT
    effects = {name: x.value for name, x in report.effects.items()}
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
        ("graph", "design"): [network.choices.design],
        ("graph", "model"): [network.choices.model],
        ("graph", "n_blocks"): [network.n_blocks],
        ("graph", "icl"): [icl],
        ("graph", "connectivity"): text(network.connectivity),
        ("graph", "proportions"): text(network.proportions),
        ("graph", "sampling"): text({name: x.value for name, x in report.sampling.items()}),
        ("graph", "effects"): text(effects) if effects else None,
        ("graph", "weights"): None if report.weights is None else text(report.weights),
    }
    if view.detach():
        warn(
            f"The graph is a view, so the {prefix} attributes of its nodes and edges are written "
            "to its parent, in place of any results there. Fit G.subgraph(...).copy(), or pass "
            "write=False or another prefix."
        )
    replace_attributes(
        view, {(scope, prefix + name): values for (scope, name), values in columns.items()}
    )
