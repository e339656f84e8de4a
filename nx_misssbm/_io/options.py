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


@dataclass(frozen=True)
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
        for name, choices in _CHOICES.items():
            check_choice(name, getattr(self, name), choices)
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

    @property
    def has_several_targets(self) -> bool:
        return not isinstance(self.columns.get("target"), str | int | None)

    def named(self, *roles: str) -> list[str]:
        """The names that the user gives to the columns for `roles`. Numbers are none."""
        names = [name for role in roles for name in values_of(self.columns.get(role))]
        return [name for name in names if isinstance(name, str) and not name.isdecimal()]

    def headings(self, *roles: str) -> set[str]:
        """The same as headings, or without `roles` all that the user names."""
        return set(
            map(heading, self.named(*roles) if roles else [*self.named(*ROLES), *self.where])
        )


def check_choice(name: str, value: Any, choices: Sequence[Any]) -> None:
    if value not in choices:
        *some, last = map(repr, choices)
        raise InputError(f"{name} is {value!r}. Use {', '.join(some)} or {last}.")


def _check_roles(roles: Roles) -> None:
    if not isinstance(roles, Mapping) or not roles.keys() <= set(ROLES):
        raise InputError(f"columns is {roles!r}. Map some of {', '.join(ROLES)} to column names.")
    for role, name in roles.items():
        if not (names := values_of(name)) or (role != "target" and names != [name]):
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
    return f"columns={{{pairs}}} ({' '.join(f'--column {role}=NAME' for role in roles)})"


def how_to_waive(role: str) -> str:
    return f"columns={{{role!r}: None}} (--column {role}=)"


def listing(names: Iterable[Any]) -> str:
    """The first few of `names`, for a message."""
    shown = list(map(repr, names))
    return ", ".join(shown[:6]) + (f" and {len(shown) - 6:,} more" if shown[6:] else "")
