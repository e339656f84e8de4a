"""How much memory a search takes, and how many blocks there is room for."""

from bisect import bisect_right

from .._base.limits import memory_limit, require_memory
from .._edge_models.degree_corrected import DegreeCorrected
from .._inference.model import Model
from .._kernels.lanes import LANES
from .._kernels.memberships import N_GAMMA, N_SLOTS
from .._sampling.double_standard import DoubleStandard
from .attempts import FEW
from .ladder import MOST_SPECTRAL

#: The memberships and the Q×Q tables that are held at once, by two attempts and the winner.
_COPIES, _TABLES = 7, 150


def search_bytes(models: list[Model], Q: int) -> int:
    """For a search that holds up to Q blocks at a time."""
    seen = models[0].observation
    n_ends = seen.n_ends * any(model.law.nodes_differ for model in models)
    width = _padded(Q) if Q <= N_SLOTS else N_SLOTS * 3 // 2  # a slot also names its block
    memberships = _COPIES * ((1 + n_ends) * width + N_GAMMA * n_ends)
    embedding = 7 * (_padded(min(max(Q // 2, FEW), MOST_SPECTRAL)) if Q > FEW else width)
    of_a_node = max(memberships, embedding) + max(_columns(model, Q) for model in models) + 16
    return 8 * (seen.n_nodes * of_a_node + 8 * len(seen.source) + _TABLES * Q * Q)


def _padded(width: int) -> int:
    return -(-width // LANES) * LANES


def _columns(model: Model, Q: int) -> int:
    """The further numbers that a model keeps for a node, however sure of its block that is."""
    if isinstance(model.law, DegreeCorrected) and isinstance(model.design, DoubleStandard):
        return (16 + 4 * model.observation.n_ends) * model.law.tiers.count(Q) * Q
    has_covariates = model.work > model.mask.work
    return 6 * Q if has_covariates or not model.icl_ranks_partitions else 0


def require_room(models: list[Model], Q: int, remedy: str) -> None:
    request = f"Fitting {Q:,} blocks to {models[0].observation.n_nodes:,} nodes"
    require_memory(search_bytes(models, Q), request, remedy)


def room_for(models: list[Model]) -> int:
    """The most blocks that may be held at a time, which splits make more than the result's."""
    sizes = range(1, 2 * models[0].observation.n_nodes + 1)
    return bisect_right(sizes, memory_limit(), key=lambda Q: search_bytes(models, Q))
