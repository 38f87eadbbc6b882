"""Suffix order from pydivsufsort."""

from concurrent.futures import ThreadPoolExecutor

from pydivsufsort import divsufsort, kasai

from dracula_milp.core.sequences import Array


def sort_suffixes(text: Array) -> tuple[Array, Array]:
    """The suffixes in order, and the common prefix of each with the next (0 for the last)."""
    # The library's OpenMP threads belong to the thread that calls it, and do not survive a fork: a later call
    # from that thread in a forked child would hang. They end with a thread that is made for the call.
    with ThreadPoolExecutor(1) as thread:
        order = thread.submit(divsufsort, text).result()
        return order, thread.submit(kasai, text, order).result()
