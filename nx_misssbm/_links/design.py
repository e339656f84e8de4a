"""The fit that tells `fit_links` how the sample was drawn, where the user brings none."""

import warnings
from functools import partial
from typing import Any

import numpy as np

from .._base.errors import DataWarning, FitWarning
from .._base.types import Graph
from .._fit import fit_sbm
from .._fitted.fit import Fit
from .._graphs import view_of
from .._graphs.read import read_observation
from .._observations.observation import EDGE, MISSING, Observation

#: A difference of fewer standard errors is taken for chance.
_CLEAR = 2.5


def default_fit(G: Graph, design: str | list[str] | None = None, **options: Any) -> Fit:
    """Without a `design`, ICL compares them on the blocks that are found as if at random."""
    fit = partial(fit_sbm, G, model="degree-corrected", write=False, **options)
    if design is not None:
        return fit(design=design)
    with warnings.catch_warnings():  # the last fit says all that there is to say
        for category in (DataWarning, FitWarning):
            warnings.simplefilter("ignore", category)
        seen = read_observation(view_of(G))
        at_random = "node" if 0 < seen.n_unobserved < seen.n_nodes else "dyad"
        if not seen.totals[MISSING]:
            choices: dict[str, Any] = {}
        elif _is_a_fair_survey(seen):
            choices = {"design": "node"}
        else:
            choices = {"init": fit(design=at_random).communities()}
    return fit(**choices)


def _is_a_fair_survey(seen: Observation) -> bool:
    """Whether the respondents name one another as often as they name the rest.

    ICL can prefer the design "degree" even then, where the degrees vary less than the model's do,
    and the number of hidden edges would rest on that alone.
    """
    asked = ~seen.unobserved
    if seen.reveals == "induced" or seen.side is not None or min(asked.sum(), (~asked).sum()) < 2:
        return False
    source, target = seen.listed(EDGE)
    if not seen.directed:
        source, target = np.append(source, target), np.append(target, source)
    share = np.bincount(target[asked[source]], minlength=seen.n_nodes) / (asked.sum() - asked)
    variance = sum(share[group].var(ddof=1) / group.sum() for group in (asked, ~asked))
    return bool((share[asked].mean() - share[~asked].mean()) ** 2 <= _CLEAR**2 * variance)
