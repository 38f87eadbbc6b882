"""Annealing moves under any costs: add or drop a candidate, and cover anew each module that can use it."""

import numpy as np

from dracula_milp.core.sequences import Array, Sequences
from dracula_milp.problem.jit import Kernel
from dracula_milp.problem.listed_cover import Modules, cover, module_cost_of
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.program import with_constant
from dracula_milp.search.budget import Toll, toll_at
from dracula_milp.search.draws import MOVE_WORK, NO_BUDGET, ROOM, WORK, allowance, new_state, next_candidate
from dracula_milp.search.standard_state import IN_USE
from dracula_milp.suffix.index import Strings

IDLE_SHARE = 0.02  # of the candidates that the relaxation does not use are tried in an epoch
COMMON = 300  # a candidate with more places than this is tried less often, since each try costs more


class GeneralState:
    def __init__(self, problem: Problem) -> None:
        self._program = program = problem.program
        n, n_modules = program.n_entries, len(program.module_entry)
        self._movable = ~program.forced & np.isfinite(program.entry_cost)
        pointers = np.flatnonzero(np.isfinite(program.cost) & (program.source >= 0))
        entry = np.concatenate([program.source[pointers], np.arange(n)])
        module = np.concatenate([program.row_modules()[program.row[pointers]], np.arange(n_modules - n, n_modules)])
        self._touched = Sequences.grouped(*np.divmod(np.unique(entry * n_modules + module), n_modules), n)
        self._modules, self._trial = Modules.of(program), np.zeros(int(self._touched.lengths.max()))
        self._held, self._module_cost, self.cost = np.zeros(0, bool), np.zeros(0), np.inf
        self._candidates, seed = problem.candidates, problem.options.seed
        self._state, self._rng = new_state(seed), np.random.default_rng(seed)
        self._pool, self._rate = np.zeros(0, np.int64), np.zeros(0)
        self._thrift = np.minimum(1.0, COMMON / np.bincount(problem.candidates.starting.values))

    @property
    def work_done(self) -> int:
        return int(self._state[WORK])

    @property
    def room(self) -> int:
        return int(self._state[ROOM])

    @property
    def strings(self) -> Strings:
        return self._candidates.all.take(self._held[:-1])

    def go_to(self, strings: Strings) -> None:
        t = self._candidates.among(strings)
        self._held, self._module_cost = with_constant(t, True), cover(self._program, t)[1]
        self.cost = float(self._program.entry_cost[t].sum() + self._module_cost.sum())
        self._state[ROOM] = (NO_BUDGET if self._program.budget is None else self._program.budget) - t.sum()

    def follow(self, strings: Strings, t: Array) -> None:
        """From now on try those of all candidates that the relaxation uses, the entries, and a sample of the rest."""
        sample = self._rng.random(len(t)) < IDLE_SHARE
        self._pool = np.flatnonzero(self._movable & ((t > IN_USE) | self._held[:-1] | sample))
        self._rate = self._thrift[self._pool] * np.clip(3.0 * t[self._pool], 0.03, 1.0)

    def anneal(self, temperature: float, work: int, record: float, toll: Toll) -> None:
        if not len(self._pool):
            self._state[WORK] += work
            return
        tables = self._touched.starts, self._touched.values, self._program.entry_cost
        now = self._held, self._module_cost, self._trial
        turns, goal = (self._pool, self._rate, self._state), (temperature, work, record - self.cost)
        self.cost += _flip_candidates(self._modules, tables, now, *turns, *goal, toll)


@Kernel
def _flip_candidates(
    m: Modules,
    tables: tuple[Array, Array, Array],
    now: tuple[Array, Array, Array],
    pool: Array,
    rate: Array,
    state: Array,
    temperature: float,
    work: int,
    enough: float,
    toll: Toll,
) -> float:
    (starts, touched, entry_cost), (held, module_cost, trial) = tables, now
    total, until = 0.0, state[WORK] + work
    while state[WORK] < until and (total >= enough or state[ROOM] < 0):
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
        due = toll_at(toll, state[ROOM]) if held[z] else -toll_at(toll, state[ROOM] + 1)
        if change + due <= allowance(temperature, state):
            state[ROOM] += -1 if held[z] else 1
            for k in range(starts[z + 1] - starts[z]):
                module_cost[touched[starts[z] + k]] = trial[k]
            total += change
        else:
            held[z] = not held[z]
    return total


KERNELS = (_flip_candidates,)
