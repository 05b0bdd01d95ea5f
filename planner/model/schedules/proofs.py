"""Whether a saved proof of optimality is still about this problem."""

import hashlib
from datetime import timedelta

import msgspec

from planner.model.problem import Problem
from planner.model.problem.outline import Outline
from planner.model.project import STATEMENT_KEYS, Project
from planner.model.schedules.checker import Checked
from planner.model.schedules.staleness import changeover_calendars
from planner.model.time.slots import SlotSet
from planner.model.time.timeline import DateTimeline

_DAY = 1440
_SWITCHES = ("levelling", "split_progress", "finish_by", "shop", "orders", "routings")


def fingerprint(plan: Project) -> str:
    """Changes whenever the problem that the plan states does."""
    # A switch counts only when it is thrown, so that plans from before it existed keep their proofs.
    switches = {key: getattr(plan, key) for key in _SWITCHES if getattr(plan, key) != getattr(Project(), key)}
    return _digest([*(getattr(plan, key) for key in STATEMENT_KEYS if key not in _SWITCHES), *switches.items()])


def proof_key(plan: Project, best: Checked) -> str:
    """What a proof rests on: the plan, and any public holidays, whose dates come from outside its file."""
    problem, timeline = best.problem, best.problem.timeline
    if not (names := _calendars_with_holidays(problem)) or not isinstance(timeline, DateTimeline):
        return fingerprint(plan)
    if timeline.open_ended:
        # The guessed horizon differs from run to run, so go by the schedule: a year past its end.
        timeline = timeline.until((best.evaluation.last_end or timeline.first) + 366 * _DAY // timeline.slot_minutes)
    calendars = problem.calendars.on(timeline)
    return f"{fingerprint(plan)}-{_digest([calendars[name].runs() for name in names])}"


def is_proven(key: str | None, plan: Project, best: Checked) -> bool:
    """Whether the proof that was saved under `key` holds for this schedule of this plan."""
    if key is None:
        return False
    if key == proof_key(plan, best):
        return True
    # Older files do not record their holidays. A new one breaks the schedule or does not touch it,
    # and one that was dropped shows as a working day without work.
    names = _calendars_with_holidays(best.problem)
    if key != fingerprint(plan) or not _calendars_beyond_domains(best.problem).isdisjoint(names):
        return False
    return not any(_has_idle_day(best, name) for name in names)


def _digest(value: object) -> str:
    return hashlib.sha256(msgspec.json.encode(value)).hexdigest()[:16]


def _calendars_with_holidays(problem: Problem) -> list[str]:
    rules = problem.calendars.rules
    return sorted(name for name, rule in rules.items() if any(layer.holidays for layer in rule.layers))


def _calendars_beyond_domains(problem: Problem) -> set[str | None]:
    """Those of rates, shifts and changeovers. A holiday in one can change what is best without leaving a trace."""
    names = {row.calendar for resource in problem.resources for row in resource.rates}
    names |= {row.calendar for pool in problem.pools.values() for row in pool.capacities}
    return names.union(*(changeover_calendars(problem, machine) for machine in problem.machines.values()))


def _waiting_time(best: Checked) -> SlotSet:
    """The elapsed delays of links, as for concrete to cure. They account for days without work."""
    schedule, runs = best.schedule, []
    for link in best.problem.links:
        delay = best.evaluation.value(link.delay)
        if link.calendar is None and delay > 0 and schedule.present[link.source] and schedule.present[link.target]:
            leaves = (schedule.ends if link.from_end else schedule.begins)[link.source]
            runs.append((leaves, leaves + int(delay)))
    return SlotSet(runs)


def _has_idle_day(best: Checked, calendar: str) -> bool:
    """Whether the work that follows the calendar leaves an open day unused before it is over."""
    problem, schedule, timeline = best.problem, best.schedule, best.problem.timeline
    assert isinstance(timeline, DateTimeline)
    users = {index for index, each in enumerate(problem.activities) if each.availability.calendar == calendar}
    for resource in problem.resources:
        if resource.availability.calendar == calendar:
            users.update(resource.activities)
    users -= set(Outline(problem).summaries)
    worked = SlotSet((schedule.begins[user], schedule.ends[user]) for user in users if schedule.present[user])
    domains, last = {problem.domains[user] for user in users}, worked.last
    if any(link.calendar == calendar and link.delay != 0 for link in problem.links):
        domains, last = {problem.calendars[calendar]}, (best.evaluation.last_end or timeline.first) - 1
    opened = SlotSet({run for domain in domains for run in domain.runs()})
    idle = opened.clip(None, last) - worked - _waiting_time(best)
    for start, _ in idle.runs():
        day = timeline.moment(start).date()
        for first, last in map(timeline.slots_of_day, (day, day + timedelta(days=1))):
            if 0 < idle.count(first, last + 1) == opened.count(first, last + 1):
                return True
    return False
