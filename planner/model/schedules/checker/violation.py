"""What the checker reports."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Violation:
    where: str
    text: str
    activities: tuple[int, ...] = ()
