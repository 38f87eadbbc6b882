"""Solvers that Pyomo runs as programs, on an LP file."""

import shutil
import signal
import time
from abc import abstractmethod
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pyomo.common.errors import ApplicationError
from pyomo.environ import SolverFactory
from pyomo.repn.plugins.lp_writer import LPWriter

from dracula_milp.core.errors import SolverError, one_line
from dracula_milp.core.sequences import Array
from dracula_milp.solvers.adapter import SHORTEST_RUN, Adapter, Job, as_array
from dracula_milp.solvers.interface import Answer
from dracula_milp.solvers.log import printing_to
from dracula_milp.solvers.pyomo_internals import log_and_status
from dracula_milp.solvers.registry import KNOWN


@dataclass(frozen=True, eq=False)
class Transcript:
    """What a program left behind. The point may be fractional or infeasible: the log or the verdict tells."""

    log: str
    verdict: str  # the solution file's, where it has one
    out_of_time: bool
    point: Array | None
    objective: float | None
    duals: Array | None


class ExecutableAdapter(Adapter):
    """The file is written here and not inside Pyomo's ``solve``, so that the time limit can allow for it."""

    plugin: str

    @abstractmethod
    def options(self, job: Job, seconds: float | None) -> dict[str, Any]:
        """The request in the program's own words."""

    @abstractmethod
    def complaint(self, log: str) -> str | None:
        """The line of the log that refuses an option."""

    @abstractmethod
    def interpret(self, job: Job, transcript: Transcript) -> Answer:
        """Pyomo's own reading of these logs is not safe enough for a bound."""

    def start_keywords(self, start: dict[str, float], folder: Path) -> dict[str, Any]:
        """How Pyomo is to pass on the values of the integer variables, where the program takes them."""
        return {}

    @classmethod
    def _solver(cls) -> Any:
        return SolverFactory(cls.plugin, executable=shutil.which(str(KNOWN[cls.plugin].executable)))

    def solve(self, job: Job) -> Answer:
        with TemporaryDirectory(prefix="dracula-") as name:
            folder, began = Path(name), time.monotonic()
            with open(folder / "model.lp", "w") as file:
                symbols = LPWriter().write(self.model, file).symbol_map.byObject
            names = [symbols.get(id(variable)) for variable in self.columns]
            keywords: dict[str, Any] = {"suffixes": ["dual"]} if job.dual_rows else {}
            if job.start is not None:
                named = zip(self.columns, names, job.start.tolist(), strict=False)
                keywords |= self.start_keywords({n: x for v, n, x in named if n and v.is_integer()}, folder)
            writing, seconds = time.monotonic() - began, job.seconds_left()
            if seconds is not None:  # reading the answer back takes about as long as writing did
                seconds = max(seconds - writing, seconds / 2, SHORTEST_RUN)
            began = time.monotonic()
            results, log = self._execute(job, folder, self.options(job, seconds), keywords)
            out_of_time = seconds is not None and time.monotonic() - began >= seconds
        ending = log, str(results.solver.message), out_of_time
        if len(results.solution) == 0 or not results.solution(0).variable:
            return self.interpret(job, Transcript(*ending, None, None, None))
        solution = results.solution(0)
        point = as_array(solution.variable.get(name, {}).get("Value") for name in names)
        duals = [solution.constraint.get(symbols.get(id(row)), {}).get("Dual") for row in job.dual_rows]
        objective = next(iter(solution.objective.values()))["Value"]
        return self.interpret(job, Transcript(*ending, point, objective, None if None in duals else as_array(duals)))

    def _execute(self, job: Job, folder: Path, options: dict[str, Any], keywords: dict[str, Any]) -> tuple[Any, str]:
        solver, results = self._solver(), None
        solver.options.update(options | dict(job.request.options))
        # After an error status, the log says more than Pyomo does.
        with suppress(ApplicationError), printing_to(job.request.log) as tee:
            results = solver.solve(str(folder / "model.lp"), tee=tee, **keywords)
        log, status = log_and_status(solver)
        if job.request.options and (complaint := self.complaint(log)):
            raise self.bad_option(complaint)
        if results is None:
            raise self.failure(log, _crash(status))
        return results, log

    def failure(self, log: str, what: str = "gave no answer") -> SolverError:
        last = "".join(log.strip().splitlines()[-1:])
        return SolverError(f"{self.name} {what}" + (f"; its last words were '{one_line(last)}'" if last else ""))


def _crash(status: int) -> str:
    if status >= 0:
        return f"crashed with exit status {status}" if status else "could not be started"
    name = signal.Signals(-status).name
    return f"was ended by {name}" + (", perhaps for want of memory" if name == "SIGKILL" else "")
