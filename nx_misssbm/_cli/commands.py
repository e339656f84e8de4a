"""The commands. Each takes its flags, and returns what to print."""

from argparse import Namespace
from dataclasses import asdict
from itertools import compress
from typing import Any

import numpy as np

import nx_misssbm as ms

from .._base.arguments import check_jobs, generator
from .._base.errors import InputError
from .._base.tables import MOST_SHOWN, SMALL, Table, as_text, decimal
from .._constants import DEFAULT_MODEL
from .._io.graphs import view_of
from .._io.graphs.partitions import read_partition
from .._io.tables.writer import write_table
from .._io.text import blaming
from .estimates import estimate, regress
from .load import given, load, load_each, require_attribute
from .outputs import (
    as_json,
    check_outputs,
    strict_json,
    with_account,
    write_graphs,
    write_picture,
    write_records,
)

#: How many pairs are written to a file by default.
_WRITTEN = 100
_FALSE_DISCOVERY_RATE = 0.05
_OF_A_FIT = (
    *("model", "design", "method", "n_blocks", "icl", "icl_mar", "elbo", "converged"),
    *("proportions", "connectivity", "weights", "sampling", "effects"),
    *("nodes", "labels", "membership", "propensity", "elbo_trace"),
)
_OF_A_TEST = "block", "term", "count", "block_size", "term_size", "p_value", "q_value"


def _fit(arguments: Namespace) -> str:
    if not arguments.enrich and (arguments.enrichment_csv or arguments.term_separator):
        raise InputError("--enrichment-csv and --term-separator need --enrich ATTRIBUTE. Add it.")
    check_outputs(arguments)
    found = load(arguments)
    G = found.graph
    compared = arguments.compare
    require_attribute(G, "node", compared, arguments.enrich)
    before = G.__class__()  # the fit may replace the very attribute to compare
    before.add_nodes_from(G.nodes(data=True))
    if compared:
        groups, _ = read_partition(view_of(G), compared, "--compare", gaps=True)
    options = given(arguments, "n_blocks", "design", "model", "weight", "method", "covariates")
    options |= given(arguments, "covariates_in", "init", "effort", "max_iter", "prefix")
    fit = ms.fit_sbm(G, **options, **given(arguments, "seed", "n_jobs", "progress"))

    write_graphs(found, fit, arguments)
    if arguments.blocks_csv:
        write_records(arguments.blocks_csv, fit.node_records())
    if arguments.missing_csv:
        pairs = fit.top_missing(arguments.top or _WRITTEN)
        write_table(arguments.missing_csv, ("source", "target", "probability"), pairs)
    if arguments.plot:
        write_picture(arguments.plot, fit, before.nodes(data=compared) if compared else None)

    results: dict[str, Any] = {}
    paragraphs = []
    if compared:
        is_guess = G.nodes(data=f"{arguments.prefix}guessed")
        known = [node for node in compress(G, groups >= 0) if not is_guess[node]]
        index = ms.adjusted_rand(before.subgraph(known), fit, compared)
        results |= {"adjusted_rand": index, "n_compared": len(known)}
        text = f"Adjusted Rand index against {compared!r}: {index:.3f}"
        if len(known) < len(G):
            text += f", on the {len(known):,} of {len(G):,} nodes that have a value"
        if len(known) < np.sum(groups >= 0):
            text += " and an observed pair"
        paragraphs.append(text)
    if arguments.enrich:
        tests = ms.enrichment(before, fit, arguments.enrich, separator=arguments.term_separator)
        results["enrichment"] = tests
        paragraphs.append(_enrichment_text(arguments.enrich, tests))
        if arguments.enrichment_csv:
            write_records(arguments.enrichment_csv, tests, _OF_A_TEST)
    if not arguments.json:
        return with_account(found, fit.summary(), *paragraphs)
    own = {name: getattr(fit, name) for name in _OF_A_FIT}
    own |= {"intervals": fit.intervals(), "candidates": fit.candidate_records()}
    return as_json(found, **own, **results)


