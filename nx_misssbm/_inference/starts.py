"""First partitions. A start takes a model, the allowed numbers of blocks, and a generator."""

from collections.abc import Callable
from dataclasses import replace
from math import ceil
from typing import TypeAlias

import numpy as np

from .._base.types import EDGE, Ints
from .._constants import (
    FEW_BLOCKS,
    GREEDY_NODES,
    GREEDY_PATIENCE,
    GREEDY_SPARSITY,
    HEAVY_WORK,
    LIGHT_WORK,
)
from .._edge_models.statistics import n_cells
from .communities import improved, louvain, symmetric_graph
from .greedy import Greedy
from .model import Model
from .spectral import cluster, embed

Start: TypeAlias = Callable[[Model, range, np.random.Generator], Ints]


def starts_for(model: Model, sizes: range) -> list[Start]:
    """A start that follows the model's ICL needs no other, but sees no weights or covariates."""
    sees_all = not (model.edge_model.pairs_differ or model.weights)
    is_assortative, is_greedy = model.edge_model.is_assortative, _suits_greedy(model, sizes)
    if sees_all and is_greedy and (len(sizes) > 1 or sizes[0] == model.n_sides):
        return [greedy]
    if sees_all and is_assortative and not is_greedy:
        return [communities, communities] if model.work < LIGHT_WORK else [communities]
    if sees_all and model.work > HEAVY_WORK and sizes[-1] <= FEW_BLOCKS:
        return [spectral]
    starts: list[Start] = [fine, coarse if is_assortative else spectral]
    if is_greedy:
        starts.append(greedy)
    elif is_assortative:
        starts.append(communities)
    if model.work < LIGHT_WORK:
        starts.append(coarse)
    if len(sizes) == 1 and model.work < LIGHT_WORK:
        starts.append(at_random)
    return starts


def _suits_greedy(model: Model, sizes: range) -> bool:
    """It moves one node at a time, and in a large sparse graph nodes move only in clumps.

    It fits a rate for each two blocks, or communities on one side. Where a model ties its rates in
    another way, and so charges for fewer, it would end with a block for each node.
    """
    edge_model, side = model.edge_model, np.arange(4) % model.n_sides
    is_tied = edge_model.n_rates(side) < n_cells(side, model.observation.directed)
    if is_tied and not (edge_model.is_assortative and model.n_sides == 1):
        return False
    n, mean_degree = model.n_active, 2 * model.observation.totals[EDGE] / model.n_active
    is_dense = n < min(GREEDY_NODES, GREEDY_SPARSITY * mean_degree**2)
    return (n < GREEDY_NODES / 8 or is_dense) and sizes[0] <= FEW_BLOCKS * 2


def greedy(model: Model, sizes: range, rng: np.random.Generator) -> Ints:
    return Greedy(model, sizes, rng).partition(GREEDY_PATIENCE)


def at_random(model: Model, sizes: range, rng: np.random.Generator) -> Ints:
    """Where blocks are too faint to find, the bound is highest with every node in doubt."""
    return rng.permutation(model.observation.n_nodes) % ceil(sizes[0] / model.n_sides)


def spectral(model: Model, sizes: range, rng: np.random.Generator) -> Ints:
    Q = min(max(sizes[0], min(sizes[-1], FEW_BLOCKS)), 4 * FEW_BLOCKS)
    return cluster(embed(model.observation, model.mask, Q, rng), Q, rng)


def coarse(model: Model, sizes: range, rng: np.random.Generator) -> Ints:
    """Modularity's communities."""
    return _by_modularity(model, sizes, rng.uniform(1, 2), rng)


def fine(model: Model, sizes: range, rng: np.random.Generator) -> Ints:
    """Smaller communities than modularity's."""
    return _by_modularity(model, sizes, _fine_resolution(model), rng)


def communities(model: Model, sizes: range, rng: np.random.Generator) -> Ints:
    graph = symmetric_graph(replace(model.observation, weight=None))
    labels = louvain(graph, _fine_resolution(model), graph.shape[0], rng)
    return improved(model, graph, labels, rng)


#: The starts that leave the nodes where they belong.
REFINED = greedy, communities


def _fine_resolution(model: Model) -> float:
    """Modularity's own resolution falls as the edges grow."""
    return max(3, model.observation.totals[EDGE] ** 0.5 / 20)


def _by_modularity(model: Model, sizes: range, resolution: float, rng: np.random.Generator) -> Ints:
    edges, most = model.observation.totals[EDGE], 2
    affordable = min(4 * edges**0.5, 4 * max(sizes[-1], FEW_BLOCKS))
    if model.edge_model.pairs_differ:
        affordable = FEW_BLOCKS / 2
    # The edges cannot pay for many more rates than this.
    while most < affordable and model.edge_model.n_rates(np.zeros(most, int)) < edges / 5:
        most = ceil(1.1 * most)
    return louvain(symmetric_graph(model.observation), resolution, max(most, 2 * sizes[0]), rng)
