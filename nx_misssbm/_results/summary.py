"""A fit in words and tables, for a terminal and for a notebook."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from .._base.tables import MOST_SHOWN, SMALL, WIDTH, Part, Table, decimal, plain
from .._base.types import MISSING, Bools, Floats
from .._constants import FEW_BLOCKS
from .._data.sample import Sample
from .._fitted.candidate import Candidate
from .._fitted.communities import background_of, grouped
from .._fitted.hidden import HiddenEdges
from .._fitted.network import FittedNetwork
from .._sampling import DESIGNS
from .._statistics.intervals import NO_TRIALS, Z_95, Rate
from . import effects
from .diagnostics import degrees_vary_too_much

#: A longer table is cut to its largest entries, or to those near the winner.
_MOST_ROWS = 12
_ESTIMATE = "estimate", "95% interval"


def parts(hidden: HiddenEdges) -> Iterator[Part]:
    yield list(_opening(hidden))
    yield from _tables(hidden.network)


def label(network: FittedNetwork, model: str, design: str) -> list[str]:
    """The words that tell a model and a design from the others, unless they go without saying."""
    compared = {(c.model, c.design) for c in network.candidates}
    names_model = any(each != "plain" for each, _ in compared)
    names_design = network.observation.totals[MISSING] or len({each for _, each in compared}) > 1
    return [word for word, is_named in ((model, names_model), (design, names_design)) if is_named]


def ranked_by(network: FittedNetwork) -> str:
    is_icl = all(each.criterion == each.icl for each in network.candidates)
    return f"{'ICL' if is_icl else 'Criterion'} above the winner's (lower is better)"


def _opening(hidden: HiddenEdges) -> Iterator[str]:
    network = hidden.network

    def name(Q: int, model: str, design: str) -> str:
        words = label(network, model, design)
        kinds = (f"{word} {'model' if word == model else 'sampling'}" for word in words)
        return ", ".join([f"{Q} blocks" if Q > 1 else "1 block", *kinds])

    seen = network.sample.ties
    design = network.design
    model = network.model
    Q = network.n_blocks
    edges, _, missing = seen.totals
    yield f"{name(Q, model, design)}: ICL {network.icl:,.1f} ({network.method} method)"
    sides = "" if seen.side is None else f"{np.sum(~seen.side):,} + "
    n_last = seen.n_nodes if seen.side is None else int(seen.side.sum())
    is_survey = missing and seen.is_survey
    unobserved = f" ({seen.n_unobserved:,} unobserved)" if is_survey else ""
    lacking = "missing or half-seen" if network.sample.has_reports else "missing"
    gaps = (
        f"{missing:,} {lacking} pairs ({missing / seen.n_pairs:.1%})"
        if missing
        else "fully observed"
    )
    kind = "directed edges" if seen.directed else "edges"
    yield f"{sides}{n_last:,} nodes{unobserved}, {edges:,} {kind}, {gaps}"

    ranked = sorted(network.candidates, key=lambda candidate: candidate.criterion)
    rivals: dict[str, list[Candidate]] = {
        "number of blocks": [
            c for c in ranked if (c.model, c.design) == (model, design) and c.n_blocks != Q
        ],
        "design": [c for c in ranked if c.design != design],
        "model": [c for c in ranked if c.model != model],
    }
    within_noise = []
    for what, rival in {what: each[0] for what, each in rivals.items() if each}.items():
        gap, named = rival.criterion - network.icl, name(rival.n_blocks, rival.model, rival.design)
        if not DESIGNS[rival.design].at_random and gap < -0.05:
            yield f"Passed over: {named}, {-gap:,.1f} ahead. The sample does not bear it out."
            continue
        yield f"Next best {what}: {named}, {gap:,.1f} behind"
        # Designs that share one partition differ by their own parameters, and not by noise.
        if gap < network.noise and not (what == "design" and rival.n_blocks == Q):
            within_noise.append(what)
    yield from reading_lines(network.sample)
    if missing:
        yield from hidden.lines()
    if within_noise:
        yield (
            f"The gap to the next {' and '.join(within_noise)} is within the noise of the search, "
            f"about {network.noise:,.0f}: another seed may choose otherwise, and a higher effort "
            "narrows it."
        )
    elif network.noise and Q > FEW_BLOCKS:
        yield "Among so many blocks, a few more or fewer are within the noise of the search."
    if (sizes := rivals["number of blocks"]) and max(c.n_blocks for c in sizes) < Q:
        yield "No larger number of blocks was tried, and one may do better."
    if guessed := np.count_nonzero(~network.placed):
        yield (
            f"No pair was observed of {guessed:,} node(s). Their blocks are guesses, and are not "
            "counted below."
        )
    if not network.converged:
        yield "The fit stopped before it had converged."
    if not rivals["model"] and degrees_vary_too_much(network):
        yield (
            "Degrees vary far more than the plain model allows, so its blocks may only sort the "
            "nodes by degree. Try model='degree-corrected' or 'communities'."
        )


def _ranking(network: FittedNetwork) -> Table:
    def column(model: str, design: str) -> str:
        return ", ".join(label(network, model, design)) or "ICL"

    behind = {
        (c.n_blocks, column(c.model, c.design)): c.criterion - network.icl
        for c in network.candidates
    }
    cells = {key: f"{gap:,.1f}" for key, gap in behind.items()}
    cells[network.n_blocks, column(network.model, network.design)] = "best"
    columns = list(dict.fromkeys(name for _, name in behind))
    by_gap = sorted(behind, key=behind.__getitem__)
    leaders = [next(Q for Q, name in by_gap if name == each) for each in columns]
    sizes = list(dict.fromkeys([*leaders, *(Q for Q, _ in by_gap)]))
    shown = sizes if len(sizes) <= _MOST_ROWS + 1 else sizes[:_MOST_ROWS]
    rows = [[str(Q), *(cells.get((Q, name), "") for name in columns)] for Q in sorted(shown)]
    title = ranked_by(network)
    if len(columns) > 4:  # too wide for a screen, so each column keeps its best
        best = zip(columns, leaders, strict=True)
        rows = [[name, str(Q), cells[Q, name]] for name, Q in best]
        return Table(title, [["fitted as", "blocks", "ICL"], *rows])
    if shown != sizes:
        rows.append([f"{len(sizes) - len(shown)} more"])
    return Table(title, [["blocks", *columns], *rows])


def _tables(network: FittedNetwork) -> Iterator[Part]:
    design = network.design
    yield _blocks(network)
    if network.model == "communities" and (lines := list(_broad_picture(network))):
        yield lines
    if network.traits:
        yield _traits(network)
    if between := _between_blocks(network):
        yield between
    if network.effects:
        title = "Effects on the log odds of an edge, given the blocks and any other covariates"
        yield _parameters(title, "covariate", network.effects, network)
        yield list(effects.sentences(network, Z_95))
    if design in label(network, "", design):
        yield _parameters("Sampling", "parameter", network.sampling, network)
    if len(network.candidates) > 1:
        yield _ranking(network)


def _broad_picture(network: FittedNetwork) -> Iterator[str]:
    background, is_used = background_of(network), network.sizes > 0
    n_communities = np.count_nonzero(is_used & ~background)
    if background.any():
        blocks = ", ".join(map(str, np.flatnonzero(background)))
        yield (
            f"{n_communities} communit{'y' if n_communities == 1 else 'ies'} and a background: the "
            f"{network.sizes[background].sum():,} nodes of block {blocks} form no group."
        )
    if 3 < n_communities <= 500:
        group = grouped(network, background | ~is_used, None)
        heads = np.flatnonzero((group == np.arange(len(group))) & is_used & ~background)
        if 1 < len(heads) < n_communities:
            groups = " | ".join(" ".join(map(str, np.flatnonzero(group == q))) for q in heads)
            listed = f": {groups}" if len(groups) < 60 else ""
            yield f"groups() joins the blocks into {len(heads)} broader ones{listed}."


def _parameters(title: str, kind: str, named: Mapping[str, Any], network: FittedNetwork) -> Table:
    cells = _distinct_cells(network)
    rows = [row for name, measured in named.items() for row in _rows(name, measured, cells)]
    return Table(title, [[kind, *_ESTIMATE], *rows])


def _blocks(network: FittedNetwork) -> Table:
    Q, shown = network.n_blocks, _shown_blocks(network)
    columns = {"block": [*map(str, shown)], "nodes": [f"{network.sizes[q]:,}" for q in shown]}
    if is_two_mode := bool(network.side.any()):
        title = "Blocks"
        columns["side"] = [plain(network.observation.side_names[network.side[q]]) for q in shown]
    else:
        title = "Blocks, and the connectivity within them"
        within = map(np.diag, (network.connectivity.value, *network.connectivity.interval(Z_95)))
        estimates, intervals = zip(*map(_rate, *(x[shown] for x in within)), strict=True)
        columns |= zip(_ESTIMATE, (list(estimates), list(intervals)), strict=True)
        if network.weights is not None:
            columns["typical weight"] = [decimal(network.weights[q, q]) for q in shown]
    rest = [[f"{Q - len(shown):,} smaller"]] if len(shown) < Q else []
    room = WIDTH - sum(map(_width, columns.items())) - 2 - sum(len(row[0]) for row in rest)
    columns["leading members"] = [_members(network, q, room) for q in shown]
    return Table(title, [*_as_rows(columns), *rest], 1 + is_two_mode)


def _shown_blocks(network: FittedNetwork) -> range:
    return range(network.n_blocks if network.n_blocks <= MOST_SHOWN else _MOST_ROWS)


def _members(network: FittedNetwork, block: int, room: int) -> str:
    first = network.leaders[network.labels[network.leaders] == block][:5]
    names = [plain(network.nodes[i], 30) for i in first]
    while len(names) > 1 and len(", ".join(names)) > room:
        names.pop()
    return ", ".join(names)


def _traits(network: FittedNetwork) -> Table:
    shown = _shown_blocks(network)
    columns = {"block": [*map(str, shown), "all"]}
    for name, (overall, *phrases) in network.traits.items():
        column = f"{plain(name)} ", [*phrases[: len(shown)], overall]  # one may be called "block"
        if sum(map(_width, [*columns.items(), column])) <= WIDTH:
            columns.setdefault(*column)
    return Table("Commonest attribute values", _as_rows(columns), len(columns) - 1)


def _width(column: tuple[str, list[str]]) -> int:
    return 2 + max(map(len, [column[0], *column[1]]))


def _as_rows(columns: dict[str, list[str]]) -> list[list[str]]:
    return [[name.strip() for name in columns], *map(list, zip(*columns.values(), strict=True))]


def _between_blocks(network: FittedNetwork) -> Table | None:
    title = "Connectivity between blocks"
    apart = _distinct_cells(network) & ~np.eye(network.n_blocks, dtype=bool)
    if not apart.any():
        return None
    if network.model == "communities" and not network.side.any() and apart.sum() > 2:
        # They share one rate, and differ only by their nodes' propensities.
        p = network.connectivity.value
        ends = np.zeros_like(apart)
        ends.flat[[np.where(apart, p, np.inf).argmin(), np.where(apart, p, -1).argmax()]] = True
        apart, title = ends, f"{title}, at its lowest and highest"
    beside = {} if network.weights is None else {"typical weight": network.weights}
    rows = _rows("", network.connectivity, apart, *beside.values())
    return Table(title, [["blocks", *_ESTIMATE, *beside], *rows])


def _distinct_cells(network: FittedNetwork) -> Bools:
    """The cells that hold pairs, without the mirror images of an undirected graph's."""
    below = np.tri(network.n_blocks, k=-1, dtype=bool)
    return network.exists & (network.sample.ties.directed | ~below)


