"""Passing over a design that wins only because the blocks misfit the network."""

from collections.abc import Callable
from functools import cache

from .._inference.loop import Solution
from .._inference.model import Model
from .._observations.observation import MISSING, Observation
from .._observations.tilt import TILTING, tilt_of
from .contest import Veto

#: The evidence that shows a tilt, and the lead in ICL that does without it.
_SHOWN, _CLEAR_LEAD = 2.0, 10.0


def passing_over(seen: Observation) -> Veto:
    """A tilt counts if the instrument shows it too, or has nothing to say against a clear lead."""
    instrument = cache(lambda is_survey: tilt_of(seen, is_survey))

    def veto(model: Model, lead: float, solution: Callable[[], Solution]) -> bool:
        if model.design.name not in TILTING or not seen.totals[MISSING]:
            return False
        tilt = instrument(model.design.node_centred)
        if tilt is None or tilt.evidence > _SHOWN:
            return False
        if lead <= _CLEAR_LEAD:
            return True
        best = solution()
        chances = model.design.if_missing(model.law, best.tally, best.estimate)
        return not tilt.allows(chances.hidden_degrees(seen).sum() / 2)

    return veto
