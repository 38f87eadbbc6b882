"""The two first-order bounds as the search drives them: step by step, each with a guide for the annealer."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, Protocol

from dracula_milp.bounds.ascent import DualAscent
from dracula_milp.bounds.first_use import FirstUseBound
from dracula_milp.bounds.rounds import CutSchedule
from dracula_milp.core.certificate import AnyCertificate
from dracula_milp.core.sequences import Array
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.problem import Problem
from dracula_milp.suffix.index import Strings


class Guide(NamedTuple):
    strings: Strings
    t: Array  # in a relaxation
    is_dictionary: bool  # whether its strings with t over a half are worth trying all together


class Bounder(Protocol):
    @property
    def steps(self) -> float: ...

    @property
    def converged(self) -> bool: ...

    @property
    def n_cuts(self) -> int: ...

    def step(self, halted: Callable[[], bool]) -> None: ...

    def certificate(self) -> tuple[AnyCertificate, Fraction]: ...

    def guide(self) -> Guide: ...


class ListedBounder:
    converged = False  # rounds of cuts go on raising it

    def __init__(self, problem: Problem) -> None:
        self.ascent, self._strings = DualAscent(problem), problem.candidates.all
        self._cuts = CutSchedule(self.ascent) if "derivation" in problem.options.cut_families else None

    @property
    def steps(self) -> int:
        return self.ascent.steps

    @property
    def n_cuts(self) -> int:
        return len(self.ascent.cuts)

    def step(self, halted: Callable[[], bool]) -> None:
        self.ascent.step()
        if self._cuts is not None:
            self._cuts.consider(halted)

    def certificate(self) -> tuple[AnyCertificate, Fraction]:
        return self.ascent.certificate()

    def guide(self) -> Guide:
        return Guide(self._strings, self.ascent.t.copy(), is_dictionary=True)

    def point(self) -> tuple[Array, Array]:
        """The relaxation's t and w."""
        return self.ascent.point[: len(self.ascent.t)], self.ascent.point[len(self.ascent.t) :]


class FirstUseBounder:
    """It is built by its first step, on the bound's thread, since that takes a while on a large corpus."""

    def __init__(self, instance: Instance, pointers_per_step: int) -> None:
        """A step that takes longer than one on so many pointers counts as several."""
        self._instance, self._pointers_per_step, self.steps = instance, pointers_per_step, 0.0
        self._built: FirstUseBound | None = None

    @property
    def _bound(self) -> FirstUseBound:
        if self._built is None:
            self._built = FirstUseBound(self._instance.documents, self._instance.options)
        return self._built

    @property
    def converged(self) -> bool:
        return self._built is not None and self._built.converged

    @property
    def n_cuts(self) -> int:
        return 0 if self._built is None else self._built.n_cuts

    def step(self, halted: Callable[[], bool]) -> None:
        self.steps += max(self._bound.step_cost / self._pointers_per_step, 1.0)
        self._bound.step(halted)

    def certificate(self) -> tuple[AnyCertificate, Fraction]:
        return self._bound.certificate()

    def guide(self) -> Guide:
        origin, length, t = self._bound.promising()
        allowed = length <= self._instance.index.limit[origin]  # the program knows no cap
        return Guide(Strings(origin, length).take(allowed), t[allowed], is_dictionary=False)
