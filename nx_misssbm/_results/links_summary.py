"""The evidence for a prediction, in words."""

from typing import NamedTuple

import numpy as np

from .._base.tables import Part, Table, decimal
from .._base.types import MISSING
from .._data.context import Context
from .._links.learning import Scores
from .._sampling import SHIFTING
from .fit import Fit
from .summary import reading_lines

TOO_SMALL = (
    "The graph has too few observed edges, non-edges or respondents to hold some out and learn "
    "from them. The chances are the block model's own, and there are no scores. Observe more pairs."
)

_METHODS = {
    "links": "links",
    "block_model": "block model alone",
    "resource_allocation": "resource allocation",
}


class Evidence(NamedTuple):
    """The scores, and what was hidden to get them."""

    kind: str
    n_folds: int
    n_edges: int
    scores: Scores


def parts(evidence: Evidence, n_asked: int, fit: Fit, context: Context) -> list[Part]:
    design = fit.design if fit._network.observation.totals[MISSING] else None
    if design:
        lines = [f"Chances for {n_asked:,} missing pairs, under the design {design!r}."]
        hidden = "respondents" if evidence.kind == "nodes" else "observed pairs"
    else:
        lines = [
            f"Nothing is marked as missing, so the {n_asked:,} non-edges are ranked. "
            "The numbers are ranks, and not chances."
        ]
        hidden = "edges"
    lines += reading_lines(fit._network.sample)
    if design and fit._hidden.shift:
        lines += fit._hidden.lines(with_interval=False)
    if design in SHIFTING:
        lines.append("Their level rests on that design. If you know another to be true, name it.")
    lines += context_lines(context)
    if not evidence.n_folds:
        return [[*lines, TOO_SMALL]]
    edges = "reports" if fit._network.sample.has_reports else "edges"
    title = (
        f"Held out: {evidence.n_folds} fold(s) of a tenth of the {hidden}, "
        f"with {evidence.n_edges:,} {edges} in all."
    )
    rows = [["", "AUC", "average precision", "log loss"]]
    for method, label in _METHODS.items():
        auc, *others = evidence.scores[method].values()
        rows.append([label, f"{auc:.3f}", *(decimal(x, zeros=True) for x in others)])
    found: list[Part] = [lines, Table(title, rows)]
    if evidence.scores["links"]["auc"] < 0.55:
        found.append(
            ["An AUC of 0.5 is guessing: the sample says little of which pairs are edges."]
        )
    return found


def context_lines(context: Context) -> list[str]:
    """What was used besides the sample."""
    used = [repr(name) for name in context.columns]
    used += [f"a related graph on {np.sum(~x.absent):,} of the nodes" for x in context.related]
    lines = [f"Helped by {', '.join(used)}."] if used else []
    if context.cap:
        lines.append(
            f"Answers are taken to be capped at {context.cap} names, so this is the network as the "
            "form would have recorded it."
        )
    return lines
