"""What is known of a pair whatever the missing edges are: layers of outcomes, and covariates."""

from typing import Annotated, NamedTuple

import numpy as np

from .._base.types import EDGE, MISSING, Floats, Ints
from .arrays import Flags, Index, Matrix, Nodes
from .jit import helper, inner, kernel

#: The features that a covariate and a related graph each give a pair.
A_COVARIATE, A_RELATED = 3, 6


class Known(NamedTuple):
    """Layer 0 is the sample's mask, without its edges. The others are the related graphs.

    Row ``layer * n + i`` lists the pairs that leave i, in order, with their `outcome`. Any other
    pair has the outcome that `defaults` gives for the `group` of its two nodes.
    """

    indptr: Index
    indices: Nodes
    outcome: Annotated[Ints, np.int8, 1]
    group: Annotated[Ints, np.int8, 2]
    defaults: Annotated[Ints, np.int8, 3]
    #: For each layer, how often each node is named, on a centred log scale.
    popularity: Matrix
    #: A row for each covariate, with NaN for a blank.
    values: Matrix
    is_category: Flags


@inner
def place_of(known: Known, layer: int, i: int, k: int) -> int:
    """Where the pair is listed, or -1."""
    row = layer * known.group.shape[1] + i
    low, high = known.indptr[row], known.indptr[row + 1]
    while low < high:
        middle = (low + high) // 2
        if known.indices[middle] == k:
            return middle
        if known.indices[middle] < k:
            low = middle + 1
        else:
            high = middle
    return -1


@inner
def outcome_of(known: Known, layer: int, i: int, k: int) -> int:
    place = place_of(known, layer, i, k)
    if place >= 0:
        return known.outcome[place]
    return known.defaults[layer, known.group[layer, i], known.group[layer, k]]


@helper
def describe_known(known: Known, i: int, k: int, row: Floats) -> None:
    """Fill the start of `row`. A blank has a feature of its own, and so is not a mismatch."""
    at = 0
    for c in range(len(known.values)):
        gap = abs(known.values[c, i] - known.values[c, k])
        row[at], row[at + 1] = gap == 0, np.isnan(gap)
        row[at + 2] = np.log(1 + gap) if gap > 0 and not known.is_category[c] else 0.0
        at += A_COVARIATE
    for layer in range(1, len(known.group)):
        there, back = outcome_of(known, layer, i, k), outcome_of(known, layer, k, i)
        row[at], row[at + 1] = there == EDGE, back == EDGE
        row[at + 2], row[at + 3] = there == MISSING, there == MISSING and back == EDGE
        row[at + 4], row[at + 5] = known.popularity[layer, i], known.popularity[layer, k]
        at += A_RELATED


@kernel
def describe_pairs(known: Known, source: Index, target: Index, rows: Matrix) -> None:
    for pair in range(len(source)):
        describe_known(known, source[pair], target[pair], rows[pair])
