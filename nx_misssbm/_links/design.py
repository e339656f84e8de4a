"""The fit that tells `fit_links` how the sample was drawn, where the user brings none."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from .._base.errors import DataWarning, FitWarning
from .._base.types import Graph
from .._data.read import read_observation
from .._fit import fit_sbm
from .._fitted.fit import Fit
from .._fitted.sample import fitted_view
from .._io.graphs import view_of
from .._io.graphs.view import GraphView
from .._observations.observation import MISSING, Observation


def sample_of(G: Graph, fit: Fit | None) -> tuple[GraphView, Observation]:
    """`G` as its fit has it, or will have it, so that arguments can be checked beforehand."""
    if fit is not None:
        return fitted_view(G, fit)[0], fit._network.observation
    view = view_of(G).stable()[0]
    with _quietly():
        return view, read_observation(view)


def default_fit(G: Graph, design: str | list[str] | None = None, **options: Any) -> Fit:
    """Without a `design`, ICL compares them on the blocks that are found as if at random."""
    fit = partial(fit_sbm, G, model="degree-corrected", write=False, **options)
    if design is not None:
        return fit(design=design)
    with _quietly():
        seen = read_observation(view_of(G))
        at_random = "node" if 0 < seen.n_unobserved < seen.n_nodes else "dyad"
        is_open = seen.totals[MISSING] and not seen.out_of_sight.any()
        init = fit(design=at_random).communities() if is_open else None
    return fit(init=init)


@contextmanager
def _quietly() -> Iterator[None]:
    """The last fit says all that there is to say."""
    with warnings.catch_warnings():
        for category in (DataWarning, FitWarning):
            warnings.simplefilter("ignore", category)
        yield
