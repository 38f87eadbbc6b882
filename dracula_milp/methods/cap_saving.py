"""About how much of a result's cost is due to its cap on the length of entries."""

from dataclasses import replace

import numpy as np

from dracula_milp.core.corpus import Corpus
from dracula_milp.core.result import Result, Status
from dracula_milp.core.sequences import Sequences
from dracula_milp.problem.build import build_instance
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.unlisted_cover import cover_strings
from dracula_milp.run.kernels import is_compiled
from dracula_milp.run.tuning import TUNING
from dracula_milp.search.annealer import Annealer
from dracula_milp.search.compiling import exercises_for
from dracula_milp.search.starts import greedy_starts


def cap_saving(result: Result) -> float | None:
    """The share that a quick search with no cap saves, if that clearly pays. A large corpus is tried on its start."""
    try:
        return _saving(result)
    except MemoryError:  # advice is not worth the summary
        return None


def _saving(result: Result) -> float | None:
    corpus, options = result.compression.corpus, result.options
    if not (cap := options.max_n) or not result.standard_costs or result.status is Status.INTERRUPTED:
        return None
    sample, is_whole = _start_of(corpus), corpus.n_tokens <= TUNING.cap_sample
    if not is_whole:
        options = replace(options, forced=(), forbidden=())  # they need not fit the sample
    uncapped = build_instance(sample, replace(options, max_n=0, index="array"))
    if not _may_pay(uncapped, cap, result.objective * sample.n_tokens / corpus.n_tokens):
        return None
    if sample.n_tokens > TUNING.cap_plain_tokens and not all(map(is_compiled, exercises_for(options))):
        return None
    capped = result.objective if is_whole else np.inf
    if not (is_whole and result.status is Status.OPTIMAL):  # what a longer search would gain is not the cap's doing
        capped = min(capped, _quick_cost(build_instance(sample, replace(options, index="array"))))
    saving = 1 - _quick_cost(uncapped) / capped if 0 < capped < np.inf else 0.0
    return saving if saving >= TUNING.cap_saving_worth_telling else None


def _start_of(corpus: Corpus) -> Corpus:
    values, starts = corpus.sequences.values[: TUNING.cap_sample], corpus.sequences.starts
    return replace(
        corpus, sequences=Sequences(values, np.append(starts[starts < len(values)], len(values))), names=None
    )


def _may_pay(uncapped: Instance, max_n: int, cost: float) -> bool:
    """A repeat that passes the cap by j tokens saves about one pointer for each max_n of them, or part."""
    is_long = uncapped.index.limit > max_n
    each = uncapped.weights() * (1 / max_n + np.append(True, ~is_long[:-1]))
    return float(each[is_long].sum()) >= TUNING.cap_saving_worth_telling * cost


def _quick_cost(instance: Instance) -> float:
    coverings = filter(None, (cover_strings(instance, start) for start in greedy_starts(instance, lambda: False)))
    if (best := min(coverings, key=lambda covering: covering.cost, default=None)) is None:
        return np.inf
    annealer = Annealer.under_standard_costs(instance)
    annealer.go_to(best.strings)
    work = (
        TUNING.cap_plain_work
        if instance.n_tokens <= TUNING.cap_plain_tokens
        else max(TUNING.cap_work_per_token * instance.n_tokens, TUNING.cap_least_work)
    )
    for step in range(1, TUNING.cap_temperatures + 1):
        annealer.work(work // TUNING.cap_temperatures, step / TUNING.cap_temperatures, -np.inf)
    return min(best.cost, annealer.cost)
