"""A solve's route: whether its bound comes from the listed model, and how it covers a dictionary."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from dracula_milp.bounds.certificate import certified_value
from dracula_milp.core.certificate import LISTED, Certificate, CostTable
from dracula_milp.core.compression import Compression
from dracula_milp.core.cost_scale import CostScale
from dracula_milp.core.rules import ValidUnder
from dracula_milp.core.sequences import Array
from dracula_milp.problem.build import list_problem
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.listed_cover import Selection, fallback, round_up, select, select_with_tokens
from dracula_milp.problem.problem import Problem
from dracula_milp.problem.size import can_list, fits_solver
from dracula_milp.problem.solutions import to_compression
from dracula_milp.problem.unlisted_cover import cover_strings, over_forbidden_tokens
from dracula_milp.run.incumbent import Incumbent
from dracula_milp.run.tuning import TUNING, Tuning
from dracula_milp.solvers.settings import interface_for
from dracula_milp.suffix.index import Strings

SINGLE_TOKENS_COST_THE_USUAL = ValidUnder("cap", "shallow", "no_overlap")
CLOSURE_IS_STRONG = ValidUnder("no_overlap", "free_tokens", "max_entries")  # it ignores the other rules


class Route:
    """The model is listed when it is first needed, so a stage that cannot pay for that loses nothing else."""

    def __init__(self, instance: Instance, tuning: Tuning = TUNING, problem: Problem | None = None) -> None:
        """A ``problem`` that is already listed makes this the listed route."""
        self.instance, self.tuning, self._problem = instance, tuning, problem
        self.is_listed = problem is not None or _wants_list(instance, tuning)
        is_standard = problem is None and instance.options.costs.is_standard
        self.table: CostTable | None = None if is_standard else self.problem.table  # of general costs
        self.scale = CostScale.of(instance.options) if self.table is None else self.problem.scale

    @property
    def problem(self) -> Problem:
        if self._problem is None:
            self._problem = list_problem(self.instance)
        return self._problem

    @property
    def n_pointers(self) -> int:
        """Of the program that gives the bound, roughly."""
        instance = self.instance
        return instance.size.n_pointers if self.is_listed else self.tuning.first_use_pointers * instance.n_tokens

    @property
    def is_small(self) -> bool:
        return self.instance.size.n_pointers <= self.tuning.small_job

    @property
    def has_long_repeats(self) -> bool:
        """Whether an unlisted program may prove more than the listed model."""
        return self.table is None and self.instance.size.longest > self.tuning.long_repeat

    @property
    def fits_solver(self) -> bool:
        return _fits_solver(self.instance)

    def fallback(self) -> Incumbent:
        """A compression that takes no thought. Raises InputError if there is none."""
        instance, options = self.instance, self.instance.options
        if self.table is not None:
            found = self.from_selection(fallback(self.problem))
        elif instance.n_tokens > self.tuning.quick_to_cover and SINGLE_TOKENS_COST_THE_USUAL.holds(instance.rules):
            n_singles = int(np.count_nonzero(np.bincount(instance.index.text)))
            counted = (1.0, instance.corpus.n_tokens), (options.costs.tau, n_singles)
            total = self.scale.total([*counted, (options.costs.character, n_singles)])
            found = Incumbent(total, Strings.joined(), partial(_of_single_tokens, instance))
        else:
            found = self.cover(over_forbidden_tokens(instance))
        assert found is not None
        return found

    def cover(self, strings: Strings) -> Incumbent | None:
        """The best compression from these candidates and single tokens, if they make one."""
        if self.table is not None:
            return self.from_selection(select_with_tokens(self.problem, self.problem.candidates.among(strings)))
        instance = self.instance
        covering = cover_strings(instance, strings)
        covering = covering or cover_strings(instance, Strings.joined(strings, over_forbidden_tokens(instance)))
        if covering is None:
            return None
        return Incumbent.of(self.scale, covering.cost, covering.strings, partial(covering.compression, instance))

    def selection(self, strings: Strings) -> Selection | None:
        """An incumbent's strings as a point of the listed model."""
        problem, t = self.problem, self.problem.candidates.among(strings)
        return select(problem, t) or select_with_tokens(problem, t)

    def from_selection(self, selection: Selection | None) -> Incumbent | None:
        if selection is None:
            return None
        compression = partial(to_compression, self.problem, selection.t, selection.w)
        return Incumbent.of(self.scale, selection.cost, self.problem.candidates.all.take(selection.t), compression)

    def rounded(self, t: Array) -> Incumbent | None:
        """The paper's rounding of a relaxation's t."""
        return self.from_selection(round_up(self.problem, t))

    def proved_by(self, certificate: Certificate) -> Fraction:
        """What a certificate from anywhere proves, worked out afresh. A false one raises VerificationError."""
        return self.scale.next_total(certified_value(self.instance, certificate, lambda: self.problem))

    def serves(self, certificate: Certificate) -> bool:
        """Whether checking it takes no model that this route would not build anyway."""
        return self.is_listed or certificate.program != LISTED

    def with_own_costs(self, certificate: Certificate) -> Certificate:
        """Multipliers prove something under any costs, but a certificate names those that it is about."""
        return replace(certificate, costs=self.table) if certificate.program == LISTED else certificate


def _of_single_tokens(instance: Instance) -> Compression:
    covering = cover_strings(instance, Strings.joined())
    assert covering is not None
    return covering.compression(instance)


def _fits_solver(instance: Instance) -> bool:
    size, options = instance.size, instance.options
    return can_list(size, options) and fits_solver(size.n_pointers, interface_for(options), options)


def _wants_list(instance: Instance, tuning: Tuning) -> bool:
    options, size = instance.options, instance.size
    if not options.costs.is_standard or options.method == "relax":
        return True
    if not can_list(size, options):
        return False
    as_published = options.method != "search" and (options.no_start or options.cuts == "suffix-all")
    in_time = tuning.pointers_listed_per_second * (options.time_limit or math.inf)
    is_strong = CLOSURE_IS_STRONG.holds(instance.rules) and options.costs.character >= 1
    always = (
        tuning.listed_if_unrestricted if is_strong and "derivation" in options.cut_families else tuning.always_listed
    )
    return (
        size.n_pointers <= max(always, tuning.listed_per_token * instance.n_tokens)
        or (size.longest <= tuning.short_cap and size.n_pointers <= min(tuning.listed_under_short_cap, in_time))
        or (as_published and _fits_solver(instance))
    )
