"""The one loop that takes a run through its stages. It checks the clock and the standing, so that no stage does."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Generic, TypeVar

from dracula_milp.run.base import BaseRun

SomeRun = TypeVar("SomeRun", bound=BaseRun)


class Until(Enum):
    """What makes a stage pointless."""

    SETTLED = auto()  # the gap is closed, nothing moves any more, or the run is halted
    HALTED = auto()  # the time is up, or the user has asked to stop
    NEVER = auto()  # it takes no time, or the result would be wrong without it


@dataclass(frozen=True)
class Stage(Generic[SomeRun]):
    name: str  # for a warning, as in "the search ran out of memory"
    work: Callable[[SomeRun], None]
    applies: Callable[[SomeRun], bool] = lambda run: True
    until: Until = Until.SETTLED
    is_last: bool = False  # once it has done its work, only the stages of ``Until.NEVER`` follow


def carry_out(stages: Iterable[Stage[SomeRun]], run: SomeRun) -> None:
    """A stage that fails for want of memory, or by a fault of ours, leaves a warning and the best result so far."""
    has_ended = False
    for stage in stages:
        if stage.until is not Until.NEVER and (has_ended or _is_pointless(stage, run)):
            continue
        with run.reporter.surviving(stage.name, on_failure=run.free_memory):
            if stage.applies(run):
                stage.work(run)
                has_ended = has_ended or stage.is_last


def _is_pointless(stage: Stage[SomeRun], run: SomeRun) -> bool:
    if stage.until is Until.SETTLED and (run.standing.settled or run.clock.stalled):
        return True
    if run.clock.halted:
        with run.reporter.surviving(stage.name):
            if stage.applies(run):
                run.clock.run_out()
    return run.clock.halted
