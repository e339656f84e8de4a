"""From a file of pairs and a table of nodes to the columns of one graph, or of several."""

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from .._base.errors import InputError, warn
from .._base.types import Graph
from .columns import Columns, Library
from .graphs import view_of
from .graphs.marks import UNTHRESHOLDED, explicit_flags
from .layouts import people as people_layout
from .layouts.people import People, join, keys_of, without_others
from .options import NODE_ROLES, Options, how_to_say, listing
from .pairs import make_pairs
from .paths import as_path
from .reading import Reading
from .sources import Source, open_nodes, open_pairs
from .tables import rows
from .tables.names import check_names
from .tables.outline import Shape
from .tables.table import Table
from .text import blaming


def read_files(
    path: Any, nodes: Any, options: Options, by: str | None = None
) -> dict[Any, Reading]:
    """A reading for each value of the column `by`, or else one under the key None."""
    name, name_of_nodes = _name(path, "The data frame"), _name(nodes, "The data frame of nodes")
    if nodes is None and options.observed_nodes == "table":
        raise InputError(f"{how_to_say('observed_nodes', 'table')} needs nodes= (--nodes). Add it.")
    roles = {r: x for r, x in options.columns.items() if nodes is None or r not in NODE_ROLES}
    with blaming(name):
        source = open_pairs(path, replace(options, columns=roles))
        ties = _chosen(source.table, options, by)
        readings = {key: source.read(table) for key, table in ties.items()}
        if nodes is None and options.sheet is not None and source.sheet is None:
            raise InputError("Only a workbook has sheets. Leave out sheet= (--sheet).")
    people, persons = None, _chosen(None, options, by)
    if nodes is not None:
        with blaming(name_of_nodes):
            is_one_file = source.sheet and os.path.realpath(name) == os.path.realpath(name_of_nodes)
            people = _open_people(nodes, source, readings.values(), bool(is_one_file), options)
            persons = _chosen(people.table, options, by)
    _require_columns([source.table, people and people.table], [*options.where, *filter(None, [by])])

    found = {}
    for key in [None] if by is None else [k for k in ties | persons if k is not None]:
        reading = readings.get(key, readings.get(None))
        reading = reading or source.read(source.table and source.table.keeping([]))
        named, listed = set(range(len(reading.columns.nodes))), set()
        if people:
            chosen = persons.get(key, persons.get(None))
            chosen = people.table.keeping([]) if chosen is None else chosen.keeping(slice(None))
            with blaming(name_of_nodes):
                reading = _of_one_group(
                    reading, source, ties.get(key, ties.get(None)), people, chosen
                )
                named = set(range(len(reading.columns.nodes)))
                listed = join(reading, people, chosen, options)
        with blaming(name):
            _finish(reading, named, listed, options)
        if reading.left_out:
            warn(
                f"Left out of {Path(name).name}: {'; '.join(dict.fromkeys(reading.left_out))}. "
                "Keep that file, since one that is written from this graph will hold less."
            )
        found[key] = reading
    return found


def graph_of(reading: Reading, library: Library) -> Graph:
    G = reading.columns.build(library)
    if library == "igraph":  # whose own writer would turn each absent flag into false
        view = view_of(G)
        for (scope, flag), values in explicit_flags(view).items():
            view.put(scope, flag, values)
    return G


def _name(given: Any, if_a_frame: str) -> Path | str:
    return if_a_frame if given is None or isinstance(given, pd.DataFrame) else as_path(given)


def _chosen(table: Table | None, options: Options, by: str | None) -> dict[Any, Any]:
    """The rows of each network, or all that are wanted under the key None."""
    if table is None:
        return {None: None}
    table = rows.where(table, options.where)
    j = None if by is None else table.position(by)
    return {None: table} if j is None else rows.groups(table, j)


def _require_columns(tables: list[Any], names: list[str]) -> None:
    tables = [table for table in tables if table is not None]
    for name in names:
        if all(table.position(name) is None for table in tables):
            headings = listing(dict.fromkeys(x for table in tables for x in table.header if x))
            remedy = f"Choose among {headings}" if headings else "Give the table a header"
            raise InputError(f"No table has the column {name!r} to choose rows by. {remedy}.")


def _open_people(
    nodes: Any, source: Source, readings: Iterable[Reading], is_one_file: bool, options: Options
) -> People:
    names, ids, n_rows = set(), set(), 0
    for reading in readings:
        names.update(keys_of(reading.columns.nodes))
        ids.update(keys_of(reading.ids or []))
        if reading.layout in ("matrix", "bipartite") and {*map(type, reading.columns.nodes)} == {
            int
        }:
            n_rows = len(names) * (min(reading.columns.nodes) == (options.count_from or 0))
    shape = Shape(partial(people_layout.is_header, options=options), names=names)
    sheet = options.sheet if source.sheet is None else None
    table = open_nodes(nodes, shape, sheet, source.sheet if is_one_file else None, options)
    return people_layout.find_key(table, names, ids, n_rows, options)


