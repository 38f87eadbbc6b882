"""The certificate in a saved file. Whether it proves anything is for ``verify`` to say."""

from dataclasses import fields
from typing import Any

import numpy as np

from dracula_milp.core.certificate import FIRST_USE, LISTED, PROGRAMS, Certificate, CostTable, FirstUseShape, TermCuts
from dracula_milp.core.cuts import Cuts, CycleCuts, DerivationCuts
from dracula_milp.core.sequences import Sequences, starts_of
from dracula_milp.store.saved_graph import LARGEST_INDEX
from dracula_milp.store.section import Section

LARGEST_EXPONENT = 1100  # past the range of a double


def certificate_members(certificate: Certificate) -> dict[str, Any]:
    members: dict[str, Any] = {"program": certificate.program, "exponent": int(certificate.exponent)}
    if (shape := certificate.first_use) is None:
        members["rows"] = np.abs(certificate.rows)
    else:
        members |= {"k": int(shape.k), "limit": int(shape.limit), "order": shape.order}
        members |= {"skipped": np.diff(shape.rows, prepend=-1) - 1, "multipliers": np.abs(certificate.rows)}
    members["negative"] = np.flatnonzero(certificate.rows < 0)
    members["budget_multiplier"] = int(certificate.budget_multiplier)
    members["cut_multipliers"] = certificate.cut_multipliers
    if isinstance(cuts := certificate.cuts, TermCuts):
        members |= {"cut_rows": cuts.root, "cut_sizes": cuts.variables.lengths, "cut_columns": cuts.variables.values}
    else:
        members |= {"derivation_cuts": _recipe_members(cuts.derivation), "cycle_cuts": _recipe_members(cuts.cycle)}
    if certificate.program == LISTED:
        members["costs"] = None if certificate.costs is None else _table_members(certificate.costs)
    return members


def _recipe_members(recipes: DerivationCuts | CycleCuts) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for name, lists in recipes.lists.items():
        members |= {f"{name}_sizes": lists.lengths, name: lists.values}
    return members


def _table_members(table: CostTable) -> dict[str, Any]:
    return {
        "entries": table.entry.astype(np.float64, copy=False),
        "pointers": table.pointer.astype(np.float64, copy=False),
        "merged": bool(table.merged),
    }


def read_certificate(saved: Section, version: int) -> Certificate:
    exponent = saved.get("exponent", int)
    if abs(exponent) > LARGEST_EXPONENT:
        saved.refuse("exponent", "is out of range")
    program, shape, budget = LISTED if version == 1 else saved.choice("program", PROGRAMS), None, 0
    if program == FIRST_USE:
        numbers = np.cumsum(saved.integers("skipped", saved.length("multipliers"), LARGEST_INDEX) + 1) - 1
        shape = FirstUseShape(saved.count("k"), saved.count("limit"), saved.integers("order"), numbers)
    rows = saved.integers("rows") if shape is None else saved.integers("multipliers", len(shape.rows))
    if version >= 3:
        rows, budget = rows.copy(), saved.count("budget_multiplier")
        rows[saved.integers("negative", most=len(rows) - 1) if len(rows) else slice(0)] *= -1
    table = _read_table(saved.section("costs")) if program == LISTED and not saved.is_null("costs") else None
    cuts = _read_cuts(saved, version, saved.length("cut_multipliers"))
    return Certificate(program, exponent, rows, cuts, saved.integers("cut_multipliers"), budget, shape, table)


def _read_cuts(saved: Section, version: int, count: int) -> Cuts | TermCuts:
    if version < 3 or "cut_columns" in saved.members:
        return TermCuts(saved.integers("cut_rows", count), _read_lists(saved, "cut_sizes", "cut_columns", count))
    derivation, cycle = saved.section("derivation_cuts"), saved.section("cycle_cuts")
    if (n_derivation := derivation.length("open_sizes")) + cycle.length("rows_sizes") != count:
        saved.refuse("cut_multipliers", "does not have one number for each cut")
    return Cuts(
        DerivationCuts(*_read_recipes(derivation, DerivationCuts, n_derivation)),
        CycleCuts(*_read_recipes(cycle, CycleCuts, count - n_derivation)),
    )


def _read_recipes(saved: Section, family: type, count: int) -> list[Sequences]:
    return [_read_lists(saved, f"{field.name}_sizes", field.name, count) for field in fields(family)]


def _read_lists(saved: Section, sizes: str, values: str, count: int) -> Sequences:
    starts = starts_of(saved.integers(sizes, count, LARGEST_INDEX))
    return Sequences(saved.integers(values, int(starts[-1]), 2**31 - 1).astype(np.int32), starts)


def _read_table(table: Section) -> CostTable:
    entry, pointer = (table.costs(key, infinite=True) for key in ("entries", "pointers"))
    return CostTable(entry, pointer, table.get("merged", bool))