def _rows(name: str, measured: Any, cells: Bools, *beside: Floats) -> list[list[str]]:
    """A row for a number, or for the largest entries of a vector or of a matrix's `cells`."""
    value, ends = measured.value, measured.interval(Z_95)
    worded = _rate if isinstance(measured, Rate) else _coefficient
    if not np.ndim(value):
        return [[name, *worded(value, *ends)]]
    places = np.argwhere(np.ones(len(value), bool) if value.ndim == 1 else cells)
    # An unknown cell holds a guess, which must not crowd out an estimate.
    size = np.where(np.asarray(measured.trials) > NO_TRIALS, value, -1)[*places.T]
    shown = places[np.sort(np.argsort(-size, kind="stable")[:_MOST_ROWS])].tolist()
    rows = []
    for place in shown:
        estimate = worded(*(x[*place] for x in (value, *ends)))
        rows.append([f"{name}{place}", *estimate, *(decimal(x[*place]) for x in beside)])
    if len(shown) < len(places):
        rows.append([f"{len(places) - len(shown):,} more"])
    return rows


def _coefficient(value: float, low: float, high: float) -> list[str]:
    if np.isinf(high):
        return [f"({decimal(round(value, 6))})", "not identified"]
    value, low, high = (x * (abs(x) > SMALL * (high - low)) for x in (value, low, high))
    return [decimal(value), f"{decimal(low)} to {decimal(high)}"]


