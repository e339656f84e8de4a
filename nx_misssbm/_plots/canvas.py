"""What the pictures share: their axes, their colours and their keys."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats
from .._fitted.fit import Fit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable

# These differ in lightness as well as in hue, so they survive colour blindness and a grey print.
INK, PAPER, SAND, GREY = "#08306b", "#ffffff", "#f5bd5f", "#8c8c8c"


def axes_for(fit: Fit, ax: "Axes | None", size: tuple[float, float] = (6.0, 5.2)) -> "Axes":
    """The axes to draw `fit` on: `ax`, or those of a new figure of `size` inches."""
    if not isinstance(fit, Fit):
        raise InputError(f"Cannot draw a {type(fit).__name__}. Pass the result of fit_sbm.")
    if ax is not None:
        return ax
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise InputError("Pictures need matplotlib. Install it: pip install matplotlib") from error
    return plt.subplots(figsize=size, layout="constrained")[1]


def shades(highest: float) -> "ScalarMappable":
    """From paper at 0 to ink near `highest`, by the square root so that weak ties still show."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import LinearSegmentedColormap, PowerNorm

    ramp = LinearSegmentedColormap.from_list("edges", [PAPER, "#b5d3e9", "#4a90c4", INK])
    # Without edges, rounding errors would fill the scale.
    top = one_digit(highest, math.ceil) if highest > 1e-9 else 1.0
    return ScalarMappable(PowerNorm(0.5, 0, top), ramp.with_extremes(bad=SAND))


def darkness(scale: "ScalarMappable", p: float) -> float:
    """Where `p` lies on `scale`, from 0 for paper to 1 for ink."""
    return float(np.asarray(scale.norm(np.array(p))))


def add_colour_bar(ax: "Axes", scale: "ScalarMappable", label: str) -> None:
    # An inset keeps the height of a square picture, whatever the shape of the space around it.
    bar = ax.figure.colorbar(scale, cax=ax.inset_axes((1.03, 0, 0.035, 1)), label=label)
    ticks = [scale.get_clim()[1]]
    for tick in np.outer(10.0 ** -np.arange(1, 12), [5, 2, 1]).ravel():
        if 0.13 < darkness(scale, tick) < darkness(scale, ticks[-1]) - 0.13:
            ticks.append(tick)
    bar.set_ticks([0, *ticks], labels=[short(tick) for tick in (0, *ticks)])
    bar.ax.tick_params(labelsize="small")


def add_key(ax: "Axes", handles: list[Any], title: str | None = None) -> None:
    """Put a legend in one row under the axes, where it hides nothing."""
    from matplotlib.transforms import ScaledTranslation

    inches = 0.4 if ax.axison else 0  # clear of the ticks and their label
    below = ScaledTranslation(0, -inches, ax.figure.dpi_scale_trans)
    ax.legend(
        handles=handles,
        title=title,
        title_fontsize="small",
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=ax.transAxes + below,
        ncols=len(handles),
        frameon=False,
        fontsize="small",
        handlelength=1.2,
        columnspacing=1.4,
    )


def swatch(colour: str, label: str) -> Any:
    from matplotlib.patches import Patch

    return Patch(facecolor=colour, edgecolor=GREY, linewidth=0.5, label=label)


def one_digit(value: float, rounding: Callable[[float], int] = round) -> float:
    """A positive `value`, rounded to one significant digit."""
    unit = 10.0 ** math.floor(math.log10(value))
    return rounding(round(value / unit, 6)) * unit


def short(p: float) -> str:
    """A probability in at most six characters."""
    if p < 1e-9:
        return "0"
    return f"{p:.2g}" if p >= 0.001 else f"{p:.1g}".replace("e-0", "e-")


def known_connectivity(fit: Fit) -> Floats:
    """The connectivity, with NaN where a block is empty or the data say nothing."""
    low, high = fit.intervals()["connectivity"]
    occupied = np.bincount(fit.labels, minlength=fit.n_blocks) > 0
    known = np.outer(occupied, occupied) & (np.subtract(high, low) < 1 - 1e-8)
    return np.where(known, fit.connectivity, np.nan)
