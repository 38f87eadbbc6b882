"""What the models share when they are run as programs: arguments, a solve, and a printout."""

import argparse
import math
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyomo.environ as pyo

from dracula_milp import Corpus, DraculaError, Result, build_model, find_candidate, read_corpus, save, solve_model

EXAMPLE = Path(__file__).parent.parent / "examples" / "rhymes.txt"

# For a model that solve_model does not take: Pyomo's name for each solver, its time limit's, and a gap of 0.
IN_PYOMO = {
    "highs": ("highs", "time_limit", {"mip_rel_gap": 0}),
    "gurobi": ("gurobi_direct", "TimeLimit", {"MIPGap": 0}),
    "scip": ("scip_direct", "limits/time", {}),
    "cbc": ("cbc", "sec", {"timeMode": "elapsed"}),
    "glpk": ("glpk", "tmlim", {}),
}


def argument_parser(description: str | None, compresses: bool = True) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", nargs="?", type=Path, default=EXAMPLE, help="text, a document per line")
    parser.add_argument("--tokens", choices=("word", "char"), default="word", help="default: %(default)s")
    parser.add_argument("--max-n", type=int, default=5, metavar="K", help="the longest entry (default: %(default)s)")
    parser.add_argument("--solver", default="highs", help=f"{', '.join(IN_PYOMO)}, or another that Pyomo knows")
    parser.add_argument("--time-limit", type=float, metavar="S", help="stop the solver after this many seconds")
    if compresses:
        parser.add_argument("-o", "--output", metavar="FILE", help="save the result, for verify, show and features")
    return parser


@contextmanager
def command_line(parser: argparse.ArgumentParser) -> Iterator[tuple[argparse.Namespace, Corpus]]:
    """The arguments and the corpus. Within, an error or a warning is printed as one line."""
    args = parser.parse_args()
    if getattr(args, "output", None) and Path(args.output).resolve() == args.file.resolve():
        parser.error("the output would overwrite the input")
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_: print(f"warning: {message}", file=sys.stderr)
        try:
            yield args, read_corpus(args.file, tokens=args.tokens)
        except DraculaError as error:
            raise SystemExit(f"error: {error}") from None


def as_tuples(corpus: Corpus) -> list[tuple[Any, ...]]:
    """The documents as the models that are written out plainly take them."""
    return [tuple(document) for document in corpus.documents]


def solve_and_show(model: pyo.ConcreteModel, args: argparse.Namespace) -> Result:
    result = solve_model(model, solver=args.solver, time_limit=args.time_limit)
    bound = result.changed_model.bound if result.changed_model.sense else result.bound
    print(f"{result.status.value}, with {'no bound' if bound is None else f'a bound of {bound:.10g}'}")
    show(result.objective, result.compression.dictionary, "" if args.tokens == "char" else " ")
    if args.output is not None:
        save(result, args.output)
    return result


def show(cost: float, entries: Sequence[Sequence[str]], separator: str) -> None:
    print(f"cost {cost:.10g}, {len(entries)} entries; those of several tokens:")
    for entry in entries:
        if len(entry) > 1:
            print(" ", repr(separator.join(entry)))


def hosted(plain: pyo.ConcreteModel, corpus: Corpus, **options: Any) -> pyo.ConcreteModel:
    """A model that is written out plainly, in a form that ``solve_model`` takes.

    It becomes a block of a model from ``build_model``, whose own objective and modules are switched off. That
    model's t and w only copy the plain one's, so that the answer can be read as a compression.
    """
    host = build_model(corpus, **options)
    host.total_cost.deactivate()
    host.plain, host.copy = plain, pyo.ConstraintList()

    def copy(own: pyo.Block, theirs: pyo.Block) -> None:
        own.deactivate()
        for pointer, w in own.w.items():
            host.copy.add(w == theirs.w[pointer])

    for d in host.documents:
        copy(host.document[d], plain.document[d])
    for s, string in enumerate(plain.tokens):
        host.copy.add(host.t[own := find_candidate(host, string)] == plain.t[s])
        if hasattr(plain, "entry"):
            copy(host.entry[own], plain.entry[s])
    return host


def solve(model: pyo.ConcreteModel, solver: str = "highs", time_limit: float | None = None) -> float:
    """The optimum of any model, by Pyomo alone. The solution is left in the model."""
    name, limit, options = IN_PYOMO.get(solver, (solver, None, {}))
    if time_limit is not None:
        if limit is None:
            raise SystemExit(f"error: add the name of {solver}'s time limit to IN_PYOMO, in {__file__}")
        options = {**options, limit: math.ceil(time_limit)}  # GLPK takes whole seconds only
    optimiser = pyo.SolverFactory(name)
    if not optimiser.available(exception_flag=False):
        raise SystemExit(f"error: Pyomo cannot run {solver}")
    results = optimiser.solve(model, options=options, load_solutions=False)
    if not pyo.check_optimal_termination(results):
        raise SystemExit(f"error: {solver} found no optimum: {results.solver.termination_condition}")
    model.solutions.load_from(results)
    return pyo.value(model.total_cost)
