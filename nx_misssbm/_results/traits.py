"""What the nodes of each block have in common, by their own attributes."""

from contextlib import suppress
from typing import Any

import numpy as np

from .._base.tables import MOST_SHOWN, decimal, plain
from .._base.types import Floats, Ints
from .._constants import MOST_CODES
from .._fitted.network import FittedNetwork
from .._io.graphs.igraph_view import NX_NAME
from .._io.graphs.levels import are_numbers
from .._io.graphs.partitions import read_partition
from .._io.graphs.view import GraphView

#: The attributes that are described, and the values that may be read to choose.
_MOST_TRAITS, _MOST_VALUES = 4, 1_000_000
#: A second value is named where the first has less than this share.
_MOST_OF_A_BLOCK = 2 / 3


def traits_of(view: GraphView, network: FittedNetwork) -> dict[str, list[str]]:
    """For the attributes that best tell blocks apart, a phrase for all nodes and for each block."""
    if network.n_blocks == 1:
        return {}
    found = []
    for name in _users_attributes(view)[: max(_MOST_TRAITS, _MOST_VALUES // len(view.nodes))]:
        with suppress(TypeError, ValueError, ArithmeticError):  # an attribute may hold anything
            codes, levels = read_partition(view, name, name, gaps=True)
            if trait := _trait(codes, levels, network):
                found.append((*trait, name))
    found.sort(key=lambda each: -each[0])
    return {name: phrases for _, phrases, name in found[:_MOST_TRAITS]}


def _users_attributes(view: GraphView) -> list[str]:
    """Without flags, names, places on a page, and the results of fits under any prefix."""
    names = {name for name in view.names("node") if isinstance(name, str)}
    prefixes = [x.removesuffix("confidence") for x in names if x.endswith("confidence")]
    results = "block", "confidence", "guessed", "propensity"
    ours = "sbm_", *(x + result for x in prefixes if x + "block" in names for result in results)
    idle = {"observed", "id", "name", NX_NAME}
    if {"x", "y"} <= names:
        idle |= {"x", "y", "z"}
    return sorted(x for x in names if not x.startswith(ours) and x.strip().lower() not in idle)


def _trait(
    codes: Ints, levels: list[Any], network: FittedNetwork
) -> tuple[float, list[str]] | None:
    """The share of the attribute's variance that the blocks explain, and its phrases."""
    known, side = (codes >= 0) & network.placed, network.observation.side
    codes, blocks = codes[known], network.labels[known]
    is_quantity = are_numbers(levels) and len(levels) > MOST_CODES
    counts, sizes = np.bincount(codes), np.bincount(blocks)
    n, n_levels = len(codes), np.count_nonzero(counts)
    if n_levels < 2 or (2 * n_levels > n and not is_quantity):
        return None
    if side is not None and n_levels == len(np.unique(2 * codes + side[known])) == 2:
        return None
    groups = [blocks >= 0, *(blocks == q for q in range(min(network.n_blocks, MOST_SHOWN)))]
    if is_quantity:  # its levels are sorted, so the codes are ranks
        ranks, values = codes - codes.mean(), np.array(levels, float)[codes]
        between = float(np.sum(np.bincount(blocks, ranks) ** 2 / np.maximum(sizes, 1)))
        return between / (ranks @ ranks), [_median(values[group]) for group in groups]
    cells, in_cell = np.unique(blocks * len(levels) + codes, return_counts=True)
    alike = float(counts @ counts) / n
    between = np.sum(in_cell**2 / sizes[cells // len(levels)]) - alike
    return between / (n - alike), [_commonest(codes[group], levels) for group in groups]


def _median(values: Floats) -> str:
    return f"median {decimal(float(np.median(values)), 4)}" if len(values) else ""


def _commonest(codes: Ints, levels: list[Any]) -> str:
    shares = np.bincount(codes) / len(codes)
    first = np.argsort(-shares, kind="stable")[: 1 + (shares.max(initial=0) < _MOST_OF_A_BLOCK)]
    return ", ".join(f"{plain(levels[k])} ({shares[k]:.0%})" for k in first)
