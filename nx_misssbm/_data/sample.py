"""From a graph to the sample that is modelled: its ties, or the reports that made them."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._base.errors import InputError, warn
from .._base.types import Bools, Ints
from .._io.graphs.flags import is_blank
from .._io.graphs.marks import what_is_revealed
from .._io.graphs.reporters import BOTH_ENDS, REPORTER, read_reporters
from .._io.graphs.view import GraphView
from .._observations.observation import EDGE, Observation, pair_keys
from .._observations.reporters import reports_of, with_reporters_drawn
from .._observations.sample import RULES, Sample
from .read import read_listed
from .reveals import revealed_by

#: Rows are one end's word if non-respondents gave at most this share of those with respondents.
_FROM_OTHERS = 0.1


def read_sample(
    view: GraphView,
    reveals: str | None = None,
    bipartite: str | None = None,
    weight: str | None = None,
    outcome: Ints | None = None,
    symmetrize: str | None = None,
) -> Sample:
    """The arguments are as in `read_listed`, and as in `estimate`."""
    given = what_is_revealed(view, reveals)
    listed = read_listed(view, reveals, bipartite, weight, outcome)
    shown = given or (revealed_by(listed) if listed.reveals == "both" else listed.reveals)
    is_inferred = given is None and shown != listed.reveals
    if shown == "induced" or (shown == "row" and view.directed):
        listed = replace(listed, reveals=shown)

    reported = _reported(view, listed)
    if _names_others(view):
        reported, shown = None, "row" if (given, shown) == (None, "both") else shown
    is_half_seen = 0 < listed.n_unobserved < listed.n_nodes and shown != "induced"
    if reported is None and shown == "column":
        sample = reports_of(listed, np.array([[False], [True]]))
    elif reported is None and shown == "row" and is_half_seen and not view.directed:
        sample = with_reporters_drawn(listed)
    elif reported is not None and (
        (is_half_seen and _are_reports(listed, reported, given, shown))
        or (symmetrize == "both" and not view.directed and _disagree(listed, reported, given))
    ):
        sample = reports_of(listed, reported)
    else:
        sample = Sample(listed.without_defaults())

    if symmetrize == "both" and not view.directed and reported is None:
        raise InputError(
            "symmetrize='both' needs to know who named whom, and this undirected graph does not "
            f"say. Read the survey's own table with read_graph, or give the edges a {REPORTER!r}."
        )
    sample = replace(sample, reporting=sample.reporting._replace(is_inferred=is_inferred))
    return sample.with_rule(symmetrize) if symmetrize and sample.seen.directed else sample


def warn_of_inferred(sample: Sample) -> None:
    if remark := sample.inference:
        warn(f"{remark} Pass reveals (--reveals) to confirm that, or to overrule it.")


def check_rule(symmetrize: Any) -> None:
    if symmetrize is not None and not (isinstance(symmetrize, str) and symmetrize in RULES):
        raise InputError(
            f"symmetrize is {symmetrize!r}. Use 'either' for a tie that either end names, or "
            "'both' for one that both do."
        )


def _reported(view: GraphView, listed: Observation) -> Bools | None:
    """Whether each listed pair is its source's word, and its target's, if the graph says."""
    if REPORTER not in view.names("edge"):
        return None
    (source, target), shape = view.ends, (listed.n_nodes, listed.directed)
    said = read_reporters(view.nodes, source, target, view.get("edge", REPORTER))
    if not listed.directed:
        said = np.where(source > target, said[::-1], said)
    keys, wanted = (
        pair_keys(source, target, *shape),
        pair_keys(listed.source, listed.target, *shape),
    )
    reported = np.array([np.isin(wanted, keys[end]) for end in said]) & (listed.outcome == EDGE)
    return reported if reported.any() else None


def _names_others(view: GraphView) -> bool:
    """Whether the reporters are ours, and mostly name neither end, as after renaming the nodes."""
    if REPORTER not in view.names("edge") or BOTH_ENDS not in (names := view.get("edge", REPORTER)):
        return False
    n_ends = read_reporters(view.nodes, *view.ends, names).sum(axis=0)
    n_strangers = np.sum((n_ends == 0) & ~np.array(list(map(is_blank, names))))
    if (is_stale := n_strangers > np.sum(n_ends == 1)) and view.directed:
        raise InputError(
            f"The edges' {REPORTER!r} mostly names neither end. If the nodes were renamed, rename "
            "it too, or rename them in the tables before reading those."
        )
    return bool(is_stale)


def _are_reports(listed: Observation, reported: Bools, given: str | None, shown: str) -> bool:
    """Whether the rows are those of respondents, who would have found more with the others."""
    if listed.directed and not reported[1].any():
        return False  # the ties are the reports
    if given == "both" and not listed.directed:
        return False
    asked = ~listed.unobserved[[listed.source, listed.target]]
    across = reported & (asked[0] != asked[1])
    if np.sum(across & ~asked) > _FROM_OTHERS * np.sum(across):
        return False
    return shown == "column" or _disagree(listed, reported, given)


def _disagree(listed: Observation, reported: Bools, given: str | None) -> bool:
    """Whether some ties of two respondents were listed by both ends, and others by one.

    If none was listed twice, the table lists each tie once, unless the user says otherwise.
    """
    among = ~listed.unobserved[[listed.source, listed.target]].any(axis=0)
    n_ends = reported[:, among].sum(axis=0)
    return bool(np.any(n_ends == 1) and (given == "row" or np.any(n_ends == 2)))
