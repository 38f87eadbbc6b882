"""Runs and tunings for tests that drive single stages, or send small corpora the way that large ones go."""

from dracula_milp.core.options import Options
from dracula_milp.methods.solve import with_method_defaults
from dracula_milp.problem.build import build_instance
from dracula_milp.run.route import Route
from dracula_milp.run.run import Run
from dracula_milp.run.tuning import TUNING, Tuning

UNLISTED = Tuning(always_listed=0, listed_if_unrestricted=0, listed_per_token=0, short_cap=0)
BRIEF = Tuning(effort=0.02)


def run_of(documents, tuning=TUNING, **keywords):
    return Run(Route(build_instance(documents, with_method_defaults(Options.from_keywords(**keywords))), tuning))
