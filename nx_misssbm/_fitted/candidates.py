"""What the winner of a search was compared with."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .._base.types import Floats, Ints
from .network import by_falling_size


@dataclass(frozen=True, eq=False)
class Candidate:
    """The best partition found under one model and design, with one number of blocks.

    Attributes
    ----------
    model, design, n_blocks, icl, icl_mar, elbo, nodes, labels
        As in `Fit`. Only the winner is climbed to full precision.
    """

    design: str
    n_blocks: int
    icl: float
    icl_mar: float
    elbo: float
    nodes: list[Hashable] = field(repr=False)
    _labels: Ints = field(repr=False)
    model: str = "plain"
    #: The nodes of which no pair was observed.
    _guessed: frozenset[Hashable] = field(default=frozenset(), repr=False)

    @property
    def labels(self) -> Ints:
        return by_falling_size(self._labels, self.n_blocks).argsort()[self._labels]

    def __reduce__(self) -> tuple[Any, ...]:
        from .._stored import load_candidate
        from .._stored.records import candidate_record

        return load_candidate, (candidate_record(self),)


class Search(NamedTuple):
    """How the search went."""

    icl: float
    icl_mar: float
    trace: Floats
    converged: bool
    candidates: list[Candidate]
    #: How far another run's ICL might be from this one's.
    noise: float
