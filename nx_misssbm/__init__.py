"""Stochastic block models for partly observed NetworkX and igraph graphs.

The names in ``__all__`` are the whole public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._base.errors import ConvergenceWarning, DataWarning, FitWarning, InputError
from ._former import modules as former_modules

if TYPE_CHECKING:
    from ._api.adjacency import from_adjacency
    from ._api.compare import adjusted_rand, enrichment
    from ._api.describe import Description, describe
    from ._api.estimate import estimate
    from ._api.files import read_graph, read_graphs, write_graph
    from ._api.fit import fit_sbm
    from ._api.impute import draw_graphs, impute
    from ._api.links import fit_links
    from ._api.observe import observe
    from ._api.scores import from_scores
    from ._plots import (
        plot_adjacency,
        plot_blocks,
        plot_connectivity,
        plot_elbo,
        plot_estimates,
        plot_icl,
        plot_network,
    )
    from ._results.candidates import Candidate
    from ._results.estimates import Estimates
    from ._results.fit import Fit
    from ._results.links import Links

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
    "._api.compare": ["adjusted_rand", "enrichment"],
    "._api.estimate": ["estimate"],
    "._results.estimates": ["Estimates"],
    "._api.files": ["read_graph", "read_graphs", "write_graph"],
    "._api.fit": ["fit_sbm"],
    "._api.adjacency": ["from_adjacency"],
    "._api.describe": ["Description", "describe"],
    "._api.scores": ["from_scores"],
    "._api.impute": ["draw_graphs", "impute"],
    "._api.links": ["fit_links"],
    "._results.links": ["Links"],
    "._api.observe": ["observe"],
    "._plots": [name for name in __all__ if name.startswith("plot_")],
    "._results.candidates": ["Candidate"],
    "._results.fit": ["Fit"],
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
