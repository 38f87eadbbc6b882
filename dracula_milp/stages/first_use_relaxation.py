"""Until its users have moved."""

from dracula_milp.stages.unlisted_relaxation import first_use_for_solver, relax_first_use

__all__ = ["first_use_for_solver", "relax_first_use"]
