"""The relaxation in a solver, tightened by rounds of cuts."""

import math
from collections.abc import Iterator, Sequence

from dracula_milp.cuts.separator import Separator
from dracula_milp.solvers.interface import Answer
from dracula_milp.solvers.session import Session

MOST_ROUNDS = 30


def solve_in_rounds(
    session: Session, separators: Sequence[Separator], stall: float | None, most_rounds: int = MOST_ROUNDS
) -> Iterator[Answer]:
    """Solve, separate, and solve again, until no cut is found or a round adds only ``stall`` of all gains.

    The last two rounds count together, since one may only move the point among equal optima.
    """
    values: list[float] = []
    while True:
        yield (answer := session.relax())
        if answer.point is None or answer.objective is None or not separators or session.is_full:
            return
        values.append(answer.objective)
        if len(values) < 2 or not math.isclose(values[-1], values[-2], rel_tol=1e-7):
            session.drop_idle_cuts(answer)  # among equal optima that would only bring the last point back
        stalled = (
            stall is not None and len(values) > 2 and values[-1] - values[-3] <= 2 * stall * (values[-1] - values[0])
        )
        if stalled or len(values) > most_rounds:
            return
        found = [rows for separate in separators for rows in separate(answer.point) if len(rows)]
        if not found:
            return
        for rows in found:
            session.add_cuts(rows, removable=True)
