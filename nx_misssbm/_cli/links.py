"""``nx-misssbm links``."""

from argparse import Namespace

import nx_misssbm as ms

from .._base.arguments import generator
from .._io.tables.writer import write_table
from .._links.design import default_fit
from .load import load, require_attribute
from .outputs import check_table, require_distinct
from .report import as_json, as_paragraphs, chance_text

#: How many pairs are listed by default, on the screen and in a file.
_SHOWN, _WRITTEN = 20, 100


def run(arguments: Namespace) -> str:
    if arguments.output:
        check_table(arguments.output)
        require_distinct([arguments.output], [arguments.input, arguments.nodes])
    found = load(arguments)
    G, rng = found.graph, generator(arguments.seed)
    running = {"seed": rng, "n_jobs": arguments.jobs, "progress": arguments.progress}
    require_attribute(G, "edge", arguments.weight)
    fit = default_fit(G, arguments.design, weight=arguments.weight, **running)
    links = ms.fit_links(G, fit, **running)

    counts = ms.describe(G)
    pairs = links.top_missing(arguments.top or (_WRITTEN if arguments.output else _SHOWN))
    header = "source", "target", "probability" if counts.n_missing + counts.n_half_seen else "score"
    if arguments.output:
        write_table(arguments.output, header, pairs)
    if arguments.json:
        top = [dict(zip(header, pair, strict=True)) for pair in pairs]
        return as_json(found, design=links.fit.design, scores=links.scores, top_missing=top)
    if arguments.output:
        listing = [f"Wrote the best {len(pairs):,} pair(s) to {arguments.output}."]
    else:
        between = "->" if counts.directed else "--"
        listing = [f"{header[2]:>11}  pair"]
        listing += [f"{chance_text(p):>11}  {u} {between} {v}" for u, v, p in pairs]
    return as_paragraphs(found, str(links), "\n".join(listing))
