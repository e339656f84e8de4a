"""What observing a node revealed, as far as the sample shows it."""

import numpy as np

from .._base.types import Bools
from .._observations.observation import EDGE, Observation

#: Pairs were not asked about if they would otherwise be this empty with a smaller chance.
_CHANCE = 0.05
#: A smaller share of the ties than this may lie there by a slip.
_STRAY = 0.01

#: For each narrower reading, the pairs that nobody was asked about, by whether their source and
#: their target are unobserved. Under "column", respondents named the ties that come to them.
_NOT_ASKED = {"induced": [(0, 1), (1, 0)], "row": [(1, 0)], "column": [(0, 1)]}


def revealed_by(seen: Observation) -> str:
    """The narrowest reading that the edges allow, or else "both"."""
    source, target = seen.listed(EDGE)
    among = source[~seen.unobserved[source] & ~seen.unobserved[target]]
    # Between two sides, the ties may all run one way.
    sides = [np.ones(seen.n_nodes, bool)]
    if seen.side is not None and seen.directed:
        sides = [seen.side, ~seen.side]
    for reading in _NOT_ASKED if seen.directed else ["induced"]:
        found = sum(
            np.count_nonzero((seen.unobserved[source] == g) & (seen.unobserved[target] == h))
            for g, h in _NOT_ASKED[reading]
        )
        expected = sum(
            side[among].sum() * _n_pairs(seen, side, *kind) / max(_n_pairs(seen, side, 0, 0), 1)
            for side in sides
            for kind in _NOT_ASKED[reading]
        )
        by_chance = (len(among) / (len(among) + expected)) ** len(among) if expected else 1
        if by_chance < _CHANCE and found <= _STRAY * min(expected, len(among)):
            return reading
    return "both"


def _n_pairs(seen: Observation, senders: Bools, g: int, h: int) -> int:
    """The ordered pairs from the `senders` of group g to group h, where 1 is the unobserved."""
    sources, targets = senders & (seen.unobserved == g), seen.unobserved == h
    if seen.side is None:
        return int(sources.sum()) * int(targets.sum()) - int(np.sum(sources & targets))
    by_side = [np.bincount(seen.side[nodes], minlength=2) for nodes in (sources, targets)]
    return int(by_side[0] @ by_side[1][::-1])
