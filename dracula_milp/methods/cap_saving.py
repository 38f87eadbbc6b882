"""About how much of a result's cost is due to its cap on the length of entries."""

from dataclasses import replace

import numpy as np

from dracula_milp.core.corpus import Corpus
from dracula_milp.core.result import Result, Status
from dracula_milp.core.sequences import Sequences
from dracula_milp.methods.warm_up import is_compiled, standard_moves, standard_start
from dracula_milp.problem.build import build_instance
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.unlisted_cover import cover_strings
from dracula_milp.search.annealer import Annealer
from dracula_milp.search.starts import greedy_starts

CLEARLY_PAYS = 0.03  # of the cost
SAMPLE = 300_000  # tokens
FEW_TOKENS, PLAIN_WORK = 2000, 50_000  # what plain Python tries in a moment
WORK_PER_TOKEN, LEAST_WORK, N_TEMPERATURES = 60, 5_000_000, 20


def cap_saving(result: Result) -> float | None:
    """The share that a quick search with no cap saves, if that clearly pays. A large corpus is tried on its start."""
    corpus, options = result.compression.corpus, result.options
    if not (cap := options.max_n) or not result.standard_costs or result.status is Status.INTERRUPTED:
        return None
    sample, is_whole = _start_of(corpus), corpus.n_tokens <= SAMPLE
    if not is_whole:
        options = replace(options, forced=(), forbidden=())  # they need not fit the sample
    uncapped = build_instance(sample, replace(options, max_n=0, index="array"))
    if not _may_pay(uncapped, cap, result.objective * sample.n_tokens / corpus.n_tokens):
        return None
    if sample.n_tokens > FEW_TOKENS and not (is_compiled(standard_moves) and is_compiled(standard_start)):
        return None
    capped = result.objective if is_whole else np.inf
    if not (is_whole and result.status is Status.OPTIMAL):  # what a longer search would gain is not the cap's doing
        capped = min(capped, _quick_cost(build_instance(sample, replace(options, index="array"))))
    saving = 1 - _quick_cost(uncapped) / capped if 0 < capped < np.inf else 0.0
    return saving if saving >= CLEARLY_PAYS else None


def _start_of(corpus: Corpus) -> Corpus:
    values, starts = corpus.sequences.values[:SAMPLE], corpus.sequences.starts
    return replace(
        corpus, sequences=Sequences(values, np.append(starts[starts < len(values)], len(values))), names=None
    )


def _may_pay(uncapped: Instance, max_n: int, cost: float) -> bool:
    """A repeat that passes the cap by j tokens saves about one pointer for each max_n of them, or part."""
    is_long = uncapped.index.limit > max_n
    each = uncapped.weights() * (1 / max_n + np.append(True, ~is_long[:-1]))
    return float(each[is_long].sum()) >= CLEARLY_PAYS * cost


def _quick_cost(instance: Instance) -> float:
    coverings = filter(None, (cover_strings(instance, start) for start in greedy_starts(instance, lambda: False)))
    if (best := min(coverings, key=lambda covering: covering.cost, default=None)) is None:
        return np.inf
    annealer = Annealer.under_standard_costs(instance)
    annealer.walk.go_to(best.strings)
    work = PLAIN_WORK if instance.n_tokens <= FEW_TOKENS else max(WORK_PER_TOKEN * instance.n_tokens, LEAST_WORK)
    for step in range(1, N_TEMPERATURES + 1):
        annealer.work(work // N_TEMPERATURES, step / N_TEMPERATURES, -np.inf)
    return min(best.cost, annealer.walk.cost)
