"""Pairs of nodes as arrays of sources and of targets."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from .types import Ints

Pairs: TypeAlias = tuple[Ints, Ints]


def joined(batches: Iterable[Pairs]) -> Pairs:
    source, target = zip((np.zeros(0, np.int32),) * 2, *batches, strict=True)
    return np.concatenate(source), np.concatenate(target)


def pair_keys(source: Ints, target: Ints, n_nodes: int, directed: bool) -> Ints:
    """One integer for each pair, which sorts as the listed pairs do."""
    if not directed:
        source, target = np.minimum(source, target), np.maximum(source, target)
    return source.astype(np.int64) * n_nodes + target


def ranks_within(groups: Ints) -> Ints:
    """For each item, how many of its group come before it."""
    order, ranks = groups.argsort(kind="stable"), np.empty(len(groups), np.int64)
    ranks[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return ranks


def owners(indptr: Ints) -> Ints:
    """The row of each entry of a CSR matrix."""
    return np.arange(len(indptr) - 1).repeat(indptr[1:] - indptr[:-1])
