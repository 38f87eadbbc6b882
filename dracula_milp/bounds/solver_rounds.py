"""The relaxation of one part in a solver, tightened by rounds of derivation cuts."""

from collections.abc import Iterator, Sequence

from dracula_milp.core.sequences import Array
from dracula_milp.cuts.derivation import separate
from dracula_milp.cuts.separator import Separator
from dracula_milp.problem.fixing import Part
from dracula_milp.problem.problem import Listing
from dracula_milp.solvers.interface import Answer
from dracula_milp.solvers.session import Session

MOST_ROUNDS = 30


def solve_in_rounds(
    session: Session, separators: Sequence[Separator], stall: float | None, most_rounds: int = MOST_ROUNDS
) -> Iterator[Answer]:
    """Solve, separate, and solve again, until no cut is found or a round adds only ``stall`` of the gain so far."""
    values: list[float] = []
    while True:
        yield (answer := session.relax())
        if answer.point is None or answer.objective is None or not separators or session.is_full:
            return
        values.append(answer.objective)
        session.drop_idle_cuts(answer)
        stalled = stall is not None and len(values) > 2 and values[-1] - values[-2] <= stall * (values[-1] - values[0])
        if stalled or len(values) > most_rounds:
            return
        found = [rows for separate in separators for rows in separate(answer.point) if len(rows)]
        if not found:
            return
        for rows in found:
            session.add_cuts(rows, removable=True)


def cut_rounds(
    problem: Listing, session: Session, part: Part, point: Array, stall: float | None, most_rounds: int = MOST_ROUNDS
) -> Iterator[Answer]:
    """Solve, separate, and solve again until a round adds only ``stall`` of the gain so far; with None, solve once.

    Each finished answer is written into ``point``, a point of the problem's own program.
    """
    values: list[float] = []
    while True:
        answer = session.relax()
        if answer.point is None or answer.objective is None:
            yield answer
            return
        point[part.columns] = answer.point
        values.append(answer.objective)
        yield answer
        if stall is None or session.is_full:
            return
        session.drop_idle_cuts(answer)
        stalled = len(values) > 2 and values[-1] - values[-2] <= stall * (values[-1] - values[0])
        if stalled or len(values) > most_rounds:
            return
        rows = separate(problem, point, part.rows).rows_in(part)
        if not len(rows):
            return
        session.add_cuts(rows)
