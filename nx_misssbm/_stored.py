"""The versions of the plain records that results are pickled as, and their migrations.

Pickles name the loaders here, so those must never move. When a record has to change, raise its
format, and bring the older ones up to date in its loader.
"""

import sys
from typing import Any

from ._base.errors import InputError
from ._base.types import Record

#: The coefficients of links go with the columns of `Features`, and their bends with
#: `CALIBRATION_KNOTS`, so a change to those is a format.
FIT_FORMAT, LINKS_FORMAT, ESTIMATES_FORMAT = 4, 3, 2


def load_fit(record: Record) -> Any:
    older: Record = {"levels": None, "ridge": None, "traits": {}, "reporting": {}}
    return _result("Fit", FIT_FORMAT, record)._from_record(older | record)


def load_candidate(record: Record) -> Any:
    older: Record = {"guessed": (), "_handicap": 0.0}
    return _result("Candidate", FIT_FORMAT, record)._from_record(older | record)


def load_links(record: Record) -> Any:
    older: Record = {"columns": {}, "related": [], "cap": None, "bends": {}}
    return _result("Links", LINKS_FORMAT, record)._from_record(older | record)


def load_estimates(record: Record) -> Any:
    """Format 1 kept no draws of a statistic of the network."""
    return _result("Estimates", ESTIMATES_FORMAT, record)(record)


def load_networks(record: Record) -> Any:
    return _result("NetworkEstimates", ESTIMATES_FORMAT, record)(record["estimates"])


def load_regression(record: Record) -> Any:
    return _result("Regression", ESTIMATES_FORMAT, record)(record)


def _result(name: str, newest: int, record: Record) -> Any:
    """The class that takes `record`. Only its public name is sure to last."""
    if record["format"] > newest:
        raise InputError(
            "This result was pickled by a later release of nx-misssbm. Upgrade to open it."
        )
    return getattr(sys.modules["nx_misssbm"], name)


def fields_of(item: Any, names: tuple[str, ...]) -> Record:
    """Records spell their fields out, so that a renaming cannot change what is stored."""
    return {name: getattr(item, name) for name in names}
