"""Runs the expansion of a whole project, and settles its timeline."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

from planner.model import project
from planner.model.control import Control, paced
from planner.model.errors import BadValue, Finding, PlanError
from planner.model.expansion import rules, timelines
from planner.model.expansion.activities import expand_activity, expand_variable, with_decimal_variables
from planner.model.expansion.appointments import places_of_appointments, with_appointments
from planner.model.expansion.data import ParameterSymbol
from planner.model.expansion.durations import with_sizes_from_work
from planner.model.expansion.families import Family
from planner.model.expansion.finish_date import with_finish_date
from planner.model.expansion.horizon import guess_last, with_room_to_work
from planner.model.expansion.members import MemberSymbol, VariableSymbol
from planner.model.expansion.operations import with_operations
from planner.model.expansion.progress import read_progress, with_progress
from planner.model.expansion.reader import Reader
from planner.model.expansion.repinning import repinned
from planner.model.expansion.resources import ResourceExpansion
from planner.model.expansion.resources.loops import reject_amounts_that_read_themselves
from planner.model.expansion.sets import IndexedSetSymbol, SetSymbol, declare_set
from planner.model.expansion.warnings.idle_resources import warn_of_idle_resources
from planner.model.expansion.warnings.idle_rules import warn_of_idle_rules
from planner.model.expansion.warnings.sizes import warn_of_sizes_on_parents
from planner.model.expansion.warnings.work import warn_of_idle_work_keys
from planner.model.formulas import values
from planner.model.formulas.context import Index, Symbol
from planner.model.formulas.sets import ElementSet, NumberSet
from planner.model.formulas.syntax import IDENTIFIER, is_identifier
from planner.model.problem import Activity, Condition, Link, Problem, Structure
from planner.model.time.timeline import IntegerTimeline, Timeline


def expand(plan: project.Project, control: Control | None = None, reach: int | None = None) -> Problem:
    """Raises PlanError with every error in the plan. An open-ended timeline goes at least to `reach`."""
    control = control or Control()
    try:
        with control.in_charge(pacing=True):
            return _expand(plan, control, reach)
    except RecursionError:
        raise PlanError.at("", "Sets or parameters are defined in terms of each other too deeply.") from None


def expand_again(plan: project.Project, before: project.Project, problem: Problem, control: Control) -> Problem:
    """For a plan that may be `before` after a drag. `problem` is the expansion of that."""
    if (changed := repinned(plan, before, problem)) is None:
        return expand(plan, control)
    if not changed.timeline.open_ended:
        return changed
    return extend(plan, changed, _saved_reach(plan, changed.timeline), control)


def _expand(plan: project.Project, control: Control, reach: int | None) -> Problem:
    problem = expand_on(plan, timeline_of(plan), control)
    if plan.timeline is None:
        owns = [item.availability for item in (*problem.activities, *problem.resources)]
        timeline = _read_timeline(plan, timelines.derived_timeline(problem.timeline, owns))
        if timeline != problem.timeline:
            problem = expand_on(plan, timeline, control)
    if not problem.timeline.open_ended:
        return problem
    last = max(guess_last(problem), reach or problem.timeline.first, _saved_reach(plan, problem.timeline))
    return extend(plan, problem, last, control)


def extend(plan: project.Project, problem: Problem, last: int, control: Control) -> Problem:
    """The problem with its guessed horizon moved out to `last`."""
    if last <= problem.timeline.last:
        return problem
    return expand_on(plan, problem.timeline.until(last), control) if problem.reads_horizon else problem.until(last)


def timeline_of(plan: project.Project) -> Timeline:
    """The timeline without expanding the plan: enough to read and write slots, but an open end is rough."""
    return _read_timeline(plan, plan.timeline or timelines.trial_timeline(plan))


def _read_timeline(plan: project.Project, declared: project.Timeline) -> Timeline:
    def integer(key: str, raw: project.Value) -> int:
        reader = Reader(plan, IntegerTimeline(0, 0, True), Control())
        if isinstance(raw, str):
            _declare_data(reader)
        value = reader.field(reader.top, f"/timeline/{key}", raw, values.as_integer)({})
        if value is None:
            reader.give_up()
        return value or 0

    return timelines.read_timeline(declared, integer)


def _saved_reach(plan: project.Project, timeline: Timeline) -> int:
    """The horizon must hold the schedule that the plan was saved with."""
    ends = {end for _, end in plan.schedule.activities.values()} if plan.schedule else set()
    numbers = [end for end in ends if isinstance(end, int)]
    try:
        return max([timeline.first, *numbers, *map(timeline.read, sorted(e for e in ends if isinstance(e, str))[-1:])])
    except BadValue:
        return timeline.first


def expand_on(plan: project.Project, timeline: Timeline, control: Control) -> Problem:
    """The problem on this very timeline."""
    reader = Reader(plan, timeline, control)
    with control.in_charge(pacing=True):
        return _read_problem(reader)


def _read_problem(reader: Reader) -> Problem:
    plan, timeline = reader.plan, reader.timeline
    parameters = _declare_data(reader)
    activity_symbols = _declare_members(reader, "activity", "activities", plan.activities)
    resource_symbols = _declare_members(reader, "resource", "resources", plan.resources)
    variable_symbols = _declare_variables(reader)
    timelines.read_calendars(reader)
    for named in reader.symbols.values():
        if isinstance(named, SetSymbol) and named.kind == "set":
            with reader.at(""):
                named.elements()
        elif isinstance(named, IndexedSetSymbol):
            named.validate()
    for parameter in parameters:
        parameter.validate()
    for symbols in (activity_symbols, resource_symbols, variable_symbols):
        position = 0
        for symbol in symbols:
            position = symbol.number(position)
    reader.plain_activities = {s.name: s.positions[()] for s in activity_symbols if s.positions and () in s.positions}
    with reader.at(""):
        reader.count_items(len(reader.plain_activities) + len(plan.links) + len(plan.structures))

    listed = [
        ResourceExpansion(s.family, declared) for s, declared in zip(resource_symbols, plan.resources, strict=True)
    ]
    activities = tuple(
        activity
        for symbol, declared in zip(activity_symbols, plan.activities, strict=True)
        for activity in expand_activity(symbol.family, declared)
    )
    resources = tuple(resource for expansion in listed for resource in expansion.resources(activities))
    activities = with_sizes_from_work(reader, activities, resources)
    reject_amounts_that_read_themselves(reader, resources)
    variables = tuple(
        member
        for symbol, declared in zip(variable_symbols, plan.variables, strict=True)
        for member in expand_variable(symbol, declared)
    )
    routes: list[Link | Structure] = []
    if plan.orders:
        activities, resources, routes = with_operations(reader, activities, resources)
    found = [*routes, *rules.expand_links(reader), *rules.expand_structures(reader), *rules.expand_constraints(reader)]
    structures = tuple(rule for rule in found if isinstance(rule, Structure))
    options = {member for each in structures if each.kind == "alternative" for member in each.members}
    reader.optional_work = [at for at, each in enumerate(activities) if each.optional and at not in options]
    objectives, pins = tuple(rules.expand_objectives(reader)), tuple(rules.expand_pins(reader))
    rules.reject_span_loops(reader, structures, activities)
    _reject_equal_names(reader, activities)
    _reject_neighbours_without_a_place(reader, activities)
    status = read_progress(reader)
    if reader.failed:
        reader.give_up()
    constraints = [rule for rule in found if not isinstance(rule, Link | Structure)] + reader.constraints
    problem = Problem(
        timeline,
        reader.calendars,
        activities,
        resources,
        tuple(rule for rule in found if isinstance(rule, Link)),
        structures,
        variables,
        tuple(rule for rule in constraints if not (isinstance(rule, Condition) and rule.expression == 1)),
        objectives,
        pins,
        (),
        reader.reads_horizon,
        reader.latest_slot,
        constraint_labels=rules.constraint_labels(plan),
        timeline_is_derived=plan.timeline is None,
    )
    problem = with_finish_date(reader, problem)
    if reader.failed:
        reader.give_up()
    places = {}
    if any(activity.interrupts for activity in activities):
        actual = {index: (each.begin, each.end) for index, each in status.actuals.items()}
        problem = with_room_to_work(problem)
        places = places_of_appointments(reader, problem, actual)
        if reader.failed:
            reader.give_up()
        problem = with_appointments(reader, problem, places)
    problem = replace(problem, variables=with_decimal_variables(problem), warnings=_warnings(reader, problem))
    return with_progress(problem, status, places)


def _warnings(reader: Reader, problem: Problem) -> tuple[Finding, ...]:
    warn_of_idle_rules(reader, problem)
    warn_of_idle_resources(reader, problem)
    warn_of_sizes_on_parents(reader, problem)
    warn_of_idle_work_keys(reader, problem)
    return tuple(reader.findings.values())


def _declare(reader: Reader, symbol: Symbol, where: str) -> None:
    key = symbol.name.casefold()
    if not is_identifier(symbol.name):
        why = (
            "is a keyword"
            if IDENTIFIER.fullmatch(symbol.name)
            else "must be letters, digits and _, with no digit first"
        )
        reader.error(where, f"'{symbol.name}' cannot be a name, as it {why}. Free text belongs in 'text'.")
    elif other := reader.symbols.get(key):
        case = "" if other.name == symbol.name else " Names ignore letter case."
        reader.error(where, f"The {other.kind} '{other.name}' has this name already.{case}")
    else:
        reader.symbols[key] = symbol


def _declare_data(reader: Reader) -> list[ParameterSymbol]:
    plan, timeline = reader.plan, reader.timeline
    slots = NumberSet("Timeline", timeline.slots, timeline)

    def calendar_slots(name: str) -> ElementSet:
        if name not in reader.calendars.rules:
            raise BadValue(f"The calendar '{name}' depends on the timeline, and cannot be used to define it.")
        return NumberSet(name, reader.calendars[name], timeline)

    _declare(reader, SetSymbol("timeline", "Timeline", lambda: slots), "/timeline")
    for name in plan.timeline.indices if plan.timeline else ():
        _declare(reader, Index(name, lambda: slots), "/timeline/indices")
    for position, calendar in enumerate(plan.calendars):
        symbol = SetSymbol("calendar", calendar.name, cache(partial(calendar_slots, calendar.name)))
        _declare(reader, symbol, f"/calendars/{position}/name")
    single = {at: declare_set(reader, each, f"/sets/{at}") for at, each in enumerate(plan.sets) if not each.for_}
    for position, symbol in single.items():
        _declare(reader, symbol, f"/sets/{position}/name")
        for name in plan.sets[position].indices:
            _declare(reader, Index(name, symbol.elements), f"/sets/{position}/indices")
    # A `for` needs all the indices, wherever their sets stand.
    for position, declared in enumerate(plan.sets):
        if declared.for_:
            _declare(reader, IndexedSetSymbol(reader, declared, f"/sets/{position}"), f"/sets/{position}/name")
            if declared.indices:
                advice = f"Bind an index of the whole set where it is needed: k in {declared.name}(…)."
                reader.error(f"/sets/{position}/indices", f"A set with a 'for' has no indices of its own. {advice}")
    recursion: list[object] = []
    parameters = [
        ParameterSymbol(reader, each, f"/parameters/{at}", recursion) for at, each in enumerate(plan.parameters)
    ]
    for parameter in parameters:
        _declare(reader, parameter, f"{parameter.family.where}/name")
    return parameters


def _declare_members(
    reader: Reader,
    kind: str,
    section: str,
    declarations: Sequence[project.Activity | project.Resource],
) -> list[MemberSymbol]:
    symbols = []
    for position, declared in enumerate(declarations):
        reader.step()
        symbols.append(MemberSymbol(kind, declared.name, Family(reader, declared, f"/{section}/{position}")))
        _declare(reader, symbols[-1], f"/{section}/{position}/name")
    return symbols


def _declare_variables(reader: Reader) -> list[VariableSymbol]:
    symbols = []
    for position, declared in enumerate(reader.plan.variables):
        reader.step()
        symbols.append(VariableSymbol(Family(reader, declared, f"/variables/{position}"), declared))
        _declare(reader, symbols[-1], f"/variables/{position}/name")
    return symbols


def _reject_neighbours_without_a_place(reader: Reader, activities: Sequence[Activity]) -> None:
    for index, where in reader.neighbours_asked.items():
        if why := activities[index].why_no_single_place:
            reader.error(where, f"A neighbour function cannot speak of '{activities[index].label}': it {why}.")


def _reject_equal_names(reader: Reader, activities: Sequence[Activity]) -> None:
    """Labels with commas can give two members one name, and results go by name."""
    seen: set[str] = set()
    for activity in paced(activities):
        if activity.name in seen and activity.name != activity.reference:
            reader.error(f"{activity.where}/for", f"Two members are both called {activity.name}. Change a label.")
        seen.add(activity.name)
