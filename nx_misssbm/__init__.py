"""Stochastic block models for partly observed NetworkX and igraph graphs.

The names in ``__all__`` are the whole public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._base.errors import ConvergenceWarning, DataWarning, FitWarning, InputError
from ._former import modules as former_modules

if TYPE_CHECKING:
    from ._api.adjacency import from_adjacency
    from ._api.describe import Description, describe
    from ._api.files import read_graph, read_graphs, write_graph
    from ._api.scores import from_scores
    from ._compare import adjusted_rand, enrichment
    from ._estimates.estimate import estimate
    from ._estimates.result import Estimates
    from ._fit import fit_sbm
    from ._fitted.candidates import Candidate
    from ._fitted.fit import Fit
    from ._impute import draw_graphs, impute
    from ._links.fit import fit_links
    from ._links.result import Links
    from ._observe import observe
    from ._plots import (
        plot_adjacency,
        plot_blocks,
        plot_connectivity,
        plot_elbo,
        plot_estimates,
        plot_icl,
        plot_network,
    )

__all__ = [
    "Candidate",
    "ConvergenceWarning",
    "DataWarning",
    "Description",
    "Estimates",
    "Fit",
    "FitWarning",
    "InputError",
    "Links",
    "adjusted_rand",
    "describe",
    "draw_graphs",
    "enrichment",
    "estimate",
    "fit_links",
    "fit_sbm",
    "from_adjacency",
    "from_scores",
    "impute",
    "observe",
    "plot_adjacency",
    "plot_blocks",
    "plot_connectivity",
    "plot_elbo",
    "plot_estimates",
    "plot_icl",
    "plot_network",
    "read_graph",
    "read_graphs",
    "write_graph",
]

# Modules load on first use, so that `nx-misssbm --help` does not wait for Numba.
_EXPORTS = {
    "._compare": ["adjusted_rand", "enrichment"],
    "._estimates.estimate": ["estimate"],
    "._estimates.result": ["Estimates"],
    "._api.files": ["read_graph", "read_graphs", "write_graph"],
    "._fit": ["fit_sbm"],
    "._api.adjacency": ["from_adjacency"],
    "._api.describe": ["Description", "describe"],
    "._api.scores": ["from_scores"],
    "._impute": ["draw_graphs", "impute"],
    "._links.fit": ["fit_links"],
    "._links.result": ["Links"],
    "._observe": ["observe"],
    "._plots": [name for name in __all__ if name.startswith("plot_")],
    "._fitted.candidates": ["Candidate"],
    "._fitted.fit": ["Fit"],
}

former_modules.install()


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("nx-misssbm")
    for module, names in _EXPORTS.items():
        if name in names:
            return getattr(import_module(module, __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
