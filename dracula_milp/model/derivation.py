"""Until the package's list of public names points at ``model.cuts``."""

from dracula_milp.model.cuts import add_derivation_cuts as add_derivation_cuts
