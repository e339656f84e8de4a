"""A fit in words and tables, for a terminal and for a notebook."""

from collections.abc import Iterator
from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from ._result import Fit

#: A larger matrix is listed by its largest entries only.
_MOST_CELLS = 16


class _Table(NamedTuple):
    title: str
    rows: list[list[str]]  # the first is the header


def text(fit: "Fit") -> str:
    parts = ["\n".join(_opening(fit))]
    for title, rows in _tables(fit):
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = (
            "  ".join(["", first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]).rstrip()
            for first, *rest in rows
        )
        parts.append("\n".join([title, *lines]))
    return "\n\n".join(parts)


def html(fit: "Fit") -> str:
    def row(tag: str, cells: list[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    parts = [f"<p>{'<br>'.join(map(escape, _opening(fit)))}</p>"]
    for title, (header, *rows) in _tables(fit):
        body = "".join(row("td", cells) for cells in rows)
        parts.append(f"<p><b>{escape(title)}</b></p><table>{row('th', header)}{body}</table>")
    return f"<div>{''.join(parts)}</div>"


def _opening(fit: "Fit") -> Iterator[str]:
    seen = fit._observation
    edges, _, missing = seen.totals
    yield f"{_name(fit)}: ICL {fit.icl:,.1f} ({fit.method} method)"
    unobserved = f" ({seen.n_unobserved:,} unobserved)" if seen.n_unobserved else ""
    yield (
        f"{seen.n_nodes:,} nodes{unobserved}, "
        f"{edges:,} {'directed ' * seen.directed}edges, "
        f"{missing:,} missing pairs ({missing / seen.n_pairs:.1%})"
    )
    ranked = sorted(fit.candidates, key=lambda candidate: candidate.icl)
    sizes = [c for c in ranked if c.design == fit.design and c.n_blocks != fit.n_blocks]
    designs = [c for c in ranked if c.design != fit.design]
    for what, rivals in (("number of blocks", sizes), ("design", designs)):
        if rivals:
            yield f"Next best {what}: {_name(rivals[0])}, {rivals[0].icl - fit.icl:,.1f} behind"
    if sizes and fit.n_blocks > max(c.n_blocks for c in sizes):
        yield "No larger number of blocks was tried, and one may do better."
    if not fit.converged:
        yield "The fit stopped before it had converged."


def _name(fit: Any) -> str:
    return f"{fit.n_blocks} block{'s' * (fit.n_blocks > 1)}, {fit.design} sampling"


def _tables(fit: "Fit") -> Iterator[_Table]:
    if len(fit.candidates) > 1:
        behind = {(c.n_blocks, c.design): f"{c.icl - fit.icl:,.1f}" for c in fit.candidates}
        behind[fit.n_blocks, fit.design] = "best"
        designs = list(dict.fromkeys(design for _, design in behind))
        rows = [
            [str(Q), *(behind.get((Q, design), "") for design in designs)]
            for Q in sorted({Q for Q, _ in behind})
        ]
        yield _Table("ICL above the winner's (lower is better)", [["blocks", *designs], *rows])

    intervals = fit.intervals()
    header = ["estimate", "95% interval"]
    rows = [
        row
        for name, value in fit.sampling.items()
        for row in _rows(fit, name, value, intervals.get(f"sampling:{name}", intervals[name]))
    ]
    yield _Table("Sampling", [["parameter", *header], *rows])
    if fit.effects:
        rows = [[name, *_cells(value, *intervals[name])] for name, value in fit.effects.items()]
        yield _Table("Effects on the log odds of an edge", [["covariate", *header], *rows])

    low, high = (np.diag(bound) for bound in intervals["connectivity"])
    sizes = np.bincount(fit.labels, minlength=fit.n_blocks)
    rows = [
        [str(q), f"{sizes[q]:,}", *_cells(fit.connectivity[q, q], low[q], high[q])]
        for q in range(fit.n_blocks)
    ]
    yield _Table("Connectivity within blocks", [["block", "nodes", *header], *rows])
    if fit.n_blocks > 1:
        rows = _rows(fit, "", fit.connectivity, intervals["connectivity"], diagonal=False)
        yield _Table("Connectivity between blocks", [["blocks", *header], *rows])


def _rows(
    fit: "Fit", name: str, value: Any, interval: Any, diagonal: bool = True
) -> list[list[str]]:
    """A row for a number, or for each entry of an array."""
    if not np.ndim(value):
        return [[name, *_cells(value, *interval)]]
    places = [
        place
        for place in np.ndindex(value.shape)
        if (fit.directed or place[0] <= place[-1]) and (diagonal or place[0] != place[-1])
    ]
    shown = sorted(sorted(places, key=lambda place: -value[place])[:_MOST_CELLS])
    rows = [
        [f"{name}{list(place)}", *_cells(*(array[place] for array in (value, *interval)))]
        for place in shown
    ]
    if len(shown) < len(places):
        rows.append([f"{len(places) - len(shown):,} smaller", "", ""])
    return rows


def _cells(value: Any, low: Any, high: Any) -> list[str]:
    if np.isinf(high) or (low < 1e-9 and 1 - 1e-9 < high <= 1):
        return [f"({_number(value)})", "not identified"]
    return [_number(value), f"{_number(low)} to {_number(high)}"]


def _number(value: float) -> str:
    if 0.99 < value < 1 - 1e-6:  # what matters in such a rate is its distance from 1
        return f"{1 - float(f'{1 - value:.2g}'):.8g}"
    return "0" if abs(value) < 1e-10 else f"{value:.3g}"
