"""How the first-order bounds share out their work. None of it bears on whether a bound is true."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class BoundTuning:
    # Steps and rounds.
    batch: int = 2_000_000  # pointers stepped between two chances to stop,
    most_at_once: int = 10  # and steps, since a tiny program runs as plain Python
    shortest_run: int = 10  # steps between restarts while there are no cuts,
    run_share: float = 0.43  # or this share of all steps so far
    first_cuts: int = 55  # steps
    first_round: int = 40  # steps; early points are rough, but good enough to find cuts
    round_growth: float = 1.1
    longest_round: int = 1500
    steps_per_separation: float = 0.8  # in work: where cuts are slow to find, a round is stretched,
    most_stretch: float = 4.0  # by up to this factor
    settling_rounds: int = 4  # with no change of cuts after a start from a certificate, whose point was not saved

    # Cuts.
    derivation_weight: float = 0.5  # in the step sizes, against a cover row
    cycle_weight: float = 0.2
    first_violation: float = 0.3  # deep cuts first: shallow ones slow every step
    violation_decay: float = 0.7  # per round
    least_violation: float = 0.01
    cycles_from: float = 0.04  # they begin when a round adds under this share of what all derivation cuts have
    cycles_per_entry: float = 0.5  # new in a round
    most_new_cycles: int = 50_000
    room_per_pointer: float = 1.5  # for the new derivation cuts of a round, each by the square of its rows
    least_room: float = 100_000
    most_room: float = 10_000_000
    most_corrections: int = 30_000_000  # of all cuts, to bound the memory

    # When a program is done. Gains are those of the last third of its work.
    telling_steps: int = 700  # before its gains say where the bound is heading
    outlook: float = 4.0  # times the gain: about the most that is still to come
    least_gain: float = 2e-3  # of the smallest cost,
    least_share: float = 1e-7  # and of the bound
    stall: float = 2e-3  # the share of the bound under which the next program takes over,
    stall_before_closure: float = 3e-2  # or the far stronger closure program
    least_steps: int = 100  # before that
    least_steps_with_cuts: int = 400

    # Which unlisted programs.
    phrases_only: bool = False  # for a run that has no time for a program
    first_k: int = 3  # without cuts a larger k is weaker,
    later_k: tuple[int, ...] = (6, 9, 12, 16)  # and with them stronger but slower
    huge: int = 20_000_000  # tokens, past which k is 1
    copies_per_phrase: int = 500  # periodic text has far more copies than its bound can gain from
    least_copies: int = 300_000
    most_pointers: int = 16_000_000
    most_pointers_if_huge: int = 40_000_000
    most_pointers_with_cuts: int = 8_000_000
    lean_per_token: float = 60  # pointers; a closure program with more is that of periodic text, and comes last
    always_lean: int = 100_000
    closure_pointers_per_second: float = 300_000  # with more, it would not pass the first-use bound in the time left
    closure_pointers_if_untimed: float = 1_000_000  # likewise for a fixed amount of work


BOUND_TUNING = BoundTuning()