def _rate(value: float, low: float, high: float) -> list[str]:
    """A small rate keeps its digits where they are well measured, as in a large sparse graph."""
    is_faint = low < min(value / 5, SMALL)
    estimate = f"under {SMALL}" if is_faint and 1e-10 < value < SMALL else _chance(value)
    if low < 1e-9 and high > 1 - 1e-9:
        return [f"({estimate})", "not identified"]
    return [estimate, f"{_chance(0 if is_faint else low)} to {_chance(high)}"]


def _chance(p: float) -> str:
    if 0.99 < p < 1 - 1e-6:  # what matters in such a rate is its distance from 1
        return decimal(1 - float(f"{1 - p:.2g}"), 8)
    return decimal(p if p > 1e-10 else 0)


def reading_lines(sample: Sample) -> list[str]:
    """Who responded, how many names were returned, and the rule for a tie."""
    seen = sample.seen
    rule, says, is_lost, _ = sample.reporting
    sentences = []
    if seen.totals[MISSING] and seen.is_survey:
        sentences.append(f"{seen.n_nodes - seen.n_unobserved:,} of {seen.n_nodes:,} responded.")
    if is_lost:
        sentences.append(
            f"Who named whom is lost; the densities suggest that about {sample.share_returned:.0%} "
            "of names were returned."
        )
    elif (sample.has_reports or seen.reveals == "row") and sample.answerable.size:
        sentences.append(f"{sample.share_returned:.0%} of their names were returned.")
    if says is not None:
        sentences.append("A directed tie counts if either end reports it.")
    if rule is not None:
        who = "either names the other" if rule == "either" else "both name each other"
        sentences.append(f"Two are tied if {who}.")
    return list(filter(None, [" ".join(sentences), sample.inference]))
