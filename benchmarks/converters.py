"""Public instance files as plans, for the eight families beyond the classic three. Each takes a file's text."""

import math
import re
from itertools import pairwise, permutations
from random import Random

from benchmarks.common import Plan

Jobs = list[list[tuple[int, int]]]
"""Each job's operations in order, as a machine and a duration."""


def _rows(text: str) -> list[list[int]]:
    """The lines that begin with a number."""
    lines = (line for line in text.splitlines() if line.lstrip()[:1].isdigit())
    return [[int(number) for number in re.findall(r"-?\d+", line)] for line in lines]


def _plan(activities: list[Plan], resources: list[Plan], links: list[Plan]) -> Plan:
    lists = {"activities": activities, "resources": resources, "links": links, "structures": [], "constraints": []}
    return lists | {"objectives": [{"minimize": "makespan"}]}


def _link(source: str, target: str, kind: str = "end_before_begin", delay: int = 0) -> Plan:
    return {"kind": kind, "from": source, "to": target} | ({"delay": delay} if delay else {})


def _parallel(name: str, most: int, key: str, amounts: dict[str, int]) -> Plan:
    rows = [[activity, amount] for activity, amount in amounts.items() if amount]
    users = [activity for activity, _ in rows]
    return {"name": name, "usage": "parallel", "activities": users, "level_range": [0, most], key: rows}


def _shop(jobs: Jobs, kind: str = "end_before_begin") -> Plan:
    activities, links = [], []
    machines = [{"name": f"m{number}", "usage": "sequential", "activities": []} for number in range(len(jobs[0]))]
    for job, operations in enumerate(jobs):
        names = [f"j{job}_{step}" for step in range(len(operations))]
        links += [_link(a, b, kind) for a, b in pairwise(names)]
        for name, (machine, duration) in zip(names, operations, strict=True):
            activities.append({"name": name, "length": duration})
            machines[machine]["activities"].append(name)
    return _plan(activities, machines, links)


def _jobs(text: str) -> Jobs:
    return [list(zip(row[::2], row[1::2], strict=True)) for row in _rows(text)[1:]]


def blocking(text: str) -> Plan:
    """A part holds its machine until the next one takes it. Two parts may swap machines."""
    plan = _shop(_jobs(text), "end_at_begin")
    holding = {link["from"] for link in plan["links"]}
    for activity in plan["activities"]:
        if activity["name"] in holding:
            plan["constraints"].append({"definition": f"{activity['name']}.Length >= {activity.pop('length')}"})
    return plan


def operators(text: str) -> Plan:
    """Each operation needs one of ten operators."""
    plan = _shop(_jobs(text))
    plan["resources"].append(_parallel("operators", 10, "level_change", {a["name"]: 1 for a in plan["activities"]}))
    return plan


def changeovers(text: str) -> Plan:
    """A changeover is the rounded distance between two random points of a 20 by 20 square."""
    plan, chance = _shop(_jobs(text)), Random(1)
    for machine in plan["resources"]:
        points = {name: (round(20 * chance.random()), round(20 * chance.random())) for name in machine["activities"]}
        rows = ([a, b, round(math.dist(points[a], points[b]))] for a, b in permutations(points, 2))
        machine["transition"] = [row for row in rows if row[2]]
    return plan


def flow_shop(text: str) -> Plan:
    """Taillard's files have a row for each machine. The order of the jobs may differ between machines."""
    return _shop([list(enumerate(durations)) for durations in zip(*_rows(text)[1:], strict=True)])


def modes(text: str) -> Plan:
    """MMLIB has two crews, and then two budgets."""
    *rows, capacities = _rows(text)
    plan, count = _plan([], [], []), len(rows[: [row[0] for row in rows].index(1, 1)])
    requests, demands = iter(rows[count:]), {}
    for task, (_, ways, _, *successors) in enumerate(rows[:count]):
        options = [f"t{task}_{way}" for way in range(ways)]
        plan["activities"].append({"name": f"t{task}"})
        plan["structures"].append({"kind": "alternative", "parent": f"t{task}", "members": options})
        plan["links"] += [_link(f"t{task}", f"t{other - 1}") for other in successors]
        for option in options:
            duration, *demands[option] = next(requests)[-1 - len(capacities) :]
            plan["activities"].append({"name": option, "optional": True, "length": duration})
    for at, most in enumerate(capacities):
        amounts = {option: row[at] for option, row in demands.items()}
        plan["resources"].append(_parallel(f"r{at}", most, "level_change" if at < 2 else "begin_change", amounts))
    return plan


