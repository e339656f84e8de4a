"""What the pictures share: their axes, their colours and their keys."""

import math
from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.errors import InputError
from .._base.tables import plain
from .._base.types import Floats
from .._results.fit import Fit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable

# These differ in lightness as well as in hue, so they survive colour blindness and a grey print.
INK, PAPER, SAND, GREY = "#08306b", "#ffffff", "#f5bd5f", "#8c8c8c"
#: For the pairs within a side of a bipartite graph, which do not exist.
VOID = "#e4e4e4"
#: The first seven are Okabe and Ito's colours for colour-blind readers. The others were picked one
#: by one, each as far in Oklab as could be from grey and from those before it.
PALETTE = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"),
    *("#770044", "#44ee66", "#9933cc", "#005500", "#4400aa", "#cc0066", "#114466"),
    *("#884400", "#ddbbee", "#ff77ff", "#7777ff", "#aacc99", "#44bb00"),
)
#: Users' text is never read as mathematics.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}
#: The characters that fit in a row of a key, counting its marks and gaps.
_KEY_WIDTH = 76


def drawable(fit: Fit) -> Fit:
    """`fit`, if it is one and there is something to draw it with."""
    if not isinstance(fit, Fit):
        raise InputError(f"Cannot draw a {type(fit).__name__}. Pass the result of fit_sbm.")
    require_matplotlib()
    return fit


def require_matplotlib() -> None:
    try:
        import_module("matplotlib")
    except ImportError as error:
        raise InputError("Pictures need matplotlib. Install it: pip install matplotlib") from error


def axes_for(ax: "Axes | None", size: tuple[float, float] = (6.0, 5.2)) -> "Axes":
    """The axes to draw on: `ax`, or those of a new figure of `size` inches."""
    require_matplotlib()
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=size, layout="constrained")[1]


def open_frame(ax: "Axes", *sides: str) -> None:
    """Faint rules across the picture, in place of these `sides` of its frame."""
    ax.spines[list(sides)].set_visible(False)
    ax.grid(axis="y", color="0.92")
    ax.set_axisbelow(True)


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


def add_key(ax: "Axes", handles: list[Any], title: str = "") -> None:
    """Put a legend under the axes, where it hides nothing. It is read row by row."""
    from matplotlib.transforms import ScaledTranslation

    if not handles and not title:
        return
    widths = [len(handle.get_label()) + 7 for handle in handles]
    fitting = (
        n
        for n in range(len(handles), 1, -1)
        if sum(max(widths[k::n]) for k in range(n)) <= _KEY_WIDTH
    )
    n_columns = next(fitting, 1)
    handles = [handle for k in range(n_columns) for handle in handles[k::n_columns]]
    inches = 0.4 if ax.axison else 0  # clear of the ticks and their label
    below = ScaledTranslation(0, -inches, ax.figure.dpi_scale_trans)
    legend = ax.legend(
        handles,
        [" "] * len(handles),  # matplotlib would drop a label that begins with an underscore
        title=title,
        title_fontsize="small",
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=ax.transAxes + below,
        ncols=n_columns,
        frameon=False,
        fontsize="small",
        handlelength=1.2,
        columnspacing=1.4,
    )
    for text, handle in zip(legend.get_texts(), handles, strict=True):
        text.set(text=handle.get_label(), **LITERAL)


def swatch(colour: Any, label: Any) -> Any:
    from matplotlib.patches import Patch

    return Patch(facecolor=colour, edgecolor=GREY, linewidth=0.5, label=plain(label))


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
    occupied = fit._network.sizes > 0
    known = np.outer(occupied, occupied) & (np.subtract(high, low) < 1 - 1e-8)
    return np.where(known, fit.connectivity, np.nan)
