"""What a user says that the files mean, and how a message names those options."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, TypeAlias

from .._base.errors import InputError
from .tables.cells import heading

#: For each role, a column's name or its number from 1, or None if no column has that role.
Roles: TypeAlias = Mapping[str, str | int | Sequence[str | int] | None]
#: One value, or several.
Values: TypeAlias = str | float | Iterable[str | float]

END_ROLES = ("source", "target")
MARK_ROLES = ("observed", "missing", "present", "weight", "score")
NODE_ROLES = ("node", "node_observed", "node_missing")
ROLES = (*END_ROLES, "reporter", *MARK_ROLES, *NODE_ROLES)

_CHOICES: dict[str, tuple[Any, ...]] = {
    "directed": (True, False, None),
    "unlisted": ("absent", "missing"),
    "observed_nodes": ("sources", "listed", "table", None),
    "count_from": (0, 1, None),
    "blank": ("missing", "absent", None),
}
_MOST_NAMED = 6


@dataclass
class Options:
    """The arguments of `read_graph` that the readers consult."""

    columns: Roles = field(default_factory=dict)
    where: Mapping[str, Any] = field(default_factory=dict)
    directed: bool | None = None
    encoding: str | None = None
    layout: str | None = None
    missing_codes: Values | None = None
    edge_codes: Values | None = None
    blank: str | None = None
    unlisted: str = "absent"
    observed_nodes: str | None = None
    count_from: int | None = None
    sheet: str | int | None = None

    def __post_init__(self) -> None:
        _check_roles(self.columns)
        if not isinstance(self.columns.get("target"), str | Integral | None):
            if self.layout not in (None, "nominations"):
                remedy = how_to_say("layout", "nominations")
                raise InputError(f"Several targets need {remedy}. Name one.")
            self.layout = "nominations"
        for name, choices in _CHOICES.items():
            check_choice(name, getattr(self, name), choices)
        if not isinstance(self.sheet, str | Integral | None):
            raise InputError(f"sheet is {self.sheet!r}. Give its name, or its number from 1.")
        where = self.where
        is_by_name = isinstance(where, Mapping) and all(isinstance(x, str) for x in where)
        if not is_by_name or not all(map(values_of, where.values())):
            raise InputError(f"where is {where!r}. Map a column's name to a value or a list.")
        if self.unlisted == "missing" and self.observed_nodes:
            raise InputError(
                f"{how_to_say('unlisted', 'missing')} says that no node was observed in full, and "
                f"{how_to_say('observed_nodes', self.observed_nodes)} that some were. Keep one."
            )

    def named(self, *roles: str) -> list[str]:
        """The names that the user gives to the columns for `roles`. Numbers are none."""
        names = [name for role in roles for name in values_of(self.columns.get(role))]
        return [name for name in names if isinstance(name, str) and not name.isdecimal()]

    def headings(self, *roles: str) -> set[str]:
        """The same as headings, or without `roles` all that the user names."""
        names = self.named(*roles) if roles else [*self.named(*ROLES), *self.where]
        return set(map(heading, names))


def check_choice(name: str, value: Any, choices: Sequence[Any]) -> None:
    if value not in choices:
        *some, last = map(repr, choices)
        raise InputError(f"{name} is {value!r}. Use {', '.join(some)} or {last}.")


def _check_roles(roles: Roles) -> None:
    if not isinstance(roles, Mapping) or not roles.keys() <= set(ROLES):
        raise InputError(f"columns is {roles!r}. Map some of {', '.join(ROLES)} to column names.")
    for role, name in roles.items():
        names = values_of(name)
        if not names or (role != "target" and names != [name]):
            raise InputError(f"The {role} is {name!r}. Name one column, or several as the target.")
    for scope in ("", "node_"):
        if roles.get(f"{scope}observed") and roles.get(f"{scope}missing"):
            raise InputError(f"Name a column for {scope}observed or {scope}missing, not for both.")


def values_of(given: Any) -> list[Any]:
    """One value or several, as a list."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def choose(names: list[str], wanted: str | int, what: str) -> str:
    """The one of `names` that is `wanted`, by its name in any case or its number from 1."""
    text = str(wanted)
    found = [name for name in names if name.strip().casefold() == text.strip().casefold()]
    if found and isinstance(wanted, str):
        return text if text in found else found[0]
    if text.isdecimal() and 1 <= int(text) <= len(names):
        return names[int(text) - 1]
    raise InputError(f"There is no {what} {wanted!r}. Choose among {listing(names)}.")


def how_to_say(option: str, value: str | int) -> str:
    """An option with its value, as Python and the command spell it."""
    return f"{option}={value!r} (--{option.replace('_', '-')} {value})"


def how_to_name(*roles: str) -> str:
    pairs = ", ".join(f"{role!r}: NAME" for role in roles)
    flags = " ".join(f"--column {role}=NAME" for role in roles)
    return f"columns={{{pairs}}} ({flags})"


def how_to_waive(role: str) -> str:
    return f"columns={{{role!r}: None}} (--column {role}=)"


def listing(names: Iterable[Any]) -> str:
    """The first few of `names`, for a message."""
    shown = list(map(repr, names))
    if len(shown) <= _MOST_NAMED:
        return ", ".join(shown)
    return f"{', '.join(shown[:_MOST_NAMED])} and {len(shown) - _MOST_NAMED:,} more"
