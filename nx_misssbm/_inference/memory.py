"""How much memory a search takes, and how many blocks there is room for."""

from bisect import bisect_right

from .._base.limits import memory_limit, require_memory
from .._kernels.lanes import padded
from .._kernels.memberships import N_GAMMA, N_SLOTS
from .model import Model


def search_bytes(models: list[Model], Q: int) -> int:
    """For a search that holds up to Q blocks at a time, in two attempts and the winner."""
    seen = models[0].observation
    n_ends = seen.n_ends if any(model.edge_model.nodes_differ for model in models) else 0
    width = padded(Q) if Q <= N_SLOTS else N_SLOTS * 3 // 2  # a slot also names its block
    of_a_node = 7 * ((1 + n_ends) * width + N_GAMMA * n_ends) + 24
    of_a_node += max(_columns(model, Q) for model in models)
    return 8 * (seen.n_nodes * of_a_node + 8 * len(seen.source) + 150 * Q * Q)


def _columns(model: Model, Q: int) -> int:
    """The further numbers that a model keeps for a node, however sure of its block that is."""
    if n_bins := model.design.n_bins(model.edge_model, Q):
        return (16 + 4 * model.observation.n_ends) * n_bins * Q
    is_dense = model.surrogate is not model or model.edge_model.pairs_differ
    return 6 * Q if is_dense else 0


def require_room(models: list[Model], Q: int, remedy: str) -> None:
    request = f"Fitting {Q:,} blocks to {models[0].observation.n_nodes:,} nodes"
    require_memory(search_bytes(models, Q), request, remedy)


def room_for(models: list[Model]) -> int:
    """The most blocks that may be held at a time, which splits make more than the result's."""
    sizes = range(1, 2 * models[0].observation.n_nodes + 1)
    return bisect_right(sizes, memory_limit(), key=lambda Q: search_bytes(models, Q))
