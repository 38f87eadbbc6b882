"""How often the annealer tries each kind of move."""

from typing import NamedTuple


class Odds(NamedTuple):
    drop: float = 0.3  # a move starts by dropping an entry
    replace: float = 0.5  # and then looks for a string to put in its place,
    tries: int = 6  # this many times;
    vary: float = 0.8  # each a variant of the dropped entry, or else a join

    # A variant, which otherwise loses its first or last pointer
    move_end: float = 0.45
    shift: float = 0.15
    append: float = 0.25

    # A join of two neighbouring pointers
    join_more: float = 0.1
    end_early: float = 0.6
    end_late: float = 0.1
    start_at_pointer: float = 0.3  # where the first of them begins, and not where the chain enters it
    start_early: float = 0.15
    check: float = 0.4  # it must save something in the place where it was found

    single: float = 0.1  # a string is one token, where those are entries like any other
    guide: float = 0.7  # a string comes from the relaxation, if there is one
    blind: float = 0.02  # a string is tried whatever its estimate says
    places: float = 100.0  # a string with n occurrences, more than these, is tried at the rate places / n


# Where pointers are as long as repeats get by chance, a join of two whole ones seldom repeats.
OVER_FEW_LETTERS = Odds(
    vary=0.5, join_more=0.03, end_early=0.9, end_late=0.02, start_at_pointer=0.1, start_early=0.05, guide=0.2
)

# Without overlaps a pointer seldom fits unless it starts and ends where others do.
IN_A_TILING = Odds(
    drop=0.2, join_more=0.3, end_early=0.2, start_at_pointer=0.0, check=0.5, guide=0.2, blind=0.05, places=50.0
)

# To get within a budget, every entry has its turn, however common it is.
ONLY_DROPS = Odds(drop=1.0, replace=0.0, places=1e9)
