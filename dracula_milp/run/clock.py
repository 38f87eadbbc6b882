"""The time that a solve has, and the request to stop."""

import math
import threading
import time


class Clock:
    def __init__(self, started: float, time_limit: float | None, stop: threading.Event) -> None:
        self.started, self.time_limit, self.stop = started, time_limit, stop
        self.deadline = started + (time_limit or math.inf)
        self.ran_out = False  # some work was cut short or left out for want of time
        self.patience = math.inf  # seconds for which nothing may move
        self._moved = started

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def halted(self) -> bool:
        return self.stop.is_set() or self.seconds_left <= 0

    def run_out(self) -> None:
        self.ran_out = self.time_limit is not None

    def note_movement(self) -> None:
        self._moved = time.monotonic()

    @property
    def stalled(self) -> bool:
        return time.monotonic() > self._moved + self.patience
