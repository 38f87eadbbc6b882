"""Go on from an earlier result. On the same problem, neither its cost nor its bound is lost."""

import math
from fractions import Fraction
from functools import partial

import numpy as np

from dracula_milp.core.compression import Compression
from dracula_milp.core.costs import decimal
from dracula_milp.core.errors import InputError, VerificationError
from dracula_milp.core.result import Result
from dracula_milp.core.sequences import Sequences
from dracula_milp.problem.canonical import canonical_documents
from dracula_milp.run.driver import Stage, Until
from dracula_milp.run.run import Run

_HOW_TO_SOLVE = {"index", "max_pointers", "method", "cuts", "no_start", "time_limit", "gap", "seed", "threads"}
_OF_THE_SOLVER = {"solver", "form", "interface", "solver_options", "solver_log"}
_COMPARED_APART = {"tokens", "lowercase", "rare", "docs", "costs", "forced", "forbidden"}


def resume(start: Result | Compression | None) -> list[Stage[Run]]:
    """They run however little time is left."""
    if start is None:
        return []
    compression = start.compression if isinstance(start, Result) else start
    stages = [Stage("reading the start", partial(_take_entries, compression), until=Until.NEVER)]
    if isinstance(start, Result) and start.changed_model is None:  # its bound holds for that model alone
        stages.append(Stage("the check of the start's bound", partial(_take_bounds, start), until=Until.NEVER))
    return stages


def _take_entries(compression: Compression, run: Run) -> None:
    corpus = run.instance.corpus
    if compression.corpus.preparation.tokens != run.options.tokens:
        raise InputError(f"the start is in {compression.corpus.preparation.tokens} tokens, not {run.options.tokens}")
    if compression.corpus.sequences != corpus.sequences:
        run.reporter.warn("the start was made from other documents: its entries are used where they fit")
    number = corpus.token_numbers()
    renumber = np.array([number.get(token, -1) for token in compression.corpus.vocabulary], np.int32)
    run.offer_strings(run.instance.find(Sequences(renumber[compression.entries.values], compression.entries.starts)))


def _take_bounds(start: Result, run: Run) -> None:
    is_same = _is_same_problem(start, run)
    if is_same and start.bound is not None and (start.certified_bound is None or start.bound > start.certified_bound):
        run.standing.inherit_bound(_total_behind(start.bound, start.compression, run))
    # On another problem a certificate proves less, if anything, which is not worth listing a model for.
    if start.certificate is None or not (is_same or run.route.serves(start.certificate)):
        return
    certificate = run.route.with_own_costs(start.certificate)
    try:
        bound = run.check(certificate)
    except (VerificationError, InputError) as error:
        if is_same:
            run.reporter.warn(f"the start's certificate is left out: {error}")
    else:
        run.standing.certify(certificate, bound)


def _total_behind(bound: float, compression: Compression, run: Run) -> Fraction:
    scale = run.route.scale
    if bound == compression.cost:
        return scale.total(compression.counted_costs())
    total = scale.next_total(math.nextafter(bound, -math.inf))
    return total if scale.written(total) >= bound else decimal(bound)


def _is_same_problem(start: Result, run: Run) -> bool:
    """An option counts unless it is known not to. General costs are known only from a certificate's table."""
    ignored = _HOW_TO_SOLVE | _OF_THE_SOLVER | _COMPARED_APART
    theirs, ours = start.options, run.options
    if any(value != getattr(theirs, name) for name, value in vars(ours).items() if name not in ignored):
        return False
    if (set(theirs.forced), set(theirs.forbidden)) != (set(ours.forced), set(ours.forbidden)):
        return False
    return _has_same_costs(start, run) and _has_same_documents(start.compression, run)


def _has_same_costs(start: Result, run: Run) -> bool:
    ours, theirs = run.route.table, None if start.certificate is None else start.certificate.costs
    if ours is None:
        return start.standard_costs and start.options.costs == run.options.costs
    return (
        theirs is not None and np.array_equal(ours.entry, theirs.entry) and np.array_equal(ours.pointer, theirs.pointer)
    )


def _has_same_documents(compression: Compression, run: Run) -> bool:
    """In any order."""
    given, ours = compression.corpus, run.instance.documents
    if given.vocabulary != run.instance.corpus.vocabulary:
        return False
    theirs = canonical_documents(given.sequences, ours.merged)
    return theirs.sequences == ours.sequences and np.array_equal(theirs.weights, ours.weights)
