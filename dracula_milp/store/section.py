"""One JSON object of a saved file, whose members are handed out only with the right type."""

from typing import Any, NoReturn

import numpy as np

from dracula_milp.core.checks import LARGEST_COST
from dracula_milp.core.errors import VerificationError
from dracula_milp.core.sequences import Array
from dracula_milp.store.array_json import MOST_VALUES, Unread, number_array

NULL = type(None)
LARGEST_FIGURE = 1e300


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < LARGEST_FIGURE


class Section:
    def __init__(self, members: dict[str, Any], prefix: str = "") -> None:
        self.members = members
        self.prefix = prefix

    def refuse(self, key: str, fault: str) -> NoReturn:
        raise VerificationError(f"'{self.prefix}{key}' {fault}")

    def _member(self, key: str) -> Any:
        if key not in self.members:
            self.refuse(key, "is missing")
        return self.members[key]

    def get(self, key: str, *kinds: type, most: int = MOST_VALUES) -> Any:
        """A member of exactly one of these types, or of any type if none is given. It holds at ``most`` values."""
        value = self._member(key)
        if isinstance(value, Unread):
            if value.size > most:
                self.refuse(key, f"holds {value.size:,} values, which is more than it can have")
            try:
                value = self.members[key] = value.decoded()
            except (ValueError, RecursionError):
                self.refuse(key, "is not valid JSON")
        value = value.tolist() if isinstance(value, np.ndarray) else value
        if kinds and type(value) not in kinds:
            self.refuse(key, "has the wrong type")
        return value

    def length(self, key: str) -> int:
        """Of a flat list, without decoding it."""
        value = self._member(key)
        return value.size if isinstance(value, Unread | np.ndarray) else len(self.get(key, list))

    def is_null(self, key: str) -> bool:
        return self._member(key) is None

    def has(self, key: str) -> bool:
        """Whether a member that older files lack is there, and is not null."""
        return self.members.get(key) is not None

    def section(self, key: str) -> "Section":
        return Section(self.get(key, dict), f"{self.prefix}{key}.")

    def choice(self, key: str, choices: tuple[str, ...]) -> str:
        if (value := self.get(key, str)) not in choices:
            self.refuse(key, f"must be one of {', '.join(choices)}")
        return value

    def count(self, key: str) -> int:
        if not 0 <= (value := self.get(key, int)) < 2**63:
            self.refuse(key, "is out of range")
        return value

    def number(self, key: str) -> float:
        if not is_number(value := self.get(key)):
            self.refuse(key, "must be a finite number")
        return float(value)

    def number_or_none(self, key: str) -> float | None:
        return None if self.is_null(key) else self.number(key)

    def items(self, key: str, *kinds: type, most: int = MOST_VALUES) -> tuple[Any, ...]:
        values = self.get(key, list, most=most)
        if not set(map(type, values)) <= set(kinds):
            self.refuse(key, "holds an item of the wrong type")
        return tuple(values)

    def integers(self, key: str, size: int | None = None, most: int = 2**63 - 1) -> Array:
        """Whole numbers from 0 to ``most``."""
        values = self._array(key, size)
        if values.dtype != np.int64 or values.min(initial=0) < 0 or values.max(initial=0) > most:
            self.refuse(key, "must hold whole numbers, none negative or too large")
        return values

    def costs(self, key: str, size: int | None = None, infinite: bool = False) -> Array:
        values = self._array(key, size).astype(np.float64, copy=False)
        if not np.all((np.abs(values) <= LARGEST_COST) | (infinite & (values == np.inf))):
            self.refuse(key, "holds a cost that is out of range")
        return values

    def _array(self, key: str, size: int | None) -> Array:
        value = self._member(key)
        if size is not None and isinstance(value, list | Unread | np.ndarray) and self.length(key) != size:
            self.refuse(key, f"has {self.length(key):,} numbers where {size:,} belong")
        values = value.numbers() if isinstance(value, Unread) else value
        values = self.get(key) if values is None else values
        values = number_array(values) if isinstance(values, list) else values
        if not isinstance(values, np.ndarray):
            self.refuse(key, "must be a list of numbers")
        self.members[key] = values  # the text is freed once nothing is unread
        return values
