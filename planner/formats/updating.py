"""Reads a plan's tables again, and gives the plan as they now have it."""

from collections.abc import Sequence
from dataclasses import dataclass
from dataclasses import replace as with_options
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from planner.formats.options import ReadOptions
from planner.formats.reading import open_file
from planner.formats.report import Report
from planner.formats.shops.layouts import shop_tables
from planner.formats.shops.reader import read_rows, titled_sheets
from planner.formats.sources import as_remembered, with_source
from planner.model import cases
from planner.model.edits.time.plan_settings import with_progress_rule
from planner.model.edits.time.retiming import retime
from planner.model.errors import BadValue, Finding, PlanError
from planner.model.expansion import timeline_of
from planner.model.project import Project, Timeline, is_shop
from planner.model.shop.feedback import as_planned
from planner.model.time.timeline import DateTimeline, read_moment
from planner.model.updates.shops import with_shop_rows
from planner.model.updates.task_lists import first_reading, with_tasks
from planner.model.updates.tracking import Change, Tracker


@dataclass(frozen=True)
class Update:
    """`project` still has the old schedule. Its cases have followed."""

    project: Project
    changes: tuple[Change, ...]
    report: tuple[Finding, ...]


def remembering(plan: Project, path: Path, options: ReadOptions) -> Project:
    """A task list that has just been imported, ready to be updated."""
    return with_source(plan, [path], options, first_reading(plan))


def updated(
    plan: Project, paths: Sequence[Path], options: ReadOptions, now: str | None = None, went_as_planned: bool = False
) -> Update:
    """`now` moves the status date up to that moment. `went_as_planned` records the operations before it as worked."""
    if not paths:
        raise PlanError.at("", "The plan does not remember a source. Name the file to read.")
    report, tracker = Report(), Tracker(plan.source.seen if plan.source else {})
    wanted, timeline = as_remembered(plan, options), timeline_of(plan)
    if not isinstance(timeline, DateTimeline) or (is_shop(plan) and not timeline.below_a_day):
        raise PlanError.at(
            "/timeline", f"To be updated, the plan must count in {'minutes or hours' if is_shop(plan) else 'dates'}."
        )
    if is_shop(plan):
        tables = shop_tables(titled_sheets(paths, wanted, report), wanted, required=options.columns)
        rows = read_rows(tables, plan, wanted, report)
        edited = with_shop_rows(_at(plan, now, went_as_planned), rows, tracker)
    else:
        fresh = _task_list(paths, with_options(wanted, start=wanted.start or str(timeline.write(1))[:10]), report)
        plan = _with_room_for(plan, fresh, report)
        edited, refused = with_tasks(_at(plan, now, went_as_planned), fresh, tracker)
        for finding in refused:
            report.add(finding)
    edited = with_source(with_progress_rule(plan, edited), paths, wanted, tracker.seen, report.findings * is_shop(plan))
    revision = cases.revised(plan, None, edited)
    return Update(revision.stored, tuple(tracker.changes), (*report.findings, *revision.collisions))


def _at(plan: Project, now: str | None, went_as_planned: bool) -> Project:
    timeline = timeline_of(plan)
    assert isinstance(timeline, DateTimeline)
    if now is None:
        if went_as_planned:
            raise PlanError.at("--as-planned", "Say until when with --now.")
        return plan
    try:
        slot = timeline.slot_from(read_moment(now))
    except BadValue as error:
        raise PlanError.at("--now", error.text) from None
    if slot <= timeline.first:
        return plan
    plan = replace(plan, status_date=timeline.write(slot - 1))
    return as_planned(plan, timeline, slot) if went_as_planned else plan


def _task_list(paths: Sequence[Path], options: ReadOptions, report: Report) -> Project:
    if len(paths) > 1:
        raise PlanError.at("", "A task list is one file.")
    opened = open_file(paths[0], options)
    if opened.format != "table":
        kind = "orders and routings" if opened.format == "shop" else "no table"
        raise PlanError.at("", f"{paths[0].name} has {kind}, and this plan is updated from a task list.")
    for finding in opened.report:
        report.add(finding)
    return opened.project


def _with_room_for(plan: Project, fresh: Project, report: Report) -> Project:
    """The plan with an earlier start or a finer time step, if the list now needs one."""
    own, given = timeline_of(plan), timeline_of(fresh)
    if plan.timeline is None or not (isinstance(own, DateTimeline) and isinstance(given, DateTimeline)):
        return plan
    wanted = plan.timeline
    if given.slot_minutes < own.slot_minutes:
        wanted = replace(wanted, unit=given.unit, step=given.step)
        report.note("The list has finer times than before, so the plan takes a shorter time step.")
    if given.origin.date() < own.origin.date():
        wanted = replace(wanted, first=str(given.origin.date()))
    return plan if wanted == plan.timeline else cases.across_cases(plan, partial(_retimed, wanted))


def _retimed(timeline: Timeline, plan: Project) -> Project:
    return retime(plan, timeline).project
