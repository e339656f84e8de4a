"""From a graph to the sample that is modelled: its ties, or the reports that made them."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._base.errors import InputError, warn
from .._base.pairs import pair_keys
from .._base.types import EDGE, Bools, Ints
from .._constants import FROM_NON_RESPONDENTS
from .._io.graphs.flags import is_blank
from .._io.graphs.marks import what_is_revealed
from .._io.graphs.reporters import REPORTER, read_reporters
from .._io.graphs.view import GraphView
from .observation import Observation
from .read_observation import read_listed
from .reporters import reports_of, with_reporters_drawn
from .reveals import revealed_by
from .sample import RULES, Sample

_BY_TARGETS = np.array([[False], [True]])


def read_sample(
    view: GraphView,
    reveals: str | None = None,
    bipartite: str | None = None,
    weight: str | None = None,
    outcome: Ints | None = None,
    symmetrize: str | None = None,
) -> Sample:
    """The arguments are as in `read_listed`, and as in `estimate`."""
    listed = read_listed(view, reveals, bipartite, weight, outcome)
    return sample_from(view, listed, what_is_revealed(view, reveals), symmetrize)


def sample_from(
    view: GraphView,
    listed: Observation,
    given: str | None,
    symmetrize: str | None,
    of_the_study: str = "both",
) -> Sample:
    """What is revealed is `given`, or else what the whole study shows, or else this network."""
    shown = given or listed.reveals
    if not given and shown == "both":
        is_shown = of_the_study != "both" and listed.is_survey
        shown = of_the_study if is_shown else revealed_by(listed)
    is_inferred = given is None and shown != listed.reveals
    if shown == "induced" or (shown == "row" and view.directed):
        listed = replace(listed, reveals=shown)

    reported, is_stale = _reported(view, listed)
    is_survey = listed.is_survey and shown != "induced"
    is_complete = given == "both" and not view.directed  # as the user says
    wants_mutual = symmetrize == "both" and not view.directed
    if reported is not None:
        needs_reports = is_survey and not is_complete and _are_respondents(listed, reported)
        if (needs_reports or wants_mutual) and _disagree(listed, reported):
            sample = reports_of(listed, reported)
        else:
            sample = Sample(listed.without_defaults())
    elif wants_mutual:
        raise InputError(
            "symmetrize='both' needs to know who named whom, and this undirected graph has no tie "
            "that both ends are known to have named. Read the survey's own table with read_graph."
        )
    elif shown == "column":
        sample = reports_of(listed, _BY_TARGETS)
    elif is_survey and not view.directed and not is_complete and (shown == "row" or is_stale):
        sample = with_reporters_drawn(listed)
    else:
        sample = Sample(listed.without_defaults())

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


def _reported(view: GraphView, listed: Observation) -> tuple[Bools | None, bool]:
    """Whether each listed pair is its source's word and its target's, and whether that is lost.

    It is lost if the reporters mostly name neither end, as after renaming the nodes. Without a tie
    that both ends reported, the table listed each tie once, and its reporters mean nothing.
    """
    if REPORTER not in view.names("edge"):
        return None, False
    source, target = view.ends
    names = view.get("edge", REPORTER)
    said = read_reporters(view.nodes, source, target, names)
    n_strangers = np.sum(~said.any(axis=0) & ~np.array(list(map(is_blank, names)), bool))
    if said.all(axis=0).any() and n_strangers > np.sum(said[0] != said[1]):
        if view.directed:
            raise InputError(
                f"The edges' {REPORTER!r} mostly names neither end. If the nodes were renamed, "
                "rename it too, or rename them in the tables before reading those."
            )
        return None, True
    if not listed.directed:
        said = np.where(source > target, said[::-1], said)
    shape = listed.n_nodes, listed.directed
    keys = pair_keys(source, target, *shape)
    wanted = pair_keys(listed.source, listed.target, *shape)
    reported = np.array([np.isin(wanted, keys[end]) for end in said]) & (listed.outcome == EDGE)
    return reported if reported.all(axis=0).any() else None, False


def _are_respondents(listed: Observation, reported: Bools) -> bool:
    """Whether the ties between respondents and others are the respondents' word."""
    asked = ~listed.unobserved[[listed.source, listed.target]]
    across = reported & (asked[0] != asked[1])
    return bool(np.sum(across & ~asked) <= FROM_NON_RESPONDENTS * np.sum(across))


def _disagree(listed: Observation, reported: Bools) -> bool:
    """Whether some tie of two respondents was reported by just one."""
    among = ~listed.unobserved[[listed.source, listed.target]].any(axis=0)
    return bool(np.any(among & (reported[0] != reported[1])))
