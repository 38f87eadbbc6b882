"""The figures of a result in words, alike in the summary, the page and a notebook."""

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.costs import total
from dracula_milp.core.description import described
from dracula_milp.core.field_figures import grammar_size, pieces_per_word
from dracula_milp.core.options import Options
from dracula_milp.core.result import ChangedModel, Result, Status
from dracula_milp.core.tokens import Preparation
from dracula_milp.report.subject import Subject
from dracula_milp.report.text_table import cell_text
from dracula_milp.report.wording import counted, number, shortened

STATUS_WORDS = {
    Status.OPTIMAL: "optimal (proved)",
    Status.FEASIBLE: "feasible (finished without a proof)",
    Status.TIME_LIMIT: "time limit (the best found so far)",
    Status.INTERRUPTED: "interrupted (the best found so far)",
}
NAMES_LETTERS = 80

Facts = dict[str, str | None]


def facts(subject: Subject) -> dict[str, str]:
    """The figures that are known, by name. A remark on a figure follows it in brackets."""
    lines = _of_result(subject) if isinstance(subject, Result) else _of_compression(subject)
    return {name: value for name, value in lines.items() if value is not None}


def settings(result: Result) -> str:
    """The options that say which problem was solved and how, but for the rules, which are a fact of their own."""
    options, costs = result.options, result.options.costs
    prices = f"tau {number(costs.tau)}, lam {number(costs.lam)}, alpha {number(costs.alpha)}"
    parts = [
        f"{options.tokens} tokens, max-n {options.max_n}, min-count {options.min_count}",
        prices if result.standard_costs else "general costs",
        f"method {options.method}" + ("" if options.method == "search" else f" with {cell_text(options.solver)}"),
    ]
    return "; ".join(parts)


def _of_result(result: Result) -> Facts:
    compression, change = result.compression, result.changed_model
    proved: Facts = {"Cost": _cost(result), "Lower bound": _bound(result), "Gap": _percentage(result.gap)}
    if change is not None and change.sense is not None:
        proved = _own_objective(change) | {"Cost": _cost(result)}
    sizes = _sizes(compression)
    return {
        "Status": f"{STATUS_WORDS[result.status]}, {_cap(result.options.max_n)}",
        "Model": None if change is None else _change(change),
        "Rules": _rules(result.options),
        **proved,
        "Relaxation": None if result.lp_objective is None else number(round(result.lp_objective, 6)),
        "Grammar size": _grammar_size(result),
        **sizes,
        "Corpus": f"{sizes['Corpus']}, {counted(result.n_candidates, 'candidate')}",
        "Time": f"{result.seconds:,.2f} s",
        "Decoding": _losses(compression.corpus.preparation),
    }


def _of_compression(compression: Compression) -> Facts:
    prices = np.concatenate([compression.entry_pointers.cost, compression.document_pointers.cost])
    is_count = bool(np.all(prices == 1)) and not compression.entry_cost.any()
    cost = number(compression.cost) + (" (the number of pointers)" if is_count else "")
    return {"Cost": cost, **_sizes(compression), "Decoding": _losses(compression.corpus.preparation)}


def _sizes(compression: Compression) -> Facts:
    corpus, pieces = compression.corpus, pieces_per_word(compression)
    in_documents, in_entries = len(compression.document_pointers), len(compression.entry_pointers)
    in_all = f"{in_documents:,} in {counted(corpus.n_documents, 'word')}"
    return {
        "Pieces": None if pieces is None else f"{pieces:,.4f} per word ({in_all})",
        "Read as": described(corpus.inputs),
        "Corpus": f"{counted(corpus.n_documents, 'document')}, {counted(corpus.n_tokens, 'token')}",
        "Dictionary": f"{counted(compression.dictionary_size, 'entry')}, depth {compression.depth}",
        "Pointers": f"{in_documents:,} in documents, {in_entries:,} in entries",
    }


def _cost(result: Result) -> str:
    """What the cost counts, and what the corpus costs at the same prices with a pointer for every token."""
    options, costs, corpus = result.options, result.options.costs, result.compression.corpus
    if not result.standard_costs:
        return f"{number(result.objective)} (the sum of the general costs of the entries and pointers)"
    n_paid = 0 if options.free_tokens else len(corpus.vocabulary)
    plain = total([(1, corpus.n_tokens), (costs.tau, n_paid), (costs.character, n_paid)])
    return f"{number(result.objective)} ({_prices(options)}; {number(plain)} with no dictionary of repeats)"


def _prices(options: Options) -> str:
    costs = options.costs
    if (costs.tau, costs.lam, costs.alpha, options.free_tokens) == (0, 1, 1, False):
        return "the number of pointers"
    prices = ["1 per pointer" if costs.lam == 1 else "1 per pointer in a document"]
    if costs.lam not in (0, 1):
        prices.append(f"{number(costs.lam)} in an entry")
    if costs.character != costs.lam:
        prices.append(f"{number(costs.character)} to a character")
    if costs.tau:
        prices.append(f"{number(costs.tau)} per entry")
    return ", ".join(prices)


def _rules(options: Options) -> str | None:
    rules = [
        options.no_overlap and "pointers do not overlap",
        options.free_tokens and "single tokens are free",
        options.max_entries is not None and f"at most {counted(options.max_entries, 'entry')}",
        options.shallow and "entries are built from characters alone",
        bool(options.forced) and f"{counted(len(options.forced), 'string')} forced",
        bool(options.forbidden) and f"{counted(len(options.forbidden), 'string')} forbidden",
    ]
    return "; ".join(rule for rule in rules if isinstance(rule, str)) or None


def _grammar_size(result: Result) -> str | None:
    options, costs = result.options, result.options.costs
    if (size := grammar_size(result.compression, options.no_overlap)) is None:
        return None
    is_minimised = result.standard_costs and options.free_tokens and (costs.tau, costs.lam, costs.alpha) == (1, 1, 1)
    bound = ""
    if is_minimised and result.bound is not None:  # the size is then the cost, plus one for each document's rule
        bound = f"; lower bound {number(result.bound + result.compression.corpus.n_documents)}"
    return f"{size:,} (the rules' symbols, plus one per rule{bound})"


def _change(change: ChangedModel) -> str:
    names = shortened(cell_text(", ".join([*change.constraints, *change.variables])), NAMES_LETTERS)
    return (
        f"changed{f' (added: {names})' if names else ''}: "
        "the status and the bound hold for that model alone, and verify cannot see its constraints"
    )


def _own_objective(change: ChangedModel) -> Facts:
    side, aim = ("Upper bound", "maximised") if change.sense == "maximize" else ("Lower bound", "minimised")
    value = "unknown" if change.objective is None else number(change.objective)
    return {
        "Objective": f"{value} (the model's own, {aim}; the status is about this, not the cost)",
        side: "none proved" if change.bound is None else f"{number(change.bound)} (the solver's, on that objective)",
        "Gap": _percentage(change.gap),
    }


def _cap(max_n: int | None) -> str:
    return f"for entries of up to {counted(max_n, 'token')} (--max-n {max_n})" if max_n else "for entries of any length"


def _percentage(gap: float | None) -> str | None:
    if not gap:
        return None if gap is None else "0%"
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
