"""The entry point: from documents and options to a verified result."""

import time
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.errors import InputError
from dracula_milp.core.keywords import Keywords, takes
from dracula_milp.core.options import AUTO_TIME_LIMIT, Options
from dracula_milp.core.result import Progress, Result
from dracula_milp.core.sequences import Sequences
from dracula_milp.methods.clock import Clock
from dracula_milp.methods.interrupts import deferred_interrupts
from dracula_milp.methods.listed_run import ListedRun
from dracula_milp.methods.reporter import Reporter
from dracula_milp.methods.strategies import STRATEGIES
from dracula_milp.problem.build import Documents, as_corpus, build_problem
from dracula_milp.problem.cover import select
from dracula_milp.problem.problem import Problem
from dracula_milp.solvers.registry import check_solver

QUICK_TO_INDEX = 2_000_000  # tokens; past this, Ctrl-C does not wait for a first compression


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

    - text: ``tokens``, ``lowercase``, ``rare``
    - model: ``max_n``, ``min_count``, ``tau``, ``lam``, ``alpha`` or ``costs``, ``shallow``, ``forced``,
      ``forbidden``, ``index``, ``max_pointers``
    - solving: ``method``, ``solver``, ``cuts``, ``form``, ``interface``, ``no_start``, ``time_limit``, ``gap``,
      ``seed``, ``threads``, ``solver_options``

    ``start`` is an earlier result to go on from. ``progress`` is called as the cost and the bound move, and
    ``checkpoint`` now and then with the best result so far. After Ctrl-C or SIGTERM that result is returned,
    with the status ``interrupted``.
    """
    started, settings = time.monotonic(), with_method_defaults(Options.from_keywords(**options))
    if not isinstance(start, Result | Compression | None):
        raise InputError(f"start must be a Result or a Compression, not {start!r:.40}")
    if settings.method != "search":
        check_solver(settings.solver)
    corpus = as_corpus(documents, settings)
    problem = build_problem(corpus, settings) if corpus.n_tokens > QUICK_TO_INDEX else None
    with deferred_interrupts() as stop:
        clock = Clock(started, settings.time_limit, stop)
        run = ListedRun(problem or build_problem(corpus, settings), clock, Reporter(clock, progress, checkpoint))
        if start is not None:
            _go_on_from(run, start)
        run.tick()
        STRATEGIES[settings.method](run)
        run.tick("done")
        return run.result()


def with_method_defaults(options: Options) -> Options:
    cuts = options.cuts or ("suffix" if options.method == "relax" else "all")
    time_limit = options.time_limit or (AUTO_TIME_LIMIT if options.method == "auto" else None)
    return replace(options, cuts=cuts, time_limit=time_limit)


def _go_on_from(run: ListedRun, start: Result | Compression) -> None:
    compression = start.compression if isinstance(start, Result) else start
    if compression.corpus.preparation.tokens != run.options.tokens:
        raise InputError(f"the start is in {compression.corpus.preparation.tokens} tokens, not {run.options.tokens}")
    if compression.corpus.sequences != run.problem.corpus.sequences:
        run.reporter.warn("the start was made from other documents: its entries are used where they fit")
    t = _entries_here(run.problem, compression)
    run.standing.offer(select(run.problem, t) or select(run.problem, t | (run.problem.candidates.length == 1)))
    if isinstance(start, Result) and start.certificate is not None:
        run.try_certificate(start.certificate)


def _entries_here(problem: Problem, compression: Compression) -> np.ndarray:
    number = problem.corpus.token_numbers()
    renumber = np.array([number.get(token, -1) for token in compression.corpus.vocabulary], np.int64)
    found = problem.candidates.find(Sequences(renumber[compression.entries.values], compression.entries.starts))
    return np.isin(np.arange(len(problem.candidates)), found)
