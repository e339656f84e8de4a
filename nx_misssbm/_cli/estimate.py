"""``nx-misssbm estimate``."""

from argparse import Namespace
from pathlib import Path

import nx_misssbm as ms

from .._base.errors import InputError
from .._base.types import Graph
from .._io.atomic import replacing
from .._io.paths import extension
from .arguments import parse_arguments
from .load import load, require_attribute
from .outputs import check_plot, check_table, require_distinct, write_records
from .report import as_json, as_paragraphs

_OPTIONS = (
    *("statistics", "homophily", "symmetrize", "population", "design", "covariates", "cap"),
    *("n_draws", "level", "seed", "progress"),
)
_FIELDS = "statistic", "observed", "value", "low", "high"


def run(arguments: Namespace) -> str:
    tables = [arguments.output, arguments.nodes_csv]
    for path in filter(None, tables):
        check_table(path)
    if arguments.plot:
        check_plot(arguments.plot)
    inputs = [arguments.input, arguments.nodes, *arguments.related]
    require_distinct([*tables, arguments.plot], inputs)
    found = load(arguments)
    G = found.graph
    for name in [*arguments.homophily, *arguments.covariates]:
        require_attribute(G, "node", name)
    related = [_related(path, arguments) for path in arguments.related]

    options = {name: getattr(arguments, name) for name in _OPTIONS}
    result = ms.estimate(G, related=related, n_jobs=arguments.jobs, **options)

    if arguments.output:
        write_records(arguments.output, _FIELDS, result.records())
    if arguments.nodes_csv:
        records = result.node_records()
        write_records(arguments.nodes_csv, list(records[0]), records)
    if arguments.plot:
        _save_plot(result, arguments.plot)
    if arguments.json:
        statistics, nodes = result.records(), result.node_records()
        return as_json(found, level=result.level, statistics=statistics, nodes=nodes)
    return as_paragraphs(found, str(result))


def _related(path: Path, arguments: Namespace) -> Graph:
    """A file of the input's own kind is read with its flags, and any other with none."""
    flags = arguments
    if extension(path) != extension(arguments.input):
        flags = parse_arguments(["describe", "--", str(path)])
    try:
        return load(Namespace(**vars(flags) | {"input": path, "drop": []})).graph
    except InputError as error:
        raise InputError(f"--related {path}: {error}") from error


def _save_plot(result: "ms.Estimates", path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure((6.4, 4.8), layout="constrained")
    ms.plot_estimates(result, ax=figure.subplots())
    with replacing(path) as draft:
        figure.savefig(draft, format=path.suffix[1:].lower(), dpi=200)
