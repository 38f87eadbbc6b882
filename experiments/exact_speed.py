"""Time the exact method with HiGHS, as whole commands.

It runs three proofs, the paper's model and the plain relaxation. With --against, it runs this checkout and another by
turns, on two proofs and two loops of tiny solves.
"""

import os
import statistics
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager
from functools import partial
from pathlib import Path
from unittest.mock import patch

from commands import measure, solve_command, warm_the_compiler
from instances import Instance, experiment_parser, load_instance
from tables import print_header, print_row

HERE = Path(__file__).resolve().parent.parent
EXACT = "--method exact --time-limit 600"
PAPER = "--method exact --cuts none --no-start --interface pyomo"
RELAXATION = "--method relax --cuts none --interface arrays"
TINY_SOLVES = """
import json, random
from dracula_milp import solve
rng = random.Random({seed})
results = [solve(["".join(rng.choices("abc", k=12))], tokens="char", max_n=4, **{options}) for _ in range(100)]
statuses = " or ".join(sorted({{result.status.value for result in results}}))
print(json.dumps({{"objective": sum(result.objective for result in results), "status": statuses}}))
"""

Timed = tuple[float, str]  # seconds, and the cost and status


def proofs(data: Path, seed: int) -> None:
    print_header(["instance", "model", "status", "cost", "bound", "seconds", "MB"])
    for name, model, options in (
        ("mr2000", "exact", EXACT),
        ("mr2000", "the paper's", PAPER),
        ("mr", "exact", EXACT),
        ("mr", "plain relaxation", RELAXATION),
        ("alice500", "exact", EXACT),
    ):
        run = solve_command(load_instance(name, data), f"{options} --seed {seed}")
        figures = [run.json[key] for key in ("status", "objective", "bound")]
        print_row([f"`{name}`", model, *figures, run.seconds, run.megabytes])


def checkouts(data: Path, seed: int, other: Path, names: list[str], repeats: int) -> None:
    jobs: dict[str, Callable[[], Timed]] = {
        f"proof of `{name}`": partial(_proof, load_instance(name, data), seed) for name in names
    }
    jobs["100 tiny solves"] = partial(_tiny_solves, {}, seed)
    jobs["100 tiny solves, `no_start`"] = partial(_tiny_solves, {"method": "exact", "no_start": True}, seed)
    for checkout in (HERE, other):
        with _importing_from(checkout):
            warm_the_compiler()
    print_header(["job", "result", "median seconds (range)", "other's result", "other's seconds", "ratio"])
    for name, job in jobs.items():
        ours, theirs = _by_turns(job, (HERE, other), repeats)
        print_row([name, *_cells(ours), *_cells(theirs), _median(ours) / _median(theirs)])


def _proof(instance: Instance, seed: int) -> Timed:
    run = solve_command(instance, f"{EXACT} --seed {seed}")
    return run.seconds, "{objective:,.0f} {status}".format_map(run.json)


def _tiny_solves(options: dict[str, object], seed: int) -> Timed:
    run = measure("-c", TINY_SOLVES.format(seed=seed, options=options))
    return run.seconds, "{objective:,.0f} {status}".format_map(run.json)


def _by_turns(job: Callable[[], Timed], folders: tuple[Path, Path], repeats: int) -> list[list[Timed]]:
    """The first turn may compile kernels, and does not count."""
    runs: list[list[Timed]] = [[] for _ in folders]
    for _ in range(1 + repeats):
        for folder, own in zip(folders, runs, strict=True):
            with _importing_from(folder):
                own.append(job())
    return [own[1:] for own in runs]


@contextmanager
def _importing_from(checkout: Path) -> Iterator[None]:
    with chdir(checkout), patch.dict(os.environ, PYTHONPATH=str(checkout)):
        yield


def _median(runs: list[Timed]) -> float:
    return statistics.median(seconds for seconds, _ in runs)


def _cells(runs: list[Timed]) -> tuple[str, str]:
    seconds, results = zip(*runs, strict=True)
    return ", ".join(sorted(set(results))), f"{_median(runs):.2f} ({min(seconds):.2f} to {max(seconds):.2f})"


def main() -> None:
    parser = experiment_parser(__doc__)
    parser.add_argument("--against", type=Path, metavar="DIR", help="compare with this checkout, and do nothing else")
    parser.add_argument("--instances", nargs="*", default=["mr2000", "mr"], help="to prove in both checkouts")
    parser.add_argument("--repeats", type=int, default=3, help="timed runs of each job in each checkout")
    args = parser.parse_args()
    if args.repeats < 1:
        parser.error("--repeats must be at least 1")
    if args.against is not None:
        if not (args.against / "dracula_milp" / "__init__.py").is_file():
            parser.error(f"{args.against} is no checkout of dracula_milp")
        return checkouts(args.data, args.seed, args.against.resolve(), args.instances, args.repeats)
    warm_the_compiler()
    proofs(args.data, args.seed)


if __name__ == "__main__":
    main()
