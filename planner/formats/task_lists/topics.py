"""What the reader of a task list may have to guess, as the report and the preview word it."""

from planner.formats.tables.guesses import Topics

_UNITS = ("second", "minute", "hour", "day", "week", "month")

TOPICS: Topics = {
    "outline": {
        "parents": "The outline follows the column of parents.",
        "levels": "The outline follows the column of levels.",
        "numbers": "The outline follows numbers such as 1.2.",
        "indents": "The outline follows the indents of the names.",
        "grouping": "The outline follows the sheet's grouping of rows.",
        "headings": "Rows that stand out, or hold only a name, are summaries of those below.",
        "dates": "A row whose dates span the rows below it is their summary.",
        "none": "No row is put under another.",
    },
    "summaries": {
        "own": "A summary keeps its own dates where they reach beyond those of its members.",
        "members": "A summary takes its dates from its members alone.",
    },
    "unit": {f"{unit}s": f"Durations without a unit are read as {unit}s." for unit in _UNITS},
    "work-unit": {f"{unit}s": f"Work without a unit is read as {unit}s." for unit in _UNITS},
    "work": {
        "part-time": "Work beside a duration or two dates sets how much of their time people give.",
        "field": "Work beside a duration or two dates is only kept as a field.",
    },
    "rates": {"hour": "Rates are for an hour.", "day": "Rates are for a day of 8 hours."},
    "gaps": {"pauses": "A gap in a bar is a pause.", "worked": "A task runs on through the gaps in its bar."},
    "week": {
        "5": "Work is planned Monday to Friday, 8 hours a day, with no holidays.",
        "6": "Work is planned Monday to Saturday, 8 hours a day, with no holidays.",
        "7": "Work is planned every day, 8 hours a day, with no holidays.",
    },
    "days-off": {
        "worked": "A task that starts or finishes on a day off works every day.",
        "free": "A task that starts or finishes on a day off works only on working days.",
    },
    "finish": {
        "worked": "A finish date is the last day worked.",
        "after": "A finish date is the day after the last one worked.",
    },
    "disagreement": {
        "dates": "Where a row's dates and duration disagree, the dates hold.",
        "durations": "Where a row's dates and duration disagree, the duration holds.",
    },
    "overlaps": {
        "dates": "A task dated before its predecessor ends keeps its dates, and the link gets a lead.",
        "links": "A task dated before its predecessor ends is moved after it.",
    },
    "estimates": {
        "range": "A duration such as 2-3 days stays a range, within which Planner chooses.",
        "longer": "A duration such as 2-3 days takes its longer end.",
    },
    "references": {
        "keys": "Links go by ID or name.",
        "tasks": "Numbers in links count the tasks from 1. An empty row does not count.",
        "rows": "Numbers in links count the rows from 1. An empty row counts too.",
        "sheet": "Numbers in links are the sheet's own row numbers.",
    },
    "dash": {
        "range": "A link such as 1-3 goes to each task from 1 to 3.",
        "lead": "A link such as 1-3 goes to task 1, with a lead of 3.",
    },
    "commas": {
        "separate": "A comma separates two resources.",
        "surname": "A comma stands between a surname and a first name.",
    },
    "joined": {
        "separate": "Names joined by &, / or 'and' are separate resources.",
        "one": "Names joined by &, / or 'and' are one resource.",
    },
    "percent": {
        "shares": "Progress is read as shares, in which 1 is 100%.",
        "percent": "Progress is read as percentages, in which 1 is 1%.",
    },
}
