"""The result of `estimate_networks`."""

from collections.abc import Hashable, Iterator, Mapping
from textwrap import wrap
from typing import Any

import pandas as pd

from .._base.tables import MOST_SHOWN, WIDTH, Part, Table, as_html, as_text, plain
from .._stored import ESTIMATES_FORMAT, load_networks
from .estimates import Estimates
from .estimates_summary import cautions, cells


class NetworkEstimates(Mapping[Any, Estimates]):
    """From each network's name to its `Estimates`, as `estimate_networks` returns them."""

    def __init__(self, estimates: dict[Hashable, Estimates]) -> None:
        self._estimates = estimates

    def __getitem__(self, name: Hashable) -> Estimates:
        return self._estimates[name]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._estimates)

    def __len__(self) -> int:
        return len(self._estimates)

    def to_frame(self) -> pd.DataFrame:
        """Each network's `Estimates.to_frame`, with its name first, and any ``note`` last."""
        return self._stacked({k: x.to_frame().assign(note=self._note(k)) for k, x in self.items()})

    def node_frame(self) -> pd.DataFrame:
        """Each network's `Estimates.node_frame`, with its name first."""
        return self._stacked({name: each.node_frame() for name, each in self.items()})

    def _stacked(self, frames: dict[Hashable, pd.DataFrame]) -> pd.DataFrame:
        filled = [frame for frame in frames.values() if len(frame)] or [*frames.values()][:1]
        stacked = pd.concat(filled, ignore_index=True)
        stacked.insert(0, "network", [k for k, frame in frames.items() for _ in range(len(frame))])
        return stacked

    def _note(self, name: Hashable) -> str:
        record = self[name]._record
        is_empty = ["No tie was observed."] if record.get("n_edges") == 0 else []
        return " ".join(is_empty + cautions(record))

    def _caution(self) -> str | None:
        """Of all the networks at once."""
        noted = [name for name in self if self._note(name)]
        refused = [name for name in noted if "refusal" in self[name]._record]
        if not noted:
            return None
        first = (refused or noted)[0]
        some = f", and {len(refused):,} got no estimates" if refused else ""
        return (
            f"Of the {len(self):,} networks, {len(noted):,} got a note in the table{some}. "
            f"That of {first!r} is: {self._note(first)}"
        )

    def _parts(self) -> Iterator[Part]:
        first = next(iter(self.values()))
        header = ["network", "as observed", "estimate", f"{100 * first.level:g}% interval"]
        rows: dict[str, list[list[str]]] = {}
        for name in list(self)[:MOST_SHOWN]:
            for each in self[name].records():
                rows.setdefault(each["statistic"], []).append([plain(name), *cells(each)])
        shown = f" The first {MOST_SHOWN} are shown." if len(self) > MOST_SHOWN else ""
        yield [f"{len(self):,} network(s).{shown}"]
        for statistic, found in rows.items():
            yield Table(statistic, [header, *found])
        yield wrap(self._caution() or "", WIDTH)

    def __repr__(self) -> str:
        return f"<NetworkEstimates of {len(self):,} network(s)>"

    def __str__(self) -> str:
        return as_text(self._parts())

    def _repr_html_(self) -> str:
        return as_html(self._parts())

    def __reduce__(self) -> tuple[Any, ...]:
        return load_networks, ({"format": ESTIMATES_FORMAT, "estimates": self._estimates},)
