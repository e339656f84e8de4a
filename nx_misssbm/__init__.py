"""Stochastic block models for partly observed NetworkX and igraph graphs.

The names in ``__all__``, which ``__init__.pyi`` lists, are the whole public interface.
"""

from importlib import import_module
from typing import Any

import lazy_loader

from ._former import modules as former_modules

former_modules.install()

# Modules load on first use, so that `nx-misssbm --help` does not wait for Numba.
_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("nx-misssbm")
    return _load(name)
