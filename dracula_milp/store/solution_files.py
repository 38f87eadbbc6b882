"""Read the solution files that HiGHS, Gurobi, SCIP, CBC and GLPK write. The format is told from the content."""

import json
import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from dracula_milp.core.errors import InputError, one_line
from dracula_milp.readers import limits
from dracula_milp.readers.paths import PathLike, path_text
from dracula_milp.readers.streams import Allowance, label_of, read_bytes, unpacked

_ROW_NAME = re.compile(r"[cr]_[lue]_")  # as Pyomo writes them


@dataclass(frozen=True)
class SolutionFile:
    """A solver's claims. A variable that is not listed is 0."""

    values: dict[str, float]  # by name, or by column number from 1
    objective: float | None
    n_columns: int | None = None  # of the model, where the file tells
    is_numbered: bool = False


class _NoSolution(Exception):
    pass


def read_solution_file(path: PathLike, max_file_bytes: int = limits.MAX_FILE_BYTES) -> SolutionFile:
    name, allowance = path_text(path), Allowance("max_file_bytes", max_file_bytes)
    label = label_of(name)
    data = unpacked(read_bytes(name, allowance), label, allowance, InputError)
    text = data.decode("utf-8-sig", "replace").replace("\r\n", "\n").strip()
    reader = next((reader for opening, reader in _FORMATS if re.match(opening, text)), _gurobi)
    try:
        solution = reader(text)
        if not solution.values:
            raise _NoSolution
    except _NoSolution:
        raise InputError(f"{label} holds no solution: the solver found none, or the file is cut short") from None
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise InputError(
            f"{label} is damaged, or is no solution file of HiGHS, Gurobi, SCIP, CBC or GLPK ({one_line(error)[:80]})"
        ) from None
    return solution


def _highs(text: str) -> SolutionFile:
    """The default style, dense or sparse: "# Columns 61", then a name and a value on each line."""
    found = re.search(r"^# Primal solution values\nFeasible\n.*?^# Columns (-?\d+).*?\n([^#]*)", text, re.M | re.S)
    if found is None:
        raise _NoSolution
    values, count = _values(fields[:2] for fields in _lines(found[2])), int(found[1])
    if len(values) != abs(count):
        raise ValueError(f"it lists {len(values):,} of {abs(count):,} columns")
    return SolutionFile(values, _figure(r"^Objective (\S+)", text), count if count > 0 else None)


def _highs_table(text: str) -> SolutionFile:
    """The style "pretty": index, perhaps a status, two bounds, the value, and the name last."""
    if (objective := _figure(r"^Objective value: (\S+)", text)) is None:
        raise _NoSolution
    rows = _lines(text.partition("\nRows")[0])[2:]
    values = _values((fields[-1], fields[4 if fields[1].isupper() else 3]) for fields in rows)
    return SolutionFile(values, objective, len(values))


def _gurobi(text: str) -> SolutionFile:
    """A name and a value on each line, and comments. Other programs write this too, some with a line "=obj="."""
    values = _values(fields for fields in _lines(text) if not fields[0].startswith("#"))
    objective = values.pop("=obj=", _figure(r"^# Objective value = (\S+)", text))
    return SolutionFile(values, objective, len(values) if text.startswith("# Solution for model") else None)


def _gurobi_json(text: str) -> SolutionFile:
    members = json.loads(text)
    if "ObjVal" not in members["SolutionInfo"] or "Vars" not in members:
        raise _NoSolution
    values = _values((str(variable["VarName"]), variable["X"]) for variable in members["Vars"])
    return SolutionFile(values, float(members["SolutionInfo"]["ObjVal"]))


def _scip(text: str) -> SolutionFile:
    if (objective := _figure(r"^objective value: +(\S+)", text)) is None:
        raise _NoSolution
    return SolutionFile(_values(fields[:2] for fields in _lines(text.partition("objective value:")[2])[1:]), objective)


def _cbc(text: str) -> SolutionFile:
    """A verdict, then a number, a name, a value and a dual on each line. Stars mark a broken bound."""
    verdict, _, rest = text.partition("\n")
    if re.search("infeasible|unbounded|no integer solution", verdict, re.I):
        raise _NoSolution
    pairs = (fields[1:3] for fields in _lines(rest.replace("**", "")) if not _ROW_NAME.match(fields[1]))
    return SolutionFile(_values(pairs), _figure(r"objective value +(\S+)", verdict))


def _glpk_report(text: str) -> SolutionFile:
    """From ``glpsol -o``. A long name has a line to itself, and a star or a basis status precedes the value."""
    if not re.search(r"^Status: +(INTEGER )?(OPTIMAL|NON-OPTIMAL|FEASIBLE)", text, re.M):
        raise _NoSolution
    table = text.partition("Column name")[2].partition("\n\n")[0]
    values = _values(re.findall(r"^ *\d+ ([A-Za-z_]\S*)\s+(?:\*|B|N[LUFS])? *(\S+)", table, re.M))
    n_columns = int(_figure(r"^Columns: +(\d+)", text) or 0)
    if len(values) != n_columns:
        raise ValueError(f"it lists {len(values):,} of {n_columns:,} columns")
    return SolutionFile(values, _figure(r"^Objective: .*= (\S+)", text), n_columns)


def _glpk_numbers(text: str) -> SolutionFile:
    """From ``glpsol -w``: "s mip ROWS COLUMNS STATUS OBJECTIVE", then "j COLUMN VALUE". It has no names."""
    lines = _lines(text)
    head = [fields for fields in lines if fields[0] == "s"][0]  # noqa: RUF015
    if head[4] not in ("o", "f"):
        raise _NoSolution
    values = _values((fields[1], fields[3 if head[1] == "bas" else 2]) for fields in lines if fields[0] == "j")
    if list(values) != [str(j + 1) for j in range(len(values))] or len(values) != int(head[3]):
        raise ValueError(f"it lists {len(values):,} of {int(head[3]):,} columns")
    return SolutionFile(values, float(head[-1]), len(values), is_numbered=True)


_FORMATS: list[tuple[str, Callable[[str], SolutionFile]]] = [
    (r"Model status", _highs),
    (r"Columns\s+Index", _highs_table),
    (r"\{", _gurobi_json),
    (r"solution status:|objective value:|no solution available", _scip),
    (r".* - objective value", _cbc),
    (r"Problem:", _glpk_report),
    (r"c Problem:|s (mip|bas|ipt) ", _glpk_numbers),
]


def _lines(text: str) -> list[list[str]]:
    return [fields for line in text.split("\n") if (fields := line.split())]


def _values(pairs: Iterable[Iterable[str]]) -> dict[str, float]:
    values = {name: float(value) for name, value in pairs}
    if not all(map(math.isfinite, values.values())):
        raise ValueError("a value is not a finite number")
    return values


def _figure(pattern: str, text: str) -> float | None:
    found = re.search(pattern, text, re.M)
    return float(found[1]) if found else None
