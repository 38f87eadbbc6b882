"""What entries and pointers cost."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real

from dracula_milp.core.checks import LARGEST_COST, check_number
from dracula_milp.core.errors import InputError
from dracula_milp.core.scalars import built_in

Price = float | Callable[..., float] | None
GENERAL_FIELDS = ("entry", "document_pointer", "entry_pointer", "character_pointer")


def decimal(value: float) -> Fraction:
    """The number as it is written: 0.1 is one tenth."""
    return Fraction(repr(float(value)))


def total(counted: Iterable[tuple[float, int]]) -> float:
    """The sum of cost times count, rounded once, at the end."""
    return float(sum(decimal(cost) * count for cost, count in counted))


@dataclass(frozen=True)
class Costs:
    """Standard costs, any of which can be replaced by a number or a function.

    An entry costs ``tau``, a document's pointer 1, and an entry's pointer ``lam``, or ``alpha * lam`` for
    a character. The functions get strings as tuples of tokens, and documents by their index:

    - ``entry(string)``
    - ``document_pointer(document, offset, source)``
    - ``entry_pointer(target, offset, source)``, for a source that is an entry
    - ``character_pointer(target, offset, source)``, for a source that is a character

    A cost may be negative. Infinity removes the entry or the pointer.
    """

    tau: float = 0.0
    lam: float = 1.0
    alpha: float = 1.0
    entry: Price = None
    document_pointer: Price = None
    entry_pointer: Price = None
    character_pointer: Price = None

    def __post_init__(self) -> None:
        for name, most in (("tau", LARGEST_COST), ("lam", LARGEST_COST), ("alpha", 1.0)):
            check_number(name, getattr(self, name), most)
            object.__setattr__(self, name, float(built_in(getattr(self, name))))
        for name in GENERAL_FIELDS:
            price = getattr(self, name)
            if price is not None and not callable(price):
                object.__setattr__(self, name, checked_cost(name, price))

    @property
    def is_standard(self) -> bool:
        return all(getattr(self, name) is None for name in GENERAL_FIELDS)

    @property
    def character(self) -> float:
        """The standard cost of a character pointer."""
        return float(decimal(self.alpha) * decimal(self.lam))

    def price(self, name: str) -> float | Callable[..., float]:
        """The number or function in force for one of the four kinds of cost."""
        standard = dict(zip(GENERAL_FIELDS, (self.tau, 1.0, self.lam, self.character), strict=True))
        price = getattr(self, name)
        return standard[name] if price is None else price


def checked_cost(name: str, value: object) -> float:
    if not isinstance(value, Real) or not (value == math.inf or abs(float(value)) <= LARGEST_COST):
        raise InputError(f"the {name} cost must be infinity or a number within +-{LARGEST_COST:g}, not {value!r:.40}")
    return float(built_in(value))
