"""``nx-misssbm fit``."""

from argparse import Namespace
from collections.abc import Hashable
from itertools import compress
from typing import Any

import nx_misssbm as ms

from .._base.errors import InputError
from .._base.types import Graph
from .._io.graphs import view_of
from .._io.graphs.partitions import read_partition
from .load import load, require_attribute
from .outputs import check_outputs, write_enrichment, write_page, write_results
from .report import as_json, as_paragraphs, comparison_text, enrichment_text

_FIELDS = [
    *("model", "design", "method", "n_blocks", "icl", "icl_mar", "elbo", "converged"),
    *("proportions", "connectivity", "weights", "sampling", "effects"),
    *("nodes", "labels", "membership", "propensity", "elbo_trace"),
]


def run(arguments: Namespace) -> str:
    if not arguments.enrich and (arguments.enrichment_csv or arguments.term_separator):
        raise InputError("--enrichment-csv and --term-separator need --enrich ATTRIBUTE. Add it.")
    check_outputs(arguments)
    found = load(arguments)
    G = found.graph
    require_attribute(G, "node", arguments.compare)
    require_attribute(G, "node", arguments.enrich)
    annotated = G.__class__()  # a copy, since the fit may replace the very attribute to compare
    annotated.add_nodes_from(G.nodes(data=True))
    with_a_group = _nodes_with_a_group(G, arguments.compare) if arguments.compare else set()
    fit = ms.fit_sbm(
        G,
        arguments.blocks,
        arguments.design,
        model=arguments.model,
        weight=arguments.weight,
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
    write_results(G, fit, arguments, found.lacks)
    if arguments.plot:
        strip = annotated.nodes(data=arguments.compare) if with_a_group else None
        write_page(fit, arguments.plot, strip)

    readings: dict[str, Any] = {}
    paragraphs = []
    if name := arguments.compare:
        placed = with_a_group.intersection(compress(fit._network.nodes, fit._network.placed))
        index = ms.adjusted_rand(annotated.subgraph(placed), fit, name)
        readings |= {"adjusted_rand": index, "n_compared": len(placed)}
        paragraphs.append(comparison_text(name, index, len(placed), len(with_a_group), len(G)))
    if name := arguments.enrich:
        tests = readings["enrichment"] = ms.enrichment(
            annotated, fit, name, separator=arguments.term_separator
        )
        paragraphs.append(enrichment_text(name, tests))
        if arguments.enrichment_csv:
            write_enrichment(tests, arguments.enrichment_csv)
    if not arguments.json:
        return as_paragraphs(found, fit.summary(), *paragraphs)
    results = {field: getattr(fit, field) for field in _FIELDS}
    results |= {"intervals": fit.intervals(), "candidates": fit.candidate_records()}
    return as_json(found, **results, **readings)


def _nodes_with_a_group(G: Graph, name: str) -> set[Hashable]:
    """An attribute that is no partition is refused here, before the fit."""
    groups, _ = read_partition(view_of(G), name, "--compare", gaps=True)
    return set(compress(G, groups >= 0))
