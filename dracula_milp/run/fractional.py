"""The search's fractional solution, for a solve that ended without one. It is worked out when first asked for."""

from functools import partial

import numpy as np

from dracula_milp.bounds.relaxations import Relaxation
from dracula_milp.bounds.rounds import Rounds
from dracula_milp.core.certificate import CostTable
from dracula_milp.core.compression import FractionalSolution
from dracula_milp.core.corpus import Corpus
from dracula_milp.core.options import Options
from dracula_milp.core.result import Fractional
from dracula_milp.problem.build import build_problem
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.size import can_list
from dracula_milp.problem.solutions import to_fractional
from dracula_milp.run.plan import listed_steps
from dracula_milp.run.tuning import Tuning


def when_asked(instance: Instance, table: CostTable | None, tuning: Tuning) -> Fractional:
    if not can_list(instance.size, instance.options):
        return None
    return partial(_first_order_point, instance.corpus, instance.options, table, tuning)


def _first_order_point(corpus: Corpus, options: Options, table: CostTable | None, tuning: Tuning) -> FractionalSolution:
    problem = build_problem(corpus, options, table)
    rounds = Rounds(Relaxation.listed(problem), problem.options.cut_families, tuning.bounds)
    while rounds.steps < listed_steps(problem.program.n_pointers, tuning) or rounds.ascent.since_restart:
        rounds.advance()
    return to_fractional(problem, *np.split(rounds.ascent.point, [problem.program.n_entries]))
