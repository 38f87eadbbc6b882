"""Annealing moves under any costs: add or drop a candidate, and cover anew each module that can use it."""

import numpy as np

from dracula_milp.core.sequences import Array, Sequences
from dracula_milp.problem.cover import Modules, cover, module_cost_of
from dracula_milp.problem.jit import Kernel
from dracula_milp.problem.problem import Problem
from dracula_milp.search.draws import MOVE_WORK, WORK, allowance, next_candidate


class GeneralWalk:
    def __init__(self, problem: Problem) -> None:
        self._program = program = problem.program
        n, n_modules = program.n_entries, len(program.module_entry)
        self.movable = ~program.forced & np.isfinite(program.entry_cost)
        pointers = np.flatnonzero(np.isfinite(program.cost) & (program.source >= 0))
        entry = np.concatenate([program.source[pointers], np.arange(n)])
        module = np.concatenate([program.row_modules()[program.row[pointers]], np.arange(n_modules - n, n_modules)])
        self._touched = Sequences.grouped(*np.divmod(np.unique(entry * n_modules + module), n_modules), n)
        self._modules, self._trial = Modules.of(program), np.zeros(int(self._touched.lengths.max()))
        self._held, self._module_cost, self.cost = np.zeros(0, bool), np.zeros(0), np.inf

    @property
    def dictionary(self) -> Array:
        return self._held[:-1].copy()

    def go_to(self, t: Array) -> None:
        self._held, self._module_cost = np.append(t, True), cover(self._program, t)[1]
        self.cost = float(self._program.entry_cost[t].sum() + self._module_cost.sum())

    def anneal(self, pool: Array, rate: Array, state: Array, temperature: float, work: int) -> None:
        tables = self._touched.starts, self._touched.values, self._program.entry_cost
        now = self._held, self._module_cost, self._trial
        self.cost += _general_walk(self._modules, tables, now, pool, rate, state, temperature, work)


@Kernel
def _general_walk(
    m: Modules,
    tables: tuple[Array, Array, Array],
    now: tuple[Array, Array, Array],
    pool: Array,
    rate: Array,
    state: Array,
    temperature: float,
    work: int,
) -> float:
    (starts, touched, entry_cost), (held, module_cost, trial) = tables, now
    total, until = 0.0, state[WORK] + work
    while state[WORK] < until:
        z = next_candidate(pool, rate, held, state)
        if z < 0:
            continue
        held[z] = not held[z]
        change = entry_cost[z] if held[z] else -entry_cost[z]
        state[WORK] += MOVE_WORK
        for k in range(starts[z + 1] - starts[z]):
            module, trial[k] = touched[starts[z] + k], 0.0
            if held[m.entry[module]]:
                trial[k] = module_cost_of(m, module, held)
                state[WORK] += m.starts[module + 1] - m.starts[module]
            change += trial[k] - module_cost[module]
        if change <= allowance(temperature, state):
            for k in range(starts[z + 1] - starts[z]):
                module_cost[touched[starts[z] + k]] = trial[k]
            total += change
        else:
            held[z] = not held[z]
    return total
