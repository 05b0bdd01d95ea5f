"""Plans that use pieces, appointments, setters, sharing and money, each with just one best schedule."""

from tests.plans import crew, dated, link, machine, plan

OFFICE = {day: [["08:00", "12:00"], ["13:00", "17:00"]] for day in ("mon", "tue", "wed", "thu", "fri")}
HOURS = {"kind": "calendar", "unit": "hour", "first": "2027-03-01T00:00"}
KINDS = [{"name": "Kinds", "elements": ["cold", "hot"]}]


def grouped(times, **groups):
    return {
        "group_set": "Kinds",
        "group_definition": [[name, f"'{group}'"] for name, group in groups.items()],
        "group_transition": [["'cold'", "'hot'", times], ["'hot'", "'cold'", times]],
    }


def split_plan(**keys):
    """`long` is in the pieces (0, 3) and (7, 10)."""
    activities = [{"name": "long", "size": 6, "pieces": 2, "cost": 100}, {"name": "rush", "size": 4, "window": [3, 6]}]
    return plan(**{"activities": activities, "resources": [machine("Saw", ["long", "rush"], rate=5)]} | keys)


def under_way_plan(**keys):
    """`build` was worked over (0, 2), and its rest waits for `permit`: (9, 13)."""
    return plan(
        activities=[{"name": "permit", "size": 4}, {"name": "build", "size": 6}],
        links=[link("permit", "build")],
        resources=[crew("Gang", 1, {"build": 1})],
        status_date=4,
        split_progress=True,
        progress=[{"activity": "build", "begin": 0, "pieces": [[0, 2]]}],
        **keys,
    )


def meeting_plan(window=(3, 4), **keys):
    """`report` runs over (0, 10), and pauses for the meeting at (3, 5)."""
    return plan(
        activities=[
            {"name": "report", "work": 8},
            {"name": "meeting", "size": 2, "window": window, "interrupts": True},
        ],
        resources=[crew("Ann", 1, {"report": 1, "meeting": 1}, kind="person", rate=10)],
        **keys,
    )


def setter_plan(**keys):
    """The changeover from a to b takes slots 2, 5 and 6, as the setter is away in 3 and 4."""
    saw = machine("Saw", "ab", transition_needs=[["Setter", 1]], **grouped(3, a="cold", b="hot"))
    return plan(
        sets=KINDS,
        activities=[{"name": "a", "size": 2}, {"name": "b", "size": 3}],
        links=[link("a", "b")],
        resources=[
            saw | {"group_transition_cost": [["'cold'", "'hot'", 40]]},
            crew("Setter", 1, {}, downtime=[[3, 4]], rate=7),
        ],
        **keys,
    )


def oven_plan(sharing="batch", **keys):
    """a and b share (0, 3), and c follows at 5."""
    oven = crew("Oven", 2, dict.fromkeys("abc", 1), sharing=sharing, **grouped(2, a="cold", b="cold", c="hot"))
    activities = [{"name": name, "size": 3} for name in "abc"]
    return plan(sets=KINDS, activities=activities, links=[link("a", "c")], resources=[oven], **keys)


def overloaded_plan(**keys):
    """Tom has both a and b over (2, 4)."""
    activities = [{"name": "a", "size": 4, "window": [0, 3]}, {"name": "b", "size": 4, "window": [2, 5]}]
    return plan(activities=activities, resources=[machine("Tom", "ab", limited=False)], **keys)


def shift_plan(**keys):
    """Three fitters on weekdays, and otherwise one, who is dearer."""
    rates = {"rate": 30, "rates": [{"calendar": "Week", "rate": 20}]}
    return dated(
        activities=[{"name": name, "size": 4} for name in "abcd"],
        resources=[crew("Fitters", 1, dict.fromkeys("abcd", 1), capacity_by_calendar=[["Week", 3]], **rates)],
        **keys,
    )
