"""Other readings of a sample that it cannot rule out. The intervals reach their answers too."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._data.reporters import ratio_to_others, with_reporters_drawn
from .._fitted.hidden import HiddenEdges
from .._io.graphs.marks import what_is_revealed
from .._io.graphs.reporters import BOTH_ENDS, REPORTER
from .._io.graphs.view import GraphView
from .._statistics.intervals import Z_95
from .imputer import Imputer, chain_for


class Rival(NamedTuple):
    imputer: Imputer
    #: Whether the intervals take in its interval, or just its estimate.
    is_spanned: bool
    note: str


def rivals_of(
    view: GraphView, of_the_fit: HiddenEdges, imputer: Imputer, rng: np.random.Generator
) -> Iterator[Rival]:
    hidden, sample = imputer.chain.hidden, imputer.sample
    if hidden and hidden.leans_from_random:
        chain = replace(imputer.chain, hidden=replace(hidden, is_at_random=True))
        note = "The intervals also reach the answer for a sample that is missing at random."
        yield Rival(replace(imputer, chain=chain), False, note)

    is_open = len({each.design for each in of_the_fit.network.candidates}) > 1
    if sample.seen.directed or not is_open or what_is_revealed(view, None):
        return
    if REPORTER in view.names("edge") and BOTH_ENDS in view.get("edge", REPORTER):
        return  # the reporters are known, and agree
    log_ratio, variance = ratio_to_others(sample.seen)
    if log_ratio < -Z_95 * variance**0.5:
        lost = with_reporters_drawn(sample.seen)
        note = (
            f"Non-respondents have {np.exp(log_ratio):.0%} as many ties with respondents as those "
            "have with one another. Either the popular responded more, or respondents name only "
            "some of their ties, and the intervals span both. If a tie is listed when either end "
            "named it, set reveals='row' (--reveals row); if all were reported, reveals='both'."
        )
        chain = chain_for(lost, of_the_fit, imputer.chain.context, rng).learnt(rng)
        yield Rival(Imputer(lost, chain), True, note)
