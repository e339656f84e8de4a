"""The commands `estimate` and `regress`, on one network or on many."""

from argparse import Namespace
from typing import Any

import nx_misssbm as ms

from .._base.errors import InputError
from .load import Input, given, load_each, load_related, load_table, require_attribute
from .outputs import (
    as_json,
    check_outputs,
    strict_json,
    with_account,
    write_frame,
    write_picture,
    write_records,
)


def estimate(arguments: Namespace) -> str:
    inputs, options = _load(arguments)
    options |= given(arguments, "homophily")
    if arguments.by:
        return _estimate_each(arguments, inputs, options)
    found = inputs[None]
    require_attribute(found.graph, "node", *arguments.homophily, *arguments.covariates)
    result = ms.estimate(found.graph, **options)

    if arguments.network_csv:
        fields = "statistic", "observed", "value", "low", "high"
        write_records(arguments.network_csv, result.records(), fields)
    if arguments.nodes_csv:
        write_records(arguments.nodes_csv, result.node_records())
    if arguments.plot:
        write_picture(arguments.plot, result)
    if arguments.json:
        statistics, nodes = result.records(), result.node_records()
        return as_json(found, level=result.level, statistics=statistics, nodes=nodes)
    return with_account(found, str(result))


def _estimate_each(arguments: Namespace, inputs: dict[Any, Input], options: dict[str, Any]) -> str:
    results = ms.estimate_networks({name: x.graph for name, x in inputs.items()}, **options)
    if arguments.network_csv:
        write_frame(arguments.network_csv, results.to_frame())
    if arguments.nodes_csv:
        write_frame(arguments.nodes_csv, results.node_frame())
    if arguments.plot:
        write_picture(arguments.plot, results)
    if arguments.json:
        tables = {"statistics": results.to_frame(), "nodes": results.node_frame()}
        return strict_json({name: table.to_dict("records") for name, table in tables.items()})
    return with_account(_first(inputs), str(results))


def regress(arguments: Namespace) -> str:
    from .._regression.formula import Formula

    Formula.of(arguments.formula).require_no_code()
    if arguments.data and not arguments.by:
        raise InputError(
            "--data has a row for each network. Add --by, or pass the table as --nodes."
        )
    inputs, options = _load(arguments)
    graphs = {name: found.graph for name, found in inputs.items()}
    for name, G in graphs.items() if arguments.by else ():
        G.graph[arguments.by] = str(name)  # so that the formula can name it
    data = arguments.data and load_table(arguments.data, arguments.by, arguments)
    options |= given(arguments, "family")
    result = ms.regress(
        arguments.formula, graphs if arguments.by else graphs[None], data, **options
    )

    if arguments.slopes_csv:
        write_frame(arguments.slopes_csv, result.to_frame())
    if arguments.plot:
        write_picture(arguments.plot, result)
    if arguments.json:
        slopes = result.to_frame().to_dict("records")
        return strict_json({"n_rows": result.nobs, "n_dropped": result.n_dropped, "slopes": slopes})
    return with_account(_first(inputs), result.summary())


def _load(arguments: Namespace) -> tuple[dict[Any, Input], dict[str, Any]]:
    """The networks, and the options that both commands pass on."""
    check_outputs(arguments)
    if arguments.by and arguments.population:
        raise InputError(
            "--population is that of one network. With --by, list everyone in --nodes."
        )
    inputs = load_each(arguments, arguments.by)
    options = given(arguments, "statistics", "symmetrize", "population", "design", "covariates")
    options |= given(arguments, "cap", "n_draws", "level", "seed", "n_jobs", "progress")
    others = [load_related(path, arguments) for path in arguments.related]
    related = {name: [each[name] for each in others if name in each] for name in inputs}
    return inputs, options | {"related": related if arguments.by else related[None]}


def _first(inputs: dict[Any, Input]) -> Input:
    """The others were read in the same way, but with other counts."""
    name, found = next(iter(inputs.items()))
    heading = [] if name is None else [f"For the first network, {name!r}:"]
    return found._replace(account=found.account and heading + found.account)
