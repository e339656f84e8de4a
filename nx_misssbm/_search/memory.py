"""How much memory a search takes, and how many blocks there is room for."""

from bisect import bisect_right

from .._base.limits import memory_limit, require_memory
from .._inference.model import Model
from .._kernels.memberships import MOST_DENSE, N_GAMMA, N_SLOTS
from .._kernels.simd import LANES
from .ladder import FEW, MOST_SPECTRAL

#: The memberships and the Q×Q tables that are held at once, by two attempts and the winner.
_COPIES, _TABLES = 7, 150


def search_bytes(models: list[Model], Q: int) -> int:
    """For a search that holds up to Q blocks at a time."""
    seen, n_ends = (
        models[0].observation,
        max(m.observation.n_ends * m.law.nodes_differ for m in models),
    )
    width = (
        -(-min(Q, MOST_DENSE) // LANES) * LANES
        if Q <= MOST_DENSE
        else max(MOST_DENSE, N_SLOTS * 3 // 2)
    )
    of_a_node = _COPIES * ((1 + n_ends) * width + N_GAMMA * n_ends)
    embedding = (
        7 * -(-min(max(Q // 2, FEW), MOST_SPECTRAL) // LANES) * LANES if Q > FEW else 7 * width
    )
    # Covariates and the paper's method keep tables with a column for every block.
    dense = (
        6 * Q
        if any(model.work > model.mask.work or not model.icl_ranks_partitions for model in models)
        else 0
    )
    return 8 * (
        seen.n_nodes * (max(of_a_node, embedding) + dense + 16)
        + 8 * len(seen.source)
        + _TABLES * Q * Q
    )


def require_room(models: list[Model], Q: int, remedy: str) -> None:
    request = f"Fitting {Q:,} blocks to {models[0].observation.n_nodes:,} nodes"
    require_memory(search_bytes(models, Q), request, remedy)


def room_for(models: list[Model]) -> int:
    """The most blocks that may be held at a time, which splits make more than the result's."""
    sizes = range(1, 2 * models[0].observation.n_nodes + 1)
    return bisect_right(sizes, memory_limit(), key=lambda Q: search_bytes(models, Q))
