"""The certificate in a saved file. Whether it proves anything is for ``verify`` to say."""

from typing import Any

import numpy as np

from dracula_milp.core.certificate import AnyCertificate, Certificate, CostTable, FirstUseCertificate
from dracula_milp.core.sequences import Sequences, starts_of
from dracula_milp.store.saved_graph import LARGEST_INDEX
from dracula_milp.store.section import Section

LARGEST_EXPONENT = 1100  # past the range of a double


def certificate_members(certificate: AnyCertificate) -> dict[str, Any]:
    shared = {
        "exponent": int(certificate.exponent),
        "cut_multipliers": certificate.cut_multipliers,
        "cut_rows": certificate.cut_rows,
        "cut_sizes": certificate.cut_columns.lengths,
        "cut_columns": certificate.cut_columns.values,
    }
    if isinstance(certificate, Certificate):
        costs = None if certificate.costs is None else _table_members(certificate.costs)
        return {"program": "listed", "rows": certificate.rows, **shared, "costs": costs}
    return {
        "program": "first-use",
        "k": int(certificate.k),
        "limit": int(certificate.limit),
        "order": certificate.order,
        "skipped": np.diff(certificate.rows, prepend=-1) - 1,
        "multipliers": certificate.multipliers,
        **shared,
    }


def _table_members(table: CostTable) -> dict[str, Any]:
    return {
        "entries": table.entry.astype(np.float64, copy=False),
        "pointers": table.pointer.astype(np.float64, copy=False),
        "merged": bool(table.merged),
    }


def read_certificate(saved: Section, version: int) -> AnyCertificate:
    exponent = saved.get("exponent", int)
    if abs(exponent) > LARGEST_EXPONENT:
        saved.refuse("exponent", "is out of range")
    multipliers = saved.integers("cut_multipliers")
    starts = starts_of(saved.integers("cut_sizes", len(multipliers), LARGEST_INDEX))
    columns = Sequences(saved.integers("cut_columns", int(starts[-1])), starts)
    cuts = multipliers, saved.integers("cut_rows", len(multipliers)), columns
    if version == 1 or saved.choice("program", ("listed", "first-use")) == "listed":
        table = None if saved.is_null("costs") else _read_table(saved.section("costs"))
        return Certificate(exponent, saved.integers("rows"), *cuts, table)
    rows = np.cumsum(saved.integers("skipped", most=LARGEST_INDEX) + 1) - 1
    shape = saved.count("k"), saved.count("limit"), saved.integers("order")
    return FirstUseCertificate(*shape, exponent, rows, saved.integers("multipliers", len(rows)), *cuts)


def _read_table(table: Section) -> CostTable:
    entry, pointer = (table.costs(key, infinite=True) for key in ("entries", "pointers"))
    return CostTable(entry, pointer, table.get("merged", bool))
