"""``nx-misssbm fit``."""

from argparse import Namespace
from collections.abc import Hashable, Iterable
from dataclasses import asdict
from itertools import compress
from typing import Any

import nx_misssbm as ms

from .._base.errors import InputError
from .._base.types import Graph
from .._graphs import view_of
from .._graphs.partitions import read_partition
from .._graphs.read import unobserved_nodes
from .load import load, require_attribute
from .outputs import check_outputs, write_enrichment, write_results
from .report import account_json, account_text, enrichment_text, to_json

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
    # Copies, since the fit may replace the very attribute to compare.
    annotated = _nodes_of(G, G)
    compared = _nodes_with_a_group(G, arguments.compare) if arguments.compare else ()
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

    readings: dict[str, Any] = account_json(found.account)
    paragraphs = []
    if name := arguments.compare:
        index = ms.adjusted_rand(compared, fit, name)
        readings |= {"adjusted_rand": index, "n_compared": len(compared)}
        which = "that were observed and have" if _is_roster(G) else "that have"
        some = f", on the {len(compared):,} of {len(G):,} nodes {which} a value"
        paragraphs.append(
            f"Adjusted Rand index against {name!r}: {index:.3f}{some * (len(compared) < len(G))}"
        )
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


def _nodes_with_a_group(G: Graph, name: str) -> Graph:
    view = view_of(G)
    known = read_partition(view, name, "--compare", gaps=True)[0] >= 0
    if _is_roster(G) and (unobserved := unobserved_nodes(view)) is not None:
        known &= ~unobserved
    if known.sum() < 2:
        raise InputError(f"Too few nodes have a value in {name!r}. Give more of them one.")
    return _nodes_of(G, compress(G, known))


def _is_roster(G: Graph) -> bool:
    """Whether nothing is seen of an unobserved node, so that its block is only the largest."""
    return G.graph.get("reveals") == "induced"


def _nodes_of(G: Graph, nodes: Iterable[Hashable]) -> Graph:
    copy = G.__class__()
    copy.add_nodes_from((node, G.nodes[node]) for node in nodes)
    return copy
