"""The main pictures on one page, for the command."""

from functools import partial
from pathlib import Path
from typing import Any

from .._observation import MISSING
from .._result import Fit
from .adjacency import plot_adjacency
from .blocks import plot_blocks
from .connectivity import plot_connectivity
from .curves import plot_elbo, plot_icl

_PANELS: dict[str, Any] = {
    "Observed": plot_adjacency,
    "Imputed": partial(plot_adjacency, imputed=True),
    "Connectivity": plot_connectivity,
    "Blocks": plot_blocks,
    "Model choice": plot_icl,
    "Convergence": plot_elbo,
}


def save_page(fit: Fit, path: Path) -> None:
    """Write the page to `path`, in the format that its extension names."""
    # A bare Figure needs no display, and leaves pyplot's backend and open figures alone.
    from matplotlib.figure import Figure

    titles = list(_PANELS)
    if not fit._observation.totals[MISSING]:
        titles.remove("Imputed")
    figure = Figure(figsize=(15, 9.5), layout="constrained")
    top, bottom = figure.subfigures(2, height_ratios=(3, 2))
    for row, names in ((top, titles[:3]), (bottom, titles[3:])):
        for ax, title in zip(row.subplots(1, len(names)), names, strict=True):
            _PANELS[title](fit, ax=ax).set_title(title, loc="left", fontweight="bold")
    figure.suptitle("\n".join(fit.summary().splitlines()[:2]))
    figure.savefig(path, dpi=200)
