"""A solve that lists no candidate, for standard costs and repeats of any length."""

from dracula_milp.core.compression import Compression
from dracula_milp.core.cost_scale import CostScale
from dracula_milp.core.result import Fractional
from dracula_milp.methods.clock import Clock
from dracula_milp.methods.fractional import when_asked
from dracula_milp.methods.listed_run import ListedRun
from dracula_milp.methods.reporter import Reporter
from dracula_milp.methods.run import Run
from dracula_milp.problem.build import list_problem
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.unlisted_cover import Covering, cover_strings, over_forbidden_tokens
from dracula_milp.solvers.tolerance import Tolerance
from dracula_milp.suffix.index import Strings

VARIABLES_PER_TOKEN = 100  # more than a first-use program that goes to a solver has


class UnlistedRun(Run[Covering]):
    def __init__(self, instance: Instance, clock: Clock, reporter: Reporter) -> None:
        first = cover_strings(instance, over_forbidden_tokens(instance))
        assert first is not None
        tolerance = Tolerance(CostScale.of(instance.options), VARIABLES_PER_TOKEN * instance.n_tokens)
        super().__init__(instance, first, tolerance, clock, reporter)

    def cover(self, strings: Strings) -> Covering | None:
        instance = self.instance
        covering = cover_strings(instance, strings)
        return covering or cover_strings(instance, Strings.joined(strings, over_forbidden_tokens(instance)))

    def strings_of(self, incumbent: Covering) -> Strings:
        return incumbent.strings

    def compression_of(self, incumbent: Covering) -> Compression:
        return incumbent.compression(self.instance)

    def fractional_solution(self) -> Fractional:
        return when_asked(self.instance, None) if self.searched else None

    def listed(self) -> ListedRun:
        """The same solve, to be carried on with the listed model."""
        run, standing = ListedRun(list_problem(self.instance), self.clock, self.reporter), self.standing
        run.offer_strings(standing.best.strings)
        run.standing.certify(standing.certificate, standing.certified_bound)
        run.standing.solver_bound, run.standing.solver_trusted = standing.solver_bound, standing.solver_trusted
        return run
