"""The cuts of a listed model's certificate, term by term, for a solver that goes on from it."""

from typing import NamedTuple

import numpy as np

from dracula_milp.bounds.term_cuts import as_recipes
from dracula_milp.core.certificate import Certificate, TermCuts
from dracula_milp.core.sequences import Array
from dracula_milp.cuts.descents import Descents, Support
from dracula_milp.cuts.inequalities import inequalities_of
from dracula_milp.cuts.separator import as_rows
from dracula_milp.problem.fixing import ZERO, Fixing, Part
from dracula_milp.problem.matrix import Rows
from dracula_milp.problem.program import Program


class CertificateCuts(NamedTuple):
    rows: Rows  # without the variables that are fixed at 0
    home: Array  # one of the cover rows that each is about

    @classmethod
    def of(cls, program: Program, fixing: Fixing, certificate: Certificate) -> "CertificateCuts":
        descents, cuts, used = Descents.of(program), certificate.cuts, np.flatnonzero(certificate.cut_multipliers)
        cuts = as_recipes(descents, cuts, None) if isinstance(cuts, TermCuts) else cuts
        inequalities = inequalities_of(descents, cuts).take(used)
        rows = as_rows("certificate_cut", inequalities, Support(program, fixing.values != ZERO))
        home = np.append(inequalities.first.values, 0)[inequalities.first.starts[:-1]]
        return cls(rows, home)

    def rows_in(self, part: Part) -> Rows:
        """The cuts about a part's rows, over its variables."""
        return part.restricted(self.rows.take(np.flatnonzero(np.isin(self.home, part.rows))))
