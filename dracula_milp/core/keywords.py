"""The keywords of a solve, with their types and defaults, and the way a function shows them as its own."""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ParamSpec, TypeVar

from dracula_milp.core.costs import Costs
from dracula_milp.core.tokens import Document

Parameters = ParamSpec("Parameters")
Returned = TypeVar("Returned")


@dataclass(kw_only=True, eq=False, repr=False)
class ExplicitKeywords:
    """As a user gives them; ``Options`` holds them checked. None is a default that depends on corpus or method."""

    tokens: str | None = None
    docs: str | None = None  # "word" makes each word a document; any other value keeps the documents given
    lowercase: bool = False
    rare: str = "keep"

    max_n: int | None = None  # 0: no cap
    min_count: int = 2
    tau: float = Costs.tau
    lam: float = Costs.lam
    alpha: float = Costs.alpha
    costs: Costs | None = None
    shallow: bool = False
    forced: Iterable[Document] | None = ()
    forbidden: Iterable[Document] | None = ()
    no_overlap: bool = False
    free_tokens: bool = False
    max_entries: int | None = None
    index: str = "array"
    max_pointers: int | None = None  # replaces each of the size limits

    method: str = "auto"
    solver: str = "highs"
    cuts: str | None = None
    form: str = "cover"
    interface: str = "auto"
    no_start: bool = False
    time_limit: float | None = None
    gap: float = 0.0
    seed: int = 0
    threads: int | None = None
    solver_options: Mapping[str, Any] | None = None
    solver_log: str | os.PathLike[str] | None = None


@dataclass(kw_only=True, eq=False, repr=False)
class Keywords(ExplicitKeywords):
    """With a preset, which only a caller that sees what was given and what was left out can apply."""

    preset: str | None = None


def takes(
    arguments: Callable[Parameters, object],
) -> Callable[[Callable[..., Returned]], Callable[Parameters, Returned]]:
    """Give a function with ``**options`` the signature of a dataclass, for type checkers and for ``help``.

    The function is not wrapped, so it still sees which keywords were given, and names an unknown one itself.
    """

    def sign(function: Any) -> Any:
        own, listed = inspect.signature(function), inspect.signature(arguments).parameters
        names = [name for name in own.parameters if name in listed]
        names += [name for name in listed if name not in names]
        function.__signature__ = own.replace(parameters=[listed[name] for name in names])
        function.__annotations__ = {name: listed[name].annotation for name in names} | {"return": own.return_annotation}
        return function

    return sign
