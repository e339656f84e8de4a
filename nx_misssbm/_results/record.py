"""A fitted network as a record of plain data, and back.

Fields are spelled out here, so that renaming one elsewhere cannot change what is stored.
"""

from typing import Any

import numpy as np

from .._base.types import Record
from .._data.covariates import Listed, Lookup, Renumbered, Shift, Similarity, closeness
from .._data.observation import Observation
from .._data.sample import Reporting
from .._edge_models.chances import Chances
from .._edge_models.report import Errors, Levels, Report
from .._kernels.pairs import Profiles
from .._statistics.intervals import Coefficient, Measured, Rate
from .._statistics.profile import ProfileLikelihood
from .network import FittedNetwork, Kind

_OBSERVATION = (
    *("unobserved", "source", "target", "outcome", "directed", "reveals"),
    *("side", "weight", "side_names"),
)
_PROFILES = "indptr", "block", "tau", "theta", "dispersion", "odds"
_LEVELS = "factors", "slopes", "variances"
_RIDGE = "estimate", "points", "quantiles"
_FUNCTIONS: dict[str, Any] = {"closeness": closeness, "equal": np.equal}


def fields_of(item: Any, names: tuple[str, ...]) -> Record:
    return {name: getattr(item, name) for name in names}


def network_record(network: FittedNetwork) -> Record:
    report = network.report
    return {
        **fields_of(network, ("nodes", "side", "pairs", "has_integer_names", "traits")),
        **fields_of(network.choices, ("design", "model", "method")),
        "observation": fields_of(network.observation, _OBSERVATION),
        "reporting": fields_of(network.reporting, ("rule", "says", "is_lost", "is_inferred")),
        "connectivity": _measured_record(report.connectivity),
        "sampling": {name: _measured_record(item) for name, item in report.sampling.items()},
        "effects": {name: _measured_record(item) for name, item in report.effects.items()},
        "chances": _chances_record(report.chances),
        "if_missing": _chances_record(report.if_missing),
        "errors": fields_of(report.errors, ("counts", "shifts", "slopes")),
        "levels": report.errors.levels and fields_of(report.errors.levels, _LEVELS),
        "ridge": report.errors.profile and fields_of(report.errors.profile, _RIDGE),
        **fields_of(report, ("warnings", "weights")),
    }


def network_from(record: Record) -> FittedNetwork:
    levels, profile = record["levels"], record["ridge"]
    report = Report(
        connectivity=Rate(**record["connectivity"]),
        chances=_chances_from(record["chances"]),
        if_missing=_chances_from(record["if_missing"]),
        errors=Errors(
            **record["errors"],
            levels=levels and Levels(**levels),
            profile=profile and ProfileLikelihood(**profile),
        ),
        sampling={name: _measured_from(item) for name, item in record["sampling"].items()},
        effects={name: Coefficient(**item) for name, item in record["effects"].items()},
        warnings=record["warnings"],
        weights=record["weights"],
    )
    return FittedNetwork(
        record["nodes"],
        Observation(**record["observation"]),
        Kind(record["design"], record["model"], record["method"]),
        report,
        **{name: record[name] for name in ("side", "pairs", "has_integer_names", "traits")},
        reporting=Reporting(**record["reporting"]),
    )


def _measured_record(item: Measured) -> Record:
    return fields_of(item, ("value", "trials" if isinstance(item, Rate) else "variance"))


def _measured_from(record: Record) -> Measured:
    return Rate(**record) if "trials" in record else Coefficient(**record)


def _chances_record(chances: Chances) -> Record:
    record = {"nodes": fields_of(chances.nodes, _PROFILES), **fields_of(chances, ("table", "odds"))}
    if shift := chances.shift:
        record |= {
            "covariates": list(map(_function_record, shift.functions)),
            **fields_of(shift, ("centres", "spreads", "slopes")),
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
        return fields_of(function, ("codes", "table"))
    if isinstance(function, Listed):
        return fields_of(function, ("keys", "values", "n_nodes", "directed"))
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
