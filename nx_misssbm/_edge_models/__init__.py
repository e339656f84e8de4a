"""The laws of the edges: what was there. To add one, write its module and list it here."""

from .base import TabularLaw
from .communities import Communities
from .degree_corrected import DegreeCorrected
from .plain import Plain

LAWS: dict[str, type[TabularLaw]] = {law.name: law for law in (Plain, DegreeCorrected, Communities)}
