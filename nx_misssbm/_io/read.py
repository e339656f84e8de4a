"""From a file of pairs and a table of nodes to the columns of one graph, or of several."""

import os
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._base.errors import InputError, warn
from .columns import Reading
from .graphs.levels import near_twins
from .layouts.people import find_key, join, keys_of, without_others
from .options import NODE_ROLES, Options, how_to_say, listing, values_of
from .pairs import make_pairs
from .sources import NO_SHEETS, open_nodes, open_pairs
from .tables import cells
from .tables.names import check_names
from .tables.table import Table, mapped
from .text import as_path, blaming


def read_files(
    path: Any, nodes: Any, options: Options, by: str | None = None
) -> dict[Any, Reading]:
    """A reading for each value of the column `by`, or else one under the key None."""
    name = _name(path, "The data frame")
    name_of_nodes = _name(nodes, "The data frame of nodes")
    if nodes is None and options.observed_nodes == "table":
        raise InputError(f"{how_to_say('observed_nodes', 'table')} needs nodes= (--nodes). Add it.")
    roles = {r: x for r, x in options.columns.items() if nodes is None or r not in NODE_ROLES}
    with blaming(name):
        source = open_pairs(path, replace(options, columns=roles))
        ties = _networks(source.table, options, by)
        readings = {key: source.read(rows) for key, rows in ties.items()}
        if nodes is None and options.sheet is not None and source.sheet is None:
            raise InputError(NO_SHEETS)
    with blaming(name_of_nodes):
        people = Table()
        if nodes is not None:
            names = {key for each in readings.values() for key in keys_of(each.columns.nodes)}
            sheet = options.sheet if source.sheet is None else None
            is_one_file = os.path.realpath(name) == os.path.realpath(name_of_nodes)
            people = open_nodes(nodes, names, sheet, source.sheet if is_one_file else None, options)
            people = find_key(people, names, readings.get(None), options)
        persons = _networks(people, options, by)
    for column in options.where:
        _require_column(column, source.table, people)
    keys: list[Any] = [None]
    if by is not None:
        _require_column(by, source.table, people)
        keys = [key for key in ties | persons if key is not None]

    found: dict[Any, Reading] = {}
    for key in keys:
        reading = readings.get(key) or readings.get(None) or source.read(ties[key])
        with blaming(name_of_nodes):
            if persons[key].chosen_by - ties[key].chosen_by:
                reading = without_others(reading, people, persons[key])
            elif len(people) and ties[key].chosen_by and not persons[key].chosen_by:
                _refuse_shared_roster(reading, source.table, ties[key], len(people))
            n_named = len(reading.columns.nodes)
            listed = set() if nodes is None else join(reading, persons[key], options)
        with blaming(name):
            check_names(ties[key], reading, listed)
            _mark_what_was_observed(reading, n_named, listed, options)
            make_pairs(reading, options.directed)
        if reading.left_out:
            warn(
                f"Left out of {Path(name).name}: {'; '.join(dict.fromkeys(reading.left_out))}. "
                "Keep that file, since one that is written from this graph will hold less."
            )
        found[key] = reading
    return found


def _name(given: Any, if_a_frame: str) -> Path | str:
    return if_a_frame if given is None or isinstance(given, pd.DataFrame) else as_path(given)


def _networks(table: Table, options: Options, by: str | None) -> dict[Any, Table]:
    """The wanted rows of each network. Any key has them all if there is no column `by`."""
    for name, wanted in options.where.items():
        table = _where(table, name, wanted)
    j = table.position(by) if by else None
    if j is None:
        return defaultdict(lambda: table.keeping(slice(None)), {None: table})
    table = replace(table, chosen_by=table.chosen_by | {cells.heading(by)})
    codes, keys = pd.factorize(np.array(network_names(table, j), object))
    if twins := near_twins(keys.tolist()):
        warn("{!r} and {!r} were read as two networks. If one, spell it alike.".format(*twins))
    rows = pd.Series(codes).groupby(codes).indices
    found = {key: table.keeping(rows[k]) for k, key in enumerate(keys)}
    return defaultdict(lambda: table.keeping([]), found)


def network_names(table: Table, j: int) -> list[int | str]:
    return table.parse(j, _network_name, "Say which network the row belongs to.")


def _network_name(cell: Any) -> int | str:
    if cell in cells.NO_NAMES:
        raise ValueError(cell)
    text = cells.text_of(cell)
    is_whole = cells.is_number(text) and text.removesuffix(".0").isdecimal()
    return int(text.removesuffix(".0")) if is_whole else text


