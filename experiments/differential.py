"""Solve random instances every way, and hold each cost, bound and status against an oracle.

Instance k has the seed --seed + k, and is solved ten ways, one of them with a solver that the seed picks and the
rest with HiGHS. To look at one again, pass its seed with --count 1. The exit status is 1 if anything was wrong.
"""

import argparse
import gc
import math
import os
import sys
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from tempfile import TemporaryDirectory
from typing import NamedTuple

from differential_trials import BRUTE_FORCE_CANDIDATES, CAN_END_POOR, NO_EXACT_PROOF, ROUTES, Trial, drawn_trials
from differential_watch import KINDS, Offered, tuning_for, watching
from dracula_milp import Costs, InputError, Result, Status, load, save, solve, verify
from dracula_milp.methods.solve import solve_with
from dracula_milp.problem.jit import Kernel
from dracula_milp.solvers.registry import KNOWN, check_solver
from dracula_milp.stages.delegation import NO_SOLUTION_LEFT
from oracle import Case
from plain_milp import milp_optimum
from tables import print_header, print_row

WAYS = 10
RULES = ("shallow", "forced", "forbidden", "no_overlap", "free_tokens", "max_entries")
NOT_LISTED, OWN_ERROR = "the start's certificate is left out", "an error in dracula-milp"
NO_START = "found no compression within"
SIZES = (9, 14, 20, 20, 26, 32, 40)  # the most candidates, by turns
UNSAFE_CUTS, UNUSED_CUTS, NO_SOLVER = "can lose the optimum", "does not use suffix cuts", "too many for a solver"


class Outcome(NamedTuple):
    solver: str
    route: str
    rules: tuple[str, ...]  # those of RULES that are in force
    status: str
    bounds: list[Offered]
    faults: list[str]


def optimum_of(case: Case) -> float:
    return case.optimum() if len(case.candidates()) <= BRUTE_FORCE_CANDIDATES else milp_optimum(case)


def start_for(case: Case) -> Result:
    plain = Case(case.documents, case.max_n, case.min_count, case.shallow)
    with watching(Trial(plain, {}, search_steps=200)):
        return solve(case.documents, **plain.keywords(Costs), method="search")


def outcomes_of(seed: int, solvers: list[str]) -> list[Outcome]:
    trials = drawn_trials(seed, solvers, SIZES[seed % len(SIZES)])
    if (optimum := optimum_of(trials[0].case)) == math.inf:  # refused before any method runs
        return [_outcome(trials[0], optimum, None)]
    start = start_for(trials[0].case)
    return [_outcome(trial, optimum, start) for trial in trials]


def outcome_of(trial: Trial) -> Outcome:
    return _outcome(trial, optimum_of(trial.case), start_for(trial.case) if trial.start else None)


def faults_of(trial: Trial) -> tuple[str, list[str]]:
    """The status of a trial, and everything that is wrong with it."""
    outcome = outcome_of(trial)
    return outcome.status, outcome.faults


def _outcome(trial: Trial, optimum: float, earlier: Result | None) -> Outcome:
    solver, case = trial.options.get("solver", "highs"), trial.case
    rules = tuple(name for name in RULES if getattr(case, name))
    start = earlier and {None: None, "result": earlier, "compression": earlier.compression}[trial.start]
    trial = replace(trial, poor=trial.poor and trial.options["method"] in CAN_END_POOR)
    try:
        with watching(trial) as bounds:
            result = solve_with(tuning_for(trial), case.documents, start=start, **case.keywords(Costs), **trial.options)
        result = _through_a_file(result) if trial.saved else result
        verify(result)
    except Exception as error:
        if isinstance(error, InputError) and (optimum == math.inf or _may_give_up(case, error)):
            return Outcome(solver, trial.route, rules, "refused", [], [])
        return Outcome(solver, trial.route, rules, "error", [], [f"{traceback.format_exc(-3)}  {trial}"])
    faults = [f"{name}: {result!r}, optimum {optimum!r}\n  {trial}" for name in _faults(trial, result, bounds, optimum)]
    return Outcome(solver, trial.route, rules, result.status.value, bounds, faults)


def _through_a_file(result: Result) -> Result:
    with TemporaryDirectory() as folder:
        save(result, path := os.path.join(folder, "result.json"))
        return load(path)


def _may_give_up(case: Case, error: InputError) -> bool:
    """Under a budget a first compression is owed only where single tokens and the forced strings make one."""
    plain = case.tokens() | case.required()
    return NO_START in str(error) and not (case.allows(plain) and case.cost(plain) < math.inf)


def _overlaps(result: Result) -> bool:
    """Counted from the entries' text, apart from the package's own check."""
    compression = result.compression
    lengths = [*map(len, compression.dictionary)] + [1] * len(compression.corpus.vocabulary)
    sources = [*compression.entry_pointers.source, *compression.document_pointers.source]
    return sum(lengths[source] for source in sources) > sum(map(len, [*compression.dictionary, *compression.decode()]))


