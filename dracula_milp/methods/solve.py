"""The entry point: from documents and options to a verified result."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from dracula_milp.core.compression import Compression
from dracula_milp.core.errors import InputError
from dracula_milp.core.keywords import Keywords, takes
from dracula_milp.core.options import AUTO_TIME_LIMIT, Options
from dracula_milp.core.result import Progress, Result
from dracula_milp.methods.schedules import SCHEDULES
from dracula_milp.problem.build import Documents, as_corpus, build_instance
from dracula_milp.run.driver import carry_out
from dracula_milp.run.interrupts import deferred_interrupts
from dracula_milp.run.route import Route
from dracula_milp.run.run import Run
from dracula_milp.run.tuning import TUNING, Tuning
from dracula_milp.solvers.log import begin_log
from dracula_milp.solvers.registry import check_solver
from dracula_milp.stages.resuming import resume


@dataclass
class _SolveArguments(Keywords):
    documents: Documents
    _: KW_ONLY
    start: Result | Compression | None = None
    progress: Callable[[Progress], None] | None = None
    checkpoint: Callable[[Result], None] | None = None


@takes(_SolveArguments)
def solve(
    documents: Documents,
    *,
    start: Result | Compression | None = None,
    progress: Callable[[Progress], None] | None = None,
    checkpoint: Callable[[Result], None] | None = None,
    **options: Any,
) -> Result:
    """Find a cheap compression of the documents, and a lower bound on the cheapest.

    Documents are strings or sequences of tokens, or a Corpus. The options are those of the command line:

    - text: ``tokens``, ``docs``, ``lowercase``, ``rare``
    - model: ``max_n``, ``min_count``, ``tau``, ``lam``, ``alpha`` or ``costs``, ``shallow``, ``forced``,
      ``forbidden``, ``no_overlap``, ``free_tokens``, ``max_entries``, ``preset``, ``index``, ``max_pointers``
    - solving: ``method``, ``solver``, ``cuts``, ``form``, ``interface``, ``no_start``, ``time_limit``, ``gap``,
      ``seed``, ``threads``, ``solver_options``, ``solver_log``

    ``start`` is an earlier result to go on from. ``progress`` is called as the cost and the bound move, and
    ``checkpoint`` now and then with the best result so far. After Ctrl-C or SIGTERM that result is returned,
    with the status ``interrupted``.
    """
    return solve_with(TUNING, documents, start=start, progress=progress, checkpoint=checkpoint, **options)


def solve_with(
    tuning: Tuning,
    documents: Documents,
    *,
    start: Result | Compression | None = None,
    progress: Callable[[Progress], None] | None = None,
    checkpoint: Callable[[Result], None] | None = None,
    **options: Any,
) -> Result:
    """``solve`` under other thresholds, as tests, experiments and the vectorizer's quick search want."""
    started, settings = time.monotonic(), with_method_defaults(Options.from_keywords(**options))
    if not isinstance(start, Result | Compression | None):
        raise InputError(f"start must be a Result or a Compression, not {start!r:.40}")
    if settings.method != "search":
        check_solver(settings.solver)
    corpus = as_corpus(documents, settings)
    begin_log(settings.solver_log, settings.solver)
    with ExitStack() as stack:
        if corpus.n_tokens <= tuning.quick_to_index:
            stack.enter_context(deferred_interrupts())
        route = Route(build_instance(corpus, settings), tuning)
        run = Run(route, stack.enter_context(deferred_interrupts()), started, progress, checkpoint)
        if settings.method == "auto" and options.get("time_limit") is None:
            run.clock.patience = (
                tuning.patience + route.is_listed * route.n_pointers / tuning.pointers_per_patient_second
            )
        carry_out(resume(start), run)
        run.tick()
        carry_out(SCHEDULES[settings.method], run)
        run.tick("done")
        return run.result()


def with_method_defaults(options: Options) -> Options:
    for_relaxing = "none" if options.no_overlap else "suffix"  # the suffix cuts need overlaps
    cuts = options.cuts or (for_relaxing if options.method == "relax" else "all")
    time_limit = options.time_limit or (AUTO_TIME_LIMIT if options.method == "auto" else None)
    return replace(options, cuts=cuts, time_limit=time_limit)
