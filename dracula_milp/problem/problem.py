"""The single description of an instance."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dracula_milp.core.certificate import CostTable
from dracula_milp.core.corpus import Corpus
from dracula_milp.core.cost_scale import CostScale
from dracula_milp.core.costs import Costs
from dracula_milp.core.options import Options
from dracula_milp.core.rules import Rules
from dracula_milp.core.sequences import Array
from dracula_milp.core.tokens import readable
from dracula_milp.problem.canonical import CanonicalDocuments
from dracula_milp.problem.instance import Instance
from dracula_milp.problem.program import Program
from dracula_milp.suffix.candidates import Candidates


@dataclass(frozen=True, eq=False)
class Listing:
    """The candidates and the program over them: a problem without its text, as a solver's process gets it.

    In ``program``, t number z is candidate z. The modules are the canonical documents and then the
    candidates, so row i is position i of the text. The pointer of length n at row r is number
    ``row_starts[r] + n - 1``. What is forbidden or cannot be built costs infinity, as does a pointer to it.
    """

    candidates: Candidates
    program: Program

    @property
    def n_documents(self) -> int:
        return len(self.program.module_entry) - self.program.n_entries

    @property
    def n_document_pointers(self) -> int:
        return len(self.candidates.starting.values)

    @property
    def n_document_rows(self) -> int:
        return len(self.candidates.text)


@dataclass(frozen=True, eq=False)
class Problem(Listing):
    """A listing, with the instance that it was made from."""

    instance: Instance
    table: CostTable | None  # None under standard costs

    @property
    def corpus(self) -> Corpus:
        return self.instance.corpus

    @property
    def options(self) -> Options:
        return self.instance.options

    @property
    def documents(self) -> CanonicalDocuments:
        return self.instance.documents

    @property
    def rules(self) -> Rules:
        """The instance's rules. A saved problem has its general costs in its table alone."""
        return replace(self.instance.rules, general_costs=self.table is not None)

    def with_options(self, options: Options) -> "Problem":
        """For options that differ only in how to solve."""
        return replace(self, instance=replace(self.instance, options=options))

    def single_costs(self, pointers: Array) -> Array:
        """What each pointer costs in one copy of its target."""
        if self.table is not None:
            return self.table.pointer[pointers]
        return np.where(pointers < self.n_document_pointers, 1.0, self.program.cost[pointers])

    def name(self, candidate: int | Array) -> str:
        (tokens,) = self.corpus.spell(self.candidates.strings(np.array([candidate])))
        return readable(tokens, self.corpus.preparation.tokens)

    @property
    def listing(self) -> Listing:
        return Listing(self.candidates, self.program)

    @property
    def standard_costs(self) -> Costs | None:
        return self.options.costs if self.table is None else None

    @cached_property
    def scale(self) -> CostScale:
        return CostScale.of(self.options, self.table, int(self.documents.weights.max()))
