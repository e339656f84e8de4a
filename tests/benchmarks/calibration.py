"""Whether probabilities come true as often as they say, and intervals hold.

python -m tests.benchmarks.calibration {planted,real} [--seeds N] ...

A cell is the outcome less the promise, in one tenth of the promises that has enough cases.
"""

import warnings
from collections import defaultdict
from itertools import product

import numpy as np
from scipy.optimize import linear_sum_assignment

import nx_misssbm as ms
from tests.benchmarks import networks
from tests.benchmarks.measure import header, row
from tests.benchmarks.networks import LABELLED, UNLABELLED, survey
from tests.benchmarks.scores import are_edges
from tests.simulated import planted

#: With fewer cases, chance alone moves a share by more than 0.03.
ENOUGH = 300
#: The nodes, the blocks, and the mean degree of the whole network.
SHAPES = (100, 2, 10), (150, 3, 12), (120, 4, 30), (400, 3, 12)
#: An edge is so many times likelier within a block than between two.
CONTRASTS = 3, 4, 5, 7, 12
#: The most signal of each class. Below 1, no method finds the blocks of a large graph.
CLASSES = {"at the limit of detection": 1.5, "faint": 2.5, "middling": 4, "clear": np.inf}


class Outcomes:
    def __init__(self):
        self._sums, self._held = defaultdict(lambda: np.zeros((3, 10))), defaultdict(list)

    def add(self, name, promise, outcome):
        tenth = np.minimum(10 * np.asarray(promise), 9).astype(int)
        self._sums[name] += [np.bincount(tenth, x, 10) for x in (None, promise, outcome)]

    def add_pairs(self, name, whole, result):
        source, target, p = np.transpose(list(result.predict()))
        self.add(name, p, are_edges(whole, np.column_stack([source, target]).astype(int)))

    def add_intervals(self, name, fit, truth, slack=0.0):
        low, high = fit.intervals()["connectivity"]
        cells = np.triu(np.isfinite(truth))
        self._held[name] += ((low <= truth + slack) & (truth - slack <= high))[cells].tolist()

    def show(self):
        header("Promise", *(f"{k / 10:.1f}" for k in range(10)), "Worst")
        for name, (cases, promised, found) in sorted(self._sums.items()):
            gaps = np.where(cases >= ENOUGH, (found - promised) / cases.clip(1), np.nan)
            cells = ("" if np.isnan(gap) else f"{gap:+z.2f}" for gap in gaps)
            row(name, *cells, f"{np.nanmax(abs(gaps)):.2f}")
        header("Intervals of `connectivity`", "Hold")
        for name, held in self._held.items():
            row(name, f"{np.mean(held):.0%}")


def confidence(g):
    return np.array(g.vs["sbm_confidence"])


def planted_graphs(options):
    """Half surveys and half of the pairs, with the number of blocks given."""
    found = Outcomes()
    for contrast, (n, Q, degree) in product(CONTRASTS, SHAPES):
        for design, seed in product(("node", "dyad"), options.seeds):
            rng = np.random.default_rng([seed, n, contrast])
            truth = np.where(np.eye(Q), contrast, 1.0)
            truth *= degree / n / truth.mean()
            whole = planted(n, truth, rng)
            g = ms.observe(whole, design, rng, rho=0.5)
            fit = ms.fit_sbm(g, Q, design, model=options.model or "plain", seed=rng, n_jobs=1)
            signal = 2 * ms.describe(g).n_edges / n * ((contrast - 1) / (contrast + Q - 1)) ** 2
            name = next(name for name, most in CLASSES.items() if signal < most)
            blocks = np.array(whole.vs["block"])
            overlap = np.bincount(fit.labels * Q + blocks, minlength=Q * Q).reshape(Q, Q)
            matched = linear_sum_assignment(-overlap)[1]
            found.add(f"`sbm_confidence`, {name}", confidence(g), matched[fit.labels] == blocks)
            found.add_pairs("`Fit.predict`", whole, fit)
            found.add_intervals(name, fit, truth)
            if seed < 2 and not options.without_links:
                found.add_pairs("`Links`", whole, ms.fit_links(g, fit, seed=rng, n_jobs=1))
    found.show()


def real(options):
    """Half surveys. The true blocks are those that the fit comes to on the whole network."""
    found = Outcomes()
    for network in networks.chosen(options, LABELLED + UNLABELLED, undirected=True):
        whole = network.graph
        for seed in options.seeds:
            g = survey(whole, seed)
            for model in [options.model] if options.model else ["plain", "degree-corrected"]:
                fit = ms.fit_sbm(g, model=model, seed=seed, n_jobs=1)
                known = ms.fit_sbm(whole, model=model, init=fit.labels, seed=seed, write=False)
                Q, blocks = fit.n_blocks, known.labels
                overlap = np.bincount(blocks * Q + fit.labels, minlength=Q * Q).reshape(Q, Q)
                blocks = linear_sum_assignment(-overlap)[1][blocks]
                found.add(f"`sbm_confidence`, {model}", confidence(g), blocks == fit.labels)
                found.add_pairs(f"`Fit.predict`, {model}", whole, fit)
                found.add_intervals(model, fit, *_densities(whole, blocks, Q))
            if not options.without_links:
                found.add_pairs("`Links`", whole, ms.fit_links(g, seed=seed, n_jobs=1))
    found.show()


def _densities(g, blocks, Q):
    """Between each two blocks, and what half an edge adds to that."""
    source, target = blocks[networks.edges_of(g)].T
    edges = np.bincount(source * Q + target, minlength=Q * Q).reshape(Q, Q)
    sizes = np.bincount(blocks, minlength=Q)
    pairs = np.outer(sizes, sizes) - np.diag(sizes)
    with np.errstate(invalid="ignore", divide="ignore"):
        return (edges + edges.T) / pairs, (0.5 + 0.5 * np.eye(Q)) / pairs


def main():
    tables = {"planted": planted_graphs, "real": real}
    parser = networks.parser(__doc__, tables)
    parser.add_argument("--model", help="default: plain, and on real networks degree-corrected too")
    parser.add_argument("--without-links", action="store_true")
    options = parser.parse_args()
    warnings.simplefilter("ignore", ms.FitWarning)
    tables[options.table](options)


if __name__ == "__main__":
    main()
