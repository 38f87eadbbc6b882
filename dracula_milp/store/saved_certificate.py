"""The certificate in a saved file. Whether it proves anything is for ``verify`` to say."""

from typing import Any

import numpy as np

from dracula_milp.core.certificate import Certificate, CostTable
from dracula_milp.core.sequences import Sequences, starts_of
from dracula_milp.store.saved_graph import LARGEST_INDEX
from dracula_milp.store.section import Section

LARGEST_EXPONENT = 1100  # past the range of a double


def certificate_members(certificate: Certificate) -> dict[str, Any]:
    table = certificate.costs
    return {
        "exponent": int(certificate.exponent),
        "rows": certificate.rows,
        "cut_multipliers": certificate.cut_multipliers,
        "cut_rows": certificate.cut_rows,
        "cut_sizes": certificate.cut_columns.lengths,
        "cut_columns": certificate.cut_columns.values,
        "costs": None if table is None else _table_members(table),
    }


def _table_members(table: CostTable) -> dict[str, Any]:
    return {
        "entries": table.entry.astype(np.float64, copy=False),
        "pointers": table.pointer.astype(np.float64, copy=False),
        "merged": bool(table.merged),
    }


def read_certificate(saved: Section) -> Certificate:
    exponent = saved.get("exponent", int)
    if abs(exponent) > LARGEST_EXPONENT:
        saved.refuse("exponent", "is out of range")
    multipliers = saved.integers("cut_multipliers")
    starts = starts_of(saved.integers("cut_sizes", len(multipliers), LARGEST_INDEX))
    return Certificate(
        exponent,
        saved.integers("rows"),
        multipliers,
        saved.integers("cut_rows", len(multipliers)),
        Sequences(saved.integers("cut_columns", int(starts[-1])), starts),
        None if saved.is_null("costs") else _read_table(saved.section("costs")),
    )


def _read_table(table: Section) -> CostTable:
    entry, pointer = (table.costs(key, infinite=True) for key in ("entries", "pointers"))
    return CostTable(entry, pointer, table.get("merged", bool))
