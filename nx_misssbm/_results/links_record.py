"""A predictor as a record of plain data, and back."""

from .._base.types import Record
from .._data.context import Column, Context, Related
from .._data.observation import Observation
from .._links.blocks import Blocks
from .._links.predictor import Predictor
from .network import FittedNetwork
from .record import fields_of

_RELATED = "unobserved", "source", "target", "outcome", "directed", "reveals"


def predictor_record(predictor: Predictor) -> Record:
    context = predictor.context
    return {
        "blocks": [[each.left, each.right] for each in predictor.blocks],
        "rules": predictor.rules,
        "columns": {name: list(column) for name, column in context.columns.items()},
        "related": [[fields_of(seen, _RELATED), absent] for seen, absent in context.related],
        "cap": context.cap,
    }


def predictor_from(record: Record, network: FittedNetwork) -> Predictor:
    context = Context(
        {name: Column(*each) for name, each in record["columns"].items()},
        [Related(Observation(**seen), absent) for seen, absent in record["related"]],
        record["cap"],
    )
    blocks = [Blocks(*each) for each in record["blocks"]]
    return Predictor(network, blocks, record["rules"], context)
