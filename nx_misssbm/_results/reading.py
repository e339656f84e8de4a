"""How a sample was read, in words."""

from .._base.types import MISSING
from .._data.sample import Sample


def reading_lines(sample: Sample) -> list[str]:
    """Who responded, how many names were returned, and the rule for a tie."""
    seen, (rule, says, is_lost, _) = sample.seen, sample.reporting
    sentences = []
    if seen.totals[MISSING] and seen.is_survey:
        sentences.append(f"{seen.n_nodes - seen.n_unobserved:,} of {seen.n_nodes:,} responded.")
    if is_lost:
        sentences.append(
            f"Who named whom is lost; the densities suggest that about {sample.share_returned:.0%} "
            "of names were returned."
        )
    elif (sample.has_reports or seen.reveals == "row") and sample.answerable.size:
        sentences.append(f"{sample.share_returned:.0%} of their names were returned.")
    if says is not None:
        sentences.append("A directed tie counts if either end reports it.")
    if rule is not None:
        who = "either names the other" if rule == "either" else "both name each other"
        sentences.append(f"Two are tied if {who}.")
    return list(filter(None, [" ".join(sentences), sample.inference]))
