"""Every option of a solve, checked before any work."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from typing import Any

from dracula_milp.core.checks import check_choice, check_number, check_whole, flag
from dracula_milp.core.costs import Costs
from dracula_milp.core.errors import InputError
from dracula_milp.core.keywords import Keywords
from dracula_milp.core.presets import PRESETS
from dracula_milp.core.rules import Rules
from dracula_milp.core.scalars import built_in
from dracula_milp.core.tokens import Document

MAX_POINTERS = 150_000_000
MAX_SOLVER_POINTERS = {"pyomo": 2_000_000, "arrays": 20_000_000}
AUTO_TIME_LIMIT = 60.0
PRICES = ("tau", "lam", "alpha")
CUT_FAMILIES = {
    "none": frozenset[str](),
    "suffix": frozenset({"suffix"}),
    "suffix-all": frozenset({"suffix"}),
    "derivation": frozenset({"derivation"}),
    "cycle": frozenset({"derivation", "cycle"}),
    "all": frozenset({"suffix", "derivation", "cycle"}),
}


@dataclass(frozen=True)
class Options:
    """The ``Keywords`` of ``solve``, checked. None stands for a default that depends on the corpus or the method."""

    tokens: str | None = Keywords.tokens
    lowercase: bool = Keywords.lowercase
    rare: str = Keywords.rare

    max_n: int | None = Keywords.max_n
    min_count: int = Keywords.min_count
    costs: Costs = field(default_factory=Costs)
    shallow: bool = Keywords.shallow
    forced: tuple[Document, ...] = ()
    forbidden: tuple[Document, ...] = ()
    index: str = Keywords.index
    max_pointers: int | None = Keywords.max_pointers

    method: str = Keywords.method
    solver: str = Keywords.solver
    cuts: str | None = Keywords.cuts
    form: str = Keywords.form
    interface: str = Keywords.interface
    no_start: bool = Keywords.no_start
    time_limit: float | None = Keywords.time_limit
    gap: float = Keywords.gap
    seed: int = Keywords.seed
    threads: int | None = Keywords.threads
    solver_options: Mapping[str, Any] = field(default_factory=dict)

    # Last, so that the others keep their positions. An older pickle lacks these, and gets the class's values.
    docs: str | None = Keywords.docs
    no_overlap: bool = Keywords.no_overlap
    free_tokens: bool = Keywords.free_tokens
    max_entries: int | None = Keywords.max_entries
    solver_log: str | None = None

    @property
    def rules(self) -> Rules:
        return Rules(
            general_costs=not self.costs.is_standard,
            cap=self.max_n != 0,
            shallow=self.shallow,
            forced=bool(self.forced),
            forbidden=bool(self.forbidden),
            no_overlap=self.no_overlap,
            free_tokens=self.free_tokens,
            max_entries=self.max_entries,
        )

    @property
    def cut_families(self) -> frozenset[str]:
        """Those that ``cuts`` asks for, of "suffix", "derivation" and "cycle". None asks for none."""
        return CUT_FAMILIES[self.cuts or "none"]

    @classmethod
    def from_keywords(cls, **keywords: Any) -> "Options":
        """Options from a user's keywords, where ``tau``, ``lam`` and ``alpha`` stand for ``costs``."""
        keywords = with_preset(keywords)
        standard = {name: keywords.pop(name) for name in PRICES if name in keywords}
        if keywords.get("costs") is None:
            keywords["costs"] = Costs(**standard)
        elif standard:
            raise InputError(f"pass {', '.join(standard)} inside costs=Costs(...), not beside it")
        known = [keyword.name for keyword in fields(Keywords)]
        for name in keywords:
            if name not in known:
                hint = "".join(f"; did you mean {match}?" for match in get_close_matches(name, known, 1))
                raise InputError(f"unknown option {name}{hint}")
        return cls(**keywords)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, built_in(value))
        for name in ("rare", "index", "method", "form", "interface"):
            check_choice(name, getattr(self, name))
        for name in ("tokens", "docs", "cuts"):
            if getattr(self, name) is not None:
                check_choice(name, getattr(self, name))
        for name in ("max_n", "min_count", "max_entries", "max_pointers", "seed", "threads"):
            least = 0 if name in ("max_n", "seed") else 1
            if getattr(self, name) is not None or name in ("min_count", "seed"):
                check_whole(name, getattr(self, name), least, 1024 if name == "threads" else 2**31 - 1)
                object.__setattr__(self, name, int(getattr(self, name)))
        for name in ("lowercase", "shallow", "no_overlap", "free_tokens", "no_start"):
            if getattr(self, name) not in (True, False):
                raise InputError(f"{name} must be True or False, not {getattr(self, name)!r:.40}")
            object.__setattr__(self, name, bool(getattr(self, name)))
        for name in ("forced", "forbidden"):
            object.__setattr__(self, name, _strings(name, getattr(self, name)))
        self._check_solving()

    def _check_solving(self) -> None:
        check_number("gap", self.gap, 1.0)
        object.__setattr__(self, "gap", _number(self.gap))
        if self.time_limit is not None:
            check_number("time_limit", self.time_limit)
            object.__setattr__(self, "time_limit", _number(self.time_limit))
            if self.time_limit == 0:
                raise InputError(f"{flag('time_limit')} must be more than 0 seconds")
        if not isinstance(self.costs, Costs):
            raise InputError(f"costs must be a Costs object, not {self.costs!r:.40}")
        if not isinstance(self.solver, str) or not self.solver:
            raise InputError(f"--solver must be a solver's name, not {self.solver!r:.40}")
        if not isinstance(self.solver_options, Mapping | None):
            raise InputError("solver_options must map option names to values")
        given = self.solver_options or {}
        object.__setattr__(self, "solver_options", {name: built_in(value) for name, value in given.items()})
        if self.solver_log is not None:
            path = os.fspath(self.solver_log) if isinstance(self.solver_log, os.PathLike) else self.solver_log
            if not isinstance(path, str) or not path:
                raise InputError(f"{flag('solver_log')} must name a file, not {path!r:.40}")
            object.__setattr__(self, "solver_log", path)
        if self.interface == "arrays" and self.solver != "highs":
            raise InputError(f"--interface arrays works with HiGHS only: use --interface pyomo for {self.solver}")


def with_preset(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords with ``preset`` spelled out. A value that is given, and is not None, overrides the preset's."""
    given = dict(keywords)
    if (name := built_in(given.pop("preset", None))) is None:
        return given
    check_choice("preset", name)
    implied = {key: value for key, value in PRESETS[name].items() if given.get(key) is None}
    if given.get("costs") is not None:
        implied = {key: value for key, value in implied.items() if key not in PRICES}
    if (given | implied).get("docs") == "word":  # characters are then the default, and a corpus of bytes may stay one
        implied.pop("tokens", None)
    return given | implied


def _number(value: Any) -> float:
    return value if isinstance(value, int) else float(value)


def _strings(name: str, strings: Iterable[Document] | None) -> tuple[Document, ...]:
    if isinstance(strings, str | bytes) or not isinstance(strings, Iterable | None):
        raise InputError(f"{name} must be a list of strings, not {strings!r:.40}")
    return () if strings is None else tuple(strings)
