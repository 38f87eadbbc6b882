"""Matplotlib figures, made without pyplot so that no window or global state is involved."""

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dracula_milp.core.errors import InputError, require
from dracula_milp.store.atomic import atomic_write

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ENDINGS = (".png", ".svg", ".pdf")


def check_figure_path(path: str | os.PathLike[str]) -> None:
    """Fail before any work if a plot could not be written in this format."""
    if Path(path).suffix.lower() not in ENDINGS:
        raise InputError(f"a plot's file must end in {', '.join(ENDINGS)}, not {Path(path).name!r}")
    require("matplotlib", "plot", "a plot")


def new_figure(**keywords: Any) -> "Figure":
    return require("matplotlib.figure", "plot", "a plot").Figure(**{"layout": "constrained", **keywords})


def save_figure(figure: "Figure", path: str | os.PathLike[str]) -> None:
    check_figure_path(path)
    with atomic_write(path) as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # the box in the picture says as much
        figure.savefig(file, format=Path(path).suffix[1:].lower(), dpi=150)


def plain_label(text: str) -> str:
    """Printable text as a label that matplotlib neither reads as mathematics nor hides from a legend."""
    text = text.replace("$", r"\$")
    return " " + text if text.startswith("_") else text
