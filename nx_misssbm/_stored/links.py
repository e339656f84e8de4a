"""`Links` as a versioned record of plain data.

The coefficients go with the columns of `Features`. When those change, raise `FORMAT`, and keep the
older columns for the older records.
"""

from typing import Any

from .._base.errors import InputError
from .._links.blocks import Blocks
from .._links.predictor import Predictor
from .._links.result import Links
from .._links.summary import Evidence
from .._observations.context import Column, Context, Related
from .._observations.observation import Observation
from .records import fit_from, fit_record

#: Format 1 has no context.
FORMAT = 2

_EVIDENCE = "kind", "n_folds", "n_edges", "scores"
_RELATED = "unobserved", "source", "target", "outcome", "directed", "reveals"


def links_record(links: Links) -> dict[str, Any]:
    predictor = links._predictor
    return {
        "format": FORMAT,
        "fit": fit_record(links.fit),
        "blocks": [[each.left, each.right] for each in predictor.blocks],
        "rules": predictor.rules,
        "columns": {name: list(column) for name, column in predictor.context.columns.items()},
        "related": [
            [{name: getattr(seen, name) for name in _RELATED}, absent]
            for seen, absent in predictor.context.related
        ],
        "cap": predictor.context.cap,
        **{name: getattr(links._evidence, name) for name in _EVIDENCE},
    }


def links_from(record: dict[str, Any]) -> Links:
    if record["format"] > FORMAT:
        raise InputError(
            "These links come from a later release of nx-misssbm. Upgrade to open them."
        )
    fit, blocks = fit_from(record["fit"]), [Blocks(*each) for each in record["blocks"]]
    evidence = Evidence(*(record[name] for name in _EVIDENCE))
    context = Context(
        {name: Column(*each) for name, each in record.get("columns", {}).items()},
        [Related(Observation(**seen), absent) for seen, absent in record.get("related", [])],
        record.get("cap"),
    )
    return Links(fit, Predictor(fit._network, blocks, record["rules"], context), evidence)