def _of_one_group(
    reading: Reading, source: Source, ties: Table | None, people: People, chosen: Table
) -> Reading:
    """Make the two tables agree, where only one of them has a column that chose rows."""
    of_ties = set() if ties is None else set(map(ties.heading, ties.chosen_by))
    if set(map(chosen.heading, chosen.chosen_by)) - of_ties:
        return without_others(reading, people, chosen)
    if source.table is None or ties is None or not of_ties or chosen.chosen_by:
        return reading
    others = source.table.frame.drop(ties.frame.index)[source.ends]
    theirs = set(keys_of(pd.unique(others.to_numpy(object).ravel())))
    ours = set(keys_of(reading.columns.nodes))
    # Waves and relations share their nodes. Villages do not, and then the untied have no home.
    if ours.isdisjoint(theirs) and len(ours) > 5 and len(chosen) >= len(ours) + len(theirs) / 2:
        raise InputError(
            f"The ties' {listing(of_ties)} divides the nodes into groups, but this table does not "
            "say who belongs to which. Give it that column too."
        )
    return reading


def _finish(reading: Reading, named: set[int], listed: set[int], options: Options) -> None:
    """`named` are the nodes of the file of pairs, and `listed` those of the table of nodes."""
    columns = reading.columns
    if reading.may_hold_codes:
        check_names(columns, reading.respondents or set(), listed)
    for name, doubt in reading.doubts.items():
        if name in columns.nodes and columns.nodes.index(name) not in listed:
            warn(doubt)
    if options.count_from and reading.layout not in ("matrix", "bipartite"):
        raise InputError("Only a matrix has rows to count. Leave out count_from= (--count-from).")
    if reading.layout == "edges" and options.columns.get("score", "") is not None:
        _note_low_scores(columns)
    if options.unlisted == "missing":
        _mark_unlisted(reading)
    elif _has_absentees(reading, options):
        _mark_nodes(reading, _respondents(reading))
        if options.directed:
            columns.graph["reveals"] = "row"
    elif options.observed_nodes == "sources":
        _mark_nodes(reading, _respondents(reading))
        reading.is_survey = True
    elif options.observed_nodes:
        _mark_nodes(reading, named if options.observed_nodes == "listed" else listed)
    make_pairs(reading, options.directed)


def _has_absentees(reading: Reading, options: Options) -> bool:
    """One who has no row of nominations did not answer, unless the user says who did."""
    if reading.layout != "nominations" or options.observed_nodes:
        return False
    flags = reading.columns.node.get("observed", [None] * len(reading.columns.nodes))
    respondents = _respondents(reading)
    return True not in flags and any(
        flag is None and i not in respondents for i, flag in enumerate(flags)
    )


def _note_low_scores(columns: Columns) -> None:
    """A pair that is more likely absent than not must not pass for an edge."""
    scores = columns.edge.get("score") or [None]
    are_chances = all(isinstance(score, float) and 0 <= score <= 1 for score in scores)
    if are_chances and min(scores) < 0.5 and not columns.edge.keys() & {"observed", "present"}:
        columns.graph[UNTHRESHOLDED] = "score"


def _respondents(reading: Reading) -> set[int]:
    if reading.respondents is not None:
        return reading.respondents
    if reading.columns.directed is False:
        raise InputError(
            "The pairs have no direction, so no end of one is its source. Say who was observed "
            "in a table of nodes, with nodes= (--nodes)."
        )
    return set(reading.columns.source.tolist())


def _mark_unlisted(reading: Reading) -> None:
    columns = reading.columns
    if reading.layout in ("matrix", "bipartite"):
        raise InputError(
            "A matrix lists every pair. Name the entries that are missing with missing_codes= "
            "(--missing-codes), in place of unlisted= (--unlisted)."
        )
    if True in (flags := columns.node.get("observed", [])):
        raise InputError(
            f"{columns.nodes[flags.index(True)]!r} is marked as observed, so its unlisted pairs "
            f"are non-edges. Delete the marks, or leave out {how_to_say('unlisted', 'missing')}."
        )
    columns.graph["observed"] = False
    reading.account.append("unlisted pairs are missing")


def _mark_nodes(reading: Reading, observed: set[int]) -> None:
    """Flag the nodes that no file has flagged."""
    columns = reading.columns
    flags = columns.node.get("observed", [None] * len(columns.nodes))
    flags = [i in observed if flag is None else flag for i, flag in enumerate(flags)]
    # One who was asked and named nobody is no source, so only the opposite is a conflict.
    if unobserved := [columns.nodes[i] for i in sorted(observed) if not flags[i]]:
        warn(
            f"{len(unobserved):,} node(s), such as {unobserved[0]!r}, stay marked as unobserved, "
            "despite observed_nodes= (--observed-nodes). Delete the marks if they are wrong."
        )
    columns.node["observed"] = flags
    reading.account.append(f"{sum(flags):,} nodes are observed")
