"""How hard a model is searched: less on larger graphs, where each attempt costs more."""

from math import inf
from typing import NamedTuple

from .._edge_models.base import TabularLaw
from .._inference.model import Model
from .attempts import HEAVY, LIGHT, Start
from .sketch import sparsity
from .starts import coarse, communities, fine, spectral

#: The nodes up to which a search is thorough.
_FEW_NODES = 800
#: The failures that end a sketch: the only one, or each of two.
_SKETCHING = 8, 4
#: A sketch suffices below the first number of nodes, and up to the second below this sparsity.
_SKETCHED_NODES, _IN_DOUBT = (200, 1600), 20


class Effort(NamedTuple):
    #: Whether each number of blocks gets starts of its own.
    thorough: bool
    #: The starts that leave the number of blocks to ICL.
    scouts: tuple[Start, ...]
    random_starts: int
    #: The attempts in a row that must fail before the best number of blocks is left alone.
    patience: int
    #: The same for numbers that are far from the best.
    far_patience: int
    #: A smaller fall of the loss is the same optimum found again.
    resolution: float
    #: With many blocks there is always a little to gain. It takes this share of the loss to go on.
    worthwhile: float
    #: The same for an attempt to go on for another stage. The winner is climbed further anyway.
    worth_a_stage: float
    #: The rounds in a row that must fail before a sketch is left alone, or 0 if there is none.
    sketching: int = 0
    #: Of the starts, only modularity's see weights.
    has_weights: bool = False

    @property
    def is_spectral(self) -> bool:
        return self.thorough or spectral in self.scouts


def is_thorough(models: list[Model], level: int) -> bool:
    """`level` is the user's `effort`."""
    # Where nodes differ, an iteration takes about three times as long.
    nodes = max(model.n_active * (3 if model.law.nodes_differ else 1) for model in models)
    return max(model.work for model in models) < LIGHT * level and nodes < _FEW_NODES * level


def _can_sketch(model: Model) -> bool:
    """A sketch knows of edges and of what was observed, and of no weights or covariates."""
    return isinstance(model.law, TabularLaw) and not model.weights and model.icl_ranks_partitions


def sketch_suffices(model: Model) -> bool:
    least, most = _SKETCHED_NODES
    is_sure = model.n_active < least or (model.n_active < most and sparsity(model) < _IN_DOUBT)
    return _can_sketch(model) and is_sure and model.work < 10 * LIGHT


def effort_for(
    model: Model, level: int, thorough: bool, is_sketched: bool, tolerance: float
) -> Effort:
    """Unless the search `is_sketched` and no more, a sketch is one start among others."""
    sketching = _SKETCHING[model.law.nodes_differ or model.design.revises_views] * level
    if is_sketched:
        return Effort(False, (), 0, 0, 0, 25 * tolerance, 1e-4, 1e-3, sketching)
    is_small = model.work < LIGHT * level and model.n_active < _FEW_NODES * level
    # On a sparse graph, it adds to the other starts only where nodes differ.
    sketching *= is_small and (_can_sketch if model.law.nodes_differ else sketch_suffices)(model)
    # The quick search for communities needs little mending, but knows nothing of weights.
    is_quick = model.law.is_assortative and not model.weights
    scouts: tuple[Start, ...]
    worth_a_stage = 1e-3
    dearness = min(max(model.work / LIGHT, 1), 4)  # of an attempt, against one on a light graph
    if thorough:
        worth_a_stage = -inf
        scouts, patience, far = (fine, communities if is_quick else coarse), 12, 2
    elif is_quick and model.work < LIGHT:
        scouts, patience, far = (communities, communities), 2, 0
    elif is_quick:
        scouts, patience, far = (communities,) * (level + (model.work < HEAVY)), 0, 0
        worth_a_stage = inf  # the start has placed the nodes
    else:
        other = coarse if model.law.is_assortative else spectral
        scouts = (fine, coarse, spectral) if model.work < LIGHT else (fine, other)
        far = int(model.work < HEAVY)
        steepness = 3 if model.law.nodes_differ else 1  # there, heavy graphs gain less by it
        patience = max(round(16 / dearness**steepness), 2) if far else 1
    return Effort(
        thorough,
        scouts,
        random_starts=thorough + level - 1,
        patience=max(patience * level, level - 1),
        far_patience=far + 2 * (level - 1),
        resolution=25 * tolerance,
        worthwhile=6e-5 * (1 + dearness**2) / level,
        worth_a_stage=worth_a_stage,
        sketching=sketching,
        has_weights=model.weights is not None,
    )
