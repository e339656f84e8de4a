"""Noticing a survey that reveals less than it is said to."""

import numpy as np

from .._base.errors import warn
from .._base.types import Bools
from .._observations.observation import EDGE, MISSING, Observation

#: Pairs that hold next to no edge are in doubt if they should have held this many.
_MANY_TIES = 20
#: A smaller share of the ties than this may lie there by a slip.
_STRAY = 0.01

#: The pairs that may not have been asked about, by whether their source and their target are
#: unobserved; what their edges do; and the remedy.
_NARROWER = (
    (
        [(0, 1), (1, 0)],
        ("reach", "reaches"),
        "If ties were recorded among the participants only, pass reveals='induced' (--reveals "
        "induced).",
    ),
    (
        [(1, 0)],
        ("leave", "leaves"),
        "If respondents named only the ties that leave them, pass reveals='row' (--reveals row).",
    ),
    (
        [(0, 1)],
        ("lead to", "leads to"),
        "If respondents named only the ties that come to them, reverse the edges and pass "
        "reveals='row' (--reveals row).",
    ),
)


def warn_of_pairs_never_asked(seen: Observation) -> None:
    """Taken for non-edges, they make the unobserved look unconnected, and hide most edges."""
    source, target = seen.listed(EDGE)
    among = source[~seen.unobserved[source] & ~seen.unobserved[target]]
    for kinds, (verb, verbs), remedy in _NARROWER[: None if seen.directed else 1]:
        kinds = [kind for kind in kinds if seen.defaults[kind] != MISSING]
        found = sum(
            np.count_nonzero((seen.unobserved[source] == g) & (seen.unobserved[target] == h))
            for g, h in kinds
        )
        # Between two sides, the ties may all run one way.
        sides = [np.ones(seen.n_nodes, bool)]
        if seen.side is not None and seen.directed:
            sides = [seen.side, ~seen.side]
        expected = sum(
            side[among].sum() * _n_pairs(seen, side, *kind) / max(_n_pairs(seen, side, 0, 0), 1)
            for side in sides
            for kind in kinds
        )
        if expected >= _MANY_TIES and found <= _STRAY * min(expected, len(among)):
            few = f"Only {found:,} edge(s) {verb}" if found else f"No edge {verbs} any of"
            warn(
                f"{few} the {seen.n_unobserved:,} unobserved nodes, where about {expected:,.0f} "
                f"would be expected, and those pairs count as non-edges. {remedy}"
            )
            return


def _n_pairs(seen: Observation, senders: Bools, g: int, h: int) -> int:
    """The ordered pairs from the `senders` of group g to group h, where 1 is the unobserved."""
    sources, targets = senders & (seen.unobserved == g), seen.unobserved == h
    if seen.side is None:
        return int(sources.sum()) * int(targets.sum()) - int(np.sum(sources & targets))
    by_side = [np.bincount(seen.side[nodes], minlength=2) for nodes in (sources, targets)]
    return int(by_side[0] @ by_side[1][::-1])
