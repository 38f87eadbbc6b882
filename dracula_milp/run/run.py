"""One solve: its route, clock, standing and reporter, and the result that they make."""

import threading
from collections.abc import Callable
from fractions import Fraction

from dracula_milp.core.certificate import Certificate
from dracula_milp.core.errors import VerificationError, is_exhaustion
from dracula_milp.core.result import Fractional, Progress, Result
from dracula_milp.core.sequences import Array
from dracula_milp.core.version import __version__
from dracula_milp.problem.compliance import check_compression
from dracula_milp.problem.solutions import to_fractional
from dracula_milp.problem.trimming import trimmed
from dracula_milp.run.base import BaseRun
from dracula_milp.run.checks import check_not_above, check_rebuilds
from dracula_milp.run.route import Route
from dracula_milp.run.search import Search
from dracula_milp.run.standing import Certified
from dracula_milp.solvers.tolerance import Tolerance
from dracula_milp.solvers.versions import solver_version
from dracula_milp.suffix.index import Strings

VARIABLES_PER_TOKEN = 100  # more than an unlisted program that goes to a solver has


class Run(BaseRun):
    """Stages offer it dictionaries, certificates and solvers' bounds. It covers and costs each dictionary itself."""

    def __init__(
        self,
        route: Route,
        stop: threading.Event | None = None,
        started: float | None = None,
        progress: Callable[[Progress], None] | None = None,
        checkpoint: Callable[[Result], None] | None = None,
    ) -> None:
        self.route, self.instance = route, route.instance
        tolerance = Tolerance(route.scale, _most_variables(route))
        super().__init__(
            route.instance.options, route.tuning, route.fallback(), tolerance, stop, started, progress, checkpoint
        )
        # What stages leave for the result, besides its standing
        self.relaxed_point: tuple[Array, Array] | None = None  # t and w of the listed model
        self.fractional_when_asked: Fractional = None  # for want of that point
        self.token_duals: tuple[Array, ...] | None = None

        self._search: Search | None = None
        self._checked: Certified | None = None

    @property
    def search(self) -> Search:
        """The annealers and the first-order bounds, which go on from where the last stage left them."""
        if self._search is None:
            self._search = Search(self.route, self.standing, self.clock, self.reporter)
        return self._search

    @property
    def has_searched(self) -> bool:
        return self._search is not None

    def free_memory(self) -> None:
        self._search = None

    def offer_strings(self, strings: Strings) -> None:
        """Strings that are no candidates, or do not fit a budget, are left out."""
        strings = strings.take(strings.origin >= 0)
        strings = strings.take(strings.length <= self.instance.index.limit[strings.origin])
        self.standing.offer(self.route.cover(strings) or self.route.cover(trimmed(self.instance, strings)))

    def check(self, certificate: Certificate) -> Fraction:
        """What a certificate proves, worked out afresh unless it was the last to be checked."""
        if self._checked is None or self._checked.certificate is not certificate:
            self._checked = Certified(certificate, self.route.proved_by(certificate))
        return self._checked.bound

    def result(self, final: bool = True) -> Result:
        """The best so far, with its pointers and its certificate checked afresh."""
        standing = self.standing
        if final:
            self.free_memory()
        certified = self._best_checked(final)
        compression = standing.best.compression()
        check_rebuilds(compression)
        if self.instance.rules.no_overlap or self.instance.rules.max_entries:
            check_compression(self.instance, compression, self.route.table is None)
        if self.route.scale.total(compression.counted_costs()) != standing.best.total:
            raise VerificationError("the pointers do not add up to the cost: this is an error in dracula-milp")
        if certified is not None:
            check_not_above(certified.bound, standing.best.total)
        return Result(
            status=standing.status(self.clock, final),
            compression=compression,
            bound=standing.written(standing.exact_bound, compression.cost),
            options=self.options,
            n_candidates=self.instance.size.n_candidates,
            lp_objective=self.lp_objective if standing.solver_trusted else None,
            certificate=None if certified is None else certified.certificate,
            certified_bound=None if certified is None else standing.written(certified.bound, compression.cost),
            fractional=self._fractional() if final else None,
            n_cuts=self.n_cuts,
            nodes=self.nodes,
            history=tuple(self.reporter.history),
            warnings=tuple(self.reporter.warnings),
            standard_costs=self.options.costs.is_standard,
            token_duals=self.token_duals if standing.solver_trusted else None,
            version=__version__,
            solver_version=None if self.solver_seconds is None else solver_version(self.options.solver),
            solver_seconds=self.solver_seconds,
            seconds=self.clock.elapsed,
        )

    def _best_checked(self, final: bool) -> Certified | None:
        """Checking builds the certificate's program a second time. One that does not fit gives way to the next."""
        while self.standing.certificates:
            held = self.standing.certificates[0]
            if not final and not len(held.certificate.cuts):  # with no cuts, its bound is already an exact sum
                return held
            try:
                if self.check(held.certificate) < held.bound:
                    raise VerificationError("a certificate fails its own check: this is an error in dracula-milp")
                return held
            except Exception as error:
                if not (final and is_exhaustion(error)):
                    raise
            self.reporter.warn("the check of the certificate ran out of memory, so its bound is left out")
            del self.standing.certificates[0]
        return None

    def _fractional(self) -> Fractional:
        if self.relaxed_point is None:
            return self.fractional_when_asked
        return to_fractional(self.route.problem, *self.relaxed_point)


def _most_variables(route: Route) -> int:
    """Of a program that the run may hand to a solver."""
    size = route.instance.size
    listed = size.n_candidates + size.n_pointers
    return listed if route.is_listed else max(VARIABLES_PER_TOKEN * route.instance.n_tokens, listed * route.fits_solver)
