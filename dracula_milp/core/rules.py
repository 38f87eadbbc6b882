"""The rules of a problem, and the way a reduction, cut or bound says under which of them it is valid."""

from dataclasses import dataclass, fields

from dracula_milp.core.checks import flag


@dataclass(frozen=True, kw_only=True)
class Rules:
    """How a problem departs from the plain one: standard costs, overlaps, and any entries of any length.

    A field that is false or None is not in force.
    """

    general_costs: bool = False
    cap: bool = False  # on the length of an entry
    shallow: bool = False
    forced: bool = False
    forbidden: bool = False
    no_overlap: bool = False
    free_tokens: bool = False
    max_entries: int | None = None
    user_constraints: bool = False  # a changed Pyomo model, of which nothing can be assumed

    @property
    def in_force(self) -> tuple[str, ...]:
        return tuple(rule.name for rule in fields(self) if getattr(self, rule.name))


_WORDING = {
    "general_costs": "general costs",
    "cap": "--max-n",
    "forced": "--force",
    "forbidden": "--forbid",
    "user_constraints": "added constraints",
}


class ValidUnder:
    """The rules that an argument is proved to survive, in any mix. Every other rule switches it off, a new one too.

    >>> ValidUnder("cap", "shallow").broken_by(Rules(cap=True, no_overlap=True))
    '--no-overlap'
    """

    def __init__(self, *survived: str) -> None:
        if unknown := set(survived) - {rule.name for rule in fields(Rules)}:
            raise ValueError(f"there is no rule {min(unknown)}")
        self.survived = frozenset(survived)

    def holds(self, rules: Rules) -> bool:
        return self.broken_by(rules) is None

    def broken_by(self, rules: Rules) -> str | None:
        """The first rule in force that is not survived, in words fit for a message."""
        return next((_WORDING.get(name, flag(name)) for name in rules.in_force if name not in self.survived), None)