def _enrichment_text(attribute: str, tests: list[dict[str, Any]]) -> str:
    found = [test for test in tests if test["q_value"] <= _FALSE_DISCOVERY_RATE]
    rate = f"a false discovery rate of {_FALSE_DISCOVERY_RATE:.0%}"
    lines = [f"Enrichment for {attribute!r}: {len(found):,} at {rate}"]
    line = "  block {block}: {count:,} of {block_size:,} nodes have {term!r} ({term_size:,} in all)"
    for test in found[:MOST_SHOWN]:
        sign = "" if test["q_value"] < SMALL else "= "
        lines.append(f"{line.format(**test)}, q {sign}{_chance(test['q_value'], 2)}")
    if len(found) > MOST_SHOWN:
        lines.append(f"  and {len(found) - MOST_SHOWN:,} more, which --enrichment-csv lists")
    return "\n".join(lines)


def _links(arguments: Namespace) -> str:
    check_outputs(arguments)
    found = load(arguments)
    path = arguments.pairs_csv
    G = found.graph
    require_attribute(G, "edge", arguments.weight)
    running = given(arguments, "n_jobs", "progress")
    running["seed"] = generator(arguments.seed)
    fit = ms.fit_sbm(
        G,
        design=arguments.design or "auto",
        model=DEFAULT_MODEL,
        write=False,
        weight=arguments.weight,
        **running,
    )
    links = ms.fit_links(G, fit, **running)

    counts = ms.describe(G)
    pairs = links.top_missing(arguments.top or (_WRITTEN if path else MOST_SHOWN))
    value = "probability" if counts.n_missing + counts.n_half_seen else "score"
    if path:
        write_table(path, ("source", "target", value), pairs)
    if arguments.json:
        top = [{"source": u, "target": v, value: p} for u, v, p in pairs]
        return as_json(found, design=links.fit.design, scores=links.scores, top_missing=top)
    if path:
        return with_account(found, str(links), f"Wrote the best {len(pairs):,} pair(s) to {path}.")
    between = "->" if counts.directed else "--"
    lines = [f"{_chance(p):>11}  {u} {between} {v}" for u, v, p in pairs]
    return with_account(found, str(links), "\n".join([f"{value:>11}  pair", *lines]))


def _describe(arguments: Namespace) -> str:
    if not arguments.by:
        found = load(arguments)
        if arguments.json:
            return as_json(found)
        spelled = _spelled(ms.describe(found.graph))
        return with_account(found, "\n".join(f"{name:<18}{text}" for name, text in spelled.items()))
    counts = {}
    for name, found in load_each(arguments, arguments.by).items():
        with blaming(f"{arguments.by}={name}"):
            counts[name] = ms.describe(found.graph)
    if arguments.json:
        return strict_json({"networks": {str(name): asdict(each) for name, each in counts.items()}})
    rows = [[str(name), *_spelled(each).values()] for name, each in counts.items()]
    header = [arguments.by, *_spelled(counts[name])]
    return as_text([Table(f"{len(rows):,} networks", [header, *rows])])


def _spelled(counts: "ms.Description") -> dict[str, str]:
    return {
        "nodes": f"{counts.n_nodes:,}",
        "unobserved nodes": f"{counts.n_unobserved_nodes:,}",
        "edges": f"{counts.n_edges:,}",
        "missing pairs": f"{counts.n_missing:,}",
        "half-seen pairs": f"{counts.n_half_seen:,}",
        "sampling rate": decimal(counts.sampling_rate, 4),
        "directed": "yes" if counts.directed else "no",
    }


def _compile(arguments: Namespace) -> str:
    from .._base.parallel import resolve_jobs, threads_for
    from .._kernels.ahead import compile_everything

    check_jobs(arguments.n_jobs)
    folder = compile_everything(threads_for(resolve_jobs(arguments.n_jobs)))
    if folder is None:
        raise InputError(
            "Numba has no cache to compile into. Point NUMBA_CACHE_DIR to a folder that can be "
            "written, and leave NUMBA_DISABLE_JIT unset."
        )
    return f"The kernels are compiled, and cached in {folder}"


COMMANDS = {
    "fit": _fit,
    "links": _links,
    "estimate": estimate,
    "regress": regress,
    "describe": _describe,
    "compile": _compile,
}


def _chance(p: float, digits: int = 3) -> str:
    return f"under {SMALL}" if p < SMALL else decimal(p, digits, zeros=True)
