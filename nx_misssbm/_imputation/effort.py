"""How much work the estimates of a graph get."""

from typing import NamedTuple, Self

from .._base.types import EDGE, MISSING
from .._data.observation import Observation

#: The edges of all the draws, and the fewest and the most draws.
_EDGES, _FEWEST, _MOST = 4_000_000, 6, 100
#: The edges that a draw's searches for paths may visit, and the fewest searches.
_STEPS, _FEWEST_SOURCES = 20_000_000, 64
#: By default, paths are not followed if each source stands for more nodes, or the steps are more.
_SPARSEST, _MOST_STEPS = 2_000, 5_000_000_000


class Workload(NamedTuple):
    n_draws: int
    n_checks: int
    n_sources: int
    affords_paths: bool

    @classmethod
    def of(cls, seen: Observation, n_draws: int | None) -> Self:
        n, n_missing = seen.n_nodes, seen.totals[MISSING]
        size = n + seen.totals[EDGE] * seen.n_pairs // (seen.n_pairs - n_missing)
        if not n_missing:
            return cls(0, 0, n, n * size <= _MOST_STEPS)
        n_draws = n_draws or min(max(_EDGES // size, _FEWEST), _MOST)
        n_sources = max(_STEPS // size, _FEWEST_SOURCES)
        affords_paths = n <= _SPARSEST * n_sources and min(n_sources, n) * size <= _MOST_STEPS
        return cls(n_draws, max(n_draws // 3, min(n_draws, 3)), n_sources, affords_paths)
