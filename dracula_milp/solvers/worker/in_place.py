"""The fallback for a job that cannot reach a worker: run it in the caller's thread.

A thread of its own could be left behind, but Pyomo would then keep hold of standard output, and a solver that is
still running can abort Python's exit.
"""

from collections.abc import Callable
from typing import Any

from dracula_milp.solvers.blame import as_own_error

Send = Callable[[Any], None]


class _CalledOff(BaseException):
    """No Exception, so that nothing on the way takes it for the solver's failure."""


def run_in_place(job: Callable[[Send], None], receive: Send, keep_going: Callable[[], bool]) -> bool:
    """The job can be stopped only when it sends something."""
    called_off, callers_errors = False, list[BaseException]()

    def send(message: Any) -> None:
        nonlocal called_off
        if not called_off:
            try:
                receive(message)
                called_off = not keep_going()
            except BaseException as error:
                called_off = True
                callers_errors.append(error)
        if called_off:
            raise _CalledOff

    if not keep_going():
        return False
    try:
        job(send)
    except _CalledOff:
        pass
    except Exception as error:
        if not called_off:  # a solver may have turned the stop into an error of its own
            raise as_own_error(error) from None
    if callers_errors:
        raise callers_errors[0]
    return not called_off
