"""The optimum as a function of tau, lam or alpha.

It is concave and piecewise linear. So if the lower envelope of the solutions found so far is optimal at
its ends and at each of its corners, it is optimal everywhere: solve at the corners until that holds.
"""

import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, replace
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from dracula_milp.core.checks import LARGEST_COST, check_number
from dracula_milp.core.corpus import Corpus
from dracula_milp.core.costs import decimal
from dracula_milp.core.errors import DraculaWarning, InputError, warn
from dracula_milp.core.keywords import Keywords, takes
from dracula_milp.core.options import Options
from dracula_milp.core.result import Result, Status
from dracula_milp.methods.solve import solve
from dracula_milp.problem.build import Documents, as_corpus
from dracula_milp.run.interrupts import deferred_interrupts
from dracula_milp.solvers.log import begin_log
from dracula_milp.studies.path_lines import Line, Piece, line_of, lower_envelope
from dracula_milp.studies.path_segments import Segment, SolutionPath

LP_NOISE = 1e-9  # relative differences below this are the solver's rounding
SEARCH_RESOLUTION = 1e-3  # smaller gains are the search's luck, and chasing them would never end
SEARCHES_IN_LIMIT = 16  # a search uses all the time it is given, so each first gets this part of a time limit

_CAUSES = {
    Status.INTERRUPTED: "it was interrupted",
    Status.TIME_LIMIT: "time ran out",
    Status.FEASIBLE: "not every solve was proved optimal",
}


@dataclass
class _PathArguments(Keywords):
    documents: Documents
    over: str
    low: float
    high: float
    _: KW_ONLY
    progress: Callable[[float, Result], None] | None = None
    method: str = "exact"


@takes(_PathArguments)
def solution_path(
    documents: Documents,
    over: str,
    low: float,
    high: float,
    *,
    progress: Callable[[float, Result], None] | None = None,
    **options: Any,
) -> SolutionPath:
    """Every breakpoint as ``over`` ("lam", "tau" or "alpha") runs from ``low`` to ``high``.

    The options are those of ``solve``, but the method defaults to "exact" and ``time_limit`` is for the
    whole path. "relax" follows the relaxation's optimum. ``progress(value, result)`` follows each solve.
    """
    checked = check_path(over, low, high, options)
    begin_log(checked.solver_log, checked.solver)
    tracer = _Tracer(as_corpus(documents, checked), checked, over, decimal(low), decimal(high))
    with deferred_interrupts() as interrupted:
        while (value := tracer.next_value()) is not None:
            result = tracer.solve_at(value)
            if progress is not None:
                progress(float(value), result)
            if interrupted.is_set() or result.status is Status.INTERRUPTED:
                tracer.endings.add(Status.INTERRUPTED)
                break
            if tracer.seconds_left() <= 0:
                tracer.endings.add(Status.TIME_LIMIT)
                break
    path = tracer.path()
    for message in path.warnings:
        warn(message)
    return path


def check_path(over: str, low: float, high: float, keywords: dict[str, Any]) -> Options:
    """The options of each solve, once all is checked that can be without the corpus."""
    if over not in ("lam", "tau", "alpha"):
        raise InputError(f"--over must be lam, tau or alpha, not {over!r:.40}")
    for name, value in (("from", low), ("to", high)):
        check_number(name, value, 1.0 if over == "alpha" else LARGEST_COST)
    if low > high:
        raise InputError(f"--from {low:g} is above --to {high:g}")
    if over in keywords:
        raise InputError(f"--{over} cannot be fixed while the path runs over it")
    options = Options.from_keywords(**{"method": _PathArguments.method, **keywords})
    if not options.costs.is_standard:
        raise InputError("a path needs standard costs: tau, lam and alpha, with no general cost")
    if options.method == "relax" and "derivation" in options.cut_families:
        raise InputError(
            "a relaxed path needs one set of cuts throughout, but derivation and cycle cuts are found anew "
            "in each solve: use --cuts none, suffix or suffix-all"
        )
    return options


@contextmanager
def _adding_to(log: str | None, notes: list[str]) -> Iterator[str | None]:
    """A solve starts its log afresh, so each gets a file of its own, which then joins the path's."""
    if log is None:
        yield None
        return
    with TemporaryDirectory(prefix="dracula-milp-") as folder:
        yield str(own := Path(folder, "solve.log"))
        try:
            with open(log, "ab") as file:
                file.write(own.read_bytes().partition(b"\n")[2])
        except OSError as error:
            notes.append(f"the solver's log is incomplete: {error.strerror}")


