"""What a user says that the files mean."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any, TypeAlias

from .._base.errors import InputError
from .codes import Codes
from .roles import ROLES, Roles, check_roles, heading, values_of

#: For each column, the values of the rows to read.
Where: TypeAlias = Mapping[str, Any]

_CHOICES: dict[str, tuple[Any, ...]] = {
    "directed": (True, False, None),
    "layout": ("edges", "matrix", "nominations", "bipartite", None),
    "unlisted": ("absent", "missing"),
    "observed_nodes": ("sources", "listed", "table", None),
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
    where: Where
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
        if not isinstance(self.where, Mapping) or not all(
            isinstance(name, str) and values_of(wanted) for name, wanted in self.where.items()
        ):
            raise InputError(f"where is {self.where!r}. Map a column's name to a value or a list.")
        if self.unlisted == "missing" and self.observed_nodes:
            raise InputError(
                f"{how_to_say('unlisted', 'missing')} says that no node was observed in full, and "
                f"{how_to_say('observed_nodes', self.observed_nodes)} that some were. Keep one."
            )

    def headings(self, *roles: str) -> set[str]:
        """The headings that the user gives for `roles`, or for anything. Numbers are none."""
        given = [self.roles[role] for role in roles or ROLES if role in self.roles]
        names = [name for value in given for name in values_of(value)]
        found = (heading(str(name)) for name in (names if roles else [*names, *self.where]))
        return {name for name in found if name and not name.isdecimal()}

    @property
    def says_who_was_observed(self) -> bool:
        return self.unlisted == "missing" or self.observed_nodes is not None


def how_to_say(option: str, value: str | int) -> str:
    """An option with its value, as Python and the command spell it."""
    return f"{option}={value!r} (--{option.replace('_', '-')} {value})"
