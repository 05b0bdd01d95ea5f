"""Reads resources and roles with their limits and prices, their assignments, and expenses."""

from planner.formats.fields import Fields
from planner.formats.programmes.hours import Hours, minutes_in
from planner.formats.programmes.records import Crew, Task
from planner.formats.report import Report
from planner.formats.xer.tables import Tables, plain_text
from planner.model.control import watched
from planner.model.project import ResourceKind

_KINDS: dict[str, ResourceKind] = {"RT_Mat": "stock", "RT_Equip": "machine"}


def read_resources(tables: Tables, tasks: dict[str, Task], calendars: dict[str, Hours], report: Report) -> list[Crew]:
    """Assigns them to `tasks`, which are by their ids in the file. Roles count only if they are assigned."""
    crews = _read_crews(tables, calendars)
    for row in watched(tables.get("TASKRSRC", ()), "Reading resources"):
        if (task := tasks.get(row["task_id"])) is None:
            continue
        _add_cost(task, row, ("act_reg_cost", "act_ot_cost", "remain_cost"))
        if crew := crews.get(f"rsrc {row['rsrc_id']}" if row["rsrc_id"] else f"role {row['role_id']}"):
            _assign(task, crew, row, report)
    for row in watched(tables.get("PROJCOST", ()), "Reading resources"):
        if task := tasks.get(row["task_id"]):
            task.cost += _add_cost(task, row, ("act_cost", "remain_cost"))
    for task in tasks.values():
        if task.shares:
            task.hours = max(
                task.shares, key=lambda hours: task.shares[hours] / (sum(map(minutes_in, hours.week)) or 1)
            )
            task.ignores_crew_hours = True
            task.minutes = task.minutes or task.shares[task.hours]
        elif not task.ignores_crew_hours and any(crew.hours for crew in task.demands):
            task.hours = None
    used = {crew for task in tasks.values() for crew in task.demands}
    return [crew for key, crew in crews.items() if crew in used or key.startswith("rsrc")]


def _read_crews(tables: Tables, calendars: dict[str, Hours]) -> dict[str, Crew]:
    units = {row["unit_id"]: row["unit_abbrev"] for row in tables.get("UMEASURE", ())}
    crews = {}
    for table, key, rate_table in (("RSRC", "rsrc", "RSRCRATE"), ("ROLES", "role", "ROLERATE")):
        rates: dict[str, list[Fields]] = {}
        for row in tables.get(rate_table, ()):
            rates.setdefault(row[f"{key}_id"], []).append(row)
        for row in tables.get(table, ()):
            label = row[f"{key}_name"] or row[f"{key}_short_name"]
            crew = Crew(label, None, notes=plain_text(row["rsrc_notes"]), kind=_KINDS.get(row["rsrc_type"]))
            if crew.kind == "stock":
                crew.unit = units.get(row["unit_id"], "")
            else:
                crew.hours = calendars.get(row["clndr_id"])
            _set_rates(crew, rates.get(row[f"{key}_id"], []))
            crews[f"{key} {row[f'{key}_id']}"] = crew
    return crews


def _set_rates(crew: Crew, rows: list[Fields]) -> None:
    """The first row also holds before its date. Limits that are all 0 were never filled in."""
    dated = [(start, row) for row in rows if (start := row.moment("start_date"))]
    dated.sort(key=lambda pair: pair[0])
    if not rows:
        return
    first = dated[0][1] if dated else rows[0]
    crew.rate = first.number("cost_per_qty")
    crew.rate_changes = [(start, row.number("cost_per_qty")) for start, row in dated[1:]]
    if crew.kind != "stock" and any(row.number("max_qty_per_hr") > 0 for row in rows):
        crew.capacity = max(0, first.number("max_qty_per_hr"))
        crew.changes = list({start.date(): max(0, row.number("max_qty_per_hr")) for start, row in dated[1:]}.items())


def _at_completion(row: Fields, keys: tuple[str, ...], budget: str) -> float | None:
    """What is spent and what remains, or else the budget."""
    given = [key for key in keys if row[key]] or [budget] * bool(row[budget])
    return sum(map(row.number, given)) if given else None


def _add_cost(task: Task, row: Fields, keys: tuple[str, ...]) -> float:
    if (cost := _at_completion(row, keys, "target_cost")) is not None:
        task.total_cost = (task.total_cost or 0) + cost
    return cost or 0


def _assign(task: Task, crew: Crew, row: Fields, report: Report) -> None:
    quantity = _at_completion(row, ("act_reg_qty", "act_ot_qty", "remain_qty"), "target_qty")
    if crew.kind == "stock":
        task.takes[crew] = task.takes.get(crew, 0) + max(0, quantity or 0)
        return
    units = max(0, row.number("remain_qty_per_hr") or row.number("target_qty_per_hr"))
    task.demands[crew] = task.demands.get(crew, 0) + units
    if quantity is not None:
        task.efforts[crew] = task.efforts.get(crew, 0) + 60 * max(0, quantity)
    lag = row.number("relag_drtn_hr_cnt", 0 if task.started else row.number("target_lag_drtn_hr_cnt"))
    if lag or row["curv_id"]:
        report.about("Assignments with a lag or a curve load the whole activity evenly", task.label)
    drives = not task.ignores_crew_hours and task.actual_finish is None and row.flag("rollup_dates_flag", True)
    if drives and units and row.number("remain_qty") > 0 and (hours := crew.hours or task.hours):
        minutes = round(60 * (max(0, lag) + row.number("remain_qty") / units))
        task.shares[hours] = max(task.shares.get(hours, 0), minutes)
