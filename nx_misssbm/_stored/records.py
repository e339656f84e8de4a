"""A fit as a versioned record of plain data: text, numbers, arrays, lists and dictionaries.

Fields are spelled out here, so that renaming one elsewhere cannot change what is stored. When the
record has to change, raise `FORMAT` and convert the older ones in `fit_from`.
"""

from typing import Any

import numpy as np

from .._base.errors import InputError
from .._fitted.candidates import Candidate, Search
from .._fitted.fit import Fit
from .._fitted.network import Choices, FittedNetwork
from .._kernels.pairs import Profiles
from .._laws.chances import Chances
from .._laws.report import Errors, Report
from .._observations.covariates import Listed, Lookup, Renumbered, Shift, Similarity, closeness
from .._observations.observation import Observation
from .._statistics.intervals import Coefficient, Measured, Rate
from .._statistics.levels import Levels
from .._statistics.ridge import Ridge

FORMAT = 3

Record = dict[str, Any]

_OBSERVATION = (
    *("unobserved", "source", "target", "outcome", "directed", "reveals"),
    *("side", "weight", "side_names"),
)
_PROFILES = "indptr", "block", "tau", "theta", "dispersion", "odds"
_CANDIDATE = "design", "n_blocks", "icl", "icl_mar", "elbo", "nodes", "_labels", "model"
_LEVELS = "factors", "slopes", "variances"
_RIDGE = "estimate", "points", "quantiles"
_SEARCH = "icl", "icl_mar", "trace", "converged", "noise"
_FUNCTIONS: dict[str, Any] = {"closeness": closeness, "equal": np.equal}


def _fields(item: Any, names: tuple[str, ...]) -> Record:
    return {name: getattr(item, name) for name in names}


def _checked(record: Record) -> Record:
    if record["format"] > FORMAT:
        raise InputError(
            "This fit was pickled by a later release of nx-misssbm. Upgrade to open it."
        )
    return record


def candidate_record(candidate: Candidate) -> Record:
    return {"format": FORMAT, **_fields(candidate, _CANDIDATE), "guessed": candidate._guessed}


def candidate_from(record: Record) -> Candidate:
    fields = {name: _checked(record)[name] for name in _CANDIDATE}
    return Candidate(**fields, _guessed=frozenset(record.get("guessed", ())))


def fit_record(fit: Fit) -> Record:
    network, report = fit._network, fit._network.report
    own = vars(Fit(network, fit._search, fit._order)).keys() | {"membership"}
    return {
        "format": FORMAT,
        **_fields(network, ("nodes", "side", "pairs", "has_integer_names")),
        **_fields(network.choices, ("design", "model", "method")),
        "order": fit._order,
        "observation": _fields(network.observation, _OBSERVATION),
        "connectivity": _measured_record(report.connectivity),
        "sampling": {name: _measured_record(item) for name, item in report.sampling.items()},
        "effects": {name: _measured_record(item) for name, item in report.effects.items()},
        "chances": _chances_record(report.chances),
        "if_missing": _chances_record(report.if_missing),
        "errors": _fields(report.errors, ("counts", "shifts", "slopes")),
        "levels": report.errors.levels and _fields(report.errors.levels, _LEVELS),
        "ridge": report.errors.ridge and _fields(report.errors.ridge, _RIDGE),
        **_fields(report, ("warnings", "weights")),
        "search": _fields(fit._search, _SEARCH),
        "candidates": list(map(candidate_record, fit.candidates)),
        "added_by_the_user": {name: value for name, value in vars(fit).items() if name not in own},
    }


def fit_from(record: Record) -> Fit:
    levels, ridge = map(_checked(record).get, ("levels", "ridge"))  # format 2 had neither
    report = Report(
        connectivity=Rate(**record["connectivity"]),
        chances=_chances_from(record["chances"]),
        if_missing=_chances_from(record["if_missing"]),
        errors=Errors(
            **record["errors"], levels=levels and Levels(**levels), ridge=ridge and Ridge(**ridge)
        ),
        sampling={name: _measured_from(item) for name, item in record["sampling"].items()},
        effects={name: Coefficient(**item) for name, item in record["effects"].items()},
        warnings=record["warnings"],
        weights=record["weights"],
    )
    network = FittedNetwork(
        record["nodes"],
        Observation(**record["observation"]),
        Choices(record["design"], record["model"], record["method"]),
        report,
        *(record[name] for name in ("side", "pairs", "has_integer_names")),
    )
    search = Search(candidates=list(map(candidate_from, record["candidates"])), **record["search"])
    fit = Fit(network, search, record["order"])
    vars(fit).update(record["added_by_the_user"])
    return fit


def _measured_record(item: Measured) -> Record:
    return _fields(item, ("value", "trials" if isinstance(item, Rate) else "variance"))


def _measured_from(record: Record) -> Measured:
    return Rate(**record) if "trials" in record else Coefficient(**record)


def _chances_record(chances: Chances) -> Record:
    record = {"nodes": _fields(chances.nodes, _PROFILES), **_fields(chances, ("table", "odds"))}
    if shift := chances.shift:
        record |= {
            "covariates": list(map(_function_record, shift.functions)),
            **_fields(shift, ("centres", "spreads", "slopes")),
        }
    return record


def _chances_from(record: Record) -> Chances:
    shift = None
    if "covariates" in record:
        shift = Shift(
            list(map(_function_from, record["covariates"])),
            record["centres"],
            record["spreads"],
            record["slopes"],
        )
    return Chances(Profiles(**record["nodes"]), record["table"], record["odds"], shift)


def _function_record(function: Any) -> Record:
    if isinstance(function, Renumbered):
        return {"order": function.order, "of": _function_record(function.function)}
    if isinstance(function, Lookup):
        return _fields(function, ("codes", "table"))
    if isinstance(function, Listed):
        return _fields(function, ("keys", "values", "n_nodes", "directed"))
    name = next((name for name, known in _FUNCTIONS.items() if known is function.function), None)
    # A user's own similarity is code, and can only be stored as such.
    return {"values": function.values, "similarity": name or function.function}


def _function_from(record: Record) -> Any:
    if "order" in record:
        return Renumbered(_function_from(record["of"]), record["order"])
    if "similarity" not in record:
        return Lookup(**record) if "codes" in record else Listed(**record)
    stored = record["similarity"]
    return Similarity(record["values"], _FUNCTIONS[stored] if isinstance(stored, str) else stored)
