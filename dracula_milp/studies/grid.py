"""A grid of settings, and the solve of one of its cells."""

import json
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, fields, replace
from itertools import product
from math import prod
from numbers import Real
from typing import Any

from dracula_milp.core.corpus import Corpus
from dracula_milp.core.errors import DraculaError, DraculaWarning, InputError
from dracula_milp.core.options import Options
from dracula_milp.core.result import Progress
from dracula_milp.methods.solve import solve, with_method_defaults
from dracula_milp.problem.build import with_corpus_defaults
from dracula_milp.studies.jobs import abandoned, error_text

Row = dict[str, Any]
FAILED = "failed"
MOST_CELLS = 100_000
PRICES = ("tau", "lam", "alpha")
OPTIONS = (*PRICES, *(option.name for option in fields(Options) if option.name not in ("costs", "solver_log")))


def column_of(option: str) -> str:
    """Each option's column has its name, but for ``gap``: that one holds the gap that was reached."""
    return "gap_limit" if option == "gap" else option


SETTINGS = (*map(column_of, OPTIONS), "corpus")


def identity(row: Mapping[str, Any]) -> str:
    """Equal for two rows exactly when they are the same cell. A spreadsheet may have turned 1.0 into 1."""
    values = (row.get(name) for name in SETTINGS)
    return json.dumps([float(value) if isinstance(value, Real) else value for value in values], sort_keys=True)


class Grid:
    """Options with several values, and options with one. Each value is checked before any work."""

    def __init__(self, axes: Mapping[str, Iterable[Any]], fixed: Mapping[str, Any]) -> None:
        if not isinstance(axes, Mapping):
            raise InputError(f'the grid must map options to lists, as in {{"lam": [1, 2]}}, not {axes!r:.40}')
        self.axes = {name: _values(name, values) for name, values in axes.items()}
        self.axes |= {name: [value] for name, value in fixed.items() if name not in axes}
        if twice := sorted(axes.keys() & fixed.keys()):
            raise InputError(f"{twice[0]} is given both in the grid and beside it")
        if "costs" in self.axes:
            raise InputError("a sweep's table cannot record a Costs object: pass tau, lam and alpha")
        for name, values in self.axes.items():
            for value in values:
                Options.from_keywords(**{name: value})
        if (size := prod(map(len, self.axes.values()))) > MOST_CELLS:
            raise InputError(f"the grid has {size:,} cells, and a sweep takes {MOST_CELLS:,} at most")

    @property
    def token_kinds(self) -> list[str | None]:
        return list(dict.fromkeys(self.axes.get("tokens", [None])))

    def cells(self, corpora: Mapping[str | None, Corpus]) -> list[Row]:
        """The settings of each distinct cell, with the defaults filled in. There is a corpus for each token kind."""
        digests = {kind: "sha256:" + corpus.digest()[:16] for kind, corpus in corpora.items()}
        cells = {}
        for values in product(*self.axes.values()):
            given = dict(zip(self.axes, values, strict=True))
            kind = given.get("tokens")
            cell = _settings(given, corpora[kind]) | {"corpus": digests[kind]}
            cells[identity(cell)] = cell
        return list(cells.values())


def varied(rows: list[Row]) -> list[str]:
    """The options' columns in which the rows differ."""
    return [name for name in map(column_of, OPTIONS) if any(row.get(name) != rows[0].get(name) for row in rows)]


@dataclass(frozen=True)
class CellSolver:
    """What a worker needs for any cell: the corpus, by kind of token."""

    corpora: dict[str, Corpus]
    on_dask: bool

    def __call__(self, cell: Row) -> Row:
        keywords = {option: cell[column_of(option)] for option in OPTIONS}
        with warnings.catch_warnings(action="ignore", category=DraculaWarning):  # the row keeps them
            return solve(self.corpora[cell["tokens"]], progress=self._go_on, **keywords).to_dict()

    def _go_on(self, _: Progress) -> None:
        if self.on_dask and abandoned():
            raise DraculaError("the sweep was stopped")


def failure(error: Exception) -> Row:
    return {"status": FAILED, "error": error_text(error)}


def _values(name: str, values: Iterable[Any]) -> list[Any]:
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable) or not (listed := list(values)):
        raise InputError(f"the grid needs a list of values for {name}, not {values!r:.40}")
    return listed


def _settings(given: dict[str, Any], corpus: Corpus) -> Row:
    # An interface that does not suit the solver fails its own cell, not the sweep.
    asked = with_method_defaults(Options.from_keywords(**given | {"interface": "auto"}))
    options = replace(
        with_corpus_defaults(asked, corpus),
        lowercase=asked.lowercase or corpus.preparation.lowercase,
        rare=asked.rare if corpus.preparation.rare == "keep" else corpus.preparation.rare,
        threads=asked.threads or 1,  # cells run side by side, and must give what they give alone
    )
    values = asdict(options) | asdict(options.costs) | {"interface": given.get("interface", "auto")}
    try:
        return json.loads(json.dumps({column_of(name): values[name] for name in OPTIONS}, default=lambda x: x.item()))
    except (AttributeError, TypeError):
        raise InputError("in a sweep, solver_options may hold only numbers and text") from None
