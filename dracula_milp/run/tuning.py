"""Every threshold by which a solve shares out its time. None of them bears on whether a result is right."""

from dataclasses import dataclass

from dracula_milp.bounds.tuning import BOUND_TUNING, BoundTuning


@dataclass(frozen=True, kw_only=True)
class Tuning:
    # Which route: the listed model gives the better bound while repeats are short.
    always_listed: float = 1_000_000  # pointers
    listed_if_unrestricted: float = 100_000  # pointers; past it the unlisted programs prove more, and sooner
    listed_per_token: float = 12  # pointers; up to here the listed model is as small as a first-use program
    short_cap: int = 20  # tokens; the unlisted programs ignore a cap, so a short one keeps the listed model
    listed_under_short_cap: float = 30_000_000  # pointers
    long_repeat: int = 10  # tokens; past it an unlisted program may prove more than the listed model
    small_job: float = 2000  # listed pointers; up to here the work is what plain Python does in a few seconds
    quick_to_index: int = 2_000_000  # tokens; past it Ctrl-C does not wait for a first compression
    quick_to_cover: int = 100_000  # tokens; past it the compression of single tokens is built only if it is returned

    # Rough speeds, to start no work that the time left cannot pay for.
    pointers_listed_per_second: float = 1_000_000  # with time to spare for a search
    pointers_solved_per_second: float = 200_000  # by a solver, from a close start
    first_use_pointers: int = 8  # per token
    seconds_per_bound_pointer: float = 5e-7  # to build a program, take a few steps on it, and check the certificate
    seconds_per_phrase_token: float = 5e-7  # to count phrases, and again to check the count
    seconds_per_checked_pointer: float = 3e-7  # of the listed model
    seconds_per_checked_token: float = 1e-6  # for an unlisted program
    seconds_per_placed_token: float = 1e-7  # to set an annealer up, and to cover what it finds
    seconds_per_written_token: float = 1e-7  # to check and write out a result
    seconds_per_work: float = 1e-8  # of the annealer

    # The stages' shares of the time left.
    first_search_share: float = 0.4  # for an early good result before a long search
    start_search_share: float = 0.4  # for the start that a solver gets
    thorough_search_share: float = 0.2
    closing_search_share: float = 0.6  # for as long as the certificate looks like closing the gap

    # When auto turns to a solver, and when it gives up.
    always_worth_a_solver: float = 12_000  # pointers
    closable_gap: float = 0.002  # past it a solver would not finish or help in time
    wide_gap: float = 0.02  # past it a proof is far off, and a better start is worth a few seconds
    trial_seconds: float = 3.0  # for the solver alone, where the search would first have to be compiled
    patience: float = 15.0  # seconds without progress
    pointers_per_patient_second: float = 20_000  # a large model gets longer

    # The search.
    bounds: BoundTuning = BOUND_TUNING
    effort: float = 1.0  # scales the steps and the work of every plan that has a fixed amount
    heats: tuple[float, ...] = (1.0, 3.0, 8.0)  # of one cooling after another
    closing_heat: float = 0.6
    guide_steps: int = 75  # of the bound, before its point is worth following
    bound_share: float = 0.4  # of the time, where the bound and the annealer share one thread
    work_per_pointer: float = 2.0  # of a step of an unlisted bound, whose cuts and rows count too
    hopeless_share: float = 0.1  # of its turns, for a bound that is not heading past the other
    chunk: int = 1_000_000  # of the annealer's work between looks at the clock
    tokens_for_two_annealers: int = 1_000_000  # past it a second one takes more memory than it is worth
    crossover_from: float = 0.85  # of a cooling: from here its dictionary is crossed with the best one
    tokens_for_crossover: int = 200_000  # past it the two differ in one large part, and covering both takes too long
    longer_for_tilings: float = 4.0  # a cooling still pays at this many times the work
    long_pointer: float = 8  # tokens on average; past it entries hang together, and only a restart moves their joints
    restart_share: float = 0.6  # of a long search
    fewest_restarts: int = 3
    restart_heats: tuple[float, ...] = (10.0, 5.0, 20.0)

    # The solver's worker.
    grace_seconds: float = 1.0  # how far a solver may overrun before it is killed,
    grace_share: float = 0.05  # and this share of the limit on top
    worth_loading_cover: int = 2000  # tokens; from about here a proof covers the text with a compiled kernel
    part_pointers: int = 1000  # smaller parts are solved together, since every solve has a fixed price
    relaxation_stall: float = 0.01  # rounds of cuts end once one adds less than this share of what all have gained
    proof_stall: float = 0.02  # likewise before branching, which closes the rest
    model_rounds: int = 4  # of cuts for a user's model: most of the gain, in few rows
    model_rounds_with_cycles: int = 12  # cycle cuts begin only where derivation cuts run out
    model_cuts_share: float = 0.3  # of solve_model's time; no round begins later, since only branching finds a solution
    model_start_share: float = 0.5  # likewise, for finding the values of a user's variables that go with a start

    # Compiling and reporting.
    seconds_after_compiling: float = 5.0  # left to the search, unless its whole limit is shorter
    progress_seconds: float = 1.0
    checkpoint_seconds: float = 3.0  # at least; and saving may take a twentieth of the time at most
    most_history: int = 1000

    # The quick search with no cap, behind the summary's advice.
    cap_saving_worth_telling: float = 0.03  # of the cost
    cap_sample: int = 300_000  # tokens
    cap_plain_tokens: int = 2000  # what plain Python tries in a moment,
    cap_plain_work: int = 50_000  # and the work that it then does
    cap_work_per_token: int = 60
    cap_least_work: int = 5_000_000
    cap_temperatures: int = 20


TUNING = Tuning()
