"""Turn Ctrl-C and SIGTERM into a request to stop, so that the best result is not lost."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

ECHO_SECONDS = 1.0  # wrappers such as timeout can deliver one signal twice

_active: list[threading.Event] = []


@contextmanager
def deferred_interrupts() -> Iterator[threading.Event]:
    """Yield an event that the first signal sets; a second raises KeyboardInterrupt. Nested uses share it."""
    if threading.current_thread() is not threading.main_thread():
        yield threading.Event()
        return
    if _active:
        yield _active[0]
        return
    stop, first_signal = threading.Event(), 0.0

    def handle(*_: object) -> None:
        nonlocal first_signal
        if not stop.is_set():
            first_signal = time.monotonic()
            stop.set()
        elif time.monotonic() > first_signal + ECHO_SECONDS:
            raise KeyboardInterrupt

    previous = {number: signal.signal(number, handle) for number in (signal.SIGINT, signal.SIGTERM)}
    _active.append(stop)
    try:
        yield stop
    finally:
        _active.clear()
        for number, handler in previous.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
