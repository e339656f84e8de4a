"""What the pattern of a sample shows: who was unobserved, and what observing a node revealed."""

from dataclasses import replace
from math import lgamma, log

import numpy as np

from .._base.types import EDGE, MISSING, Bools
from .._constants import CHANCE_OF_A_SURVEY, CHANCE_OF_NOT_ASKED, STRAY_TIES
from .observation import Observation

#: For each narrower reading, the pairs that nobody was asked about, by whether their source and
#: their target are unobserved. Under "column", respondents named the ties that come to them.
_NOT_ASKED = {"induced": [(0, 1), (1, 0)], "row": [(1, 0)], "column": [(0, 1)]}


def revealed_by(*samples: Observation) -> str:
    """The narrowest reading that the edges of one study's networks allow, or else "both"."""
    for reading in _NOT_ASKED if all(seen.directed for seen in samples) else ["induced"]:
        n_among, expected, found = np.sum([_evidence(seen, reading) for seen in samples], axis=0)
        by_chance = (n_among / (n_among + expected)) ** n_among if expected else 1
        if by_chance < CHANCE_OF_NOT_ASKED and found <= STRAY_TIES * min(expected, n_among):
            return reading
    return "both"


def _evidence(seen: Observation, reading: str) -> tuple[float, float, float]:
    """The edges among respondents, and those expected and found where nobody would be asked."""
    source, target = seen.listed(EDGE)
    among = source[~seen.unobserved[source] & ~seen.unobserved[target]]
    # Between two sides, the ties may all run one way.
    sides = [np.ones(seen.n_nodes, bool)]
    if seen.side is not None and seen.directed:
        sides = [seen.side, ~seen.side]
    found = sum(
        np.count_nonzero((seen.unobserved[source] == g) & (seen.unobserved[target] == h))
        for g, h in _NOT_ASKED[reading]
    )
    expected = sum(
        side[among].sum() * _n_pairs(seen, side, *kind) / max(_n_pairs(seen, side, 0, 0), 1)
        for side in sides
        for kind in _NOT_ASKED[reading]
    )
    return len(among), float(expected), float(found)


def _n_pairs(seen: Observation, senders: Bools, g: int, h: int) -> int:
    """The ordered pairs from the `senders` of group g to group h, where 1 is the unobserved."""
    sources, targets = senders & (seen.unobserved == g), seen.unobserved == h
    if seen.side is None:
        return int(sources.sum()) * int(targets.sum()) - int(np.sum(sources & targets))
    by_side = [np.bincount(seen.side[nodes], minlength=2) for nodes in (sources, targets)]
    return int(by_side[0] @ by_side[1][::-1])


def with_evident_nodes(listed: Observation, readings: list[str]) -> Observation:
    """Mark nodes as unobserved if that explains all the placeholders, or most beyond chance.

    The rest are then skipped answers. `readings` are the values of `reveals` to try.
    """
    n_missing = int(np.count_nonzero(listed.outcome == MISSING))
    if not n_missing:
        return listed
    surveys = [
        replace(listed, unobserved=_unobserved(listed, reveals), reveals=reveals)
        # An empty row of a rectangle is one node unobserved, not also all those of the columns.
        for reveals in (readings if listed.side is None else readings[::-1])
    ]
    possible = [
        survey
        for survey in surveys
        if survey.is_survey
        and survey.n_missing_by_default
        == np.sum(survey.overrides_missing & (survey.outcome == MISSING))
    ]
    best = max(possible, key=lambda survey: survey.n_missing_by_default, default=listed)
    explained, n, k = best.n_missing_by_default, best.n_nodes, best.n_unobserved
    by_chance = (
        lgamma(n + 1)
        - lgamma(k + 1)
        - lgamma(n - k + 1)
        + explained * log(n_missing / best.n_pairs)
    )
    # An exact match suffices, however small, but for the reading that is unusual for the graph.
    is_exact = explained == n_missing and best.reveals != (
        "induced" if listed.side is None else "both"
    )
    return (
        best
        if is_exact or (2 * explained >= n_missing and by_chance < log(CHANCE_OF_A_SURVEY))
        else listed
    )


def _unobserved(listed: Observation, reveals: str) -> Bools:
    """The nodes that could be unobserved under one reading."""
    n = listed.n_nodes
    source, target = listed.listed(MISSING)
    partners = (
        np.full(n, n - 1) if listed.side is None else np.bincount(listed.side)[1 - listed.side]
    )
    leaving, entering = (np.bincount(end, minlength=n) for end in (source, target))
    if reveals == "row":
        return leaving == partners
    if reveals == "induced":
        return leaving + entering == listed.n_ends * partners
    # The missing pairs among unobserved nodes are a clique: peel off the nodes that fall short.
    chosen = leaving + entering > 0
    while chosen.any():
        inside = chosen[source] & chosen[target]
        source, target = source[inside], target[inside]
        if listed.side is None:
            partners = np.full(n, chosen.sum() - 1)
        else:
            partners = np.bincount(listed.side, chosen)[1 - listed.side]
        share = np.bincount(np.append(source, target), minlength=n) / np.maximum(
            listed.n_ends * partners, 1
        )
        if (least := share[chosen].min()) == 1:
            break
        chosen &= share > least + 0.1 * (1 - least)
    return chosen
