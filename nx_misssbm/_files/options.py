"""What a user says that the files mean."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

from .._base.errors import InputError
from .codes import Codes
from .roles import Roles, check_roles

_CHOICES: dict[str, tuple[Any, ...]] = {
    "directed": (True, False, None),
    "layout": ("edges", "matrix", "nominations", "bipartite", None),
    "unlisted": ("absent", "missing"),
    "observed_nodes": ("sources", "listed", None),
    "count_from": (0, 1, None),
}


@dataclass(frozen=True)
class Options:
    """The arguments of `read_graph` that the readers consult."""

    roles: Roles
    codes: Codes
    directed: bool | None
    encoding: str | None
    layout: str | None
    unlisted: str
    observed_nodes: str | None
    count_from: int | None
    sheet: str | int | None
    #: Whether a fit is known to use weights, whichever column holds them.
    is_weighted: bool = False

    def __post_init__(self) -> None:
        check_roles(self.roles)
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                *some, last = map(repr, choices)
                raise InputError(f"{name} is {value!r}. Use {', '.join(some)} or {last}.")
        if not isinstance(self.sheet, str | Integral | None):
            raise InputError(f"sheet is {self.sheet!r}. Give its name, or its number from 1.")
        if self.unlisted == "missing" and self.observed_nodes:
            raise InputError(
                f"{how_to_say('unlisted', 'missing')} says that no node was observed in full, and "
                f"{how_to_say('observed_nodes', self.observed_nodes)} that some were. Keep one."
            )

    @property
    def says_who_was_observed(self) -> bool:
        return self.unlisted == "missing" or self.observed_nodes is not None


def how_to_say(option: str, value: str | int) -> str:
    """An option with its value, as Python and the command spell it."""
    return f"{option}={value!r} (--{option.replace('_', '-')} {value})"
