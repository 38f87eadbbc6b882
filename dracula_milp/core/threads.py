"""Work on a plain thread. The pools of ``concurrent.futures`` refuse work once the main script has ended."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import ParamSpec, TypeVar

Parameters = ParamSpec("Parameters")
Value = TypeVar("Value")


def on_thread(
    function: Callable[Parameters, Value], /, *arguments: Parameters.args, **keywords: Parameters.kwargs
) -> Future[Value]:
    """Call a function on a new thread that ends with it.

    Where no thread can start, the call is made in place, so the function must not wait for its caller.
    """
    future = Future[Value]()
    future.set_running_or_notify_cancel()

    def work() -> None:
        try:
            future.set_result(function(*arguments, **keywords))
        except BaseException as error:
            future.set_exception(error)

    try:
        threading.Thread(target=work).start()
    except RuntimeError:  # no memory for its stack, a limit on threads, or Python is shutting down
        return in_place(function, *arguments, **keywords)
    return future


def in_place(
    function: Callable[Parameters, Value], /, *arguments: Parameters.args, **keywords: Parameters.kwargs
) -> Future[Value]:
    """As ``on_thread``, but in the caller's thread, so the future is done when it is returned."""
    future = Future[Value]()
    try:
        future.set_result(function(*arguments, **keywords))
    except Exception as error:
        future.set_exception(error)
    return future
