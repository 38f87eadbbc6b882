"""The relaxation under each family of cuts, ours and the user's, and of other programs, beside the optimum."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from dracula_milp.core.checks import check_whole
from dracula_milp.core.errors import DraculaError, InputError, warn
from dracula_milp.core.keywords import Keywords, takes
from dracula_milp.core.options import Options
from dracula_milp.core.result import Progress, Status
from dracula_milp.problem.build import Documents
from dracula_milp.problem.first_use import MOST_K
from dracula_milp.run.interrupts import deferred_interrupts
from dracula_milp.solvers.log import begin_log
from dracula_milp.solvers.registry import check_solver
from dracula_milp.studies.families import Separate, check_families
from dracula_milp.studies.gap_comparer import Comparer, ExtraRows
from dracula_milp.studies.gap_rows import GapComparison, GapStudy
from dracula_milp.studies.instances import Instances, check_instances, naming


def check_gap_options(keywords: dict[str, Any]) -> Options:
    if keywords.get("cuts") is not None:
        raise InputError("gaps compares every value of --cuts, so it takes none")
    options = Options.from_keywords(**keywords)
    if options.method == "relax":
        raise InputError("here --method says how to find the optimum: use auto, exact or search")
    check_solver(options.solver)
    return options


def check_first_use(values: Iterable[int]) -> list[int]:
    values = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    for k in values:
        check_whole("first_use", k, 1, MOST_K)
    return sorted(set(map(int, values)))


@dataclass(kw_only=True)
class _GapKeywords(Keywords):
    first_use: Iterable[int] = ()
    closure: bool = False
    families: Mapping[str, Separate] | None = None
    on_top_of: str | Iterable[str] | None = None
    progress: Callable[[Progress], None] | None = None


@dataclass
class _GapArguments(_GapKeywords):
    documents: Documents


@dataclass
class _StudyArguments(_GapKeywords):
    instances: Instances


@takes(_GapArguments)
def compare_gaps(
    documents: Documents,
    *,
    first_use: Iterable[int] = (),
    closure: bool = False,
    families: Mapping[str, Separate] | None = None,
    on_top_of: str | Iterable[str] | None = None,
    progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> GapComparison:
    """Solve the relaxation under each value of ``cuts``, then look for the optimum with ``method``.

    ``families`` names your own cuts. Each is a function ``separate(model)``, which is given a model from
    ``build_model`` that holds the relaxation's values, and yields Pyomo inequalities. It is called in rounds until
    none is violated. It gets a row alone, and one on top of each value of ``cuts`` in ``on_top_of``.

    ``closure`` adds rows for the closure program, and ``first_use`` for the first-use program at each k. The listed
    model is then left out if it is too large. The other options are those of ``solve``, and a time limit holds for
    each row.
    """
    if isinstance(documents, Mapping):
        raise InputError("expected a list of documents: for several corpora by name, use compare_gaps_each")
    return _compare_all({None: documents}, _asked(first_use, closure, families, on_top_of), progress, options)[None]


@takes(_StudyArguments)
def compare_gaps_each(
    instances: Instances,
    *,
    first_use: Iterable[int] = (),
    closure: bool = False,
    families: Mapping[str, Separate] | None = None,
    on_top_of: str | Iterable[str] | None = None,
    progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> GapStudy:
    """``compare_gaps`` for each corpus of a mapping from names to documents. All are checked before any is solved."""
    check_instances(instances)
    return GapStudy(_compare_all(instances, _asked(first_use, closure, families, on_top_of), progress, options))


def _asked(first_use: Iterable[int], closure: bool, families: Any, on_top_of: Any) -> ExtraRows:
    if closure not in (True, False):
        raise InputError(f"closure must be True or False, not {closure!r:.40}")
    bases = check_families(families, on_top_of)
    return ExtraRows(check_first_use(first_use), bool(closure), families or {}, bases)


def _compare_all(
    instances: Mapping[Any, Documents],
    asked: ExtraRows,
    progress: Callable[[Progress], None] | None,
    keywords: dict[str, Any],
) -> dict[Any, GapComparison]:
    """An instance that fails is left out, so that it does not cost the others. If all do, the last error is raised."""
    options, waiting = check_gap_options(keywords), {}
    for name, documents in instances.items():
        with naming(name):
            waiting[name] = Comparer(documents, options, asked, progress)
    begin_log(options.solver_log, options.solver)
    comparisons: dict[Any, GapComparison] = {}
    with deferred_interrupts() as stop:
        for name in instances:
            try:
                comparisons[name] = waiting.pop(name).compare(stop)
            except DraculaError as error:
                if not (comparisons or waiting):
                    raise
                warn(f"instance {name!r} is left out: {error}")
            if stop.is_set() and comparisons:
                last, comparison = comparisons.popitem()
                comparisons[last] = replace(comparison, best=replace(comparison.best, status=Status.INTERRUPTED))
                break
    return comparisons
