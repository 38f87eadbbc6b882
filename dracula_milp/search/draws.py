"""Random draws that give the same numbers compiled or not."""

import math

import numpy as np

from dracula_milp.core.sequences import Array
from dracula_milp.problem.jit import inlined

# Slots of a state's counters: the generator, the place in the pool, the work done, the entries left in the budget
SEED, NEXT, WORK, ROOM = range(4)
NO_BUDGET = 1 << 40  # as room
MOVE_WORK = 20  # for a move, beside one unit per cell that it changes


def new_state(seed: int, n_slots: int = 4) -> Array:
    state = np.zeros(n_slots, np.int64)
    state[SEED] = np.random.default_rng(seed).integers(2**48)
    return state


@inlined
def uniform(state: Array) -> float:
    """A number in (0, 1), from a 48-bit congruential generator whose product is split to fit 63 bits."""
    seed = state[SEED]
    seed = (seed * 0x66D + ((seed & 0xFFFFFFFFF) * 0x5DEECE & 0xFFFFFFFFF) * 0x1000 + 11) & 0xFFFFFFFFFFFF
    state[SEED] = seed
    return (seed + 0.5) / 2.0**48


@inlined
def below(count: int, state: Array) -> int:
    return int(uniform(state) * count)


@inlined
def next_candidate(pool: Array, rate: Array, held: Array, state: Array) -> int:
    """The next in the pool if it is an entry or comes up at its rate, else -1."""
    state[NEXT] = state[NEXT] + 1 if state[NEXT] + 1 < len(pool) else 0
    state[WORK] += 1
    z = pool[state[NEXT]]
    return z if held[z] or uniform(state) < rate[state[NEXT]] else -1


@inlined
def allowance(temperature: float, state: Array) -> float:
    """The largest rise in cost to accept. Drawn before the move, so that a hopeless one can be cut short."""
    return temperature * math.log(1.0 / uniform(state) - 1.0)