class _Tracer:
    """The envelope so far, and what is known of the values already solved at."""

    def __init__(self, corpus: Corpus, options: Options, over: str, low: Fraction, high: Fraction) -> None:
        self.corpus, self.options, self.over, self.low, self.high = corpus, options, over, low, high
        self.relaxed = options.method == "relax"
        self.noise = LP_NOISE if self.relaxed else 0.0
        self.pieces: list[Piece] = []
        self.proved: dict[Fraction, bool] = {}
        self.cut_short: set[Fraction] = set()  # by their share of the time, and not tried again yet
        self.endings: set[Status] = set()
        self.n_solves = 0
        self.notes: list[str] = []
        self.started = time.monotonic()

    def seconds_left(self) -> float:
        return (self.options.time_limit or float("inf")) - (time.monotonic() - self.started)

    def next_value(self) -> Fraction | None:
        """The ends, then the corner furthest from any solve, so that a path cut short is evenly coarse."""
        for end in (self.low, self.high):
            if end not in self.proved:
                return end
        corners = [piece.low for piece in self.pieces if piece.low not in self.proved]
        if not corners:  # the time that is left goes to the solves that needed more
            return min(self._to_try_again(), default=None)
        places = [float(value) for value in self.proved]
        return max(corners, key=lambda corner: min(abs(float(corner) - x) for x in places))

    def _to_try_again(self) -> set[Fraction]:
        return self.cut_short & {self.high, *(piece.low for piece in self.pieces)}

    def solve_at(self, value: Fraction) -> Result:
        best = min((piece.line for piece in self.pieces), key=lambda line: line.at(value), default=None)
        result = self._solve(value, best)
        finished = result.lp_objective is not None if self.relaxed else result.status is Status.OPTIMAL
        searched, first_try = self.options.method == "search", value not in self.proved
        self.cut_short.discard(value)
        if result.status is Status.TIME_LIMIT and self.options.time_limit and first_try and not finished:
            self.cut_short.add(value)
        self.proved[value] = finished and not searched
        self.n_solves += 1
        self.endings.add(result.status)
        self.notes += result.warnings
        # An unfinished relaxation's point may be infeasible, whereas its rounding never is.
        solution = result.fractional if self.relaxed and finished and result.fractional else result.compression
        line = line_of(solution, result, self.over)
        if best is None or best.at(value) - line.at(value) > self._resolution(result) * max(1.0, float(line.at(value))):
            lines = [piece.line for piece in self.pieces] + [line]
            self.pieces = lower_envelope(lines, self.low, self.high, self.noise)
        return result

    def _resolution(self, result: Result) -> float:
        """The least relative gain worth a new line. A solve that ends unproved is no better than a search."""
        if self.relaxed:
            return 10 * self.noise
        if self.options.method == "search" or result.gap is None:
            return SEARCH_RESOLUTION
        return min(SEARCH_RESOLUTION, result.gap)

    def _seconds_for(self, value: Fraction, limit: float) -> float:
        left, again = max(self.seconds_left(), 1e-3), value in self.cut_short
        if self.options.method != "search":
            return left if again else left / 2
        share = left / (len(self._to_try_again()) + 1) if again else 0.0  # one share is kept for new corners
        return min(left, max(share, limit / SEARCHES_IN_LIMIT))

    def _solve(self, value: Fraction, best: Line | None) -> Result:
        options = self.options
        options = replace(options, costs=replace(options.costs, **{self.over: float(value)}))
        if options.time_limit is not None:
            options = replace(options, time_limit=self._seconds_for(value, options.time_limit))
        start = None if best is None or self.relaxed or options.no_start else best.result.compression
        with warnings.catch_warnings(), _adding_to(options.solver_log, self.notes) as log:
            warnings.simplefilter("ignore", DraculaWarning)  # each is raised once, at the end
            return solve(self.corpus, start=start, **vars(replace(options, solver_log=log)))

    def path(self) -> SolutionPath:
        segments = tuple(map(self._segment, self.pieces))
        status = Status.INTERRUPTED if Status.INTERRUPTED in self.endings else Status.OPTIMAL
        notes = list(dict.fromkeys(self.notes))
        if any(segment.approximate for segment in segments):
            status = next(ending for ending in _CAUSES if ending in self.endings or ending is Status.FEASIBLE)
            by_search = self.options.method == "search" and status is not Status.INTERRUPTED
            cause = "it comes from the search" if by_search else _CAUSES[status]
            notes.append(f"the path is approximate, since {cause}: costs may be too high and breakpoints missing")
        seconds = time.monotonic() - self.started
        return SolutionPath(self.over, segments, self.relaxed, status, self.n_solves, seconds, tuple(notes))

    def _segment(self, piece: Piece) -> Segment:
        low, high, line = piece
        cost_low, cost_high = float(line.at(low)), float(line.at(high))
        approximate = not (self.proved.get(low) and self.proved.get(high))
        return Segment(float(low), float(high), cost_low, cost_high, approximate, line.solution, line.result)
