"""The models' ladders side by side: what they pass to each other, and which of them wins."""

from collections.abc import Callable, Iterator
from itertools import count
from math import inf
from typing import Any, Protocol, TypeAlias

import numpy as np

from .._base.errors import InputError
from .._base.types import Ints
from .._inference.loop import Schedule, Solution, climb, reweighed
from .._inference.model import Model
from .attempts import FEW, Attempt, Optimum, Problem, optimum_of
from .ladder import Ladder, Move
from .starts import all_split, as_given
from .workers import Runner

#: Unless the search is thorough, the winner is done when an iteration gains less than this share
#: of its bound.
_SETTLED, _SETTLED_FEW = 1e-4, 1e-7
#: Or less than this, which a step of a twentieth of an estimate's error would gain.
_UNSEEN = 1e-3

#: The place of a model, and what it should try.
_Moves: TypeAlias = list[tuple[int, Move]]


class Veto(Protocol):
    """Says whether a model that leads those at random by so much in ICL is to be passed over."""

    def __call__(self, model: Model, lead: float, solution: Callable[[], Solution]) -> bool: ...


class Contest:
    """The first `n_asked` models are the user's. Any others are there only as their guides.

    `guides` has the place of each follower's guide. Designs that are searched `apart` share no
    memberships.
    """

    def __init__(
        self,
        problem: Problem,
        n_asked: int,
        ladders: list[Ladder],
        guides: dict[int, int],
        apart: bool,
        veto: Veto | None,
        rng: np.random.Generator,
    ) -> None:
        self._problem, self._ladders, self._asked = problem, ladders, ladders[:n_asked]
        self._guides, self._apart, self._veto, self._rng = guides, apart, veto, rng
        #: Whether each model needs an optimum at every number of blocks.
        self._is_full = apart or bool(ladders[0].sizes)
        self._offered: set[tuple[int, int, int, float]] = set()
        self._finished: set[tuple[int, int, float]] = set()
        self._vetoed: dict[tuple[int, int, float], bool] = {}

    def from_partition(self, labels: Ints) -> _Moves:
        given = int(labels.max()) + 1
        Q = min(self._ladders[0].sizes or [given], key=lambda size: abs(size - given))
        move = Move(Q, as_given if given == Q else all_split, labels)
        return [(k, move) for k in range(len(self._ladders))]

    def next_moves(self) -> _Moves:
        """Those of the first step that has any left."""
        steps = self._explore, self._exchange, self._promote
        return next(filter(None, (list(step()) for step in steps)), [])

    def _explore(self) -> Iterator[tuple[int, Move]]:
        """Each model that follows no other looks for partitions of its own."""
        best = min((ladder.leader.icl for ladder in self._ladders if ladder.best), default=inf)
        for k, ladder in enumerate(self._ladders):
            ladder.give_up_behind(best)
            if k not in self._guides:
                yield from ((k, m) for m in ladder.next_moves(self._problem.models[k], self._rng))

    def _exchange(self) -> Iterator[tuple[int, Move]]:
        """Each model starts from the others' partitions: their leaders, and its guide's."""
        winner = self._winner() if any(ladder.best for ladder in self._asked) else None
        if winner and self._peers_of(winner[0]):
            self._finish(*winner)
            self._compare_at(*winner)
        for k, ladder in enumerate(self._asked):
            follows = self._is_full or bool(ladder.best and self._winner()[0] == k)
            for source, Q, optimum in self._on_offer(k, follows):
                if self._is_new(k, source, optimum) and not self._is_far(k, source, optimum):
                    yield k, Move(Q, as_given, optimum.labels)
            if k in self._guides and ladder.best and follows:
                offered = {Q for (j, _, Q, _) in self._offered if j == k}
                for Q in set(ladder.untried()) - offered:
                    yield k, Move(Q, all_split, ladder.leader.labels)

    def _is_far(self, k: int, source: int, optimum: Optimum) -> bool:
        """Whether another's optimum is not worth climbing for model k, which then just rates it."""
        model, ladder = self._problem.models[k], self._ladders[k]
        is_peer = model.law is self._problem.models[source].law
        if not (is_peer and optimum.solution and optimum.loss > self._ladders[source].beyond):
            return False
        rated = optimum_of(self._problem, model, reweighed(model, optimum.solution.tally))
        if is_far := rated.loss > ladder.beyond:
            ladder.keep(rated)
        return is_far

    def _on_offer(self, k: int, follows: bool) -> Iterator[tuple[int, int, Optimum]]:
        models = self._problem.models
        for source, other in enumerate(self._ladders):
            is_peer = self._is_full or models[source].law is models[k].law
            if source != k and source not in self._guides and other.best and is_peer:
                leaders = [each.leader.n_blocks for each in (other, self._ladders[k]) if each.best]
                for Q, optimum in other.best.items():
                    is_near = self._is_full or Q <= FEW or abs(Q - leaders[0]) <= 2
                    if Q in leaders or (follows and is_near and self._guides.get(k) == source):
                        yield source, Q, optimum

    def _promote(self) -> Iterator[tuple[int, Move]]:
        """A follower that beats its guide on the guide's own partitions may have better ones."""
        k, _ = self._winner()
        if k in self._guides and not self._problem.models[k].only_follows:
            guide = self._ladders[self._guides.pop(k)]
            if self._ladders[k].leader.loss < guide.leader.loss:
                yield from self.next_moves()

    def _compare_at(self, source: int, Q: int) -> None:
        """Rate the other designs at one optimum's own memberships.

        On a large graph ICL drifts by more with each iteration than designs may differ by, so
        whichever design was climbed last would win.
        """
        optimum = self._ladders[source].best[Q]
        for k in self._peers_of(source):
            if optimum.solution and self._is_new(k, source, optimum):
                rated = reweighed(model := self._problem.models[k], optimum.solution.tally)
                self._ladders[k].keep(optimum_of(self._problem, model, rated))

    def _peers_of(self, source: int) -> list[int]:
        """The other designs that are rated at this model's memberships."""
        models = self._problem.models
        return [
            k
            for k, model in enumerate(models[: 0 if self._apart else len(self._asked)])
            if k != source and model.law is models[source].law and model.icl_ranks_partitions
        ]

    def _is_new(self, k: int, source: int, optimum: Optimum) -> bool:
        """True only the first time that model k is offered this optimum."""
        offer = k, source, optimum.n_blocks, optimum.loss
        is_new = offer not in self._offered
        self._offered.add(offer)
        return is_new

    def run(self, moves: _Moves, runner: Runner, bar: Any) -> None:
        moves = sorted(moves, key=lambda move: -(move[1].n_blocks or inf))  # the slowest first
        seeds = self._rng.integers(2**63, size=len(moves)).tolist()
        placed = None if self._is_full else as_given
        attempts = [
            Attempt(k, Q, start, seed, labels, others, *self._ladders[k].marks(Q), start is placed)
            for (k, (Q, start, labels, others)), seed in zip(moves, seeds, strict=True)
        ]
        bar.total += len(attempts)
        for found, attempt in zip(runner(attempts), attempts, strict=True):
            self._ladders[attempt.model].record(attempt.n_blocks, found)
            # A graph that is sketched needs no room, and asking who wins takes time.
            is_due = attempt is attempts[-1] or not self._ladders[attempt.model].effort.sketching
            if isinstance(found, Optimum) and is_due:
                Q = self._drop_memberships() or found.n_blocks
                bar.set_postfix_str(f"best: {Q} block{'s' * (Q > 1)}", refresh=False)
            bar.update()

    def _drop_memberships(self) -> int:
        """Of all but the winner, whose number of blocks is returned, if there is one yet."""
        winner = self._winner() if any(ladder.best for ladder in self._asked) else (-1, 0)
        for k, ladder in enumerate(self._ladders):
            for Q, optimum in ladder.best.items():
                if optimum.solution and (k, Q) != winner and not ladder.effort.sketching:
                    ladder.best[Q] = optimum._replace(solution=None)
        return winner[1]

    def criteria(self, winner: tuple[int, int] | None = None) -> dict[tuple[int, int], float]:
        """What the optima are ranked by, for the place of each model and each number of blocks.

        That is ICL, except for communities. Their optima are ranked among themselves by
        their loss, and the best of them, or the `winner`, competes by its ICL.
        """
        models = self._problem.models
        optima = {(k, Q): x for k, each in enumerate(self._asked) for Q, x in each.best.items()}
        values = {key: optimum.icl for key, optimum in optima.items()}
        if own := {(k, Q): x for (k, Q), x in optima.items() if models[k].law.is_assortative}:
            # What is waived chooses among structures, and is no evidence that there is one.
            flat = min((x.loss for (k, Q), x in own.items() if models[k].n_sides == Q), default=inf)
            losses = {
                key: x.loss + x.waived * (x.loss + x.waived >= flat) for key, x in own.items()
            }
            best = winner if winner in own else min(losses, key=losses.__getitem__)
            values |= {key: own[best].icl + (loss - losses[best]) for key, loss in losses.items()}
        return values

    def _winner(self) -> tuple[int, int]:
        """The best model and number of blocks, of those that no veto stops."""
        models = self._problem.models
        ranks = sorted((value, *key) for key, value in self.criteria().items())
        if not ranks:
            raise InputError(
                "No fit had a finite, negative bound. Check the covariates and the weights for "
                "extreme values, such as codes for missing ones."
            )
        while True:
            icl, k, Q = ranks[0]
            at_random = [value for value, j, _ in ranks if models[j].design.at_random]
            if models[k].design.at_random or not (self._veto and at_random):
                return k, Q
            if (k, Q, icl) not in self._vetoed:
                lead = at_random[0] - icl
                self._vetoed[k, Q, icl] = self._veto(models[k], lead, lambda: self._solution(k, Q))  # noqa: B023
            if not self._vetoed[k, Q, icl]:
                return k, Q
            ranks = [r for r in ranks if models[r[1]].design.name != models[k].design.name]

    def _solution(self, k: int, Q: int) -> Solution:
        optimum = self._ladders[k].best[Q]
        attempt = Attempt(k, Q, as_given, 0, optimum.labels)
        model = self._problem.models[k]
        return optimum.solution or as_given(self._problem, model, attempt)

    def finish(self) -> tuple[int, Solution]:
        """Take the winner all the way up. That moves its ICL, so another may then need the same."""
        for turn in count():
            k, Q = self._winner()
            if not self._finish(k, Q):
                break
            if turn < 2 * len(self._asked):  # two designs that tie could take turns for ever
                self._compare_at(k, Q)
        return k, self._solution(k, Q)

    def _finish(self, k: int, Q: int) -> bool:
        """False if that optimum was at its top already."""
        model, ladder, rough = self._problem.models[k], self._ladders[k], self._problem.schedule
        if ladder.best[Q].solution and (k, Q, ladder.best[Q].loss) in self._finished:
            return False
        solution = self._solution(k, Q)
        # Among many blocks some nodes drift for ever, to no gain that a result would show.
        tolerance = rough.tolerance / (2e3 if Q <= FEW else 10)
        if not ladder.effort.thorough:
            share = _SETTLED if Q > FEW else _SETTLED_FEW
            tolerance = max(tolerance, _UNSEEN, -solution.elbo * share)
        budget = rough.max_iter + 1 - len(solution.trace)
        solution = climb(model, solution, Schedule(tolerance, budget, rough.n_threads))
        ladder.best[Q] = optimum_of(self._problem, model, solution)
        self._finished.add((k, Q, ladder.best[Q].loss))
        return True
