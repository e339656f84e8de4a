"""The missing pairs that are most probably edges."""

from collections.abc import Callable, Iterator

import numpy as np

from .._base.limits import BYTES_AN_EDGE, require_memory
from .._base.types import Floats, Ints
from .._chances import BlockChances, Chances
from .._observation import MISSING, Observation

_BATCH = 1 << 18
#: Chances that differ by less than this share are tied. Without it, the many pairs between two
#: clear blocks would all have to be visited.
_TIED = 1e-9


def most_probable(
    seen: Observation, chances: Chances, tau: Floats, k: int, above: float = 0.0
) -> tuple[Ints, Ints, Floats]:
    """The sources, targets and chances of the best `k` among those whose chance is `above`."""
    tau = np.ascontiguousarray(tau)
    kept = [(np.zeros(0, int), np.zeros(0, int), np.zeros(0))]
    floor, n_kept = above if k else np.inf, 0

    def best() -> tuple[Ints, Ints, Floats]:
        source, target, p = (np.concatenate(column) for column in zip(*kept, strict=True))
        order = np.argsort(-p, kind="stable")[:k]
        return source[order], target[order], p[order]

    def present_floor() -> float:
        return floor

    for source, target in _contenders(seen, chances, tau, present_floor):
        p = chances(source, target, tau).clip(1e-300, 1)
        better = p > floor
        kept.append((source[better], target[better], p[better]))
        n_kept += int(better.sum())
        if n_kept > k:
            kept, n_kept = [best()], k
            floor = kept[0][2].min(initial=np.inf)
        require_memory(
            BYTES_AN_EDGE * n_kept,
            f"Listing over {n_kept:,} missing pairs",
            "Ask for fewer, as with a higher threshold",
        )
    return best()


def _contenders(
    seen: Observation, chances: Chances, tau: Floats, floor: Callable[[], float]
) -> Iterator[tuple[Ints, Ints]]:
    """Batches of missing pairs, among them all whose chance is above the rising `floor`."""
    if not isinstance(chances, BlockChances):
        yield from seen.missing_pairs()
        return
    yield seen.listed(MISSING)
    rows, columns = map(np.flatnonzero, seen.unseen_ends)
    Q, tier = tau.shape[1], chances.tier
    group = tier[columns] * Q + tau[columns].argmax(axis=1)
    peaks = chances.table.max(axis=(0, 2)).ravel()
    for code in sorted(np.unique(group), key=lambda code: -peaks[code]):
        if peaks.max() <= floor():
            return
        (target_tier, block), members = divmod(code, Q), columns[group == code]
        by_block = np.empty((len(rows), Q))
        for t, table in enumerate(chances.table[:, target_tier]):
            by_block[tier[rows] == t] = tau[rows[tier[rows] == t]] @ table
        for i, j in _against_group(by_block, block, tau[members], floor):
            source, target = rows[i], members[j]
            wanted = source != target if seen.directed else source < target
            source, target = source[wanted], target[wanted]
            missing = seen.outcome_of(source, target) == MISSING
            yield source[missing], target[missing]


def _against_group(
    by_block: Floats, block: int, tau: Floats, floor: Callable[[], float]
) -> Iterator[tuple[Ints, Ints]]:
    """The pairs (i, j) for which ``by_block[i] @ tau[j]`` may exceed the floor.

    With c = ``tau[j, block]``, that product is at most c·own + (1-c)·other, where own is
    ``by_block[i, block]`` and other the largest of the rest. This is monotone in c, so each i needs
    only a run of the j sorted by c.
    """
    own = by_block[:, block]
    other = np.delete(by_block, block, axis=1).max(axis=1, initial=0)
    order = np.argsort(tau[:, block])
    c = tau[order, block]
    slope = own - other
    reach = other + slope * np.where(slope > 0, c[-1], c[0])
    rows = np.flatnonzero(reach > floor())
    rows = rows[np.argsort(-reach[rows])]
    while len(rows) and reach[rows[0]] > (bar := floor() * (1 + _TIED)):
        head = rows[:4096]
        with np.errstate(divide="ignore", invalid="ignore"):
            cut = np.searchsorted(c, (bar - other[head]) / slope[head])
        rising = slope[head] >= 0
        first, lengths = np.where(rising, cut, 0), np.where(rising, len(c) - cut, cut)
        taken = max(1, int(np.searchsorted(np.cumsum(lengths), _BATCH)))
        first, lengths, rows = first[:taken], lengths[:taken], rows[taken:]
        within = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
        yield np.repeat(head[:taken], lengths), order[np.repeat(first, lengths) + within]
