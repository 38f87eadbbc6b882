"""Seeded instances and ways to solve them, for differential.py."""

import math
import random
import sys
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).parent.parent / "tests"))

from dracula_milp.core.checks import CHOICES
from dracula_milp.core.costs import GENERAL_FIELDS
from oracle import Case, random_case

METHODS = ("exact",) * 6 + ("relax", "relax", "auto", "search")
COSTS = ("standard",) * 4 + ("general",) * 3 + ("fraction", "near tie", "irrational", "no unit", "scaled", "extreme")
NO_EXACT_PROOF = ("near tie", "irrational", "no unit")  # a bound within a solver's error is all that they are owed
CAN_END_POOR = ("exact", "search")
BRUTE_FORCE_CANDIDATES = 9
ROUTES = (
    "listed",
    "both bounds",  # listed, with the unlisted programs' bound beside the listed one
    "unlisted",  # listed only if it comes to a solver
    "never listed",
)


@dataclass
class Trial:
    case: Case
    options: dict[str, Any]
    extreme: bool = False  # its costs are so far apart that a proof is not owed
    costs: str = "standard"
    factor: float = 1.0  # by which all its costs are scaled
    start: str | None = None  # "result" or "compression", of a search under standard costs with nothing ruled out
    search_steps: int | None = None  # cuts the search short, for a rough certificate and a middling incumbent
    poor: bool = False  # the run is denied every compression that it finds, so only a bound can close its gap
    inline: bool = False  # the solver runs in this process, on parts as small as they come
    route: str = "listed"
    first_k: int = 3  # of the first-use program; a small one makes most repeats long
    most_copies: int = 1000  # that need a t in that program
    closure: bool = True  # whether the closure program follows it
    saved: bool = False  # the result is saved and loaded before it is judged

    @classmethod
    def drawn(cls, seed: int, solver: str, most_candidates: int = 10) -> "Trial":
        return drawn_trials(seed, [solver], most_candidates)[0]


def drawn_trials(seed: int, solvers: list[str], most_candidates: int) -> list[Trial]:
    """One instance, with a way to solve it for each solver listed."""
    rng = random.Random(f"trial {seed}")
    kind = rng.choice(COSTS)
    if kind == "extreme":  # no floating-point solver could be the judge
        most_candidates = min(most_candidates, BRUTE_FORCE_CANDIDATES)
    case = random_case(seed, most_candidates=most_candidates, least_candidates=max(most_candidates // 2, 4))
    factor = rng.choice([1e-12, 1e-12, 1e-20, 1e12, math.pi]) if kind == "scaled" else 1.0
    _set_costs(case, kind, factor, rng)
    if rng.random() < 0.5:
        _restrict(case, rng)
    if rng.random() < 0.6:
        _add_rules(case, rng)
    plain = Trial(case, {}, kind == "extreme", kind, factor)
    return [_with_a_way(plain, solver, rng) for solver in solvers]


def _set_costs(case: Case, kind: str, factor: float, rng: random.Random) -> None:
    if kind == "extreme":
        case.tau, case.lam = rng.choice([(0, 1e-9), (1e9, 1), (1e9, 1e-9), (1e-6, 1e4), (0, 1e9)])
    elif kind == "fraction":
        case.lam, case.alpha = rng.randint(1, 30) / rng.randint(1, 19), rng.choice([1, 1, 1 / 3, 0.6, 5 / 7])
    elif kind == "near tie":
        case.lam = rng.choice([0.5, 1, 1, 2]) + rng.choice([-1, 1]) * rng.choice([1e-4, 1e-5, 1e-6, 1e-8])
    elif kind == "irrational":
        case.tau, case.lam = rng.choice([0, 0.5, rng.random()]), 2 * rng.random() + 0.1
    elif kind != "standard":
        values = rng.choice([[0, 0.5, 1, 2, 3], [-1, -0.25, 0, 1, 2, 2, 3.5], [0.7, 1, 1, 1.5, 2, 4, math.inf]])
        salt = rng.random()

        def price(*key: Any) -> float:
            own = random.Random(f"{salt}{key}")
            return own.choice(values) * (own.uniform(0.5, 1.5) if kind == "no unit" else factor)

        # Equal documents are merged only where their pointers are not priced one by one.
        names = [name for name in GENERAL_FIELDS if name != "document_pointer" or factor != 1 or rng.random() < 0.5]
        case.general = {name: cache(lambda *key, name=name: price(name, *key)) for name in names}


def _restrict(case: Case, rng: random.Random) -> None:
    """Half the time from the longest candidates, which the relaxation leans on."""
    strings = sorted(("".join(s) for s in case.candidates()), key=len, reverse=True)
    drawn = rng.sample(strings[: rng.choice([4, len(strings)])], 4)
    case.forced, case.forbidden = tuple(drawn[: rng.choice([0, 0, 1, 2])]), tuple(drawn[2 : rng.choice([2, 3, 3, 4])])


def _add_rules(case: Case, rng: random.Random) -> None:
    """Any mix of the three, and now and then that of a preset."""
    budget = len(case.tokens()) + rng.choice([0, 1, 1, 2, 2, 3, 5])
    case.no_overlap, case.free_tokens, has_budget = (bit == "1" for bit in f"{rng.randint(1, 7):03b}")
    case.max_entries = budget if has_budget else None
    if case.free_tokens:  # a forbidden token would only be refused
        case.forbidden = tuple(string for string in case.forbidden if len(string) > 1)
    if case.no_overlap and case.free_tokens and (case.tau, case.lam, case.alpha) == (0, 1, 1):
        case.tau, case.lam, case.shallow = (0, 0, True) if has_budget else (1, 1, False)


def _with_a_way(trial: Trial, solver: str, rng: random.Random) -> Trial:
    options: dict[str, Any] = {"form": rng.choice(CHOICES["form"]), "index": "tree" if rng.random() < 0.1 else "array"}
    options |= {"method": rng.choice(METHODS), "cuts": rng.choice(CHOICES["cuts"] + ("all", "all", "cycle"))}
    options |= {"no_start": rng.random() < 0.4, "solver": solver, "seed": rng.randrange(1000)}
    options["interface"] = "arrays" if solver == "highs" and rng.random() < 0.95 else "pyomo"
    route = rng.choice(_routes_open_to(trial.case, options))
    if route == "never listed":
        options["max_pointers"] = 1
    elif options["method"] != "search":
        options["time_limit"] = 60  # so that a solver that hangs is reported
    is_all_search = options["method"] == "search" or route == "never listed"
    return replace(
        trial,
        options=options,
        start=rng.choice([None, None, "result", "result", "compression"]),
        search_steps=rng.choice([40, 300, 600] if is_all_search else [0, 10, 40, 120, 400, None]),
        poor=options["method"] in CAN_END_POOR and rng.random() < 0.4,
        inline=options["interface"] == "arrays" and rng.random() < 0.8,
        route=route,
        first_k=rng.choice([1, 2, 3]),
        most_copies=rng.choice([0, 4, 12, 1000, 1000]),
        closure=rng.random() < 0.7,
        saved=rng.random() < 0.25,
    )


def _routes_open_to(case: Case, options: dict[str, Any]) -> tuple[str, ...]:
    method = options["method"]
    if case.general or method == "relax":
        return ("listed",)
    as_published = method != "search" and (options["no_start"] or options["cuts"] == "suffix-all")
    routes = ("listed",) if as_published else ("listed", "both bounds", "unlisted", "unlisted")
    return routes if method == "auto" else (*routes, "never listed")  # with no solver, auto uses up its time
