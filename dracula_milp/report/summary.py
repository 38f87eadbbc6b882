"""A result in a few lines of text."""

from dracula_milp.core.errors import is_exhaustion
from dracula_milp.core.result import Result
from dracula_milp.methods.cap_saving import cap_saving
from dracula_milp.report.facts import facts
from dracula_milp.report.repeat_table import repeats_text
from dracula_milp.report.text_table import text_table
from dracula_milp.report.usage import Usage
from dracula_milp.report.wording import source_text

MOST_USED = 10
LONG_ENTRY = 10  # tokens; past it the most used entries are mere pieces of what repeats


def summary(result: Result) -> str:
    """What ``solve`` prints: the figures, what the cap costs, and what repeats."""
    compression, repeats = result.compression, ""
    figures, (title, header, rows) = facts(result), most_used(result)
    try:
        if result.changed_model is None and (saving := cap_saving(result)) is not None:
            figures["Cap"] = f"longer entries would cut the cost by about {saving:.0%}: try --max-n 0"
        if compression.entries.lengths.max(initial=0) > LONG_ENTRY and compression.corpus.preparation.docs != "word":
            repeats = repeats_text(compression)
    except Exception as error:
        if not is_exhaustion(error):  # both index the corpus, and neither is worth the loss of the figures
            raise
    return "\n\n".join([_lines(figures), repeats or f"{title}:\n{text_table(header, rows)}"])


def facts_text(result: Result) -> str:
    return _lines(facts(result))


def _lines(figures: dict[str, str]) -> str:
    return "\n".join(f"{name:<13}{value}" for name, value in figures.items())


def most_used(result: Result) -> tuple[str, list[str], list[list[object]]]:
    """A title, a header and rows. One-token entries are listed only if there are no others."""
    compression = result.compression
    usage = Usage.of(compression)
    ranked = usage.ranking()[:MOST_USED]
    phrases = [entry for entry in ranked if usage.lengths[entry] > 1]
    uses = usage.uses
    rows: list[list[object]] = [
        [int(uses[entry]), int(compression.layers[entry]), source_text(compression, entry, 64)]
        for entry in phrases or ranked
    ]
    return "Most used entries" + " of two tokens or more" * bool(phrases), ["uses", "layer", "entry"], rows
