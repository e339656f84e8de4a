"""What the fit holds for each node: its likely blocks, and its propensity in each."""

from typing import NamedTuple, Self

import numpy as np
import scipy  # which loads `sparse` on first use, and so never in the processes that compile

from .._base.types import Floats, Ints
from .arrays import Index, Matrix, Slots
from .jit import kernel
from .lanes import padded, padded_rows

#: Up to this many blocks a node has a slot for each. Beyond, it keeps as many of its likeliest.
N_SLOTS = 16
#: The columns of `Memberships.gamma`, for each end of a pair.
LOG_MEAN, SHAPE, RELATIVE, N_GAMMA = range(4)


class Memberships(NamedTuple):
    """The variational distribution of each node's block and, given that, of its propensities θ."""

    #: For each node, how many slots it uses and then their blocks. It has no rows if slot q is
    #: block q for everyone.
    block: Slots
    #: Channels of n rows, with a column for each slot: τ, then for each end τ·E[θ | block].
    values: Matrix
    #: For each end, E log θ, the shape of θ's Gamma distribution, and its mean over that of the
    #: prior.
    gamma: Matrix
    #: For each block, the side of the graph that it lies on.
    side: Index

    @classmethod
    def blank(cls, n: int, side: Ints, n_ends: int) -> Self:
        """Zeros, for as many blocks as `side` has entries."""
        dense = len(side) <= N_SLOTS
        return cls(
            np.zeros((0 if dense else n, 1 + N_SLOTS), np.uint32),
            padded_rows((1 + n_ends) * n, len(side) if dense else N_SLOTS),
            np.zeros((n, N_GAMMA * n_ends)),
            side,
        )

    @classmethod
    def certain(cls, labels: Ints, side: Ints, channels: Floats, gamma: Floats) -> Self:
        """Each node wholly in one block, where its values are its column of `channels`."""
        n = len(labels)
        new = cls.blank(n, side, len(channels) - 1)
        if len(new.block):
            new.block[:, 0], new.block[:, 1] = channels[0] > 0, labels
        slots = 0 if len(new.block) else labels
        new.values.reshape(len(channels), n, -1)[:, np.arange(n), slots] = channels
        return new._replace(gamma=gamma)

    @property
    def n_blocks(self) -> int:
        return len(self.side)

    @property
    def n_ends(self) -> int:
        """How many propensities a node has."""
        return self.gamma.shape[1] // N_GAMMA

    @property
    def width(self) -> int:
        """The length of a padded row that has a column for each block."""
        return padded(self.n_blocks)

    def labels(self) -> Ints:
        best = self.values[: len(self.gamma)].argmax(axis=1)
        return (
            self.block[np.arange(len(best)), 1 + best].astype(np.intp) if len(self.block) else best
        )

    def matrix(self, channel: int = 0) -> "Floats | scipy.sparse.csr_array":
        """One channel as an n×Q matrix, which is sparse if there are many blocks."""
        n = len(self.gamma)
        values = self.values[channel * n : (channel + 1) * n]
        if not len(self.block):
            return values[:, : self.n_blocks]
        used = np.arange(N_SLOTS) < self.block[:, :1]
        indptr = np.append(0, self.block[:, 0].cumsum(dtype=np.int64))
        columns = self.block[:, 1:][used].astype(np.int64)
        return scipy.sparse.csr_array((values[used], columns, indptr), shape=(n, self.n_blocks))

    def dense(self, channel: int = 0) -> Floats:
        return as_dense(self.matrix(channel))

    def merged(self, place: Ints) -> Self:
        """With block q poured into block ``place[q]``."""
        side = np.zeros(place.max() + 1, np.int64)
        side[place] = self.side
        new = self.blank(len(self.gamma), side, self.n_ends)
        _pour(self, place, new)
        return new._replace(gamma=self.gamma)

    def add(self, other: Self) -> None:
        """In place. A node whose slots are all taken gains no further block."""
        _pour(other, np.arange(self.n_blocks), self)
        self.gamma[:] += other.gamma


def as_dense(matrix: "Floats | scipy.sparse.csr_array") -> Floats:
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()


@kernel
def _pour(old: Memberships, place: Index, new: Memberships) -> None:
    block = old.block
    values = old.values
    new_block = new.block
    new_values = new.values
    n = len(old.gamma)
    for i in range(n):
        for slot in range(block[i, 0] if len(block) else len(place)):
            q = to = place[block[i, 1 + slot] if len(block) else slot]
            if len(new_block):
                to = 0
                while to < new_block[i, 0] and new_block[i, 1 + to] != q:
                    to += 1
                if to == N_SLOTS:
                    continue
                new_block[i, 0], new_block[i, 1 + to] = max(new_block[i, 0], to + 1), q
            for row in range(i, len(values), n):
                new_values[row, to] += values[row, slot]
