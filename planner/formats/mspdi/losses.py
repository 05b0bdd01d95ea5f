"""Lists what MS Project XML cannot carry."""

from planner.formats.exports.timetable import Timetable
from planner.formats.mspdi.resource_writer import is_material
from planner.formats.report import Report
from planner.model.expressions import Node
from planner.model.problem import Parallel, Sequential
from planner.model.time.timeline import DateTimeline


def report_losses(table: Timetable, report: Report) -> None:
    _activities(table, report)
    _resources(table, report)
    plan, problem = table.plan, table.problem
    for link in problem.links:
        if link.exact:
            report.about("Exact links become 'no earlier than' links, to", problem.activities[link.target].label)
    for structure in problem.structures:
        label = problem.activities[structure.parent].label
        if structure.kind == "alternative":
            report.about("Only the chosen option is written for", label)
        elif structure.kind == "synchronize":
            report.about("Activities are no longer tied to start and finish with", label)
        elif any(table.outline.parent.get(member) != structure.parent for member in structure.members):
            report.about("Spans over other parts of the outline no longer follow them", label)
    zoned = isinstance(table.timeline, DateTimeline) and table.timeline.zone and table.timeline.below_a_day
    lost = {
        "sets and parameters": plan.sets or plan.parameters,
        "variables": plan.variables,
        "constraints written as formulas": problem.constraints,
        "objectives": plan.objectives,
        "cases": plan.cases,
        "colours": any(activity.colour for activity in plan.activities),
        "the time zone": zoned,
    }
    if any(lost.values()):
        report.note(f"These are not written: {', '.join(what for what, held in lost.items() if held)}.")


def _activities(table: Timetable, report: Report) -> None:
    for index, _ in table.outline.rows:
        activity = table.problem.activities[index]
        if index not in table.line_of:
            report.about("Absent activities are not written", activity.label)
            continue
        line = table.line_of[index]
        timed = table.problem.activities[line.mode.timed(table.problem)]
        is_decided = isinstance(activity.size, Node) or isinstance(activity.length, Node)
        for holds, text in (
            (activity.optional, "Optional activities become ordinary tasks"),
            (activity.contiguous, "The rule against pausing is not written for"),
            (
                activity.availability.last is not None and not activity.interrupts,
                "The end of a window becomes a deadline for",
            ),
            (is_decided or timed.size_range or timed.length_range, "Durations that the solver chose become fixed for"),
            (timed.pieces > 1, "Splits are written as they are now, and not the freedom to split otherwise, for"),
            (activity.interrupts, "Appointments become tasks on fixed dates, for which other work does not pause"),
        ):
            if holds:
                report.about(text, activity.label)


def _resources(table: Timetable, report: Report) -> None:
    for resource in table.problem.resources:
        own = resource.availability
        if resource.kind == "stock":
            if not is_material(resource, table):
                report.about("Stocks that are filled, or held for a time, are not written", resource.label)
            elif resource.limited:
                report.about("Stocks become materials, of which there is no limit", resource.label)
            continue
        if any(row.calendar is not None for row in resource.rates):
            report.about("Rates by calendar are not written for", resource.label)
        if isinstance(resource, Sequential):
            _machine(resource, report)
        if isinstance(resource, Parallel):
            amounts = (table.best.evaluation.value(assignment.units) for assignment in resource.assignments)
            if resource.low or resource.initial or any(amount < 0 for amount in amounts):
                report.about("Minimum levels, initial levels and negative amounts are not written for", resource.label)
            if not all(assignment.is_pulse for assignment in resource.assignments):
                report.about("Lasting changes of level are not written for", resource.label)
            if any(row.calendar is not None for row in resource.capacities):
                report.about("Capacity by calendar becomes that of the largest shift for", resource.label)
            if resource.sharing is not None:
                report.about("Sharing by group or in batches is not written for", resource.label)
        if own.first is not None or own.last is not None:
            report.about("Windows are not written for", resource.label)


def _machine(resource: Sequential, report: Report) -> None:
    if resource.transitions or resource.orders or resource.forbidden:
        report.about("Changeover times and rules of order are not written for", resource.label)
    if resource.needs:
        report.about("The work of those who do changeovers is not written for", resource.label)
    if resource.transition_costs:
        report.about("Changeover costs are not written for", resource.label)
