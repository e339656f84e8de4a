"""Recovery when pairs are not missing at random (section 4.2 of the paper)

Simulated networks have 100 nodes, one of the paper's three topologies and a known number of
blocks. Each sample is fitted under its true design (NMAR), under the ignorable design of its
family (MAR), and with its missing pairs counted as non-edges. Errors of the connectivity are
Frobenius errors relative to its norm, and "contrast" is how far the design is from MAR:

- double-standard: ρ0 and ρ1 run over the paper's grid, 0.1 to 0.9, and the contrast is ρ1 − ρ0.
- block-node (class): the log odds of sampling rise evenly from the first block to the last, by
  the contrast, and are centred on a rate of 0.3, 0.5 or 0.7.
- degree (star-degree): the contrast is b, and a node of mean degree has one of those rates.

The paper leaves the last two to its supplement, so their settings are this study's own. The
errors of ρ0 and ρ1 are relative, as in the paper; those of the blocks' ρ and of b are absolute.
"""

from itertools import product

import numpy as np
from common import (
    EPSILONS,
    GRID,
    TOPOLOGIES,
    Study,
    curves,
    fit,
    matching,
    mean_and_error,
    panels,
    paper_model,
    planted_graph,
    recovery,
)
from scipy import special  # its functions, imported by name, would not unpickle in the workers

import nx_misssbm as ms

RATES = 0.3, 0.5, 0.7
#: Each design's grid as (rate, contrast). The rate of the double standard is ρ0.
GRIDS = {
    "double-standard": [(rho0, round(rho1 - rho0, 1)) for rho0, rho1 in product(GRID, GRID)],
    "block-node": list(product(RATES, (-4, -2, 0, 2, 4))),
    "degree": list(product(RATES, (-0.2, -0.1, 0, 0.1, 0.2))),
}
CONTRASTS = {"double-standard": "ρ1 − ρ0", "block-node": "Rise in log odds", "degree": "b"}
PARAMETERS = {"double-standard": ["rho0", "rho1"], "block-node": ["rho"], "degree": ["b"]}
MEASURES = {"error": "Error of the connectivity", "ARI": "Adjusted Rand index"}
SHARED = {"sharex": True, "sharey": True}


def sampling(G, n_blocks, design, rate, contrast):
    if design == "double-standard":
        return {"rho0": rate, "rho1": round(rate + contrast, 1)}
    if design == "block-node":
        rho = special.expit(special.logit(rate) + contrast * np.linspace(-0.5, 0.5, n_blocks))
        return {"rho": rho, "blocks": "block"}
    return {"a": special.logit(rate) - contrast * np.mean(G.degree()), "b": contrast}


def sampling_errors(G, fitted, truth):
    found = fitted.sampling
    if fitted.design == "double-standard":
        return {f"{name} error": abs(found[name] / truth[name] - 1) for name in truth}
    if fitted.design == "block-node":
        rho = found["rho"][matching(fitted, G.vs["block"])]
        return {"rho error": np.abs(rho - truth["rho"]).mean()}
    return {"b error": abs(found["b"] - truth["b"])}


def draw(design, topology, epsilon, rate, contrast, seed):
    rng = np.random.default_rng(seed)
    proportions, connectivity = paper_model(topology, epsilon)
    G, Q = planted_graph(100, proportions, connectivity, rng), len(proportions)
    truth = sampling(G, Q, design, rate, contrast)
    sample = ms.observe(G, design, rng, **truth)

    nmar = fit(sample, Q, design, rng)
    yield {"fit": "NMAR", **recovery(G, nmar, connectivity), **sampling_errors(G, nmar, truth)}
    mar = fit(sample, Q, "dyad" if design == "double-standard" else "node", rng)
    yield {"fit": "MAR", **recovery(G, mar, connectivity)}
    # No chance exceeds 1, so this completes the graph with non-edges alone.
    zeros = fit(ms.impute(sample, mar, threshold=1), Q, "auto", rng)
    yield {"fit": "missing as non-edges", **recovery(G, zeros, connectivity)}


def report(study, design, records):
    errors = [f"{name} error" for name in PARAMETERS[design]]
    nmar = records[records.fit == "NMAR"]
    for measure, label in MEASURES.items():
        cells = records.groupby(["topology", "epsilon", "fit"], sort=False)[measure]
        study.table(
            f"{design}: {label} (mean ± standard error)", cells.agg(mean_and_error).unstack()
        )
    cells = records.groupby(["contrast", "fit"]).error.agg(mean_and_error).unstack()
    study.table(f"{design}: Error of the connectivity, by contrast", cells)
    cells = nmar.groupby(["topology", "epsilon"])[errors].agg(mean_and_error)
    study.table(f"{design}: Errors of the sampling parameters", cells)

    for measure, label in MEASURES.items():
        figure, grid = panels(records.topology.nunique(), records.epsilon.nunique(), **SHARED)
        groups = records.groupby(["topology", "epsilon"])
        for axes, ((topology, epsilon), group) in zip(grid.flat, groups, strict=True):
            curves(axes, group, "contrast", measure, "fit")
            axes.set_title(f"{topology}, ε = {epsilon}")
        figure.supxlabel(CONTRASTS[design], size="medium")
        figure.supylabel(label, size="medium")
        study.save(figure, f"_{design}_{measure.lower()}")

    figure, grid = panels(len(errors), records.topology.nunique(), **SHARED)
    for row, error in zip(grid, errors, strict=True):
        for axes, (topology, group) in zip(row, nmar.groupby("topology"), strict=True):
            curves(axes, group, "contrast", error, "epsilon", "ε = {}")
            axes.set_title(topology)
        row[0].set_ylabel(error.replace("rho", "ρ"))
    figure.supxlabel(CONTRASTS[design], size="medium")
    study.save(figure, f"_{design}_sampling")


def main():
    study = Study("nmar", __doc__, draws=5)
    models = [("star", 0.05)] if study.quick else product(TOPOLOGIES, EPSILONS)
    settings = [
        {"design": design, "topology": topology, "epsilon": epsilon, "rate": rate, "contrast": c}
        for (topology, epsilon), (design, grid) in product(models, GRIDS.items())
        for rate, c in (grid[1 :: len(grid) // 4] if study.quick else grid)
    ]
    for design, records in study.repeat(draw, settings).groupby("design", sort=False):
        report(study, design, records)
    study.finish()


if __name__ == "__main__":
    main()
