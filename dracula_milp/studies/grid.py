"""A grid of settings, and its cells."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, fields, replace
from itertools import product
from math import prod
from numbers import Real
from typing import Any, NamedTuple

from dracula_milp.core.corpus import Corpus
from dracula_milp.core.errors import InputError
from dracula_milp.core.options import PRICES, Options, with_preset
from dracula_milp.methods.solve import with_method_defaults
from dracula_milp.problem.build import with_corpus_defaults

Row = dict[str, Any]
FAILED = "failed"
MOST_CELLS = 100_000
NOT_SWEPT = {
    "costs": "a sweep's table cannot record a Costs object: pass tau, lam and alpha",
    "solver_log": "the cells of a sweep cannot share one --solver-log: --save-to DIR keeps a log for each",
}
OPTIONS = (*PRICES, *(option.name for option in fields(Options) if option.name not in NOT_SWEPT))


def column_of(option: str) -> str:
    """Each option's column has its name, but for ``gap``: that one holds the gap that was reached."""
    return "gap_limit" if option == "gap" else option


SETTINGS = (*map(column_of, OPTIONS), "corpus")


class Reading(NamedTuple):
    """One way to make a corpus of the input. None leaves the choice to the defaults."""

    instance: str | None
    tokens: str | None
    docs: str | None


def reading_of(row: Mapping[str, Any]) -> Reading:
    return Reading(row.get("instance"), row.get("tokens"), row.get("docs"))


def identity(row: Mapping[str, Any]) -> str:
    """Equal for two rows exactly when they are the same cell. A spreadsheet may have turned 1.0 into 1."""
    by_word = {"docs": row.get("docs") == "word"}  # lines and files differ in the corpus's hash, if at all
    values = (by_word.get(name, row.get(name)) for name in (*SETTINGS, "instance"))
    return json.dumps([float(value) if isinstance(value, Real) else value for value in values], sort_keys=True)


class Plan(NamedTuple):
    cells: list[Row]  # each distinct one's settings, with the defaults filled in
    corpora: dict[Reading, Corpus]  # by ``reading_of`` a cell


class Grid:
    """Options with several values, and options with one. Each value is checked before any work."""

    def __init__(self, axes: Mapping[str, Iterable[Any]], fixed: Mapping[str, Any]) -> None:
        if not isinstance(axes, Mapping):
            raise InputError(f'the grid must map options to lists, as in {{"lam": [1, 2]}}, not {axes!r:.40}')
        fixed = {name: value for name, value in fixed.items() if name not in NOT_SWEPT or value is not None}
        self.axes = {name: _values(name, values) for name, values in axes.items()}
        self.axes |= {name: [value] for name, value in fixed.items() if name not in axes}
        if twice := sorted(axes.keys() & fixed.keys()):
            raise InputError(f"{twice[0]} is given both in the grid and beside it")
        for name, values in self.axes.items():
            if name in NOT_SWEPT:
                raise InputError(NOT_SWEPT[name])
            for value in values:
                Options.from_keywords(**{name: value})
        _check_size(prod(map(len, self.axes.values())))
        self._points = [with_preset(dict(zip(self.axes, point, strict=True))) for point in product(*self.axes.values())]

    def readings(self, instances: Iterable[str | None]) -> list[Reading]:
        """The corpora that the cells need."""
        kinds = dict.fromkeys((given.get("tokens"), given.get("docs")) for given in self._points)
        readings = [Reading(name, *kind) for name in instances for kind in kinds]
        _check_size(len(self._points) * len(readings) // len(kinds))
        return readings

    def plan(self, corpora: Mapping[Reading, Corpus]) -> Plan:
        """``corpora`` has one for each of ``readings``. An instance's cells stand together."""
        digests = {reading: "sha256:" + corpus.digest()[:16] for reading, corpus in corpora.items()}
        shows_docs = len(set(self.axes.get("docs", ()))) > 1
        cells, used = {}, {}
        for name, given in product(dict.fromkeys(reading.instance for reading in corpora), self._points):
            reading = reading_of(given | {"instance": name})
            cell = _settings(given, corpora[reading]) | {"corpus": digests[reading]}
            cell["docs"] = cell["docs"] or (reading.docs if shows_docs else None)
            cell |= {} if name is None else {"instance": name}
            cells[identity(cell)], used[reading_of(cell)] = cell, corpora[reading]
        return Plan(list(cells.values()), used)


def varied(rows: list[Row]) -> list[str]:
    """The instance's column if there are several, and the options' columns that differ within one instance."""
    first = {row.get("instance"): row for row in reversed(rows)}
    pairs = [(row, first[row.get("instance")]) for row in rows]
    options = [name for name in map(column_of, OPTIONS) if any(a.get(name) != b.get(name) for a, b in pairs)]
    return ["instance", *options] if len(first) > 1 else options


def _check_size(n_cells: int) -> None:
    if n_cells > MOST_CELLS:
        raise InputError(f"the grid has {n_cells:,} cells, and a sweep takes {MOST_CELLS:,} at most")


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
