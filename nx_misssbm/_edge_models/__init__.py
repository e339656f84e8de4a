"""The edge models: what was there. To add one, write its module and list it here."""

from .base import TabularModel
from .communities import Communities
from .degree_corrected import DegreeCorrected
from .plain import Plain

EDGE_MODELS: dict[str, type[TabularModel]] = {
    edge_model.name: edge_model for edge_model in (Plain, DegreeCorrected, Communities)
}
