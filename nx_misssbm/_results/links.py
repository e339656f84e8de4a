"""The result of `fit_links`."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, Self

from .._base.arguments import whole_number
from .._base.errors import InputError
from .._base.limits import BYTES_AN_EDGE, require_memory
from .._base.tables import Part, as_html, as_text
from .._base.types import MISSING, Record
from .._links.predictor import Predictor
from .._stored import LINKS_FORMAT, fields_of, load_fit, load_links
from . import links_summary as summary
from .fit import Fit
from .pairs import PairReader
from .records import predictor_from, predictor_record

_EVIDENCE = "kind", "n_folds", "n_edges", "scores"


class Links:
    """Predictions for a graph's missing pairs, as `fit_links` returns them.

    Attributes
    ----------
    scores : dict
        For ``"links"``, ``"block_model"`` and ``"resource_allocation"``, a dictionary of the
        ``"auc"``, the ``"average_precision"`` and, but for the last, the ``"log_loss"`` on pairs
        that were held out. They are NaN if the graph is too small.
    fit : Fit
        The fit that supplied the design.
    """

    def __init__(self, fit: Fit, predictor: Predictor, evidence: summary.Evidence) -> None:
        self._predictor, self._evidence = predictor, evidence
        self.fit, self.scores = fit, evidence.scores

    def predict(
        self,
        pairs: Iterable[tuple[Hashable, Hashable]] | None = None,
        *,
        indices: bool | None = None,
    ) -> Iterator[tuple[Hashable, Hashable, float]]:
        """Lazily yield ``(u, v, p)`` for `pairs`, or by default for every missing pair.

        For a missing pair, `p` is the chance of an edge, and is never 0 or 1. An observed pair
        gets what `Fit.predict` gives it. `indices` is as there.

        If nothing was marked as missing, the non-edges stand for the missing pairs. Their `p` then
        ranks them, and is not a chance.
        """
        predictor = self._predictor
        reader = PairReader(predictor.network, indices)
        for batch in predictor.ties.missing_pairs() if pairs is None else reader.batches(pairs):
            yield from reader.named(*batch, predictor.of_ties(*batch))

    def top_missing(self, k: int) -> list[tuple[Hashable, Hashable, float]]:
        """The `k` missing pairs that are most probably edges, as ``(u, v, p)``, best first.

        These are the pairs to test next. Beyond some 200,000 missing pairs, they are the best of a
        shortlist: the pairs that are close, those of busy nodes, and the fit's own best.
        """
        k = min(whole_number("k", k, least=0), self._n_asked)
        require_memory(2 * BYTES_AN_EDGE * k, f"Listing {k:,} missing pairs", "Ask for fewer")
        reader = PairReader(self._predictor.network, False)
        return list(reader.named(*self._predictor.best_ties(k)))

    @property
    def _n_asked(self) -> int:
        return self._predictor.ties.totals[MISSING]

    def __repr__(self) -> str:
        pairs = "missing pair(s)" if self._predictor.is_marked else "non-edge(s)"
        auc = f"held-out AUC {self.scores['links']['auc']:.3f}"
        return (
            f"<Links: {self._n_asked:,} {pairs}, "
            f"{auc if self._evidence.n_folds else 'by the block model alone'}>"
        )

    def __str__(self) -> str:
        return as_text(self._parts())

    def _repr_html_(self) -> str:
        return as_html(self._parts())

    def _parts(self) -> list[Part]:
        return summary.parts(self._evidence, self._n_asked, self.fit, self._predictor.context)

    def __reduce__(self) -> tuple[Any, ...]:
        record = {"format": LINKS_FORMAT, "fit": self.fit._record()}
        record |= predictor_record(self._predictor) | fields_of(self._evidence, _EVIDENCE)
        return load_links, (record,)

    @classmethod
    def _from_record(cls, record: Record) -> Self:
        fit = load_fit(record["fit"])
        evidence = summary.Evidence(*(record[name] for name in _EVIDENCE))
        return cls(fit, predictor_from(record, fit._network), evidence)


def fit_of(result: Fit | Links) -> Fit:
    if not isinstance(result, Fit | Links):
        raise InputError(
            f"Expected a Fit or a Links, not {type(result).__name__}. Pass the graph, and then "
            "what fit_sbm or fit_links returned for it."
        )
    return result.fit if isinstance(result, Links) else result