def _faults(trial: Trial, result: Result, offered: list[Offered], optimum: float) -> list[str]:
    case, options = trial.case, trial.options
    rounding, solver_error = 2e-14 * abs(optimum) + 1e-12 * trial.factor, 1e-6 * (trial.factor + abs(optimum))
    unsafe = options.get("cuts") == "suffix-all" and any(UNSAFE_CUTS in text for text in result.warnings)
    can_be_emptied = case.general or case.forced or case.forbidden or case.no_overlap or case.max_entries
    emptied = unsafe and NO_SOLUTION_LEFT in result.warnings and bool(can_be_emptied)
    reaches_solver = options["method"] in ("exact", "auto") and trial.route != "never listed"
    owes_bound = reaches_solver and not unsafe and not trial.extreme
    shortfall = 1e-3 if trial.costs in NO_EXACT_PROOF else rounding
    proved, relaxed = result.status is Status.OPTIMAL, result.lp_objective
    bounds = [result.bound, result.certified_bound, *(moment.bound for moment in result.history)]
    bounds += [bound.value for bound in offered]
    dictionary = set(result.compression.dictionary)
    least_for_dictionary = case.cost(dictionary)
    checks = {
        "does not decode": result.compression.decode() != list(map(list, case.documents)),
        "breaks a rule": not case.allows(dictionary) or (case.no_overlap and _overlaps(result)),
        "costs less than its dictionary allows": result.objective < least_for_dictionary - rounding,
        "below the optimum": result.objective < optimum - rounding,
        "falsely optimal": proved and (result.objective > optimum + rounding or result.bound != result.objective),
        "bound above the optimum": any(bound is not None and bound > optimum + rounding for bound in bounds),
        "relaxation above the optimum": not unsafe and relaxed is not None and relaxed > optimum + solver_error,
        "a bound from unsafe cuts": unsafe and result.bound is not None,
        "bound short of the optimum": owes_bound and (result.bound is None or result.bound < optimum - shortfall),
        "optimum not found": owes_bound and not trial.poor and result.objective > optimum + shortfall,
        "not proved": owes_bound and not (proved or trial.poor or trial.costs in NO_EXACT_PROOF),
        "no relaxation": options["method"] == "relax" and relaxed is None and not (trial.extreme or emptied),
    }
    expected = [UNSAFE_CUTS, UNUSED_CUTS] + [NO_SOLVER, NOT_LISTED] * (trial.route == "never listed")
    unexpected = [text for text in result.warnings if not any(part in text for part in expected)]
    if trial.extreme or emptied:  # a solver may then complain
        unexpected = [text for text in unexpected if OWN_ERROR in text]
    return [name for name, failed in checks.items() if failed] + unexpected


def _run(seed: int) -> list[Outcome]:
    others = [name for name in KNOWN if name != "highs"]
    return outcomes_of(seed, [others[seed % len(others)]] + ["highs"] * (WAYS - 1))


def _compile_all_kernels() -> None:
    for kernel in gc.get_objects():
        if type(kernel) is Kernel:
            kernel.compile_from_now()


def _print_tables(outcomes: list[Outcome]) -> None:
    statuses = ("optimal", "feasible", "refused")
    groups = {
        name: [outcome for outcome in outcomes if name in (outcome.solver, outcome.route, *outcome.rules)]
        for name in (*KNOWN, *ROUTES, *RULES)
    }
    print_header(["solver, route or rule", "solves", *statuses, "bounds checked", "wrong"])
    for name, group in (groups | {"all": outcomes}).items():
        ended = Counter(outcome.status for outcome in group)
        n_bounds, n_wrong = (
            sum(len(outcome.bounds) for outcome in group),
            sum(bool(outcome.faults) for outcome in group),
        )
        print_row([name, len(group), *(ended[status] for status in statuses), n_bounds, n_wrong])
    kinds = Counter(bound.kind for outcome in outcomes for bound in outcome.bounds)
    print_header(["kind of bound", "checked"])
    for kind in KINDS:
        print_row([kind, kinds[kind]])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=20_000, help="the least number of solves")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    for name in KNOWN:
        check_solver(name)
    seeds = range(args.seed, args.seed + args.count)
    outcomes: list[Outcome] = []
    os.environ.setdefault("OMP_NUM_THREADS", "1")  # idle threads spin, which takes time from the other workers
    with ProcessPoolExecutor(args.workers, get_context("spawn"), _compile_all_kernels) as pool:
        for seed, found in zip(seeds, pool.map(_run, seeds), strict=True):
            outcomes += found
            for fault in (fault for outcome in found for fault in outcome.faults):
                print(f"seed {seed}: {fault}", file=sys.stderr)
            if len(outcomes) >= args.count:
                pool.shutdown(cancel_futures=True)
                break
    _print_tables(outcomes)
    return int(any(outcome.faults for outcome in outcomes))


if __name__ == "__main__":
    sys.exit(main())
