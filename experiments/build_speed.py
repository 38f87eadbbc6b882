"""How long it takes to start the command, to index a corpus, and to build its Pyomo model."""

import resource
import time
from statistics import median

from commands import command
from dracula_milp import build_model
from dracula_milp.core.options import Options
from dracula_milp.problem.build import build_problem
from dracula_milp.problem.matrix import constraint_rows
from instances import experiment_parser, load_instance
from tables import print_header, print_row


def main() -> None:
    data = experiment_parser(__doc__).parse_args().data
    documents = load_instance("mr", data).documents
    started = time.perf_counter()
    problem = build_problem(documents, Options())
    problem.candidates.classes()
    constraint_rows(problem.program, "cover")
    seconds, megabytes = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    help_seconds = median(command("--help").seconds for _ in range(7))

    print_header(["what", "measured"])
    print_row(["`--help`", f"{help_seconds:.2f} s"])
    print_row(["candidates, classes and matrix of `mr`", f"{seconds:.2f} s, {megabytes} MB"])

    print_header(["Pyomo model of", "variables", "seconds", "microseconds a variable"])
    build_model(["warm up the imports"])
    for name in ("mr200", "mr500", "mr1000", "mr2000"):
        documents = load_instance(name, data).documents
        started = time.perf_counter()
        model = build_model(documents)
        seconds = time.perf_counter() - started
        print_row([f"`{name}`", model.nvariables(), seconds, round(1e6 * seconds / model.nvariables())])


if __name__ == "__main__":
    main()
