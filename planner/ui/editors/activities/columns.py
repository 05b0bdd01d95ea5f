"""The columns of the activity grid."""

from typing import NamedTuple

from planner.model.edits.activities.labels import FIELD_COLUMN


class Column(NamedTuple):
    """`width` is in digits, or 0 for that of a date. `keys` are those of the file that it shows."""

    id: str
    title: str
    width: int
    tip: str
    keys: tuple[str, ...] = ()
    shown: bool = True


COLUMNS = (
    Column("number", "#", 6, "The row number, which predecessors refer to"),
    Column("name", "Name", 23, "What the activity is called", ("text",)),
    Column(
        "duration",
        "Duration",
        9,
        "5d, 4h or 2w of working time; 2ed of elapsed time; 2d–5d for a range; 0 for a milestone",
        ("size", "length", "work"),
    ),
    Column("start", "Start", 0, "As scheduled. Type a date to pin it there; clear the cell to unpin it"),
    Column("finish", "Finish", 0, "As scheduled. To limit it, give the activity a deadline"),
    Column("predecessors", "Predecessors", 13, "Row numbers, such as 3, 3SS or 3FS+2d"),
    Column("resources", "Resources", 16, "Ann, Tom[50%]; Fitter[2]; Fitter[1-4]; Ann or Bob"),
    Column("work", "Work", 9, "40h or 5 person-days. Its people share it, and the duration follows", shown=False),
    Column("cost", "Fixed cost", 11, "Paid once, besides the rates of its resources", ("cost",), shown=False),
    Column("total_cost", "Cost", 12, "Its fixed cost and the pay of its resources, with all under it", shown=False),
    Column("calendar", "Calendar", 13, "When it can be worked on", ("calendar",)),
    Column("earliest", "Earliest start", 0, "It cannot start before this", ("window",)),
    Column("deadline", "Deadline", 0, "It must be finished by this", ("window",)),
    Column("due", "Due date", 0, "It should be finished by this, and counts as late after it", ("due",)),
    Column("actual_start", "Actual start", 0, "When work really began", shown=False),
    Column("actual_finish", "Actual finish", 0, "When work really ended", shown=False),
    Column("percent", "% complete", 11, "How much of the work is done", shown=False),
    Column("code", "Activity ID", 14, "What people and other programs know it by", ("code",), shown=False),
    Column("total_float", "Total float", 11, "How far it can slip before the finish or a date is missed", shown=False),
    Column("free_float", "Free float", 11, "How far it can slip before any other activity must", shown=False),
    Column("critical", "Critical", 8, "Whether it has no float to speak of", shown=False),
    Column("baseline_start", "Baseline start", 0, "Its start in the baseline", shown=False),
    Column("baseline_finish", "Baseline finish", 0, "Its finish in the baseline", shown=False),
    Column("start_variance", "Start variance", 14, "Working time from its baseline start to its start", shown=False),
    Column(
        "finish_variance", "Finish variance", 15, "Working time from its baseline finish to its finish", shown=False
    ),
)
COLUMN = {column.id: position for position, column in enumerate(COLUMNS)}
NUMBER, NAME, START, FINISH = (COLUMN[name] for name in ("number", "name", "start", "finish"))
DATES = {position for position, column in enumerate(COLUMNS) if not column.width}


def field_column(title: str) -> Column:
    """For one of the user's own fields. These follow `COLUMNS`."""
    return Column(FIELD_COLUMN + title, title, 16, "A field of your own", shown=False)
