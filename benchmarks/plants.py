"""plant-200 with one thing changed: a rule that a good schedule hardly feels, or a shop key that shapes it.

Order 3's second operation is `o3_1`, and that operation on its stage's first machine is `o3_1_on0`, on `m1_0`.
"""

import json
from collections.abc import Callable
from random import Random

from benchmarks.common import WORKLOADS, Plan

ORDERS = range(200)


def plant(edit: Callable[[Plan], None] | None = None) -> Plan:
    plan = json.loads((WORKLOADS / "plant-200.plan.json").read_bytes())
    if edit is not None:
        edit(plan)
    return plan


def _resource(plan: Plan, name: str) -> Plan:
    return next(resource for resource in plan["resources"] if resource["name"] == name)


def setters(plan: Plan) -> None:
    """Two setters do the changeovers of eight machines, in working time."""
    for machine in plan["resources"]:
        if "group_transition" in machine:
            machine |= {"transition_calendar": "TwoShifts", "transition_needs": [["setters", 1]]}
    plan["resources"].append({"name": "setters", "usage": "parallel", "calendar": "TwoShifts", "level_range": [0, 2]})


def oven(plan: Plan) -> None:
    """One oven replaces the fourth stage. It keeps up only if it bakes several orders of a family at once."""
    chance, bakes = Random(1), [f"o{order}_3" for order in ORDERS]
    families = {
        option.partition("_")[0] + "_3": family
        for machine in plan["resources"]
        for option, family in machine.get("group_definition", ())
    }
    hours = {f"'F{number}'": 6 + number for number in range(6)}
    plan["resources"] = [each for each in plan["resources"] if not each["name"].startswith("m3_")]
    plan["structures"] = [each for each in plan["structures"] if each["parent"] not in families]
    plan["activities"] = [each for each in plan["activities"] if "_3_on" not in each["name"]]
    for activity in plan["activities"]:
        if activity["name"] in families:
            activity["length"] = hours[families[activity["name"]]]
    plan["resources"].append(
        {
            "name": "oven",
            "usage": "parallel",
            "sharing": "batch",
            "activities": bakes,
            "level_range": [0, 6],
            "level_change": [[name, chance.randint(1, 2)] for name in bakes],
            "group_set": "Families",
            "group_definition": [[name, families[name]] for name in bakes],
            "group_transition": [[a, b, 1] for a in hours for b in hours if a != b],
        }
    )


def rates(plan: Plan) -> None:
    """Two machines of each stage are fast and dear, and two slow and cheap. The day's second half costs half."""
    for activity in plan["activities"]:
        if "_on" in activity["name"]:
            activity["size"] = round(activity["size"] * (0.75 if activity["name"][-1] in "01" else 1.25))
    days = [[hour, hour + 11] for hour in range(0, plan["timeline"]["last"] - 11, 24)]
    plan["calendars"].append({"name": "Night", "closed": days})
    for machine in plan["resources"]:
        if machine["usage"] == "sequential":
            rate = 6 if machine["name"][-1] in "01" else 2
            machine |= {"rate": rate, "rates": [{"calendar": "Night", "rate": rate // 2}]}
    plan["objectives"] = [{"minimize": "cost + tardiness"}]


def buffer(plan: Plan) -> None:
    """At most 60 orders wait between the second and third stage."""
    enter, leave = [f"o{order}_1" for order in ORDERS], [f"o{order}_2" for order in ORDERS]
    plan["resources"].append(
        {
            "name": "rack",
            "usage": "parallel",
            "activities": enter + leave,
            "level_range": [0, 60],
            "end_change": [[name, 1] for name in enter],
            "begin_change": [[name, -1] for name in leave],
        }
    )


def crew_size(plan: Plan) -> None:
    """The crew's size on one operation is decided."""
    plan["variables"].append({"name": "hands", "range": [1, 2]})
    _resource(plan, "crew")["level_change"][0][1] = "hands"


def directly_before(plan: Plan) -> None:
    """Two operations follow each other directly, if they share the machine."""
    _resource(plan, "m1_0")["precedes"] = [["o0_1_on0", "o1_1_on0"]]


def earliness(plan: Plan) -> None:
    """One order costs for each hour that it is early."""
    plan["objectives"] = [{"minimize": "tardiness + max(0, 316 - o3_4.End)"}]


def formula(plan: Plan) -> None:
    """Two orders do not ship within five hours of each other."""
    plan["constraints"].append({"definition": "abs(o3_4.End - o4_4.End) >= 5"})


def lead_time(plan: Plan) -> None:
    """One order is through within six weeks."""
    plan["links"].append({"kind": "end_before_begin", "from": "o3_4", "to": "o3_0", "delay": -1000})


def no_wait(plan: Plan) -> None:
    """One order goes straight from the first stage to the second."""
    next(link for link in plan["links"] if link["from"] == "o3_0")["kind"] = "end_at_begin"


def shelf_life(plan: Plan) -> None:
    """Every tenth order reaches the third stage within 100 hours of leaving the second."""
    for order in ORDERS[::10]:
        plan["links"].append({"kind": "begin_before_end", "from": f"o{order}_2", "to": f"o{order}_1", "delay": -100})


def stretchy(plan: Plan) -> None:
    """One order dries for at least six hours, and as long as suits."""
    plan["activities"].append({"name": "dry"})
    plan["links"].append({"kind": "end_at_begin", "from": "o3_2", "to": "dry"})
    plan["links"].append({"kind": "end_at_begin", "from": "dry", "to": "o3_3"})
    plan["constraints"].append({"definition": "dry.Length >= 6"})


def witness(plan: Plan) -> None:
    """An inspector attends two operations."""
    for order in (3, 4):
        plan["activities"].append({"name": f"watch{order}"})
        plan["structures"].append({"kind": "synchronize", "parent": f"o{order}_4", "members": [f"watch{order}"]})
    plan["resources"].append({"name": "inspector", "usage": "sequential", "activities": ["watch3", "watch4"]})


SHOP_KEYS = (setters, oven, rates)
ONE_MORE_RULE = (
    buffer,
    crew_size,
    directly_before,
    earliness,
    formula,
    lead_time,
    no_wait,
    shelf_life,
    stretchy,
    witness,
)
