"""What a solve tells the outside while it runs: warnings, progress and checkpoints."""

import gc
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from dracula_milp.core.errors import (
    DraculaError,
    DraculaWarning,
    InternalError,
    InternalErrorWarning,
    is_exhaustion,
    warn,
)
from dracula_milp.core.result import Progress, Result
from dracula_milp.run.clock import Clock
from dracula_milp.run.tuning import Tuning

News = TypeVar("News")


class Reporter:
    def __init__(
        self,
        clock: Clock,
        tuning: Tuning,
        progress: Callable[[Progress], None] | None = None,
        checkpoint: Callable[[Result], None] | None = None,
    ) -> None:
        self.warnings: list[str] = []
        self.history: list[Progress] = []
        self.phase = "start"
        self._clock, self._tuning, self._progress, self._checkpoint = clock, tuning, progress, checkpoint
        self._next_progress, self._next_checkpoint = 0.0, clock.started + tuning.checkpoint_seconds
        self._saved: tuple[float, float | None] | None = None
        self._users_error: Exception | None = None

    def warn(self, message: str, category: type[DraculaWarning] = DraculaWarning, detail: str = "") -> None:
        """``detail`` is shown, but not kept in the result."""
        if message not in self.warnings:
            self.warnings.append(message)
            warn(f"{message}\n{detail}" if detail else message, category)

    @contextmanager
    def surviving(self, what: str, on_failure: Callable[[], object] = lambda: None) -> Iterator[None]:
        """Turn a want of memory or threads, or a fault of ours, into a warning. Errors raised on purpose pass."""
        try:
            yield
        except Exception as error:
            is_meant = isinstance(error, DraculaError | Warning) and not isinstance(error, InternalError)
            if is_meant or (error is self._users_error and not is_exhaustion(error)):
                raise
            on_failure()
            outcome = "so this is the best result found without it"
            if is_exhaustion(error):
                traceback.clear_frames(error.__traceback__)  # they hold the arrays that did not fit
                gc.collect()
                self.warn(f"{what} ran out of {'threads' if 'thread' in str(error) else 'memory'}, {outcome}")
            else:
                fault = error if isinstance(error, InternalError) else InternalError.of(error)
                self.warn(f"{what} met {fault}, {outcome}", InternalErrorWarning, fault.traceback)

    def record(self, cost: float, bound: float | None, result: Callable[[], Result]) -> None:
        """Record and report what has moved, and save the ``result`` so far if that is due."""
        now, state, tuning = time.monotonic(), Progress(self._clock.elapsed, cost, bound, self.phase), self._tuning
        moved = not self.history or self.history[-1][1:] != state[1:]
        if moved:
            self._clock.note_movement()
            self.history.append(state)
            if len(self.history) > tuning.most_history:
                self.history = self.history[::2]
        if self._progress and (moved or now > self._next_progress):
            self._next_progress = now + tuning.progress_seconds
            self._tell(self._progress, state)
        due = now > self._next_checkpoint and self._saved != (cost, bound) and self._clock.seconds_left > 0
        if self._checkpoint and due:
            self._saved = cost, bound
            with self.surviving("a checkpoint"):
                self._tell(self._checkpoint, result())
            self._next_checkpoint = time.monotonic() + max(tuning.checkpoint_seconds, 20 * (time.monotonic() - now))

    def _tell(self, callback: Callable[[News], None], news: News) -> None:
        try:
            callback(news)
        except Exception as error:
            self._users_error = error
            raise
