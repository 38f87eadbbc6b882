"""Until its users have moved."""

from dracula_milp.problem.first_use import MOST_K

__all__ = ["MOST_K"]
