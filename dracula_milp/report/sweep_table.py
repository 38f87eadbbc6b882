"""A sweep's rows for a terminal."""

import json

from dracula_milp.report.text_table import cell_text, text_table
from dracula_milp.studies.grid import Row, varied


def sweep_table(rows: list[Row]) -> str:
    """The options that vary, and the main figures."""
    names = varied(rows)
    header = [*names, "status", "cost", "bound", "gap", "entries", "depth", "seconds"]
    return text_table(header, ([*(setting_text(row[name]) for name in names), *_figures(row)] for row in rows))


def describe(row: Row, names: list[str]) -> str:
    return ", ".join(f"{name} {setting_text(row[name])}" for name in names)


def setting_text(value: object) -> str:
    return "none" if value is None else cell_text(json.dumps(value) if isinstance(value, list | dict) else value)


def _figures(row: Row) -> list[object]:
    gap = f"{row['gap']:.2%}" if isinstance(row["gap"], int | float) else None
    seconds = f"{row['seconds']:,.2f}" if isinstance(row["seconds"], int | float) else None
    return [row["status"], row["objective"], row["bound"], gap, row["dictionary_size"], row["depth"], seconds]
