"""How hard a model is searched: less on larger graphs, where each attempt costs more."""

from typing import NamedTuple

from .._inference.model import Model
from .attempts import Start
from .starts import coarse, communities, fine, spectral

#: The nodes, and the work of a sweep, up to which a search is thorough.
_FEW_NODES, _LIGHT = 800, 1e5
#: The work from which a sweep is so dear that few attempts are made.
_HEAVY = 5e6


class Effort(NamedTuple):
    #: Whether each number of blocks gets starts of its own, and each design a search of its own.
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

    @property
    def is_spectral(self) -> bool:
        return self.thorough or spectral in self.scouts


def is_thorough(models: list[Model], level: int) -> bool:
    """`level` is the user's `effort`."""
    work = max(model.work for model in models)
    return work < _LIGHT * level and models[0].observation.n_nodes < _FEW_NODES * level


def effort_for(model: Model, level: int, thorough: bool, tolerance: float) -> Effort:
    # The quick search for communities knows nothing of weights, and needs little mending.
    is_quick = model.law.is_assortative and not model.weights
    scouts: tuple[Start, ...] = (communities, communities) if is_quick else (fine, coarse)
    if thorough:
        scouts, patience, far = (*scouts, *[fine] * is_quick), 12, 2
    elif model.law.is_assortative:
        patience, far = (2 if model.work < _LIGHT or not is_quick else 0), 0
    else:
        scouts = (fine, spectral)
        patience, far = (6, 1) if model.work < _LIGHT else (3, 1) if model.work < _HEAVY else (1, 0)
    return Effort(
        thorough,
        scouts,
        random_starts=thorough + level - 1,
        patience=patience * level + 2 * (level - 1) * (not patience),
        far_patience=far + 2 * (level - 1),
        resolution=25 * tolerance,
        worthwhile=(5e-4 if model.work < _LIGHT else 1e-3) / level,
    )
