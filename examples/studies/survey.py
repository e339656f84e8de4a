"""A simulated survey, analysed like the Kenyan seed exchanges (section 5.1 of the paper)

The paper's data are not available, and nothing here is a finding about them. The simulated
survey only has their shape: 568 farmers in 11 villages with 4 dialects, of whom 155 are
interviewed. Two farmers exchange seed with probability 0.15 within a village, 0.01 within a
dialect and 0.002 otherwise. The first village is five times as likely to be visited as the last,
so "block-node" is the design nearest the truth. The three node-centred designs are compared over
1 to 14 blocks, and their blocks are read against the villages and the dialects.
"""

import numpy as np
from common import Study, curves, fit, mean_and_error, panels, random_graph

import nx_misssbm as ms

N_FARMERS, N_INTERVIEWED, N_VILLAGES, N_DIALECTS = 568, 155, 11, 4
DESIGNS = "node", "block-node", "degree"


def simulated_survey(rng):
    village = rng.integers(N_VILLAGES, size=N_FARMERS)
    dialect = village % N_DIALECTS
    alike = [np.equal.outer(village, village), np.equal.outer(dialect, dialect)]
    weight = np.linspace(5, 1, N_VILLAGES)[village]
    chosen = rng.choice(N_FARMERS, N_INTERVIEWED, replace=False, p=weight / weight.sum())
    G = random_graph(
        np.select(alike, [0.15, 0.01], 0.002),
        rng,
        village=village,
        dialect=dialect,
        interviewed=np.isin(np.arange(N_FARMERS), chosen),
    )
    # Rates of 0 and 1 observe exactly the farmers who were chosen.
    return ms.observe(G, "block-node", rng, rho=[0, 1], blocks="interviewed")


def draw(seed, most):
    rng = np.random.default_rng(seed)
    G = simulated_survey(rng)
    fitted = fit(G, range(1, most + 1), DESIGNS, rng)
    best = {
        design: min((c for c in fitted.candidates if c.design == design), key=lambda c: c.icl)
        for design in DESIGNS
    }
    for candidate in fitted.candidates:
        record = {
            "design": candidate.design,
            "n_blocks": candidate.n_blocks,
            "ICL above the lowest": candidate.icl - fitted.icl,
            "ARI with village": ms.adjusted_rand(G, candidate, "village"),
            "ARI with dialect": ms.adjusted_rand(G, candidate, "dialect"),
            "best of its design": candidate is best[candidate.design],
        }
        if record["best of its design"]:
            tests = ms.enrichment(G, candidate, "village")
            record["share chosen"] = float(candidate.design == fitted.design)
            record["villages enriched"] = len({t["term"] for t in tests if t["q_value"] < 0.01})
            record |= {f"ARI with {d}": ms.adjusted_rand(G, candidate, best[d]) for d in DESIGNS}
        yield record


def main():
    study = Study("survey", __doc__, draws=20)
    records = study.repeat(draw, [{"most": 4 if study.quick else 14}])
    measures = ["ICL above the lowest", "ARI with village", "ARI with dialect"]

    best = records[records["best of its design"]].groupby("design", sort=False)
    columns = ["share chosen", "n_blocks", *measures, "villages enriched"]
    study.table("Each design's best fit (mean ± standard error)", best[columns].agg(mean_and_error))
    study.say("A village is enriched if some block holds too much of it at a 1% discovery rate.")
    columns = [f"ARI with {design}" for design in DESIGNS]
    study.table("Agreement between the designs' best fits", best[columns].agg(mean_and_error))

    figure, (row,) = panels(1, 3)
    for axes, measure in zip(row, measures, strict=True):
        curves(axes, records, "n_blocks", measure, "design")
        axes.set(xlabel="Number of blocks", ylabel=measure, title="Simulated survey")
        axes.locator_params(axis="x", integer=True)
    study.save(figure)
    study.finish()


if __name__ == "__main__":
    main()
