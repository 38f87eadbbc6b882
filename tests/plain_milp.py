"""The optimum of an oracle Case by the plainest binary program. It imports nothing from the package."""

import math

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from oracle import found


def milp_optimum(case):
    """Infinity where no compression exists. The brute force's own sum costs the dictionary that is found."""
    t = {s: k for k, s in enumerate(case.candidates())}
    costs = [math.inf if "".join(s) in case.forbidden else case.price("entry", s) for s in t]
    rows = []  # each is {variable: coefficient} and the least that it must add up to

    def add_target(size, switch, pieces):
        over = [{} if switch is None else {switch: -1} for _ in range(size)]
        for start, end, source, cost in pieces:
            w = len(costs)
            costs.append(cost)
            rows.extend(({needed: 1, w: -1}, 0) for needed in (source, switch) if needed is not None)
            for token in range(start, end):
                over[token][w] = 1
        rows.extend((row, int(switch is None)) for row in over)
        if case.no_overlap:
            rows.extend(({k: -a for k, a in row.items()}, -int(switch is None)) for row in over)

    for number, text in enumerate(case.documents):
        pieces = [(i, j, t[s], case.price("document_pointer", number, i, s)) for i, j, s in found(text, t)]
        add_target(len(text), None, pieces)
    for entry, switch in t.items():
        pieces = [(i, i + 1, None, case.price("character_pointer", entry, i, (c,))) for i, c in enumerate(entry)]
        inner = [(i, j, s) for i, j, s in found(entry, t) if 2 <= len(s) < len(entry) and not case.shallow]
        pieces += [(i, j, t[s], case.price("entry_pointer", entry, i, s)) for i, j, s in inner]
        add_target(len(entry), switch, pieces)
    rows.extend(({t[s]: 1}, 1) for s in sorted(case.required()))
    if case.max_entries:
        rows.append((dict.fromkeys(t.values(), -1), -case.max_entries))

    chosen = _cheapest(np.array(costs, float), rows, len(t))
    return math.inf if chosen is None else case.cost({s for s, k in t.items() if chosen[k] > 0.5})


def _cheapest(costs, rows, n_binary):
    """Covers by intervals are whole by themselves, so only the t are binary."""
    allowed = np.isfinite(costs)
    costs = np.where(allowed, costs, 0)
    costs *= 1000 / (np.abs(costs).max() or 1)  # near ties then lie well above the solver's tolerances
    row, column, value = zip(*((k, j, a) for k, (terms, _) in enumerate(rows) for j, a in terms.items()), strict=True)
    matrix = coo_array((value, (np.int32(row), np.int32(column))), (len(rows), len(costs)))
    answer = milp(
        costs,
        constraints=LinearConstraint(matrix, [least for _, least in rows]),
        integrality=np.arange(len(costs)) < n_binary,
        bounds=Bounds(0, allowed),
        options={"mip_rel_gap": 0},
    )
    assert answer.status in (0, 2), answer.message
    return answer.x
