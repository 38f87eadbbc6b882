"""Default limits on what is read. Each has a flag, and a keyword of the same name, that raises it."""

from dracula_milp.core.checks import check_whole

MAX_INPUT_BYTES = 500_000_000  # all inputs together, after decompression
MAX_FILE_BYTES = 1_000_000_000  # a saved file, after decompression
MAX_DECODED_TOKENS = 200_000_000  # a saved file's documents and entries together
MAX_DEPTH = 10_000  # layers of a saved dictionary
PASTES_PER_TOKEN = 5  # overlapping pointers may paste this many times the limit on decoded tokens


def check_limits(**limits: object) -> None:
    for name, value in limits.items():
        check_whole(name, value, 1, 10**15)
