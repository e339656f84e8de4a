"""Pickled results. Pickles name the functions here, so those must never move.

The package imports this module on start-up, so it loads the others only when they are needed.
"""

from typing import Any


def load_fit(record: dict[str, Any]) -> Any:
    from .records import fit_from

    return fit_from(record)


def load_candidate(record: dict[str, Any]) -> Any:
    from .records import candidate_from

    return candidate_from(record)


def load_links(record: dict[str, Any]) -> Any:
    from .links import links_from

    return links_from(record)


def load_estimates(record: dict[str, Any]) -> Any:
    from .._estimates.result import Estimates

    return Estimates(record)
