"""A result in a few lines of text."""

from dracula_milp.core.result import Result, Status
from dracula_milp.core.tokens import Preparation
from dracula_milp.methods.cap_saving import cap_saving
from dracula_milp.report.repeat_table import repeats_text
from dracula_milp.report.text_table import cell_text, text_table
from dracula_milp.report.usage import Usage
from dracula_milp.report.wording import counted, number, source_text

MOST_USED = 10
LONG_ENTRY = 10  # tokens; past it the most used entries are mere pieces of what repeats
STATUS_WORDS = {
    Status.OPTIMAL: "optimal (proved)",
    Status.FEASIBLE: "feasible (finished without a proof)",
    Status.TIME_LIMIT: "time limit (the best found so far)",
    Status.INTERRUPTED: "interrupted (the best found so far)",
}


def summary(result: Result) -> str:
    """What ``solve`` prints: the figures, what the cap costs, and what repeats."""
    figures, (title, header, rows) = facts(result), most_used(result)
    if (saving := cap_saving(result)) is not None:
        figures["Cap"] = f"longer entries would cut the cost by about {saving:.0%}: try --max-n 0"
    has_long_entries = result.compression.entries.lengths.max(initial=0) > LONG_ENTRY
    repeats = repeats_text(result.compression) if has_long_entries else ""
    return "\n\n".join(filter(None, [_lines(figures), repeats or f"{title}:\n{text_table(header, rows)}"]))


def facts_text(result: Result) -> str:
    return _lines(facts(result))


def _lines(figures: dict[str, str]) -> str:
    return "\n".join(f"{name:<13}{value}" for name, value in figures.items())


def facts(result: Result) -> dict[str, str]:
    """The figures of a result, in words, by name."""
    compression, corpus = result.compression, result.compression.corpus
    in_documents, in_entries = len(compression.document_pointers), len(compression.entry_pointers)
    lines = {
        "Status": f"{STATUS_WORDS[result.status]}, {_cap(result.options.max_n)}",
        "Cost": number(result.objective),
        "Lower bound": _bound(result),
        "Gap": None if result.gap is None else _percentage(result.gap),
        "Relaxation": None if result.lp_objective is None else number(round(result.lp_objective, 6)),
        "Corpus": f"{counted(corpus.n_documents, 'document')}, {counted(corpus.n_tokens, 'token')}, "
        + counted(result.n_candidates, "candidate"),
        "Dictionary": f"{counted(compression.dictionary_size, 'entry')}, depth {compression.depth}",
        "Pointers": f"{in_documents:,} in documents, {in_entries:,} in entries",
        "Time": f"{result.seconds:,.2f} s",
        "Decoding": _losses(corpus.preparation),
    }
    return {name: value for name, value in lines.items() if value is not None}


def settings(result: Result) -> str:
    """The options that say which problem was solved, and how."""
    options, costs = result.options, result.options.costs
    prices = f"tau {number(costs.tau)}, lam {number(costs.lam)}, alpha {number(costs.alpha)}"
    parts = [
        f"{options.tokens} tokens, max-n {options.max_n}, min-count {options.min_count}",
        prices if result.standard_costs else "general costs",
        "shallow" if options.shallow else "",
        f"{len(options.forced):,} forced" if options.forced else "",
        f"{len(options.forbidden):,} forbidden" if options.forbidden else "",
        f"method {options.method}" + ("" if options.method == "search" else f" with {cell_text(options.solver)}"),
    ]
    return "; ".join(filter(None, parts))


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


def _cap(max_n: int | None) -> str:
    return f"for entries of up to {counted(max_n, 'token')} (--max-n {max_n})" if max_n else "for entries of any length"


def _percentage(gap: float) -> str:
    if gap == 0:
        return "0%"
    return f"{gap:.2%}" if gap >= 1e-4 else "under 0.01%"


def _bound(result: Result) -> str:
    bound, certified = result.bound, result.certified_bound
    if bound is None:
        return "none proved"
    if certified is not None and certified >= bound:
        return f"{number(bound)} (certified: verify checks it without a solver)"
    backed = "with no certificate" if certified is None else f"of which {number(certified)} is certified"
    return f"{number(bound)} (the solver's, {backed})"


def _losses(steps: Preparation) -> str | None:
    reasons = [cell_text(reason) for reason in steps.losses]
    if steps.lowercase:
        reasons.append("the text was lowercased")
    if steps.rare != "keep":
        reasons.append("rare tokens were " + ("dropped" if steps.rare == "drop" else "merged"))
    return "will not give the original bytes: " + "; ".join(reasons) if reasons else None
