"""The numbers that were measured, as an array for each statistic and for each part of one."""

from collections import Counter
from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats
from .statistics import Value


@dataclass
class Values:
    observed: dict[str, Floats] = field(default_factory=dict)
    #: A row for each draw.
    draws: dict[str, Floats] = field(default_factory=dict)
    #: For a statistic of the network, by how much each draw of the check missed.
    misses: dict[str, Floats] = field(default_factory=dict)
    #: For each number of a mapping, the name of its statistic and its key.
    parts: dict[str, tuple[str, Hashable]] = field(default_factory=dict)
    #: The edges that the sample hides, over those that the check's samples hid.
    scale: float = 1.0
    #: For each rival reading, the values of each statistic that the intervals must reach.
    reaches: list[dict[str, Floats]] = field(default_factory=list)

    def add(self, name: str, observed: Any, draws: list[Value], checks: list[Value]) -> None:
        """The `checks` are of the first `draws`. `observed` is None if it could not be had."""
        every: list[Any] = draws + checks
        if len({"keys" if isinstance(x, Mapping) else x.ndim for x in every}) > 1:
            raise InputError(
                f"The statistic {name!r} returned different kinds of value for two graphs. Make it "
                "always return one number, or a mapping of numbers, or one for each node."
            )
        if isinstance(draws[0], Mapping):
            observed = observed if isinstance(observed, Mapping) else {}
            keys = list(dict.fromkeys(key for each in draws for key in each))
            with suppress(TypeError):
                keys = sorted(keys) if isinstance(draws[0], Counter) else keys
            for key in keys:
                self.parts[part := f"{name}[{key}]"] = name, key
                first, *rest = (_number(each, key) for each in [observed, *every])
                self.add(part, first, rest[: len(draws)], rest[len(draws) :])
            return
        self.draws[name] = found = np.array(draws)
        is_alike = isinstance(observed, np.ndarray) and observed.shape == found.shape[1:]
        self.observed[name] = observed if is_alike else np.full(found.shape[1:], np.nan)
        if found.ndim == 1:
            with np.errstate(invalid="ignore"):  # both may be infinite
                self.misses[name] = np.array(checks) - found[: len(checks)]


def _number(numbers: Mapping[Any, float], key: Hashable) -> Any:
    return np.array(numbers.get(key, 0 if isinstance(numbers, Counter) else np.nan), float)
