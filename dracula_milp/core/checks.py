"""Checks of single option values. Messages use the flags' names, in Python as on the command line."""

import math
from numbers import Integral, Real

from dracula_milp.core.errors import InputError
from dracula_milp.core.input_formats import INPUT_FORMATS
from dracula_milp.core.presets import PRESETS

CHOICES = {
    "tokens": ("word", "char", "byte"),
    "docs": ("line", "paragraph", "file", "word"),
    "preset": tuple(PRESETS),
    "format": INPUT_FORMATS,
    "quote": ("double", "single", "none"),
    "escape": ("none", "quotes", "all"),
    "rare": ("keep", "drop", "merge"),
    "method": ("auto", "exact", "relax", "search"),
    "cuts": ("none", "suffix", "suffix-all", "derivation", "cycle", "all"),
    "form": ("cover", "flow"),
    "interface": ("auto", "pyomo", "arrays"),
    "index": ("array", "tree"),
}
LARGEST_COST = 1e15
LARGEST_NUMBER = 1e300


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def check_choice(name: str, value: object) -> None:
    if value not in CHOICES[name]:
        raise InputError(f"{flag(name)} must be one of {', '.join(CHOICES[name])}, not {value!r:.40}")


def check_whole(name: str, value: object, least: int, most: int = 2**31 - 1) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{flag(name)} must be a whole number from {least} to {most:,}, not {value!r:.40}")


def check_number(name: str, value: object, most: float = math.inf) -> None:
    """Require a finite number from 0 to ``most``."""
    if not 0 <= _as_float(value) <= min(most, LARGEST_NUMBER):
        span = "of 0 or more" if most == math.inf else f"from 0 to {most:g}"
        raise InputError(f"{flag(name)} must be a finite number {span}, not {value!r:.40}")


def _as_float(value: object) -> float:
    """NaN for what is no number. NumPy would compare in the value's own type, which a limit can overflow."""
    try:
        return float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    except OverflowError:
        return math.nan
