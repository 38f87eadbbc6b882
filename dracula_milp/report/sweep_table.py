"""A sweep's rows for a terminal."""

import json

from dracula_milp.report.text_table import cell_text, text_table
from dracula_milp.studies.grid import Row, varied

WHERE_THEY_APPLY = {"grammar_size": "grammar size", "pieces_per_word": "pieces per word"}


def sweep_table(rows: list[Row]) -> str:
    """The options that vary, and the main figures."""
    names = varied(rows)
    extra = [key for key in WHERE_THEY_APPLY if any(row.get(key) is not None for row in rows)]
    header = [*names, "status", "cost", "bound", "gap", *map(WHERE_THEY_APPLY.__getitem__, extra)]
    header += ["entries", "depth", "seconds", "in solver"]
    return text_table(header, ([*(setting_text(row[name]) for name in names), *_figures(row, extra)] for row in rows))


def describe(row: Row, names: list[str]) -> str:
    return ", ".join(f"{name} {setting_text(row.get(name))}" for name in names)


def setting_text(value: object) -> str:
    return "none" if value is None else cell_text(json.dumps(value) if isinstance(value, list | dict) else value)


def _figures(row: Row, extra: list[str]) -> list[object]:
    def shown(key: str, form: str) -> str | None:
        return format(row[key], form) if isinstance(row.get(key), int | float) else None

    outcome = [row["status"], row["objective"], row["bound"], shown("gap", ".2%")]
    outcome += [shown(key, ",.4f" if key == "pieces_per_word" else ",") for key in extra]
    return [*outcome, row["dictionary_size"], row["depth"], shown("seconds", ",.2f"), shown("solver_seconds", ",.2f")]
