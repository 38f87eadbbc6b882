"""What a solve tells the outside while it runs: warnings, progress and checkpoints."""

import time
from collections.abc import Callable

from dracula_milp.core.errors import warn
from dracula_milp.core.result import Progress, Result
from dracula_milp.methods.clock import Clock

PROGRESS_SECONDS = 1.0
CHECKPOINT_SECONDS = 3.0  # at least; and saving may take a twentieth of the time at most
MOST_HISTORY = 1000


class Reporter:
    def __init__(
        self,
        clock: Clock,
        progress: Callable[[Progress], None] | None = None,
        checkpoint: Callable[[Result], None] | None = None,
    ) -> None:
        self.warnings: list[str] = []
        self.history: list[Progress] = []
        self.phase = "start"
        self._clock, self._progress, self._checkpoint = clock, progress, checkpoint
        self._next_progress, self._next_checkpoint = 0.0, clock.started + CHECKPOINT_SECONDS
        self._saved: tuple[float, float | None] | None = None

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)
            warn(message)

    def record(self, cost: float, bound: float | None, result: Callable[[], Result]) -> None:
        """Record and report what has moved, and save the ``result`` so far if that is due."""
        now, state = time.monotonic(), Progress(self._clock.elapsed, cost, bound, self.phase)
        moved = not self.history or self.history[-1][1:] != state[1:]
        if moved:
            self._clock.note_movement()
            self.history.append(state)
            if len(self.history) > MOST_HISTORY:
                self.history = self.history[::2]
        if self._progress and (moved or now > self._next_progress):
            self._next_progress = now + PROGRESS_SECONDS
            self._progress(state)
        due = now > self._next_checkpoint and self._saved != (cost, bound) and self._clock.seconds_left > 0
        if self._checkpoint and due:
            self._saved = cost, bound
            self._checkpoint(result())
            self._next_checkpoint = time.monotonic() + max(CHECKPOINT_SECONDS, 20 * (time.monotonic() - now))
