"""Results as records of plain data, and back."""

from typing import Any

import numpy as np

from .._base.types import Record
from .._data.context import Column, Context, Related
from .._data.covariates import CovariateEffects, Listed, Lookup, Renumbered, Similarity, closeness
from .._data.observation import Observation
from .._data.sample import Reporting
from .._edge_models.chances import Chances
from .._edge_models.report import Errors, Levels
from .._fitted.network import FittedNetwork
from .._kernels.pairs import Profiles
from .._links.blocks import Blocks
from .._links.learning import LinkRule
from .._links.predictor import Predictor
from .._statistics.intervals import Coefficient, Measured, Rate
from .._statistics.profile import ProfileLikelihood
from .._stored import FIT_FORMAT, fields_of, load_candidate

_OBSERVATION = (
    *("unobserved", "source", "target", "outcome", "directed", "reveals"),
    *("side", "weight", "side_names"),
)
_RELATED = "unobserved", "source", "target", "outcome", "directed", "reveals"
_SEARCH = "icl", "icl_mar", "trace", "converged", "noise", "misfits"
_AS_THEY_ARE = (
    *("nodes", "side", "pairs", "has_integer_names", "traits", "order"),
    *("design", "model", "method", "warnings", "weights"),
)
_PROFILES = "indptr", "block", "tau", "theta", "dispersion", "odds"
_FUNCTIONS: dict[str, Any] = {"closeness": closeness, "equal": np.equal}


def network_record(network: FittedNetwork) -> Record:
    """All but its candidates."""
    errors = network.errors
    return fields_of(network, _AS_THEY_ARE) | {
        "format": FIT_FORMAT,
        "search": fields_of(network, _SEARCH),
        "observation": fields_of(network.observation, _OBSERVATION),
        "reporting": fields_of(network.reporting, ("rule", "says", "is_lost", "is_inferred")),
        "connectivity": _measured_record(network.connectivity),
        "sampling": {name: _measured_record(item) for name, item in network.sampling.items()},
        "effects": {name: _measured_record(item) for name, item in network.effects.items()},
        "chances": _chances_record(network.chances),
        "if_missing": _chances_record(network.if_missing),
        "errors": fields_of(errors, ("counts", "shifts", "slopes")),
        "levels": errors.levels and fields_of(errors.levels, ("factors", "slopes", "variances")),
        "ridge": errors.profile and fields_of(errors.profile, ("estimate", "points", "quantiles")),
    }


def network_from(record: Record) -> FittedNetwork:
    levels = record["levels"] and Levels(**record["levels"])
    profile = record["ridge"] and ProfileLikelihood(**record["ridge"])
    return FittedNetwork(
        **{name: record[name] for name in _AS_THEY_ARE},
        **record["search"],
        observation=Observation(**record["observation"]),
        reporting=Reporting(**record["reporting"]),
        connectivity=Rate(**record["connectivity"]),
        sampling={name: _measured_from(item) for name, item in record["sampling"].items()},
        effects={name: Coefficient(**item) for name, item in record["effects"].items()},
        chances=_chances_from(record["chances"]),
        if_missing=_chances_from(record["if_missing"]),
        errors=Errors(**record["errors"], levels=levels, profile=profile),
        candidates=list(map(load_candidate, record["candidates"])),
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
        shift = CovariateEffects(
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


def predictor_record(predictor: Predictor) -> Record:
    context = predictor.context
    return {
        "blocks": [[each.left, each.right] for each in predictor.blocks],
        "rules": {kind: rule.coefficients for kind, rule in predictor.rules.items()},
        "bends": {kind: rule.bends for kind, rule in predictor.rules.items()},
        "columns": {name: list(column) for name, column in context.columns.items()},
        "related": [[fields_of(seen, _RELATED), absent] for seen, absent in context.related],
        "cap": context.cap,
    }


def predictor_from(record: Record, network: FittedNetwork) -> Predictor:
    context = Context(
        {name: Column(*each) for name, each in record["columns"].items()},
        [Related(Observation(**seen), absent) for seen, absent in record["related"]],
        record["cap"],
    )
    blocks = [Blocks(*each) for each in record["blocks"]]
    rules = {kind: LinkRule(coefficients) for kind, coefficients in record["rules"].items()}
    rules |= {kind: rules[kind]._replace(bends=bends) for kind, bends in record["bends"].items()}
    return Predictor(network, blocks, rules, context)
