"""The blocks of the French political blogs, read against their parties

The network is the Observatoire Présidentielle's, and each blog has a `party` that the fit never
sees. The whole network is fitted, and then node samples of it. At ρ = 1 the draws differ only in
the seed of the search. A party is enriched if some block holds too much of it, by the
hypergeometric test at a false discovery rate of 1%.
"""

from pathlib import Path

import pandas as pd
from common import Study, curves, fit, mean_and_error, panels

import nx_misssbm as ms

RATES = 0.25, 0.5, 0.75, 1.0


def enriched(G, fitted):
    return [test for test in ms.enrichment(G, fitted, "party") if test["q_value"] < 0.01]


def draw(rho, seed, G):
    fitted = fit(ms.observe(G, "node", seed, rho=rho), None, "node", seed + 1)
    yield {
        "n_blocks": fitted.n_blocks,
        "ARI with party": ms.adjusted_rand(G, fitted, "party"),
        "parties enriched": len({test["term"] for test in enriched(G, fitted)}),
    }


def plot(G, whole, records):
    figure, ((left, right),) = panels(1, 2, width_ratios=[3, 2])
    figure.set_size_inches(6.5, 2.7)
    counts = pd.crosstab(pd.Series([G.nodes[node]["party"] for node in whole.nodes]), whole.labels)
    figure.colorbar(left.imshow(counts, cmap="Blues", aspect="auto"), label="Blogs")
    left.set_yticks(range(len(counts)), counts.index)
    left.set(xticks=counts.columns, xlabel="Block")
    curves(right, records.assign(design="node sampling"), "rho", "ARI with party", "design")
    right.set(xlabel="Share of blogs observed", ylabel="ARI with party")
    return figure


def main():
    file = {"type": Path, "help": "a GraphML file whose nodes have a party"}
    study = Study("blogs", __doc__, draws=20, graph=file)
    G = ms.read_graph(study.options.graph)
    whole = fit(G, None, "node", 0)
    study.say(
        f"The whole network has {len(G)} blogs in {whole.n_blocks} blocks, with an ICL of "
        f"{whole.icl:.1f} and an ARI with party of {ms.adjusted_rand(G, whole, 'party'):.3f}."
    )
    tests = pd.DataFrame(enriched(G, whole)).set_index("block").sort_index(kind="stable")
    tests[["p_value", "q_value"]] = tests[["p_value", "q_value"]].map("{:.1e}".format)
    study.table("Parties enriched in the blocks of the whole network", tests)

    records = study.repeat(draw, [{"rho": r} for r in (RATES[1::2] if study.quick else RATES)], G=G)
    cells = records.groupby("rho")[["n_blocks", "ARI with party", "parties enriched"]]
    study.table("Node samples (mean ± standard error)", cells.agg(mean_and_error))
    study.save(plot(G, whole, records))
    study.finish()


if __name__ == "__main__":
    main()