def stocks(text: str) -> Plan:
    """The two dummy tasks are left out, as the published results ignore what they take and add."""
    (count, crews, stores), limits, *rows = _rows(text)
    tasks = {f"t{number}": row for number, row in enumerate(rows[1:-1], 2)}
    resources = [
        _parallel(f"crew{at}", limits[at], "level_change", {name: row[1 + at] for name, row in tasks.items()})
        for at in range(crews)
    ]
    for at in range(stores):
        column = 1 + crews + 2 * at
        taken = [[name, -row[column]] for name, row in tasks.items() if row[column]]
        added = [[name, row[column + 1]] for name, row in tasks.items() if row[column + 1]]
        stock = {"name": f"stock{at}", "usage": "parallel", "activities": list(tasks), "level_range": [0, 100_000]}
        resources.append(stock | {"initial_level": limits[crews + at], "begin_change": taken, "end_change": added})
    successors = {name: row[2 + crews + 2 * stores :] for name, row in tasks.items()}
    links = [_link(name, f"t{other}") for name in tasks for other in successors[name] if other < count]
    return _plan([{"name": name, "length": row[0]} for name, row in tasks.items()], resources, links)


def max_gaps(text: str) -> Plan:
    """RCPSP/max: lags from start to start, of which the negative ones are maximum gaps."""
    (real, *_), *rows, capacities = _rows(text)
    links = [
        _link(f"t{task}", f"t{other}", "begin_before_begin", lag)
        for task, _, count, *rest in rows[: real + 2]
        for other, lag in zip(rest[:count], rest[count:], strict=True)
    ]
    tasks = {f"t{task}": rest for task, _, *rest in rows[real + 2 :]}
    crews = [
        _parallel(f"crew{at}", most, "level_change", {name: row[1 + at] for name, row in tasks.items()})
        for at, most in enumerate(capacities)
    ]
    return _plan([{"name": name, "length": row[0]} for name, row in tasks.items()], crews, links)


def routing(text: str, vans: int) -> Plan:
    """Solomon's files, in tenths, with distances cut off as in the published solutions."""
    (_, capacity), *places = _rows(text)
    plan, closing, calls = _plan([], [], []), 10 * places[0][5], places[1:]
    for call, _, _, _, ready, due, service in calls:
        options = [f"c{call}_{van}" for van in range(vans)]
        plan["activities"].append({"name": f"c{call}", "window": [10 * ready, 10 * (due + service) - 1]})
        plan["activities"] += [{"name": option, "optional": True, "length": 10 * service} for option in options]
        plan["structures"].append({"kind": "alternative", "parent": f"c{call}", "members": options})
    for van in range(vans):
        out, home = f"out{van}", f"home{van}"
        stops = {out: 0, home: 0} | {f"c{row[0]}_{van}": row[0] for row in calls}
        plan["activities"].append({"name": out, "length": 0, "window": [0, 0]})
        plan["activities"].append({"name": home, "length": 0, "window": [0, closing]})
        route = {
            "name": f"van{van}",
            "usage": "sequential",
            "activities": list(stops),
            "group_set": "Places",
            "group_definition": [[stop, f"'p{place}'"] for stop, place in stops.items()],
            "group_transition": [["a", "b", "drive(a, b)"]],
            "transition_only_next": True,
            "first_activity": out,
            "last_activity": home,
        }
        loads = {f"c{row[0]}_{van}": row[3] for row in calls}
        plan["resources"] += [route, _parallel(f"load{van}", capacity, "begin_change", loads)]
    drives = [[f"p{a[0]}", f"p{b[0]}", int(10 * math.dist(a[1:3], b[1:3]))] for a, b in permutations(places, 2)]
    return plan | {
        "timeline": {"kind": "integers", "first": 0, "last": closing + 1},
        "sets": [{"name": "Places", "indices": ["a", "b"], "elements": [f"p{row[0]}" for row in places]}],
        "parameters": [{"name": "drive", "for": "(a, b)", "data": drives, "default": 0}],
        "objectives": [{"minimize": "transition_time"}],
    }
