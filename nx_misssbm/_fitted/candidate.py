"""What the winner of a search was compared with."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from .._base.types import Ints, Record
from .._stored import FIT_FORMAT, fields_of, load_candidate

_STORED = "design", "n_blocks", "icl", "icl_mar", "elbo", "nodes", "_labels", "model", "_handicap"


@dataclass(frozen=True, eq=False)
class Candidate:
    """The best partition found under one model and design, with one number of blocks.

    Attributes
    ----------
    model, design, n_blocks, icl, icl_mar, elbo, nodes, labels
        As in `Fit`. Only the winner is iterated to full precision.
    criterion : float
        What the candidates were ranked by. It is `icl`, except that those of ``"communities"``
        are ranked among themselves by their bound, and start from the ICL of their best.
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
    _handicap: float = field(default=0.0, repr=False)

    @property
    def criterion(self) -> float:
        return self.icl + self._handicap

    @property
    def labels(self) -> Ints:
        return by_falling_size(self._labels, self.n_blocks).argsort()[self._labels]

    def __reduce__(self) -> tuple[Any, ...]:
        return load_candidate, (self._record(),)

    def _record(self) -> Record:
        return {"format": FIT_FORMAT, "guessed": self._guessed} | fields_of(self, _STORED)

    @classmethod
    def _from_record(cls, record: Record) -> Self:
        fields = {name: record[name] for name in _STORED}
        return cls(**fields, _guessed=frozenset(record["guessed"]))


def by_falling_size(labels: Ints, Q: int) -> Ints:
    """The blocks in order of size. Ties go to the block whose first node comes first."""
    first = np.full(Q, len(labels))
    np.minimum.at(first, labels, np.arange(len(labels)))
    return np.lexsort((first, -np.bincount(labels, minlength=Q)))
