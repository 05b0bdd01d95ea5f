"""What the user can say to settle doubt about a file."""

from dataclasses import dataclass

from planner.formats.report import advised
from planner.model.errors import Finding, PlanError

DATE_ORDERS = ("dmy", "mdy", "ymd")


@dataclass(frozen=True)
class ReadOptions:
    """`columns` holds "field=Header". `start` is an ISO date, for a list that has no dates of its own.

    Without `levelling` an import keeps the delays of the other tool's levelling, and has Planner's switched off.
    """

    format: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    columns: tuple[str, ...] = ()
    start: str | None = None
    projects: tuple[str, ...] = ()
    assume: tuple[str, ...] = ()
    """Each is "topic=choice", and overrules a guess about a table."""
    corrections: tuple[tuple[int, int, str], ...] = ()
    """The row's number, the column from 0, and the text to read in place of that cell's."""
    levelling: bool = True


class Doubt(PlanError):
    """The file can be read in two ways. `option` is the field of ReadOptions that settles it."""

    def __init__(self, where: str, question: str, option: str, flags: str) -> None:
        super().__init__([advised(where, question, f"Say which with {flags}.")])
        self.question = Finding(where, question)
        self.option = option
