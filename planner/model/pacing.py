"""Lets long loops deep inside expansion reach the checkpoints of the job that runs them.

The parser, sets and sums are used far from any `Control`, so the job names its own once, for its thread.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import TypeVar

from planner.model.control import Control

T = TypeVar("T")

_SECONDS_BETWEEN_CHECKPOINTS = 0.005
_ITEMS_BETWEEN_TICKS = 256


class _Pace:
    def __init__(self, control: Control) -> None:
        self.control = control
        self.due = 0.0


_current: ContextVar[_Pace | None] = ContextVar("pace", default=None)


@contextmanager
def paced_by(control: Control) -> Iterator[None]:
    """Inside the block, `tick` and `paced` call this control's checkpoint, and so may raise Stopped."""
    token = _current.set(_Pace(control))
    try:
        yield
    finally:
        _current.reset(token)


def tick() -> None:
    """Calls the checkpoint if one is due. It goes by the clock, as one step may take any time."""
    pace = _current.get()
    if pace is not None and monotonic() >= pace.due:
        pace.control.checkpoint()
        pace.due = monotonic() + _SECONDS_BETWEEN_CHECKPOINTS


def paced(items: Iterable[T]) -> Iterable[T]:
    """The same items, with a tick now and then."""
    if _current.get() is None or (isinstance(items, list | tuple) and len(items) < _ITEMS_BETWEEN_TICKS):
        return items
    return _ticking(items)


def _ticking(items: Iterable[T]) -> Iterator[T]:
    for count, item in enumerate(items, 1):
        if not count % _ITEMS_BETWEEN_TICKS:
            tick()
        yield item
