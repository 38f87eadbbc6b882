"""Write a model as an LP or MPS file. Names are made of numbers and the families' names, never of the text."""

import os
import shutil
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from dracula_milp.core.errors import InputError
from dracula_milp.core.tokens import readable
from dracula_milp.readers.paths import PathLike, path_text
from dracula_milp.store.atomic import atomic_write
from dracula_milp.store.tables import write_csv

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

WRITER_OPTIONS: dict[str, dict[str, Any]] = {
    "lp": {},
    "mps": {"skip_objective_sense": True},  # GLPK cannot read that section, and minimising is the default
}


def model_format(path: PathLike) -> str:
    name = path_text(path)
    ending = os.path.splitext(name)[1][1:].lower()
    if ending not in WRITER_OPTIONS:
        raise InputError(f"cannot tell the format of {name}: its name must end in .lp or .mps")
    return ending


def export_model(model: "ConcreteModel", path: PathLike) -> None:
    import pyomo.environ  # noqa: F401  (registers the writers)

    ending = model_format(path)
    with atomic_write(path) as file, TemporaryDirectory(prefix="dracula-") as folder:
        draft = os.path.join(folder, f"model.{ending}")  # Pyomo's MPS writer takes a name, not an open file
        model.write(draft, io_options={"symbolic_solver_labels": True, **WRITER_OPTIONS[ending]})
        with open(draft, "rb") as written:
            shutil.copyfileobj(written, file)


def export_legend(model: "ConcreteModel", kind: str, path: PathLike) -> None:
    """A table of the string that each t of an exported file stands for. ``kind`` is the kind of token."""
    rows = [
        {
            "variable": f"t({s})",
            "string": readable(model.tokens[s], kind),
            "length": model.length[s],
            "occurrences": model.occurrences[s],
        }
        for s in model.candidates
    ]
    write_csv(path, rows)
