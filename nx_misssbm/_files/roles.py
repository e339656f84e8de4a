"""Which column plays which part: by the user's word, or else by its heading."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from .._base.errors import InputError

#: For each role, a column's name or its number from 1. The target may be several.
Roles: TypeAlias = Mapping[str, str | int | Sequence[str | int]]

NODE_ROLES = ("node", "node_observed", "node_missing")
ROLES = ("source", "target", "observed", "missing", "present", "weight", "score", *NODE_ROLES)

_HEADINGS = {
    "observed": ["observed"],
    "present": ["present"],
    "score": ["combinedscore", "score", "stringdbscore"],
    "node_observed": ["observed", "interviewed", "sampled", "surveyed"],
}


def heading(cell: str) -> str:
    """A column's name without case, spacing or punctuation."""
    return re.sub(r"[\W_]", "", cell).casefold()


def values_of(given: Any) -> list[Any]:
    """One value or several, as a list."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def check_roles(roles: Roles) -> None:
    if not isinstance(roles, Mapping) or not roles.keys() <= set(ROLES):
        raise InputError(f"columns is {roles!r}. Map some of {', '.join(ROLES)} to column names.")
    for role, name in roles.items():
        if not (names := values_of(name)) or (role != "target" and names != [name]):
            raise InputError(f"The {role} is {name!r}. Name one column, or several as the target.")
    for scope in ("", "node_"):
        if roles.keys() >= {f"{scope}observed", f"{scope}missing"}:
            raise InputError(f"Name a column for {scope}observed or {scope}missing, not for both.")


def how_to_name(*roles: str) -> str:
    """The option that names columns, as Python and the command spell it."""
    pairs = ", ".join(f"{role!r}: NAME" for role in roles)
    return f"columns={{{pairs}}} ({' '.join(f'--column {role}=NAME' for role in roles)})"


def find_column(
    header: Sequence[str], role: str, roles: Roles, is_header: bool = True
) -> int | None:
    """The position of the column for `role`. One that the user names must be there.

    Unless the row `is_header`, a number counts the columns, even if a cell holds that number.
    """
    if role not in roles:
        found = (position_of(header, name) for name in _HEADINGS.get(role, ()))
        return next((position for position in found if position is not None), None)
    name = str(roles[role])
    if not isinstance(roles[role], int) and (is_header or not name.isdecimal()):
        position = header.index(name) if header.count(name) == 1 else position_of(header, name)
        if position is not None:
            return position
    if name.isdecimal() and 1 <= int(name) <= len(header):
        return int(name) - 1
    raise InputError(
        f"There is no column {name!r} for the {role}. Choose among {list(header[:20])}, "
        "or give a number from 1."
    )


def position_of(header: Sequence[str], name: str) -> int | None:
    wanted = heading(name)
    found = [j for j, cell in enumerate(header) if cell and heading(cell) == wanted != ""]
    if len(found) > 1:
        raise InputError(f"{len(found)} columns are called {name!r}. Rename all but one.")
    return found[0] if found else None


def attribute_names(header: Sequence[str]) -> list[str]:
    """A name for each column, with a number for those whose heading is blank or repeated."""
    first = {name: j for j, name in reversed(list(enumerate(header)))}
    return [
        str(name) if name and first[name] == j else f"{name or 'column'}_{j + 1}"
        for j, name in enumerate(header)
    ]
