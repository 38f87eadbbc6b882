"""The options in a saved file, under the names of the keywords of ``solve``."""

import math
import re
from dataclasses import fields
from numbers import Integral, Real
from typing import Any

from dracula_milp.core.errors import InputError, VerificationError
from dracula_milp.core.options import Options
from dracula_milp.store.section import Section

COSTS = ("tau", "lam", "alpha")
PHRASES = ("forced", "forbidden")
NEVER_SAVED = ("solver_log",)  # a file that is opened must not say where to write
SINGLE_VALUES = tuple(
    f.name for f in fields(Options) if f.name not in ("costs", "solver_options", *PHRASES, *NEVER_SAVED)
)
# Solvers take licence keys and passwords as options, and saved files get shared.
SECRET = re.compile("secret|password|token|accessid|apikey|licenseid", re.IGNORECASE)


def option_members(options: Options) -> dict[str, Any]:
    return {
        **{name: getattr(options.costs, name) for name in COSTS},
        **{name: _plain(getattr(options, name)) for name in SINGLE_VALUES},
        **{name: [list(phrase) for phrase in getattr(options, name)] for name in PHRASES},
        "solver_options": {
            str(key): "(not saved)" if SECRET.search(str(key)) else _plain(value)
            for key, value in options.solver_options.items()
        },
    }


def _plain(value: object) -> object:
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, Integral):
        return int(value)
    return float(value) if isinstance(value, Real) and math.isfinite(value) else str(value)


def read_options(saved: Section) -> Options:
    """An option that the file lacks keeps its default, so files from before it was added still open."""
    keywords = {name: saved.get(name) for name in SINGLE_VALUES if name in saved.members}
    keywords |= {name: saved.number(name) for name in COSTS}
    for name in PHRASES:
        keywords[name] = tuple(map(tuple, saved.items(name, list)))
        if any(type(token) not in (str, int) for phrase in keywords[name] for token in phrase):
            saved.refuse(name, "holds something that is not a token")
    try:
        return Options.from_keywords(**keywords, solver_options=saved.get("solver_options", dict))
    except InputError as error:
        raise VerificationError(f"an option is wrong: {error}") from None
