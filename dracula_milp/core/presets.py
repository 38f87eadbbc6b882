"""Named sets of options, for the problems that have fields of their own."""

from typing import Any

PRESETS: dict[str, dict[str, Any]] = {
    "grammar": {"max_n": 0, "tau": 1.0, "no_overlap": True, "free_tokens": True},
    "vocabulary": {
        "docs": "word",
        "tokens": "char",
        "max_n": 0,
        "shallow": True,
        "lam": 0.0,
        "no_overlap": True,
        "free_tokens": True,
    },
}
