"""A user's family of cuts, in rounds.

The user's function runs in this process, where it can keep state, print and be debugged. The solver runs in its
own, so each round is a new job with all the cuts so far.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from dracula_milp.core.checks import CHOICES
from dracula_milp.core.compression import Compression
from dracula_milp.core.errors import InputError, one_line
from dracula_milp.core.sequences import Array
from dracula_milp.cuts.suffix import suffix_cuts
from dracula_milp.jobs.findings import RelaxedPoint
from dracula_milp.problem.matrix import Rows
from dracula_milp.run.run import Run
from dracula_milp.stages.delegation import delegate, take_point
from dracula_milp.studies.family_job import NoSolutionLeft, RoundDone, relax_under

Separate = Callable[[Any], Any]  # from a Pyomo model with values to inequalities
BASES = ("suffix", "derivation", "cycle", "all")
MOST_ROUNDS = 1000
VIOLATION = 1e-6


def check_families(families: Mapping[str, Separate] | None, on_top_of: str | Iterable[str] | None) -> list[str]:
    """Returns the values of ``cuts`` on top of which each family is tried, with "none" first."""
    if not isinstance(families, Mapping | None):
        raise InputError(f'families must map names to functions, as in {{"mine": separate}}, not {families!r:.40}')
    for name, separate in (families or {}).items():
        if not isinstance(name, str) or not name or name in CHOICES["cuts"]:
            raise InputError(f"a family needs a name that is text, and no value of --cuts, not {name!r:.40}")
        if not callable(separate):
            raise InputError(f"the family {name!r} must be a function of the model, not {separate!r:.40}")
    is_one = isinstance(on_top_of, str) or not isinstance(on_top_of, Iterable | None)
    bases: list[Any] = [on_top_of] if is_one else list(on_top_of or ())
    for base in bases:
        if base not in BASES:
            raise InputError(f"on_top_of takes {', '.join(BASES)}, not {base!r:.40}")
    if bases and not families:
        raise InputError("on_top_of says what to try your families on top of: pass families too")
    return ["none", *dict.fromkeys(bases)]


class FamilyTrial:
    """One family on a model of its own. The run's ``cuts`` are those that it is tried on top of."""

    def __init__(self, name: str, separate: Separate, model: Any) -> None:
        from pyomo.core import ConstraintList

        from dracula_milp.model.origin import origin_of

        self.name, self._separate, self._model, self._origin = name, separate, model, origin_of(model)
        self.left_no_solution = False
        model.family_cut = ConstraintList()
        self._found: list[tuple[Rows, list[Any]]] = []  # each round's new rows, with their Pyomo constraints
        self._seen: set[bytes] = set()

    def relax(self, run: Run) -> None:
        """Solve and separate until no new inequality is violated. The run gets the values, and claims no bound."""
        run.standing.claim_no_bound()
        run.tick("relaxation")
        suffix = suffix_cuts(run.route.problem, run.options.cuts or "none").rows_in(self._origin.part)
        comes_last = len(suffix) and "derivation" in run.options.cut_families
        cuts, last = ([], suffix) if comes_last else ([suffix], None)
        run.n_cuts = len(suffix)
        for _ in range(MOST_ROUNDS):
            if (done := self._solve(run, cuts, last)) is None or run.relaxed_point is None:
                return
            point = np.clip(np.concatenate(run.relaxed_point)[self._origin.part.columns], 0, 1)
            new = self._new_rows(point, run)
            run.n_cuts += done.n_separated + (0 if new is None else len(new))
            if new is None:
                return
            if not _broken(new, point).any():
                run.lp_objective = run.solver_bounds[-1]
                return
            cuts, last = [*done.cuts, new], None
        run.reporter.warn(f"the family {self.name!r} still had cuts after {MOST_ROUNDS:,} rounds, and was stopped")

    def cut_against(self, compression: Compression) -> str | None:
        """The first of the family's inequalities that a compression breaks, as text."""
        from dracula_milp.model.starts import point_of

        point = point_of(self._origin, compression)
        for rows, constraints in self._found:
            if (broken := _broken(rows, point)).any():
                return one_line(constraints[int(broken.argmax())].expr)
        return None

    def _solve(self, run: Run, cuts: list[Rows], last: Rows | None) -> RoundDone | None:
        done: list[RoundDone] = []

        def receive(message: RelaxedPoint | RoundDone | NoSolutionLeft) -> None:
            if isinstance(message, RelaxedPoint):
                take_point(run, message)
            elif isinstance(message, RoundDone):
                done.append(message)
            else:
                self.left_no_solution = True

        ours = run.options.cut_families, run.tuning.relaxation_stall
        job = partial(relax_under, run.route.problem.listing, run.solver_settings(), cuts, last, *ours)
        delegate(run, job, False, receive=receive)
        return done[0] if done else None

    def _new_rows(self, point: Array, run: Run) -> Rows | None:
        """What the function yields at this point and has not yielded before. None if the run is halted meanwhile."""
        from dracula_milp.model.compiled import rows_over_t_and_w
        from dracula_milp.model.formulation import columns

        for variable, value in zip(columns(self._model), point.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
        constraints = []
        try:
            for inequality in self._yielded(run):
                if run.clock.halted:
                    return None
                constraints += self._as_constraints(inequality)
            rows = rows_over_t_and_w(self._model, constraints)
        except InputError as error:
            raise InputError(f"the family {self.name!r}: {error}") from error
        rows.matrix.sort_indices()
        fresh = [number for number in range(len(rows)) if self._is_new(rows, number)]
        rows = replace(rows, family="family_cut").take(np.array(fresh, np.int64))
        self._found.append((rows, [constraints[number] for number in fresh]))
        return rows

    def _yielded(self, run: Run) -> Iterable[Any]:
        from pyomo.core.expr.relational_expr import RelationalExpression

        given = self._separate(self._model)
        if given is None and not self._found:
            run.reporter.warn(f"the family {self.name!r} returned None: it must yield its cuts, not add them itself")
        if isinstance(given, RelationalExpression):
            return [given]
        if not isinstance(given, Iterable | None):
            raise InputError(f"it must yield inequalities, but returned {given!r:.40}")
        return () if given is None else given

    def _as_constraints(self, inequality: Any) -> list[Any]:
        """Python has already evaluated an inequality whose sums were empty."""
        from pyomo.core import Constraint
        from pyomo.core.expr.relational_expr import RelationalExpression

        from dracula_milp.model.formulation import columns

        if isinstance(inequality, bool | np.bool_):
            inequality = Constraint.Skip if inequality else 0 * columns(self._model)[0] >= 1
        if inequality is Constraint.Skip:
            return []
        if not isinstance(inequality, RelationalExpression | tuple):
            raise InputError(f"it must yield inequalities such as model.t[s] <= 0, not {one_line(inequality):.60}")
        try:
            return [self._model.family_cut.add(inequality)]
        except (ValueError, TypeError) as error:
            raise InputError(one_line(error)) from None

    def _is_new(self, rows: Rows, number: int) -> bool:
        matrix, n_before = rows.matrix, len(self._seen)
        own = slice(matrix.indptr[number], matrix.indptr[number + 1])
        parts = matrix.indices[own], matrix.data[own], rows.lower[number], rows.upper[number]
        self._seen.add(b"".join(part.tobytes() for part in parts))
        return len(self._seen) > n_before


def _broken(rows: Rows, point: Array) -> Array:
    value = rows.matrix @ point
    return np.maximum(rows.lower - value, value - rows.upper) > VIOLATION
