"""A user's own similarity of two nodes' values, as a function of pairs."""

from collections.abc import Callable
from typing import Any

import numpy as np
from joblib import wrap_non_picklable_objects

from .._base.errors import InputError
from .._base.limits import require_memory
from .._base.types import Floats, Ints
from .._io.graphs.levels import are_numbers, levels_of
from .covariates import Lookup, PairFunction, Similarity

#: The function is tried on each two of this many distinct values.
_N_TRIED = 8


def from_function(
    name: str, values: list[Any], function: Callable[..., Any], directed: bool
) -> PairFunction:
    """Call `function` on arrays if it takes them, and else once for each two distinct values."""
    codes, levels = levels_of(values)
    _, first, counts = np.unique(codes, return_index=True, return_counts=True)

    def table(chosen: Ints) -> Floats:
        # A value that one node has never meets itself, where a ratio or a logarithm would fail.
        result = np.zeros((len(chosen), len(chosen)))
        shared, some = (counts[chosen] > 1).tolist(), [levels[k] for k in chosen]
        for i, a in enumerate(some):
            result[i] = [
                _value(name, function, a, b) if i != j or shared[i] else 0.0
                for j, b in enumerate(some)
            ]
        if not directed and not np.allclose(result, result.T, 1e-6, 1e-12, equal_nan=True):
            raise InputError(
                f"The similarity of {name!r} depends on the order of the two nodes, but the graph "
                "is undirected. Make it symmetric."
            )
        return result

    tried = np.linspace(0, len(levels) - 1, min(len(levels), _N_TRIED)).astype(int)
    expected = table(tried)
    if are_numbers(values):
        on_arrays = Similarity(np.array(values, float), Quiet(function))
        if _agrees(on_arrays, first[tried], expected):
            return on_arrays
    require_memory(
        8 * len(levels) ** 2,
        f"The similarity of {name!r}, for each two of its {len(levels):,} values,",
        "Write it for NumPy arrays",
    )
    return Lookup(codes, table(np.arange(len(levels))))


class Quiet:
    """Pickles even a lambda, and is silent on the diagonal of a tile, which is never used.

    Pickled fits refer to this class by its name and its attribute, so it must not move.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = wrap_non_picklable_objects(function)

    def __call__(self, first: Floats, second: Floats) -> Any:
        with np.errstate(divide="ignore", invalid="ignore"):
            return self._function(first, second)


def _value(name: str, function: Callable[..., Any], a: Any, b: Any) -> float:
    try:
        return float(function(a, b))
    except Exception as error:
        raise InputError(
            f"The similarity of {name!r} failed on the values {a!r} and {b!r} ({error!r}). "
            "Make it return one number for any two."
        ) from error


def _agrees(on_arrays: Similarity, nodes: Ints, expected: Floats) -> bool:
    """Whether arrays give what single values do: `np.dot`, for one, takes them and does not."""
    i, j = np.nonzero(~np.eye(len(nodes), dtype=bool))
    try:
        tile, listed = on_arrays(nodes[:, None], nodes[None, :]), on_arrays(nodes[i], nodes[j])
    except Exception:
        return False
    return (tile.shape, listed.shape) == (expected.shape, i.shape) and np.allclose(
        [tile[i, j], listed], expected[i, j], equal_nan=True
    )