def _where(table: Table, name: str, given: Any) -> Table:
    """The rows that have one of the `given` values, if the table has the column `name`."""
    if (j := table.position(name)) is None:
        return table
    wanted = [cells.text_of(cells.cell_of(value)) for value in values_of(given)]
    keys = set(map(cells.comparable, wanted))
    found = {cells.comparable(cell): str(cell) for cell in table.distinct(j)}
    absent = [text for text in wanted if cells.comparable(text) not in found]
    if absent:
        problem = f"No row has {name}={listing(absent)}. "
        problem += f"In where= (--where), choose among {listing(found.values()) or 'no rows'}."
        if keys.isdisjoint(found):
            raise InputError(problem)
        warn(problem)
    others = (text for key, text in found.items() if key not in keys)
    if slips := [text for text in others if near_twins([*wanted[:10], text])]:
        warn(f"Rows with {name}={listing(slips)} were left out. Respell any that belong.")
    is_wanted = mapped(table.column(j), lambda cell: cells.comparable(cell) in keys)
    table = table.keeping(is_wanted.astype(bool))
    table.notes.append(f"only the {len(table):,} row(s) with {name}={listing(wanted)}")
    return replace(table, chosen_by=table.chosen_by | {cells.heading(name)})


def _require_column(name: str, ties: Table, people: Table) -> None:
    if ties.position(name) is None and people.position(name) is None:
        headings = listing(filter(None, dict.fromkeys(ties.header + people.header)))
        remedy = f"Choose among {headings}" if headings else "Give the table a header"
        raise InputError(f"No table has the column {name!r} to choose rows by. {remedy}.")


def _refuse_shared_roster(reading: Reading, ties: Table, chosen: Table, n_people: int) -> None:
    """Waves and relations share their nodes. Villages do not, and then the untied have no home."""
    others = ties.frame.drop(chosen.frame.index)[ties.ends]
    theirs = set(keys_of(pd.unique(others.to_numpy(object).ravel())))
    ours = set(keys_of(reading.columns.nodes))
    if ours.isdisjoint(theirs) and len(ours) > 5 and n_people >= len(ours) + len(theirs) / 2:
        raise InputError(
            f"The ties' {listing(chosen.chosen_by)} divides the nodes into groups, but this table "
            "does not say who belongs to which. Give it that column too."
        )


def _mark_what_was_observed(
    reading: Reading, n_named: int, listed: set[int], options: Options
) -> None:
    """The first `n_named` nodes are in the file of pairs, and the `listed` in that of nodes."""
    columns, flags = reading.columns, reading.flags()
    if options.count_from and not reading.is_matrix:
        raise InputError("Only a matrix has rows to count. Leave out count_from= (--count-from).")
    if options.unlisted == "missing":
        if reading.is_matrix:
            raise InputError(
                "A matrix lists every pair. Name the entries that are missing with missing_codes= "
                "(--missing-codes), in place of unlisted= (--unlisted)."
            )
        if True in flags:
            raise InputError(
                f"{columns.nodes[flags.index(True)]!r} is marked as observed, so its unlisted "
                "pairs are non-edges. Delete the marks, or leave out unlisted= (--unlisted)."
            )
        columns.graph["observed"] = False
        reading.account.append("unlisted pairs are missing")
    elif options.observed_nodes == "sources":
        _mark_nodes(reading, _respondents(reading))
        reading.is_survey = True
    elif options.observed_nodes:
        _mark_nodes(reading, listed if options.observed_nodes == "table" else set(range(n_named)))
    elif reading.layout == "nominations" and True not in flags:  # one with no row did not answer
        respondents = _respondents(reading)
        if any(flag is None and i not in respondents for i, flag in enumerate(flags)):
            _mark_nodes(reading, respondents)
            if options.directed:
                columns.graph["reveals"] = "row"


def _respondents(reading: Reading) -> set[int]:
    if reading.respondents is not None:
        return reading.respondents
    if reading.columns.directed is False:
        raise InputError(
            "The pairs have no direction, so no end of one is its source. Say who was observed "
            "in a table of nodes, with nodes= (--nodes)."
        )
    return set(reading.columns.source.tolist())


def _mark_nodes(reading: Reading, observed: set[int]) -> None:
    """Flag the nodes that no file has flagged."""
    flags = [i in observed if flag is None else flag for i, flag in enumerate(reading.flags())]
    # One who was asked and named nobody is no source, so only the opposite is a conflict.
    unobserved = [reading.columns.nodes[i] for i in sorted(observed) if not flags[i]]
    if unobserved:
        warn(
            f"{len(unobserved):,} node(s), such as {unobserved[0]!r}, stay marked as unobserved, "
            "despite observed_nodes= (--observed-nodes). Delete the marks if they are wrong."
        )
    reading.columns.node["observed"] = flags
    reading.account.append(f"{sum(flags):,} nodes are observed")
