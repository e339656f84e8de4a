"""The sampling designs. To add one, write its module and list it here."""

from .._base.errors import InputError
from .base import Design
from .block_dyad import BlockDyad
from .block_node import BlockNode
from .covariate import CovarDyad, CovarNode
from .degree import Degree
from .double_standard import DoubleStandard
from .snowball import Snowball
from .uniform import Dyad, Node

DESIGNS: dict[str, type[Design]] = {
    design.name: design
    for design in (
        Dyad,
        DoubleStandard,
        BlockDyad,
        CovarDyad,
        Node,
        Snowball,
        BlockNode,
        Degree,
        CovarNode,
    )
}
SHIFTING = [name for name, design in DESIGNS.items() if design.shifts_odds]

_IN_THE_PAPER = {
    "random-dyad": Dyad,
    "star": Node,
    "class": BlockNode,
    "star-degree": Degree,
}


def design_named(name: object) -> type[Design]:
    known = DESIGNS | _IN_THE_PAPER
    key = str(name).strip().lower().replace("_", "-")
    if key not in known:
        raise InputError(f"Unknown design {name!r}. Choose from {', '.join(DESIGNS)}.")
    return known[key]
