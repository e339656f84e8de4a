"""A sample as it is modelled: its ties, or who named whom and how those reports make ties.

Respondents return only some of the names that they are given. So two respondents have two chances
to list their tie, and a pair with one respondent is only half seen.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from .._base.pairs import pair_keys
from .._base.types import EDGE, MISSING, NON_EDGE, Floats, Ints
from .observation import Observation

#: What a report can say: that a tie goes out to the one who is named, or comes in. These are bits.
OUT, IN = 1, 2
RULES = "either", "both"
#: An outcome's place from the most to the least of a tie. The table is its own inverse.
_RANK = np.array([0, 2, 1], np.int8)


class Reporting(NamedTuple):
    """The default is a sample that shows the ties themselves."""

    #: Whether "either" direction of a pair makes an undirected tie, or it takes "both".
    rule: str | None = None
    #: Where both ends are asked about a directed tie, what each observed report says.
    says: Ints | None = None
    #: Whether the ties of two respondents came without their reporters, which are then drawn.
    is_lost: bool = False
    #: Whether nobody gave `reveals`, and the sample showed a narrower one than "both".
    is_inferred: bool = False


@dataclass(frozen=True, eq=False)
class Sample:
    """`seen` is what the model is fitted to. If it has reports, they lead from who gave them."""

    seen: Observation
    reporting: Reporting = field(default_factory=Reporting)

    @property
    def has_reports(self) -> bool:
        return self.reporting.rule is not None or self.reporting.says is not None

    @property
    def inference(self) -> str | None:
        """What was taken for `reveals`, if it was taken from the sample."""
        if not self.reporting.is_inferred:
            return None
        if self.seen.reveals == "induced":
            return "No tie touches a non-respondent, so all theirs are missing (reveals='induced')."
        if self.reporting.says is not None:
            return "No tie leads to a non-respondent, so respondents named those that come to them."
        return "No tie leaves a non-respondent, so those that do are missing (reveals='row')."

    def with_rule(self, rule: str) -> Self:
        return replace(self, reporting=self.reporting._replace(rule=rule))

    @cached_property
    def edges(self) -> Ints:
        return np.array(self.seen.listed(EDGE), np.int64)

    @cached_property
    def ties(self) -> Observation:
        """What is known of the network. A half-seen pair is missing if its other half matters."""
        ties = self.seen
        rule, says, *_ = self.reporting
        if says is not None:
            source, target = _either_way(ties, directed=True)
            out, back = self._outcome(source, target, OUT), self._outcome(target, source, IN)
            ties = _joined(ties, source, target, np.array([out, back]), "either", directed=True)
        if rule is not None:
            source, target = _either_way(ties, directed=False)
            out, back = ties.outcome_of(source, target), ties.outcome_of(target, source)
            ties = _joined(ties, source, target, np.array([out, back]), rule, directed=False)
        return ties

    @cached_property
    def answerable(self) -> Ints:
        """The observed reports of which it is known whether they were returned."""
        return self.edges[:, self.seen.outcome_of(*self.edges[::-1]) != MISSING]

    @cached_property
    def share_returned(self) -> float:
        returned = self.seen.outcome_of(*self.answerable[::-1]) == EDGE
        return float(returned.mean()) if len(returned) else np.nan

    def said(self, source: Ints, target: Ints) -> Ints:
        """What each source was seen to say of its target, or 0."""
        assert self.reporting.says is not None
        return looked_up(self.edges, self.reporting.says, source, target, self.seen.n_nodes)

    def _outcome(self, source: Ints, target: Ints, way: int) -> Ints:
        outcome = self.seen.outcome_of(source, target)
        return np.where(
            (outcome == EDGE) & (self.said(source, target) & way == 0), NON_EDGE, outcome
        )

    @cached_property
    def replies(self) -> Floats:
        """The chances of what a report says, in a row for what the one back says, or for none."""
        assert self.reporting.says is not None
        source, target = self.answerable
        cells = 4 * self.said(target, source) + self.said(source, target)
        counts = np.bincount(cells, minlength=16).reshape(4, 4).astype(float)
        counts += (np.bincount(self.reporting.says, minlength=4) + 1e-9) / (self.edges.shape[1] + 1)
        return counts / counts.sum(axis=1, keepdims=True)

    def complete_says(self, hidden: Ints, rng: np.random.Generator) -> Ints | None:
        """What the observed reports say, and then the `hidden` ones.

        Each of those says what an observed report does whose return is alike.
        """
        if (says := self.reporting.says) is None:
            return None
        source, target = hidden
        n, places = self.seen.n_nodes, np.arange(1, len(source) + 1)
        back = looked_up(hidden, places, target, source, n) - 1
        drawn = _choose(self.replies[self.said(target, source)], rng)
        # Of two hidden reports that return one another, the second is drawn given the first.
        first = np.flatnonzero((back >= 0) & (source < target))
        returned = self.said(*self.answerable[::-1])
        if len(donors := returned[returned > 0]):
            drawn[first] = rng.choice(donors, len(first))
        drawn[back[first]] = _choose(self.replies[drawn[first]], rng)
        return np.append(says, drawn)

    def whole(self, hidden: Ints, says: Ints | None) -> Ints:
        """The ties of the whole network, if these are the `hidden` edges of `seen`."""
        edges, n = np.hstack([self.edges, hidden]), self.seen.n_nodes
        if says is not None:
            edges = np.hstack([edges[:, says & OUT > 0], edges[::-1, says & IN > 0]])
            edges = np.array(np.divmod(np.unique(pair_keys(edges[0], edges[1], n, True)), n))
        if (rule := self.reporting.rule) is not None:
            keys, counts = np.unique(pair_keys(edges[0], edges[1], n, False), return_counts=True)
            edges = np.array(np.divmod(keys[counts == 2] if rule == "both" else keys, n))
        return edges


def looked_up(pairs: Ints, values: Ints, source: Ints, target: Ints, n_nodes: int) -> Ints:
    """The values that distinct ordered `pairs` have, for other pairs. Any that is absent has 0."""
    keys = pair_keys(pairs[0], pairs[1], n_nodes, directed=True)
    order, wanted = keys.argsort(), pair_keys(source, target, n_nodes, directed=True)
    place = np.searchsorted(keys[order], wanted)
    return np.where(
        np.append(keys[order], -1)[place] == wanted, np.append(values[order], 0)[place], 0
    )


def _choose(chances: Floats, rng: np.random.Generator) -> Ints:
    """A column for each row of chances, and never the first."""
    upto = chances[:, 1:].cumsum(axis=1)
    return 1 + np.sum(upto < rng.random((len(upto), 1)) * upto[:, -1:], axis=1)


def _either_way(seen: Observation, directed: bool) -> tuple[Ints, Ints]:
    """The pairs that are listed in one order or the other."""
    source, target = np.append(seen.source, seen.target), np.append(seen.target, seen.source)
    keys = np.unique(pair_keys(source, target, seen.n_nodes, directed))
    source, target = np.divmod(keys, seen.n_nodes)
    return source.astype(np.int32), target.astype(np.int32)


def _joined(
    seen: Observation, source: Ints, target: Ints, outcomes: Ints, rule: str, directed: bool
) -> Observation:
    """One outcome for each pair, from its two."""
    ranks = _RANK[outcomes]
    outcome = _RANK[ranks.min(axis=0) if rule == "either" else ranks.max(axis=0)]
    reveals = seen.reveals
    if reveals == "row":
        reveals = "induced" if rule == "either" else "both"
    ties = replace(
        seen,
        source=source,
        target=target,
        outcome=outcome,
        directed=directed,
        reveals=reveals,
        weight=None,
    )
    return ties.without_defaults()
