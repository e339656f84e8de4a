"""Quick degree-corrected block models of a sample, from starts that know of nothing else."""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from .._base.types import EDGE, Floats, Ints
from .._constants import FEW_BLOCKS, LINKS_ITERATIONS, LINKS_RESOLUTION, SMOOTHING
from .._data.observation import Observation
from .._inference.choose import Request, choose_models
from .._inference.communities import louvain, symmetric_graph
from .._inference.model import Model
from .._inference.moves import tidied
from .._inference.spectral import cluster, embed
from .._inference.vem import Stopping, initialize, run_vem
from .._kernels.neighbourhoods import row_products

#: The most blocks, and the most nodes times blocks.
_MOST_BLOCKS, _MOST_CELLS = 128, 6_000_000
_SHAPES = 2.0 ** np.arange(-5, 9)


class Blocks(NamedTuple):
    """The Poisson rate of a pair is its source's row of `left` times its target's of `right`."""

    left: Floats
    right: Floats

    def chances(self, source: Ints, target: Ints) -> Floats:
        rates = np.empty(len(source))
        row_products(source, target, self.left, self.right, rates)
        return -np.expm1(-rates)


def fit_blocks(seen: Observation, rng: np.random.Generator) -> list[Blocks]:
    """One model from fine communities, and one from a spectral start, which finds other shapes.

    They have more blocks than ICL would pick. With shrunk rates, that predicts better.
    """
    (model,) = choose_models(seen, Request("dyad", "degree-corrected"))
    edges, room = seen.totals[EDGE], min(_MOST_BLOCKS, _MOST_CELLS // seen.n_nodes)
    most = max(2, min(room // model.n_sides, int(2 * edges**0.5)))
    few = int(np.clip(edges ** (1 / 3), 2, min(most, 2 * FEW_BLOCKS)))
    vectors = embed(seen, model.mask, min(few, FEW_BLOCKS), rng)
    starts = louvain(symmetric_graph(seen), LINKS_RESOLUTION, most, rng), cluster(vectors, few, rng)
    return [_settled(model, tidied(model, labels)) for labels in starts]


def _settled(model: Model, labels: Ints) -> Blocks:
    start = initialize(model, model.memberships(labels), SMOOTHING)
    stats = run_vem(model, start, Stopping(0.02, LINKS_ITERATIONS)).stats
    events, _, exposure, *_ = stats.poisson
    inside = np.eye(stats.n_blocks, dtype=bool)
    # An undirected pair of two blocks counts half in each of its cells.
    copies = 1 if model.observation.directed else 2 - inside
    table = np.zeros(inside.shape)
    for cells in inside & stats.exists, ~inside & stats.exists:
        table[cells] = _shrunk((copies * events)[cells], (copies * exposure)[cells].clip(0))
    memberships = stats.memberships
    left = memberships.matrix(1) @ table
    return Blocks(
        *(
            np.ascontiguousarray(x, np.float32)
            for x in (left, memberships.dense(memberships.n_ends))
        )
    )


def _shrunk(events: Floats, exposure: Floats) -> Floats:
    """Posterior mean rates, under the Gamma prior that makes the counts likeliest."""
    mean, a = (events.sum() + 0.5) / (exposure.sum() + 1), _SHAPES[:, None]
    loglik = gammaln(a + events) - gammaln(a) + a * np.log(a)
    shape = _SHAPES[np.argmax(np.sum(loglik - (a + events) * np.log(a + mean * exposure), axis=1))]
    return mean * (shape + events) / (shape + mean * exposure)
