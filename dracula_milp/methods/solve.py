"""The entry point: from documents and options to a verified result."""

import time
from collections.abc import Callable
from contextlib import ExitStack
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
from dracula_milp.methods.reporter import Reporter
from dracula_milp.methods.routes import new_run, problem_if_listed
from dracula_milp.methods.run import Run
from dracula_milp.methods.strategies import STRATEGIES
from dracula_milp.problem.build import Documents, as_corpus, build_instance
from dracula_milp.solvers.registry import check_solver

QUICK_TO_INDEX = 2_000_000  # tokens; past this, Ctrl-C does not wait for a first compression
PATIENCE, POINTERS_PER_SECOND = 15.0, 20_000  # auto's seconds without progress, and more for a large model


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
    with ExitStack() as stack:
        if corpus.n_tokens <= QUICK_TO_INDEX:
            stack.enter_context(deferred_interrupts())
        instance = build_instance(corpus, settings)
        problem = problem_if_listed(instance)
        clock = Clock(started, settings.time_limit, stack.enter_context(deferred_interrupts()))
        if settings.method == "auto" and options.get("time_limit") is None:
            clock.patience = PATIENCE + (0 if problem is None else problem.program.n_pointers / POINTERS_PER_SECOND)
        run: Run[Any] = new_run(instance, problem, clock, Reporter(clock, progress, checkpoint))
        if start is not None:
            _go_on_from(run, start)
        run.tick()
        run = STRATEGIES[settings.method](run)
        if settings.method != "relax" and not run.standing.proved:  # relax's bound is the relaxation's
            run.take_trivial_bound()
        if clock.stalled and not (run.standing.settled or clock.ran_out or clock.stop.is_set()):
            run.reporter.warn(
                f"the run ended since neither cost nor bound moved for {clock.patience:.0f} s: "
                "to go on, give a --time-limit, or use --method exact"
            )
        run.tick("done")
        return run.result()


def with_method_defaults(options: Options) -> Options:
    cuts = options.cuts or ("suffix" if options.method == "relax" else "all")
    time_limit = options.time_limit or (AUTO_TIME_LIMIT if options.method == "auto" else None)
    return replace(options, cuts=cuts, time_limit=time_limit)


def _go_on_from(run: Run[Any], start: Result | Compression) -> None:
    compression = start.compression if isinstance(start, Result) else start
    if compression.corpus.preparation.tokens != run.options.tokens:
        raise InputError(f"the start is in {compression.corpus.preparation.tokens} tokens, not {run.options.tokens}")
    if compression.corpus.sequences != run.instance.corpus.sequences:
        run.reporter.warn("the start was made from other documents: its entries are used where they fit")
    number = run.instance.corpus.token_numbers()
    renumber = np.array([number.get(token, -1) for token in compression.corpus.vocabulary], np.int32)
    run.offer_strings(run.instance.find(Sequences(renumber[compression.entries.values], compression.entries.starts)))
    if isinstance(start, Result) and start.certificate is not None:
        run.try_certificate(start.certificate)
