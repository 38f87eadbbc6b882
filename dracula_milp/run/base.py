"""What every kind of solve has: a clock, a standing and a reporter."""

import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable

from dracula_milp.core.options import Options
from dracula_milp.core.result import Progress, Result
from dracula_milp.run.clock import Clock
from dracula_milp.run.incumbent import Incumbent
from dracula_milp.run.reporter import Reporter
from dracula_milp.run.standing import Standing
from dracula_milp.run.tuning import Tuning
from dracula_milp.solvers.settings import SolverSettings
from dracula_milp.solvers.tolerance import Tolerance


class BaseRun(ABC):
    """All that the driver and a solver's job need. ``Run`` adds a route; a user's own model has none."""

    def __init__(
        self,
        options: Options,
        tuning: Tuning,
        first: Incumbent,
        tolerance: Tolerance,
        stop: threading.Event | None = None,
        started: float | None = None,
        progress: Callable[[Progress], None] | None = None,
        checkpoint: Callable[[Result], None] | None = None,
    ) -> None:
        self.options, self.tuning = options, tuning
        self.clock = Clock(started or time.monotonic(), options.time_limit, stop or threading.Event())
        self.reporter = reporter = Reporter(self.clock, tuning, progress, checkpoint)

        def warn_of_solver(reason: str) -> None:
            reporter.warn(f"the solver {options.solver} {reason}, so its bound is discarded")

        self.standing = Standing(first, tolerance, options.gap, warn_of_solver)
        self.lp_objective: float | None = None
        self.solver_bounds: list[float] = []  # as they came; of a relaxation, its value after each round
        self.solver_seconds: float | None = None
        self.n_cuts = 0
        self.nodes: int | None = None

    @abstractmethod
    def result(self, final: bool = True) -> Result:
        """The best so far, checked afresh."""

    def free_memory(self) -> None:  # noqa: B027
        """Let go of whatever a later stage can build again."""

    def solver_settings(self) -> SolverSettings:
        return SolverSettings.of(self.options, self.standing.tolerance, self.clock.deadline)

    def tick(self, phase: str | None = None) -> None:
        self.reporter.phase = phase or self.reporter.phase
        self.reporter.record(self.standing.best.cost, self.standing.bound, lambda: self.result(final=False))
