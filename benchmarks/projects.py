"""A generated building programme of any size."""

from random import Random

from planner.model.project import Activity, Calendar, Link, Project, Resource, Settings, Structure, Timeline, Unit

_PHASE = 50


def programme(random: Random, activities: int, unit: Unit = "day") -> Project:
    """Phases of 50 rows, three links for every two activities, and a crew for every 250. It lasts about a year."""
    day = {"day": 1, "hour": 8, "minute": 480}[unit]
    rows, links, spans = [], [], []
    needs: list[list[tuple[str, int]]] = [[] for _ in range(max(1, activities // 250))]
    for phase in range(activities // _PHASE):
        names = [f"task{phase}_{step}" for step in range(1, _PHASE)]
        rows.append(Activity(f"phase{phase}", text=f"Phase {phase + 1}"))
        spans.append(Structure("span", f"phase{phase}", tuple(names)))
        for step, name in enumerate(names):
            rows.append(
                Activity(name, size=day * random.randint(1, 8), calendar="Week", text=f"Task {phase + 1}.{step + 1}")
            )
            random.choice(needs).append((name, random.randint(1, 2)))
        pairs = [(a, b) for b in range(len(names)) for a in range(max(0, b - 4), b)]
        links += [
            Link("end_before_begin", names[a], names[b]) for a, b in sorted(random.sample(pairs, _PHASE * 3 // 2))
        ]
    week = dict.fromkeys(("mon", "tue", "wed", "thu", "fri"), (("08:00", "12:00"), ("13:00", "17:00")))
    crews = (
        Resource(
            f"crew{number}",
            "parallel",
            tuple(name for name, _ in used),
            level_range=(0, 8),
            level_change=tuple(used),
            text=f"Crew {number}",
        )
        for number, used in enumerate(needs, 1)
    )
    return Project(
        "Programme",
        Timeline("calendar", unit, first="2027-01-04", last="2029-01-04"),
        Settings(calendar="Week"),
        (Calendar("Week", week=week),),
        activities=tuple(rows),
        resources=tuple(crews),
        links=tuple(links),
        structures=tuple(spans),
    )
