"""The rule for a design that nobody named: the sample is at random, unless it shows otherwise.

ICL alone will not do. A real network is no block model, and real patterns of missing pairs have
structure of their own. Either passes for a design that is not at random.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._base.pairs import joined
from .._base.types import EDGE, MISSING
from .._constants import EDGE_OF_RATES, EVIDENCE_OF_A_DESIGN
from .._data.observation import Observation
from .._data.population import lacks_roster
from .._sampling import SHIFTING
from .._sampling.instrument import ShiftTest, evidence_of, shift_test_of
from .choose import Request, choose_models
from .model import Model
from .selection import SearchOptions, Selection, select
from .vem import Solution


@dataclass(frozen=True, eq=False)
class SpecificationTest:
    seen: Observation

    def rejects(self, model: Model, lead: float, solution: Solution) -> bool:
        """Whether a design falls short, though it leads all those at random by so much in ICL."""
        if self._has_other_cause(model, lead):
            return True
        if model.design.name == "block-dyad":  # no instrument speaks to a rate for each two blocks
            return False
        return evidence_of(self._shift, lead) <= EVIDENCE_OF_A_DESIGN or _is_at_an_edge(solution)

    def misfits(self, found: Selection) -> tuple[str, ...]:
        """The shifting design, if ICL or the instrument supports it for the wrong reason."""
        at_random = [value for model, _, value in found.found if model.design.at_random]
        shifting = [each for each in found.found if each[0].design.name in SHIFTING]
        if not (at_random and shifting) or found.model.design.name in SHIFTING:
            return ()
        model, _, value = min(shifting, key=lambda each: each[2])
        lead = min(at_random) - value
        has_support = lead > 0 or (self._shift and self._shift.evidence > 0)
        return (model.design.name,) if has_support and self._has_other_cause(model, lead) else ()

    def _has_other_cause(self, model: Model, lead: float) -> bool:
        """Whether the same pattern of missing pairs is better explained without the edges."""
        if model.design.node_centred:
            return lacks_roster(self.seen)  # and so lists only the non-respondents who were named
        return self._structure > max(lead, 0)

    @cached_property
    def _shift(self) -> ShiftTest | None:
        return shift_test_of(self.seen, self.seen.is_survey)

    @cached_property
    def _structure(self) -> float:
        """What ICL gains if the missing pairs have blocks, or effects for nodes, of their own."""
        mask = _as_a_graph(self.seen)
        if not mask.totals[EDGE]:
            return 0.0
        flat = _least_icl(mask, ["plain"], [1 if mask.side is None else 2])
        return max(flat - _least_icl(mask, ["plain", "degree-corrected"], None), 0)


def _is_at_an_edge(solution: Solution) -> bool:
    """A rate of 0 or 1 is the mark of blocks that only retrace what was observed."""
    rates = [x for name, x in solution.estimate.sampling.items() if name.startswith("rho")]
    return any(np.minimum(x, 1 - x).min() < EDGE_OF_RATES for x in rates)


def _as_a_graph(seen: Observation) -> Observation:
    """Its edges are the missing pairs or the observed ones, whichever are fewer."""
    everyone = np.ones(seen.n_nodes, bool)
    listed = replace(seen, weight=None).keeping((seen.outcome == MISSING) != seen.overrides_missing)
    source, target = listed.source, listed.target
    if 2 * len(source) > seen.n_pairs:
        others = replace(listed, unobserved=everyone, outcome=np.full(len(source), EDGE, np.int8))
        source, target = joined(others.missing_pairs())
        order = np.lexsort((target, source))
        source, target = source[order].astype(np.int32), target[order].astype(np.int32)
    outcome = np.full(len(source), EDGE, np.int8)
    return Observation(~everyone, source, target, outcome, seen.directed, side=seen.side)


def _least_icl(graph: Observation, edge_models: list[str], sizes: list[int] | None) -> float:
    models = choose_models(graph, Request("node", edge_models))
    found = select(models, SearchOptions(sizes), np.random.default_rng(0)).found
    return min(optimum.icl for _, optimum, _ in found)
