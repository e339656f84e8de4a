"""``nx-misssbm fit``."""

from argparse import Namespace
from dataclasses import asdict
from typing import Any

import nx_misssbm as ms

from .._base.errors import InputError
from .._base.types import Graph
from .._graphs import view_of
from .load import load
from .outputs import check_outputs, write_enrichment, write_results
from .report import account_json, account_text, enrichment_text, to_json

_FIELDS = [
    *("design", "method", "n_blocks", "icl", "icl_mar", "elbo", "converged"),
    *("proportions", "connectivity", "sampling", "effects"),
    *("nodes", "labels", "membership", "elbo_trace"),
]


def run(arguments: Namespace) -> str:
    if not arguments.enrich and (arguments.enrichment_csv or arguments.term_separator):
        raise InputError("--enrichment-csv and --term-separator need --enrich ATTRIBUTE. Add it.")
    check_outputs(arguments)
    found = load(arguments)
    G = found.graph
    annotated = _annotated_nodes(G, [arguments.compare, arguments.enrich])
    if arguments.compare:  # an attribute that is no partition is refused before the fit
        ms.adjusted_rand(annotated, arguments.compare, arguments.compare)
    fit = ms.fit_sbm(
        G,
        arguments.blocks,
        arguments.design[0] if len(arguments.design) == 1 else arguments.design,
        method=arguments.method,
        covariates=arguments.covariates,
        covariates_in=arguments.covariates_in,
        init=arguments.init,
        effort=arguments.effort,
        max_iter=arguments.max_iter,
        seed=arguments.seed,
        n_jobs=arguments.jobs,
        prefix=arguments.prefix,
        progress=arguments.progress,
    )
    write_results(G, fit, arguments, found.is_whole)

    readings: dict[str, Any] = account_json(found.account)
    paragraphs = []
    if name := arguments.compare:
        index = readings["adjusted_rand"] = ms.adjusted_rand(annotated, fit, name)
        paragraphs.append(f"Adjusted Rand index against {name!r}: {index:.3f}")
    if name := arguments.enrich:
        tests = readings["enrichment"] = ms.enrichment(
            annotated, fit, name, separator=arguments.term_separator
        )
        paragraphs.append(enrichment_text(name, tests))
        if arguments.enrichment_csv:
            write_enrichment(tests, arguments.enrichment_csv)
    if not arguments.json:
        return "\n\n".join([fit.summary(), *paragraphs, *account_text(found.account)])
    results = {field: getattr(fit, field) for field in _FIELDS}
    results |= {"intervals": fit.intervals(), "candidates": fit.candidate_records()}
    return to_json(asdict(ms.describe(G)) | results | readings)


def _annotated_nodes(G: Graph, wanted: list[str | None]) -> Graph:
    """The nodes as they are before the fit, which may replace the very attribute to compare."""
    names = view_of(G).names("node")
    for name in filter(None, wanted):
        if name not in names:
            raise InputError(
                f"No node has the attribute {name!r}. Choose among {sorted(names)}, or bring it "
                "in a table with --nodes."
            )
    nodes = G.__class__()
    nodes.add_nodes_from(G.nodes(data=True))
    return nodes
