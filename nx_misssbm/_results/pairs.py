"""Between users' pairs of nodes and arrays of their places."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from .._base.errors import InputError, warn
from .._base.types import Floats, Ints
from .._fitted.network import FittedNetwork


class PairReader:
    """`indices` is as in `Fit.predict`."""

    def __init__(self, network: FittedNetwork, indices: bool | None) -> None:
        self._network, self._is_ambiguous = network, network.has_integer_names and indices is None
        self._indices = indices
        self._names: Sequence[Hashable] = network.nodes
        if indices:
            self._names = np.arange(len(network.nodes))[network.shown].argsort().tolist()

    def named(self, source: Ints, target: Ints, p: Floats) -> Iterator[tuple[Any, Any, float]]:
        ends = (map(self._names.__getitem__, end.tolist()) for end in (source, target))
        return zip(next(ends), next(ends), p.tolist(), strict=True)

    def batches(self, pairs: Iterable[Any]) -> Iterator[tuple[Ints, Ints]]:
        if self._indices:
            place, remedy = {name: i for i, name in enumerate(self._names)}, "places from 0"
        else:
            place, remedy = self._network.places, "those in fit.nodes, or indices=True for places"
        if hasattr(pairs, "columns"):  # a data frame
            pairs = _rows(pairs, place)
        pairs = iter(pairs if isinstance(pairs, Iterable) else [pairs])  # a lone node fails below
        size = 1  # small at first, so that a slow generator of pairs gets its first answers soon
        while batch := list(islice(pairs, size)):
            try:
                source, target = np.array([(place[u], place[v]) for u, v in batch]).T
            except KeyError as error:
                raise InputError(
                    f"The node {error.args[0]!r} was not fitted. Use {remedy}."
                ) from None
            except (TypeError, ValueError):
                raise InputError("pairs must hold pairs of nodes, such as [(u, v)].") from None
            self._check(source, target)
            yield source, target
            size = min(8 * size, 1 << 16)

    def _check(self, source: Ints, target: Ints) -> None:
        if not (is_pair := self._network.observation.is_pair(source, target)).all():
            k = is_pair.argmin()
            u, v = self._names[source[k]], self._names[target[k]]
            if source[k] == target[k]:
                raise InputError(
                    f"The model has no pair of {u!r} with itself. Leave out self-loops."
                )
            raise InputError(
                f"{u!r} and {v!r} are on one side, where there are no pairs. Leave them out."
            )
        if self._is_ambiguous:
            places = np.append(source, target).tolist()
            names, indices = [self._names[i] for i in places], range(len(self._names))
            if names != places and all(name in indices for name in names):
                self._is_ambiguous = False
                warn(
                    "The integers in pairs were taken for the vertices' names, which differ from "
                    "their indices in this graph. Pass indices=True for indices, such as "
                    "edge.tuple, or indices=False to confirm names."
                )


def _rows(frame: Any, known: Mapping[Any, int]) -> Iterator[tuple[Any, ...]]:
    """A data frame's pairs. pandas reads as integers the names that a file gives as text."""
    if frame.shape[1] != 2:
        raise InputError(
            f"The data frame of pairs has the columns {frame.columns.tolist()[:10]}. "
            "Keep the two that hold the ends, as in frame[['source', 'target']]."
        )
    for row in frame.itertuples(index=False, name=None):
        yield tuple(
            str(v) if isinstance(v, int) and v not in known and str(v) in known else v for v in row
        )
