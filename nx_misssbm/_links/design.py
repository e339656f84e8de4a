"""The fit that tells `fit_links` how the sample was drawn, where the user brings none."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from .._api.fit import fit_sbm
from .._base.errors import quietly
from .._base.types import MISSING, Graph
from .._data.read_sample import read_sample
from .._data.sample import Sample
from .._io.graphs import view_of
from .._io.graphs.view import GraphView
from .._results.fit import Fit
from .._results.graph import fitted_view


def sample_of(G: Graph, fit: Fit | None, symmetrize: str | None = None) -> tuple[GraphView, Sample]:
    """`G` as its fit has it, or will have it, so that arguments can be checked beforehand."""
    if fit is None:
        view = view_of(G).stable()[0]
        with quietly():
            return view, read_sample(view, symmetrize=symmetrize)
    view, sample = fitted_view(G, fit)[0], fit._network.sample
    if symmetrize and sample.seen.directed:
        return view, sample.with_rule(symmetrize)
    if symmetrize == "both":  # the fit had no need of the reports
        with quietly():
            reports = read_sample(view, sample.seen.reveals, symmetrize=symmetrize)
        return view, reports if reports.has_reports else sample
    return view, sample


def default_fit(G: Graph, design: str | Iterable[str] | None = None, **options: Any) -> Fit:
    """Without a `design`, ICL compares them on the blocks that are found as if at random."""
    fit = partial(fit_sbm, G, model="degree-corrected", write=False, **options)
    if design is not None and design != "auto":
        return fit(design=design)
    with quietly():  # the last fit says all that there is to say
        seen = read_sample(view_of(G)).seen
        at_random = "node" if seen.is_survey else "dyad"
        is_open = seen.totals[MISSING] and not seen.out_of_sight.any()
        init = fit(design=at_random).communities() if is_open else None
    return fit(init=init)
