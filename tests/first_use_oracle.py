"""The first-use program, written out from its definition. It imports nothing from the package."""

from collections import Counter, defaultdict

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp


def first_use_optimum(case, counted_documents, k, limit, integer):
    """``counted_documents`` pairs each distinct document with its count, in the order of the walk."""
    written = [(d, weight) for d, count in counted_documents for weight in (1, count - 1) if weight]
    places, count = defaultdict(list), Counter()
    for number, (document, weight) in enumerate(written):
        for i in range(len(document)):
            for j in range(i + 1, len(document) + 1):
                places[document[i:j]].append((number, i, j))
                count[document[i:j]] += weight
    candidates = [s for s in places if len(s) == 1 or count[s] >= case.min_count]
    inside = {(number, x) for s in candidates if len(s) > k for number, i, j in places[s] for x in range(i, j)}
    inner, character = min(1, case.lam), case.alpha * case.lam
    costs, covers, links = [], defaultdict(list), []

    def variable(cost):
        costs.append(cost)
        return len(costs) - 1

    def pointer(target, i, j, cost, t):
        w = variable(cost)
        links.extend([(w, t)] * (t is not None))
        for x in range(i, j):
            covers[target, x].append(w)

    def is_maximal(s):
        before = {written[n][0][i - 1] if i else n for n, i, _ in places[s]}
        after = {written[n][0][j : j + 1] or n for n, _, j in places[s]}
        return len(before) > 1 and len(after) > 1

    short = {s: variable(case.tau) for s in candidates if len(s) <= k}
    for s, t in short.items():
        for number, i, j in places[s]:
            is_inside = all((number, x) in inside for x in range(i, j))
            pointer(number, i, j, written[number][1] * (inner if is_inside else 1), t)
        for i in range(len(s)):
            pointer(s, i, i + 1, character, None)
            for j in range(i + 2, len(s) + 1):
                if j - i < len(s) and not case.shallow:
                    pointer(s, i, j, case.lam, short[s[i:j]])
    for s in candidates:
        if len(s) > k and is_maximal(s):
            t = variable(case.tau + inner + 2 * max(0, character - 1)) if len(places[s]) - 1 <= limit else None
            for number, i, j in places[s][1:]:
                pointer(number, i, j, written[number][1] * inner, t)
    for number, x in inside:
        pointer(number, x, x + 1, written[number][1] * min(1, character), None)

    matrix, least = np.zeros((len(covers) + len(links), len(costs))), np.zeros(len(covers) + len(links))
    for row, ((target, _), pointers) in enumerate(covers.items()):
        matrix[row, pointers] = 1
        if target in short:
            matrix[row, short[target]] = -1
        else:
            least[row] = 1
    for row, (w, t) in enumerate(links, len(covers)):
        matrix[row, [w, t]] = -1, 1
    return milp(costs, constraints=LinearConstraint(matrix, least), integrality=int(integer), bounds=Bounds(0, 1)).fun
