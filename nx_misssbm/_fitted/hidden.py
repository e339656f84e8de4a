"""How many edges the missing pairs hide, over the designs that the sample cannot tell apart."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy
from scipy.special import expit, ndtr, stdtrit

from .._base.errors import InputError
from .._base.types import MISSING
from .._constants import EVIDENCE_OF_A_DESIGN, FEWEST_CASES, FEWEST_DRAWS, INTERVAL_WORK, MOST_DRAWS
from .._sampling import DESIGNS, SHIFTING
from .._sampling.instrument import LogCount, ShiftTest, evidence_of, shift_test_of
from .._statistics.intervals import Z_95
from .candidate import Candidate
from .drawing import draw_missing_edges
from .network import FittedNetwork

#: Designs of this weight are plausible. They differ much by this factor, unless the gap is small.
_PLAUSIBLE, _MUCH = 0.15, 1.5


class UnderDesign(NamedTuple):
    """What one design expects. Without `edges`, it is what the fit does."""

    design: str
    weight: float
    edges: LogCount | None = None


@dataclass(frozen=True, eq=False)
class HiddenEdges:
    """Designs are mixed only if a shifting one was compared with another."""

    network: FittedNetwork
    #: Whether all the weight goes to the best design that does not shift.
    is_at_random: bool = False
    #: The log Bayes factor for a shift that the study's other networks give.
    other_evidence: float = 0.0

    @cached_property
    def _rivals(self) -> list[Candidate]:
        """The best candidate that does not shift and the best that does, if there are both."""
        design = self.network.design
        is_survey, best = DESIGNS[design].node_centred, dict[bool, Candidate]()
        for each in sorted(
            self.network.candidates, key=lambda c: (c.design != design, c.criterion)
        ):
            if (
                DESIGNS[each.design].node_centred == is_survey
                and each.design not in self.network.misfits
            ):
                best.setdefault(each.design in SHIFTING, each)
        return [best[False], best[True]] if len(best) == 2 else []

    @cached_property
    def shift(self) -> ShiftTest | None:
        seen, is_survey = self.network.observation, DESIGNS[self.network.design].node_centred
        return shift_test_of(seen, is_survey) if self._rivals and seen.totals[MISSING] else None

    @property
    def leans_from_random(self) -> bool:
        """Whether a shift has most of the weight, though it was not simply named."""
        return len(self.designs) > 1 and self.designs[1].weight > 0.5

    @cached_property
    def designs(self) -> list[UnderDesign]:
        seen = self.network.observation
        design = self.network.design
        shift = self.shift
        if not ((shift and shift.explains) or (self._rivals and design in SHIFTING)):
            return [UnderDesign(design, 1.0)]
        plain, shifting = self._rivals
        lead = plain.criterion - shifting.criterion
        if shift:
            # Nominations show who is named, and the shift is by who names.
            most = EVIDENCE_OF_A_DESIGN if seen.reveals == "row" else np.inf
            shift = shift._replace(evidence=min(shift.evidence + self.other_evidence, most))
        weight = 0.0 if self.is_at_random else float(expit(evidence_of(shift, lead)))
        edges, non_edges, missing = seen.totals
        at_random = (
            shift.at_random
            if shift
            else LogCount(np.log1p(missing * edges / (edges + non_edges)), 0)
        )
        return [
            UnderDesign(plain.design, 1 - weight, at_random if design in SHIFTING else None),
            UnderDesign(shifting.design, weight, shift and shift.shifted),
        ]

    @cached_property
    def of_the_fit(self) -> float:
        """The sum of the fit's own chances."""
        seen = self.network.observation
        return float(self.network.if_missing.hidden_degrees(seen).sum() / 2)

    def under(self, design: UnderDesign) -> float:
        return self.of_the_fit if design.edges is None else float(np.expm1(design.edges.centre))

    @property
    def expected(self) -> float:
        """A geometric mean, which a design with a vast range cannot carry off."""
        return float(np.expm1(sum(x.weight * np.log1p(self.under(x)) for x in self.designs)))

    @property
    def factor(self) -> float:
        """What is `expected`, over what the fit's own chances add up to."""
        return self.expected / max(self.of_the_fit, 1e-12) if len(self.designs) > 1 else 1.0

    def drawn(self, rng: np.random.Generator) -> int | None:
        """A number of hidden edges, or None for the fit's own draw."""
        count = self.designs[int(rng.random() > self.designs[0].weight)].edges
        most = self.network.observation.totals[MISSING]
        return count and int(np.clip(np.expm1(rng.normal(*count)).round(), 0, most))

    def warning(self) -> str | None:
        """A warning, if plausible designs differ much, or if the fit's own is unlike them."""
        if self.shift is None:
            return None
        plausible = [x for x in self.designs if x.weight >= _PLAUSIBLE]
        counts = [*map(self.under, plausible), self.of_the_fit]
        if max(counts) <= max(_MUCH * min(counts), min(counts) + FEWEST_CASES):
            return None
        under = " and ".join(f"{self.under(x):,.0f} under {x.design!r}" for x in plausible)
        return (
            f"The number of hidden edges is in doubt: the sample suggests {under}, and this fit's "
            f"chances add up to {self.of_the_fit:,.0f}. If you know how the sample was drawn, name "
            "the design. Otherwise report the intervals of estimate, which allow for this "
            "doubt, or observe some of the missing pairs at random."
        )

    def lines(self, with_interval: bool = True) -> list[str]:
        """For a summary."""
        lines, edges = [], "reports" if self.network.sample.has_reports else "edges"
        if with_interval:
            ends = " (95% interval {:,} to {:,})".format(*self.interval) if self.interval else ""
            lines.append(f"Expected hidden {edges}: {_rounded(self.expected)}{ends}")
        mixed = [x for x in self.designs if x.weight >= 0.005]
        if len(mixed) > 1 or self.shift:
            parts = (
                f"{x.design!r} {x.weight:.0%} ({_rounded(self.under(x))} {edges})" for x in mixed
            )
            lines.append(f"Designs are weighed by the sample: {', '.join(parts)}.")
        elif not with_interval:
            lines.append(f"The design is taken to be {mixed[0].design!r}.")
        return lines

    @cached_property
    def interval(self) -> tuple[int, int] | None:
        """At 95%, unless the edges are too many to draw. It reaches the number at random."""
        try:
            centres, spreads = np.array([x.edges or self._by_draws() for x in self.designs]).T
        except InputError:
            return None
        weights = np.array([x.weight for x in self.designs])

        def excess(y: float, share: float) -> float:
            return float(weights @ ndtr((y - centres) / (spreads + 1e-9)) - share)

        roots = [scipy.optimize.brentq(excess, -200, 200, (share,)) for share in (0.025, 0.975)]
        low, high = np.expm1(roots)
        ends = np.floor(min(low, self.expected) + 1e-6), np.ceil(max(high, self.expected) - 1e-6)
        if self.leans_from_random:
            at_random = self.under(self.designs[0])
            ends = min(ends[0], np.floor(at_random)), max(ends[1], np.ceil(at_random))
        return int(max(ends[0], 0)), int(min(ends[1], self.network.observation.totals[MISSING]))

    def _by_draws(self) -> LogCount:
        seen, network = self.network.observation, self.network
        listed = len(seen.source) + self.of_the_fit
        cost = seen.totals[MISSING] if network.if_missing.shift else listed
        n = int(np.clip(INTERVAL_WORK / (1 + cost), FEWEST_DRAWS, MOST_DRAWS))
        rng = np.random.default_rng(0)
        draws = (
            draw_missing_edges(seen, network.if_missing, network.errors, rng) for _ in range(n)
        )
        sizes = np.log1p([len(source) for source, _ in draws])
        return LogCount(
            sizes.mean(), sizes.std(ddof=1) * (1 + 1 / n) ** 0.5 * stdtrit(n - 1, 0.975) / Z_95
        )


def _rounded(count: float) -> str:
    return f"{count:,.{int(count < 10)}f}"
