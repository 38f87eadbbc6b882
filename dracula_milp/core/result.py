"""What a solve returns."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from dracula_milp.core import display
from dracula_milp.core.certificate import Certificate
from dracula_milp.core.compression import Compression, FractionalSolution
from dracula_milp.core.field_figures import grammar_size, pieces_per_word
from dracula_milp.core.options import Options
from dracula_milp.core.sequences import Array


class Status(StrEnum):
    OPTIMAL = "optimal"  # proved
    FEASIBLE = "feasible"  # finished without a proof
    TIME_LIMIT = "time_limit"
    INTERRUPTED = "interrupted"


def relative_gap(objective: float, bound: float | None) -> float | None:
    if bound == objective:
        return 0.0
    return None if bound is None or objective == 0 else (objective - bound) / abs(objective)


def _gap_either_way(objective: float, bound: float | None) -> float | None:
    """A changed model may be maximised."""
    gap = relative_gap(objective, bound)
    return None if gap is None else abs(gap)


class Progress(NamedTuple):
    """The best cost and bound at one moment of a solve; or, where a changed model has its own objective, that one's."""

    seconds: float
    objective: float
    bound: float | None
    phase: str

    @property
    def gap(self) -> float | None:
        return _gap_either_way(self.objective, self.bound)


@dataclass(frozen=True)
class ChangedModel:
    """Marks a result of ``solve_model``. Its status and its bounds hold for the user's model alone."""

    constraints: tuple[str, ...] = ()  # the names of the Pyomo components that the user added
    variables: tuple[str, ...] = ()
    # Where the user replaced the objective, these decide the status, and the result has no bound on the cost.
    sense: str | None = None  # "minimize" or "maximize"
    objective: float | None = None
    bound: float | None = None  # an upper bound, when maximising

    @property
    def gap(self) -> float | None:
        return None if self.objective is None else _gap_either_way(self.objective, self.bound)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"constraints": list(self.constraints), "variables": list(self.variables)}


Fractional = FractionalSolution | Callable[[], FractionalSolution] | None


class _WhenAsked:
    """A field that may be given a function, which is called when the field is first read."""

    def __get__(self, result: Any, owner: Any = None) -> FractionalSolution | None:
        if result is None:
            return None  # the field's default
        if callable(held := vars(result)["fractional"]):
            held = vars(result)["fractional"] = held()
        return held

    def __set__(self, result: Any, value: Fractional) -> None:
        vars(result)["fractional"] = value


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A verified compression, and what is proved about it. A figure that is not known is None."""

    status: Status
    compression: Compression
    bound: float | None
    options: Options  # with the defaults filled in, and forced and forbidden entries as tuples of tokens
    n_candidates: int
    seconds: float
    lp_objective: float | None = None
    certificate: Certificate | None = None
    certified_bound: float | None = None  # what the certificate proves; a solver's bound can be higher
    fractional: _WhenAsked = _WhenAsked()  # from relax and search; it is not saved
    n_cuts: int = 0
    nodes: int | None = None
    history: tuple[Progress, ...] = ()
    warnings: tuple[str, ...] = ()
    standard_costs: bool = True  # if not, options.costs of a loaded result says nothing
    solver_seconds: float | None = None  # the part of ``seconds`` spent in a solver's jobs; None if none was run
    version: str | None = None  # of the package that made the result
    solver_version: str | None = None
    token_duals: tuple[Array, ...] | None = None  # from relax, by document and then offset; they are not saved
    changed_model: ChangedModel | None = None

    @property
    def objective(self) -> float:
        """The cost of the compression, recomputed from its pointers."""
        return self.compression.cost

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)

    def to_dict(self) -> dict[str, Any]:
        """What ``dracula-milp solve --json`` prints."""
        compression, change = self.compression, self.changed_model
        keys = {
            "status": self.status.value,
            "objective": self.objective,
            "bound": self.bound,
            "gap": self.gap,
            "certified_bound": self.certified_bound,
            "lp_objective": self.lp_objective,
            "n_documents": compression.corpus.n_documents,
            "n_tokens": compression.corpus.n_tokens,
            "n_candidates": self.n_candidates,
            "dictionary_size": compression.dictionary_size,
            "n_pointers": compression.n_pointers,
            "depth": compression.depth,
            "mnl": compression.mnl,
            "n_cuts": self.n_cuts,
            "nodes": self.nodes,
            "seconds": self.seconds,
            "solver_seconds": self.solver_seconds,
            "warnings": list(self.warnings),
        }
        where_they_apply = {
            "grammar_size": grammar_size(compression, self.options.no_overlap),
            "pieces_per_word": pieces_per_word(compression),
            "changed_model": None if change is None else change.to_dict(),
        }
        return keys | {key: value for key, value in where_they_apply.items() if value is not None}

    def _repr_html_(self) -> str:
        return display.renderers["html"](self)

    def __repr__(self) -> str:
        change, cost = self.changed_model, f"cost {self.objective:.12g}"
        if change is None or change.sense is None:
            figures = f"{cost}, lower bound {_figure(self.bound)}"
        else:
            figures = f"objective {_figure(change.objective)}, bound {_figure(change.bound)}, {cost}"
        return f"<Result {self.status.value}{'' if change is None else ' for a changed model'}: {figures}>"


def _figure(value: float | None) -> str:
    return "unknown" if value is None else f"{value:.12g}"
