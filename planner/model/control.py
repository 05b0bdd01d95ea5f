"""How long work is stopped: by the user, or by the clock."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")
_ITEMS_PER_CHECKPOINT = 32
_ITEMS_PER_TICK = 256
_SECONDS_BETWEEN_TICKS = 0.005


class Stopped(Exception):
    """Raised by `Control.checkpoint` to unwind work that is no longer wanted."""


class Control:
    """The clock and the stop switch of one job. `stop` may be called from any thread.

    `give_way` is called at each checkpoint, so that a window can hold the work back while it draws.
    """

    def __init__(self, time_limit: float = math.inf, give_way: Callable[[], None] | None = None) -> None:
        self.started = time.monotonic()
        self.time_limit = time_limit
        self.progress: tuple[str, float | None] = ("", None)
        """The stage that the work is at, and the share of it that is done, if that is known."""
        self._give_way = give_way
        self._stopped = False
        self._parent: Control | None = None
        self._condition: Callable[[], bool] | None = None

    def restart(self, time_limit: float) -> None:
        self.started, self.time_limit = time.monotonic(), time_limit

    def within(self, seconds: float = math.inf) -> "Control":
        """A control for a part of this job: it ends with this one, or after `seconds`."""
        part = Control(min(seconds, self.remaining), self._give_way)
        part._parent = self
        return part

    def until(self, condition: Callable[[], bool]) -> "Control":
        """A control for a part of this job that also ends once the condition holds."""
        part = self.within()
        part._condition = condition
        return part

    def overtime(self, seconds: float) -> "Control":
        """A control for wrapping up, which runs for `seconds` even if this one has ended."""
        return Control(seconds, self._give_way)

    def stop(self) -> None:
        self._stopped = True

    @property
    def stopped(self) -> bool:
        if not self._stopped and self._condition is not None and self._condition():
            self._stopped = True
        return self._stopped or (self._parent is not None and self._parent.stopped)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        return max(0.0, self.time_limit - self.elapsed)

    @property
    def ended(self) -> bool:
        return self.stopped or self.elapsed >= self.time_limit

    def checkpoint(self) -> None:
        if self._give_way is not None:
            self._give_way()
        if self.ended:
            raise Stopped

    @contextmanager
    def in_charge(self, pacing: bool = False) -> Iterator[None]:
        """Makes this the `current_control` of this thread.

        Only with `pacing` do `tick` and `paced` reach it, as a job that has ended still uses sets to wrap up.
        """
        token = _CURRENT.set(_Charge(self, 0.0 if pacing else math.inf))
        try:
            yield
        finally:
            _CURRENT.reset(token)


@dataclass(slots=True)
class _Charge:
    control: Control
    next_tick: float


_CURRENT: ContextVar[_Charge | None] = ContextVar("control", default=None)


def current_control() -> Control:
    """The control of the job that runs on this thread. The file readers use it, and so need no argument for it."""
    charge = _CURRENT.get()
    return Control() if charge is None else charge.control


def tick() -> None:
    """Calls the current checkpoint if one is due. It goes by the clock, as one step may take any time."""
    charge = _CURRENT.get()
    if charge is not None and time.monotonic() >= charge.next_tick:
        charge.control.checkpoint()
        charge.next_tick = time.monotonic() + _SECONDS_BETWEEN_TICKS


def paced(items: Iterable[T]) -> Iterable[T]:
    """The same items, with a tick now and then: for the parser, sets and sums, which are far from any `Control`."""
    charge = _CURRENT.get()
    is_short = isinstance(items, list | tuple) and len(items) < _ITEMS_PER_TICK
    if charge is None or charge.next_tick == math.inf or is_short:
        return items
    return _ticking(items)


def _ticking(items: Iterable[T]) -> Iterator[T]:
    for count, item in enumerate(items, 1):
        if not count % _ITEMS_PER_TICK:
            tick()
        yield item


def watched(items: Iterable[T], stage: str, total: int | None = None) -> Iterator[T]:
    """The items of a long loop, with checkpoints of the current control and news of its progress."""
    control = current_control()
    if total is None and isinstance(items, Sized):
        total = len(items)
    for done, item in enumerate(items):
        if not done % _ITEMS_PER_CHECKPOINT:
            control.progress = stage, done / total if total else None
            control.checkpoint()
        yield item
