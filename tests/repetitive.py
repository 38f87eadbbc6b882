"""Texts with long repeats, and random cases of them. It imports nothing from the package."""

import math
import random
from itertools import pairwise

from oracle import Case
from plain_milp import milp_optimum

# Each refutes a change to the first-use program that looks harmless, and by which it would prove the last figure.
TEMPTING = [
    (Case(["abcde"] * 3, max_n=4), 11),  # drop the repeats past a cap: 13
    (Case(["abcde"] * 3, forbidden=("abcde",)), 11),  # drop the forbidden ones: 13
    (Case(["a" * 8], alpha=0, forced=tuple("a" * n for n in range(3, 8))), 2),  # fix the t of forced strings: 5
    (Case(["abcdabcdab"]), 8),  # drop the copies that overlap their first occurrence: 9
    (Case(["abxy", "abcdabcdabxy"]), 12),  # clip them: 13
    (Case(["abc"] * 3, min_count=3), 6),  # count a merged document twice: 12
]


def spliced_case(seed, restricted=False):
    """Documents spliced from pieces of earlier text, too large for the brute force; and the plain program's optimum."""
    rng = random.Random(seed)
    while True:
        letters = "abcdef"[: rng.randint(2, 6)]
        text = "".join(rng.choices(letters, k=rng.randint(3, 7)))
        while len(text) < 22:
            start = rng.randrange(len(text))
            text += text[start : start + rng.randint(2, 8)] + rng.choice(["", "", *letters])
        cuts = sorted({0, len(text), *rng.sample(range(len(text)), rng.randint(0, 3))})
        documents = [text[i:j] for i, j in pairwise(cuts)]
        case = Case(
            documents + [min(documents, key=len)] * rng.choice([0, 0, 1, 2]), min_count=rng.choice([1, 2, 2, 2, 3])
        )
        case.shallow = rng.random() < 0.2
        if rng.random() < 0.6:
            case.tau, case.lam = rng.choice([0, 0, 0.5, 1]), rng.choice([0, 0.3, 0.5, 1, 1.5, 3])
            case.alpha = rng.choice([0, 0.2, 0.6, 1, 1])
        if restricted:
            case.max_n = rng.choice([0, 3, 5])
            strings = ["".join(s) for s in rng.sample(case.candidates(), 2)]
            case.forced, case.forbidden = (strings[0],), (strings[1],)
        if len(case.candidates()) <= 60 and (optimum := milp_optimum(case)) < math.inf:
            return case, optimum
