"""Stand-ins for the modules that the oldest pickles name.

Those pickles hold the objects of a fit as they were laid out then. Each class here only takes in
what was stored, for `fit.migrated` to read. No new module may take one of these names.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_FORMER = tuple(
    f"nx_misssbm.{name}."
    for name in (
        *("_chances", "_covariates", "_designs", "_model", "_observation", "_result", "_stats"),
        *("_vem", "_graphs", "_kernels.mask", "_kernels.tally"),
    )
)


class _Object:
    def __init__(self, *fields: Any) -> None:
        pass

    def shift(self) -> None:
        """A fit that had been asked for chances held this bound method."""


class _Tuple(tuple[Any, ...]):
    def __new__(cls, *fields: Any) -> "_Tuple":
        return super().__new__(cls, fields)


class _Fit:
    def __setstate__(self, state: dict[str, Any]) -> None:
        from .fit import migrated

        fit = migrated(state)
        vars(self).update(vars(fit))
        self.__class__ = type(fit)  # type: ignore[assignment]


def _stand_in(name: str) -> type:
    if name in ("Fit", "Candidate"):
        return _Fit if name == "Fit" else sys.modules["nx_misssbm"].Candidate
    if name == "_Quiet":  # around a user's similarity, in formats 1 to 3
        return import_module("nx_misssbm._data.similarity").Quiet
    if name.startswith("__"):
        raise AttributeError(name)
    is_tuple = name in ("Tally", "Estimate", "Sampling", "_Parameters")
    return type(name, (_Tuple if is_tuple else _Object,), {})


class _Finder:
    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if f"{name}.".startswith(_FORMER) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        pass

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = _stand_in


def install() -> None:
    # First in line, since folders that an upgrade left behind would pass for packages.
    sys.meta_path.insert(0, _Finder())
