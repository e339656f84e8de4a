"""The protein network around ESR1 (section 5.2 of the paper)

The scores are STRING's. As in the paper, ESR1 and ZNF44 are dropped, a score above 1 − γ is an
edge, and one from γ to 1 − γ is missing. The paper's text gives no range for the number of
blocks: here it is 1 to 30. A draw is one seed of the search, and the curves and the first table
take the lowest ICL over the seeds.
"""

from itertools import product
from pathlib import Path

import pandas as pd
from common import Study, curves, fit, panels

import nx_misssbm as ms

GAMMAS = 0.15, 0.25, 0.35
METHODS = "collapsed", "mean-field"
MAR, NMAR = "dyad", "double-standard"
#: The published results. The paper gives the blocks and their ARI for one γ only.
PAPER = {
    0.15: {"design": NMAR},
    0.25: {"design": NMAR},
    0.35: {"design": NMAR, "MAR blocks": 11, "NMAR blocks": 13, "ARI": 0.39},
}


def draw(gamma, method, seed, scored, most):
    G = ms.from_scores(scored, gamma)
    fitted = fit(G, range(1, most + 1), [MAR, NMAR], seed, method=method)
    for record, candidate in zip(fitted.candidate_records(), fitted.candidates, strict=True):
        yield {**record, "labels": " ".join(map(str, candidate.labels))}


def best(records, design):
    return records.loc[records.icl[records.design == design].idxmin()]


def agreement(G, mar, nmar):
    return ms.adjusted_rand(G, mar.labels.split(), nmar.labels.split())


def choice(G, records):
    mar, nmar = best(records, MAR), best(records, NMAR)
    return {
        "design": MAR if mar.icl <= nmar.icl else NMAR,
        "MAR blocks": mar.n_blocks,
        "NMAR blocks": nmar.n_blocks,
        "ARI": agreement(G, mar, nmar),
        "MAR ICL": round(mar.icl),
        "NMAR ICL": round(nmar.icl),
    }


def main():
    file = {"type": Path, "help": "an edge list with the columns source, target and score"}
    study = Study("esr1", __doc__, draws=2, scores=file)
    G = ms.read_graph(study.options.scores, library="igraph")
    G.delete_vertices(G.vs.select(name_in={"ESR1", "ZNF44"}))
    gammas, most = (GAMMAS[-1:], 3) if study.quick else (GAMMAS, 30)
    study.say(f"{G.vcount()} proteins, and 1 to {most} blocks.")
    settings = [{"gamma": gamma, "method": method} for gamma, method in product(gammas, METHODS)]
    records = study.repeat(draw, settings, scored=G, most=most)

    rows = {}
    for gamma, method in product(gammas, METHODS):
        rows[gamma, "paper"] = PAPER[gamma]
        rows[gamma, method] = choice(G, records.query("gamma == @gamma and method == @method"))
    frame = pd.DataFrame(rows.values(), pd.MultiIndex.from_tuples(rows, names=["gamma", "method"]))
    study.table("What ICL chooses, and the ARI between the MAR and NMAR partitions", frame)
    by_seed = records.groupby(["gamma", "method", "seed"])
    study.table("Each seed on its own", by_seed.apply(lambda seed: pd.Series(choice(G, seed))))

    if not study.quick:
        sizes = records.design.map(
            {MAR: PAPER[0.35]["MAR blocks"], NMAR: PAPER[0.35]["NMAR blocks"]}
        )
        as_published = records[(records.gamma == 0.35) & (records.n_blocks == sizes)]
        frame = as_published.groupby("method").apply(lambda group: pd.Series(choice(G, group)))
        study.table("At γ = 0.35 with the paper's numbers of blocks", frame)

    lowest = records.groupby(["method", "gamma", "design", "n_blocks"]).icl.min().reset_index()
    lowest["icl"] /= 1000
    figure, grid = panels(len(METHODS), len(gammas), sharex=True)
    groups = lowest.groupby(["method", "gamma"])
    for axes, ((method, gamma), group) in zip(grid.flat, groups, strict=True):
        curves(axes, group, "n_blocks", "icl", "design")
        axes.set_title(f"{method}, γ = {gamma}")
    figure.supxlabel("Number of blocks", size="medium")
    figure.supylabel("ICL, in thousands (lower is better)", size="medium")
    study.save(figure)
    study.finish()


if __name__ == "__main__":
    main()
