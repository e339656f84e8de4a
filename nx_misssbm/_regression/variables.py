"""Where a formula's variables come from: statistics, attributes and the user's table."""

from collections.abc import Container, Hashable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, NamedTuple, Self

import pandas as pd

from .._base.errors import InputError
from .._imputation.statistics import OF_ATTRIBUTES, STATISTICS
from .._io.graphs.view import GraphView, Scope
from .._io.layouts.people import keys_of

_SCOPES: tuple[Scope, Scope] = "node", "graph"


class Variable(NamedTuple):
    """One that was observed. It has a list for each network, of one value or one for each node."""

    of_nodes: bool
    values: dict[Hashable, list[Any]]


@dataclass(frozen=True)
class Data:
    """The user's table. Names match however their numbers are typed."""

    frame: pd.DataFrame
    of_nodes: bool
    #: The place of each row, by its keys.
    places: dict[tuple[str, ...], int]

    @classmethod
    def of(cls, frame: Any, views: dict[Hashable, GraphView], is_single: bool) -> Self:
        frame = frame.to_frame() if isinstance(frame, pd.Series) else frame
        if not isinstance(frame, pd.DataFrame):
            raise InputError(f"data is a {type(frame).__name__}. Give a pandas DataFrame.")
        if columns := [name for name in ("network", "node") if name in frame]:
            frame = frame.set_index(columns)
        levels = [keys_of(frame.index.get_level_values(k)) for k in range(frame.index.nlevels)]
        nodes = [key for view in views.values() for key in keys_of(view.nodes)]
        of_networks = set() if is_single or frame.index.name == "node" else set(keys_of(views))
        # Where names of both kinds are numbers, the table is about as long as its kind is many.
        shares = [
            len(x & set(levels[0])) / len(x | set(levels[0]) | {""})
            for x in (of_networks, set(nodes))
        ]
        if len(levels) > 2 or (len(levels) == 1 and not any(shares)):
            raise InputError(
                "The index of data names none of the networks or nodes. Index it by the networks' "
                "names, by the nodes', or by both, with set_index."
            )
        of_nodes = len(levels) == 2 or (
            not (shares[0] and frame.index.name == "network") and shares[1] > shares[0]
        )
        if of_nodes and len(levels) == 1 and len(set(nodes)) < len(nodes):
            raise InputError(
                "Some nodes of two networks have the same name. Index data by the network and the "
                "node, or give it the columns 'network' and 'node'."
            )
        places = {keys: k for k, keys in enumerate(zip(*levels, strict=True))}
        if len(places) < len(frame):
            twice = frame.index[pd.MultiIndex.from_arrays(levels).duplicated()].tolist()[0]
            raise InputError(f"data has several rows for {twice!r}. Keep one for each.")
        return cls(frame, of_nodes, places)

    def column(self, name: str, views: dict[Hashable, GraphView]) -> Variable:
        if isinstance(self.frame[name], pd.DataFrame):
            raise InputError(f"data has several columns {name!r}. Rename all but one.")
        values = [*self.frame[name].tolist(), None]
        n_keys = self.frame.index.nlevels
        found = {}
        for network, key in zip(views, keys_of(views), strict=True):
            rows = keys_of(views[network].nodes) if self.of_nodes else [key]
            found[network] = [values[self.places.get((key, row)[-n_keys:], -1)] for row in rows]
        return Variable(self.of_nodes, found)


def find_variables(
    names: list[str],
    views: dict[Hashable, GraphView],
    data: Data | None,
    own: dict[str, Any],
    callers: Container[str],
) -> tuple[dict[str, Any], dict[str, Variable]]:
    """The statistics among `names`, and the observed variables. Any others are the `callers`."""
    present = {
        scope: {name for view in views.values() for name in view.names(scope)} for scope in _SCOPES
    }
    columns = [] if data is None else list(data.frame)
    variables = {*columns, *present["node"], *present["graph"]}
    statistics, observed = {}, {}
    for name in names:
        is_statistic = name in STATISTICS or (
            name.partition(":")[0] in OF_ATTRIBUTES and ":" in name
        )
        is_taken = is_statistic or name == "network" or name in callers
        spelled = name if is_taken else _spelling(name, variables)
        scope = next((scope for scope in _SCOPES if spelled in present[scope]), None)
        if name in own:
            statistics[name] = own[name]
        elif is_statistic and (scope or name in columns):
            raise InputError(
                f"{name!r} is a statistic, and also a variable of your data. Rename the variable, "
                f"or choose the statistic with statistics=[{name!r}] (--statistics)."
            )
        elif is_statistic:
            statistics[name] = name
        elif data and spelled in columns:
            observed[name] = data.column(spelled, views)
        elif scope:
            values = {k: view.get_or_default(scope, spelled) for k, view in views.items()}
            observed[name] = Variable(scope == "node", values)
        elif name == "network":
            observed[name] = Variable(False, {network: [str(network)] for network in views})
        elif name not in callers:
            known = sorted(map(str, [*own, *STATISTICS, *variables]))
            raise InputError(
                f"The formula names {name!r}, which is no statistic, attribute or column of data. "
                f"The nearest are {get_close_matches(name, known, 3, cutoff=0)}."
            )
    return statistics, observed


def _spelling(name: str, variables: set[Any]) -> Any:
    """The one variable that differs from `name` by no more than case, or else `name`."""
    alike = [x for x in variables if str(x).casefold() == name.casefold()]
    return alike[0] if len(alike) == 1 else name
