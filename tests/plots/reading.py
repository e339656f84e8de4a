"""The colours and the words on a picture."""

from io import StringIO
from xml.etree import ElementTree

BLUE, WHITE, AMBER, GREY, PALE = "#08306b", "#ffffff", "#f5bd5f", "#8c8c8c", "#e4e4e4"


def key_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def svg_texts(ax):
    """What is written once the picture is rendered. Mathematics would be split into its glyphs."""
    from matplotlib import rc_context

    with rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(svg := StringIO(), format="svg")
    return {text.text for text in ElementTree.fromstring(svg.getvalue()).iterfind(".//{*}text")}
