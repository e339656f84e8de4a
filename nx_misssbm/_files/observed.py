"""Marking what the user says was observed, where the files do not."""

import numpy as np

from .._base.errors import InputError, warn
from .._observations.evident import with_evident_nodes
from .._observations.observation import DEFAULTS, MISSING, Observation
from .options import Options, how_to_say
from .reading import Reading

_OBSERVED = {"sources": "those that report ties", "listed": "all that this file names"}


def who_was_observed(reading: Reading, options: Options) -> set[int] | None:
    """Which nodes of the file of pairs were observed. Ask before repeated pairs are merged."""
    columns = reading.columns
    if options.unlisted == "missing":
        if reading.layout in ("matrix", "bipartite"):
            raise InputError(
                "A matrix lists every pair. Name the entries that are missing with missing_codes= "
                "(--missing-codes), in place of unlisted= (--unlisted)."
            )
        reading.say("unlisted pairs are missing")
    if options.observed_nodes is None or options.observed_nodes == "table":
        return None
    if options.observed_nodes == "listed":
        observed = set(range(len(columns.nodes)))
    elif reading.sources is not None:
        observed = reading.sources
    elif reading.layout is None and columns.directed is not False:
        observed = set(columns.source.tolist())
    else:
        raise InputError(
            "The pairs have no direction, so no end of one is its source. Say who was observed "
            "in a table of nodes, with nodes= (--nodes)."
        )
    reading.say(f"the {len(observed):,} observed nodes are {_OBSERVED[options.observed_nodes]}")
    return observed


def mark_silent_rows(reading: Reading) -> None:
    """Mark the non-respondents of a matrix, where others' skipped answers would hide them."""
    columns, n = reading.columns, len(reading.columns.nodes)
    if reading.layout != "matrix" or not columns.directed or "observed" in columns.node:
        return
    missing = ~np.array(columns.edge["observed"], bool)
    source, target = columns.source[missing], columns.target[missing]
    silent = np.bincount(source, minlength=n) == n - 1
    was_named = np.bincount(target, minlength=n) < n - 1
    listed = Observation(np.zeros(n, bool), source, target, np.full(len(source), MISSING), True)
    if (silent & was_named).any() and not with_evident_nodes(listed, [*DEFAULTS]).n_unobserved:
        columns.node["observed"], columns.graph["reveals"] = (~silent).tolist(), "row"
        reading.say(f"{silent.sum():,} row(s) have no answer, so their nodes are unobserved")


def mark_nodes(reading: Reading, observed: set[int] | None, options: Options) -> None:
    """Flag the nodes that no file has flagged. Those that a table of nodes added are unobserved."""
    columns = reading.columns
    flags = columns.node.get("observed", [None] * len(columns.nodes))
    if options.unlisted == "missing":
        if True in flags:
            raise InputError(
                f"{columns.nodes[flags.index(True)]!r} is marked as observed, so its unlisted "
                "pairs are non-edges. Delete the marks, or leave out "
                f"{how_to_say('unlisted', 'missing')}."
            )
        columns.graph["observed"] = False
    if observed is None:
        return
    marked = [i in observed if flag is None else flag for i, flag in enumerate(flags)]
    # One who was asked and named nobody is no source, so only the opposite is a conflict.
    if unobserved := [i for i in sorted(observed) if not marked[i]]:
        warn(
            f"{len(unobserved):,} node(s), such as {columns.nodes[unobserved[0]]!r}, stay marked "
            "as unobserved, despite observed_nodes= (--observed-nodes). Delete the marks if wrong."
        )
    columns.node["observed"] = marked
