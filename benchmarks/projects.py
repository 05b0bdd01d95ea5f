"""Generated projects: a building programme of any size, and an office's work."""

from datetime import date, timedelta
from random import Random

from benchmarks.common import Plan
from planner.model.project import Activity, Calendar, Link, Project, Resource, Settings, Structure, Timeline, Unit

_PHASE = 50
_WEEK = dict.fromkeys(("mon", "tue", "wed", "thu", "fri"), (("08:00", "12:00"), ("13:00", "17:00")))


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
        (Calendar("Week", week=_WEEK),),
        activities=tuple(rows),
        resources=tuple(crews),
        links=tuple(links),
        structures=tuple(spans),
    )


def office(random: Random) -> Plan:
    """1,000 tasks given as effort, in hours, for four teams of six persons and for three crews.

    Tasks for two persons leave gaps, which long tasks can fill in pieces. Each team meets weekly, but only for as long
    as the busiest person must work, so that no meeting sets the makespan.
    """
    teams = [[f"person{team}_{seat}" for seat in range(6)] for team in range(4)]
    tasks_of: dict[str, list[str]] = {person: [] for team in teams for person in team}
    hours = dict.fromkeys(tasks_of, 0)
    crews: list[list[tuple[str, int]]] = [[], [], []]
    activities, links, spans = [], [], []
    for phase in range(40):
        names = [f"task{phase}_{step}" for step in range(25)]
        activities.append({"name": f"phase{phase}"})
        spans.append({"kind": "span", "parent": f"phase{phase}", "members": names})
        for step, name in enumerate(names):
            work = random.randint(4, 40)
            pieces = {"pieces": 3, "least_piece": 4} if work >= 24 else {}
            activities.append({"name": name, "work": work, "calendar": "Week"} | pieces)
            if random.random() < 0.3:
                random.choice(crews).append((name, random.randint(1, 3)))
            else:
                persons = random.sample(teams[phase % 4], random.choice((1, 1, 2)))
                for person in persons:
                    tasks_of[person].append(name)
                    hours[person] += work // len(persons)
            earlier = names[max(0, step - 6) : step]
            links += [(other, name) for other in random.sample(earlier, min(step, random.randint(1, 2)))]
        if phase >= 14:
            links.append((f"phase{phase - 14}", names[0]))
    for number, team in enumerate(teams):
        for week in range(max(hours.values()) // 40):
            name, day = f"meeting{number}_{week}", date(2027, 1, 4) + timedelta(days=number, weeks=week)
            activities.append(
                {"name": name, "length": 2, "interrupts": True, "window": [f"{day}T10:00", f"{day}T11:00"]}
            )
            for person in team:
                tasks_of[person].append(name)
    resources: list[Plan] = [
        {"name": person, "usage": "sequential", "kind": "person", "calendar": "Week", "activities": names}
        for person, names in tasks_of.items()
    ]
    for number, used in enumerate(crews):
        crew = {"name": f"crew{number}", "usage": "parallel", "calendar": "Week", "level_range": [0, 3]}
        resources.append(crew | {"activities": [name for name, _ in used], "level_change": used})
    return {
        "name": "Office",
        "timeline": {"kind": "calendar", "unit": "hour", "first": "2027-01-04"},
        "calendars": [{"name": "Week", "week": _WEEK}],
        "activities": activities,
        "resources": resources,
        "links": [{"kind": "end_before_begin", "from": a, "to": b} for a, b in links],
        "structures": spans,
        "objectives": [{"minimize": "makespan"}],
    }
