"""Dracula: the cheapest dictionary of n-grams that rebuilds a corpus.

The names listed in ``__all__`` are the public interface. Each is imported on first use, so that
importing the package loads no solver, compiler or plotting library.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from dracula_milp.core import display as _display
from dracula_milp.core.version import __version__ as __version__

if TYPE_CHECKING:
    from dracula_milp.core.compression import Compression as Compression
    from dracula_milp.core.corpus import Corpus as Corpus
    from dracula_milp.core.costs import Costs as Costs
    from dracula_milp.core.errors import DraculaError as DraculaError
    from dracula_milp.core.errors import DraculaWarning as DraculaWarning
    from dracula_milp.core.errors import InputError as InputError
    from dracula_milp.core.errors import NoSolutionError as NoSolutionError
    from dracula_milp.core.errors import SolverError as SolverError
    from dracula_milp.core.errors import VerificationError as VerificationError
    from dracula_milp.core.result import Result as Result
    from dracula_milp.core.result import Status as Status
    from dracula_milp.learn.dictionary import Dictionary as Dictionary
    from dracula_milp.learn.features import Features as Features
    from dracula_milp.learn.vectorizer import DraculaVectorizer as DraculaVectorizer
    from dracula_milp.methods.build_model import build_model as build_model
    from dracula_milp.methods.solve import solve as solve
    from dracula_milp.methods.solve_model import solve_model as solve_model
    from dracula_milp.methods.verify import verify as verify
    from dracula_milp.model.candidates import find_candidate as find_candidate
    from dracula_milp.model.cuts import add_cycle_cuts as add_cycle_cuts
    from dracula_milp.model.cuts import add_derivation_cuts as add_derivation_cuts
    from dracula_milp.model.solution import read_solution as read_solution
    from dracula_milp.readers.corpus import read_corpus as read_corpus
    from dracula_milp.report.pictures import save_picture as save_picture
    from dracula_milp.report.repeat_rows import list_occurrences as list_occurrences
    from dracula_milp.report.repeat_rows import list_repeats as list_repeats
    from dracula_milp.report.sweep_plot import plot_sweep as plot_sweep
    from dracula_milp.report.sweep_progress import plot_progress as plot_progress
    from dracula_milp.report.tree import dictionary_tree as dictionary_tree
    from dracula_milp.store.dictionary_files import save_dictionary as save_dictionary
    from dracula_milp.store.saved import load as load
    from dracula_milp.store.saved import save as save
    from dracula_milp.studies.gaps import compare_gaps as compare_gaps
    from dracula_milp.studies.gaps import compare_gaps_each as compare_gaps_each
    from dracula_milp.studies.partitions import transform_partitions as transform_partitions
    from dracula_milp.studies.path import solution_path as solution_path
    from dracula_milp.studies.sweep import sweep as sweep


_HOMES = {
    "Compression": "core.compression",
    "Corpus": "core.corpus",
    "Costs": "core.costs",
    "Dictionary": "learn.dictionary",
    "DraculaError": "core.errors",
    "DraculaWarning": "core.errors",
    "InputError": "core.errors",
    "Result": "core.result",
    "SolverError": "core.errors",
    "Status": "core.result",
    "VerificationError": "core.errors",
    "solve": "methods.solve",
    "verify": "methods.verify",
    "find_candidate": "model.candidates",
    "add_derivation_cuts": "model.cuts",
    "add_cycle_cuts": "model.cuts",
    "solve_model": "methods.solve_model",
    "NoSolutionError": "core.errors",
    "sweep": "studies.sweep",
    "list_repeats": "report.repeat_rows",
    "list_occurrences": "report.repeat_rows",
    "plot_progress": "report.sweep_progress",
    "plot_sweep": "report.sweep_plot",
    "save_picture": "report.pictures",
    "dictionary_tree": "report.tree",
    "transform_partitions": "studies.partitions",
    "read_corpus": "readers.corpus",
    "save": "store.saved",
    "load": "store.saved",
    "save_dictionary": "store.dictionary_files",
    "build_model": "methods.build_model",
    "read_solution": "model.solution",
    "DraculaVectorizer": "learn.vectorizer",
    "Features": "learn.features",
    "solution_path": "studies.path",
    "compare_gaps": "studies.gaps",
    "compare_gaps_each": "studies.gaps",
}

__all__ = sorted(_HOMES)

_display.renderers["html"] = lambda result: import_module(f"{__name__}.report.notebook").notebook_html(result)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
