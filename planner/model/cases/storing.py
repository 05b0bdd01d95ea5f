"""Reads and writes the plans of the base and its cases, within the project that holds them all."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from msgspec.structs import replace

from planner.model.case_records import Case, Difference, SavedSchedule
from planner.model.cases.collisions import lookalikes
from planner.model.cases.comparing import differences
from planner.model.cases.following import redirected, with_durations_following
from planner.model.cases.layout import Layout
from planner.model.cases.merging import Merged, merged
from planner.model.cases.patching import Patch
from planner.model.errors import Finding, PlanError, suggestion
from planner.model.places import declared_name
from planner.model.project import STATEMENT_KEYS, Project
from planner.model.schedules.proofs import fingerprint
from planner.model.schedules.saving import same_statement


@dataclass(frozen=True)
class Revision:
    """A project after an edit, with a warning for each collision between the edit and a case."""

    stored: Project
    collisions: tuple[Finding, ...] = ()


def case_named(stored: Project, name: str) -> Case:
    for case in stored.cases:
        if case.name == name:
            return case
    names = [case.name for case in stored.cases]
    known = suggestion(name, names) or f" It has: {', '.join(names)}." if names else " It has none."
    raise PlanError.at("/cases", f"The plan has no case '{name}'.{known}")


def plan_of(stored: Project, name: str | None) -> Project:
    """The plan that a case states, with its schedule. None names the base."""
    if name is None:
        return stored
    return _read(stored, case_named(stored, name)).plan


def collisions_of(stored: Project, name: str | None) -> tuple[Finding, ...]:
    """Warnings about what `plan_of` has to settle, because the base was edited without its cases following."""
    if name is None:
        return ()
    case = case_named(stored, name)
    return _warnings(stored, case, _read(stored, case).notes)


def _read(stored: Project, case: Case) -> Merged:
    try:
        if case.differences and case.base != fingerprint(stored):
            return merged(stored, case)
        patch = Patch()
        return Merged(replace(patch.plan(stored, case.differences), schedule=case.schedule), patch.overrides)
    except Patch.DAMAGE as error:
        raise PlanError.at(f"/cases/{stored.cases.index(case)}", f"Case '{case.name}' is damaged: {error}") from None


def _warnings(stored: Project, case: Case, notes: Iterable[str]) -> tuple[Finding, ...]:
    where = f"/cases/{stored.cases.index(case)}"
    return tuple(Finding(where, f"In the case “{case.name}”: {note}", "warning") for note in notes)


def _recorded(
    base: Project, case: Case, state: Merged, edit: Sequence[Difference] | None = None, typed: bool = False
) -> Case:
    """The case with the differences that make `state.plan` of `base`.

    `edit` is what has just changed, if that is known. A field that is new to the case is implied, unless `typed`.
    """
    plan, theirs = state.plan, Layout(base)
    parents = theirs.children.keys() | theirs.options.keys()
    # That a summary has no duration is nobody's choice.
    overrides = {path: value for path, value in state.overrides.items() if value or parents.isdisjoint(path[1:2])}
    found = list(differences(base, plan, overrides))
    chosen = {each.path for each in case.differences if not each.implied} | state.overrides.keys()
    if typed:
        chosen |= {each.path for each in (found if edit is None else edit)}
    for at, difference in enumerate(found):
        path = difference.path
        if (
            path[0] == "activities"
            and len(path) > 2
            and not any(path[:end] in chosen for end in range(1, len(path) + 1))
        ):
            found[at] = replace(difference, implied=case.base is not None or typed)
    if not found:
        return Case(case.name, case.comment, schedule=plan.schedule)
    if case.base is None and case.differences:
        edit = None  # Nothing is known yet of what it intends.
    intended = lookalikes(Layout(plan), theirs, case.intended, edit)
    return replace(case, differences=tuple(found), schedule=plan.schedule, base=fingerprint(base), intended=intended)


def with_plan(stored: Project, name: str | None, plan: Project) -> Project:
    """The inverse of `plan_of`. What is no part of the problem, such as the settings, is shared by all."""
    return revised(stored, name, plan).stored


def revised(stored: Project, name: str | None, plan: Project) -> Revision:
    """Makes `plan` that of the case, or that of the base, which every case then follows."""
    if name is None:
        return _with_base(stored, plan)
    base = replace(plan, schedule=stored.schedule, **{key: getattr(stored, key) for key in STATEMENT_KEYS})
    before = _read(stored, case := case_named(stored, name))
    usual, own = stored.settings.calendar, plan.settings.calendar
    shared = all(each is None or (_has_calendar(stored, each) and _has_calendar(plan, each)) for each in (usual, own))
    if not shared:
        base = replace(base, settings=replace(base.settings, calendar=usual))
    case = _recorded(base, case, Merged(plan, before.overrides), list(differences(before.plan, plan)), typed=True)
    return Revision(replace(base, cases=tuple(case if each.name == name else each for each in stored.cases)))


def _has_calendar(plan: Project, name: str) -> bool:
    return any(calendar.name == name for calendar in plan.calendars)


def _with_base(stored: Project, base: Project) -> Revision:
    if not any(case.differences for case in base.cases) or same_statement(stored, base):
        return Revision(base)
    edit = list(differences(stored, base))
    before, after = Layout(stored), Layout(base)
    cases, collisions = list(base.cases), list[Finding]()
    for at, case in enumerate(base.cases):
        if not case.differences or case not in stored.cases:
            continue
        try:
            earlier = _read(stored, case)
        except PlanError:  # A damaged case is left as it is, for whoever can mend it.
            continue
        own = _caught_up(stored, case, earlier)
        own = replace(own, differences=redirected(own.differences, stored, edit))
        state = merged(base, own, earlier.plan, edit)
        plan, notes = with_durations_following(before, after, Layout(earlier.plan), Layout(state.plan))
        cases[at] = _recorded(base, own, Merged(plan, state.overrides), edit)
        collisions += _warnings(stored, case, (*earlier.notes, *state.notes, *notes))
    return Revision(replace(base, cases=tuple(cases)), tuple(collisions))


def _caught_up(stored: Project, case: Case, state: Merged) -> Case:
    if case.base == fingerprint(stored):
        return case
    return _recorded(stored, case, state)


def up_to_date(stored: Project) -> Project:
    """Takes each case's differences anew from the base, so that it can follow edits that are made without it.

    No case changes its meaning. One that is damaged, or has collisions still to be told, is left as it is.
    """
    cases = list(stored.cases)
    for at, case in enumerate(stored.cases):
        with suppress(PlanError):
            if case.differences and not (state := _read(stored, case)).notes:
                cases[at] = _caught_up(stored, case, state)
    return replace(stored, cases=tuple(cases))


def across_cases(stored: Project, transform: Callable[[Project], Project]) -> Project:
    """Applies a change of names or units to the base and to every case alike."""
    base = transform(stored)
    cases = []
    for case in stored.cases:
        state = _read(stored, case)
        plan = transform(state.plan)
        if same_statement(base, stored) and same_statement(plan, state.plan) and plan.schedule == case.schedule:
            cases.append(case)
        else:
            cases.append(_recorded(base, case, Merged(plan, state.overrides), typed=True))
    return replace(base, cases=tuple(cases))


def adopt(stored: Project, name: str) -> Project:
    """Makes a case the base. The other cases keep their meaning."""
    base = plan_of(stored, name)
    others = (case for case in stored.cases if case.name != name)
    return replace(base, cases=tuple(_recorded(base, case, _read(stored, case), typed=True) for case in others))


def with_case_schedule(stored: Project, name: str | None, schedule: SavedSchedule | None) -> Project:
    if name is None:
        return replace(stored, schedule=schedule)
    return replace(stored, cases=tuple(replace(c, schedule=schedule) if c.name == name else c for c in stored.cases))


def without_unsaved_results(stored: Project) -> Project:
    """A case's schedule leaves out whatever is marked no_save."""
    for case in stored.cases:
        marked = any(item.no_save for item in (*stored.activities, *stored.resources))
        if (saved := case.schedule) is None or not (marked or any(map(_may_mark_unsaved, case.differences))):
            continue
        plan = plan_of(stored, case.name)
        unsaved = {a.name for a in plan.activities if a.no_save} | {r.name for r in plan.resources if r.no_save}

        def kept(member: str, unsaved: set[str] = unsaved) -> bool:
            return declared_name(member) not in unsaved

        activities = {name: times for name, times in saved.activities.items() if kept(name)}
        sequences = {name: tuple(filter(kept, order)) for name, order in saved.sequences.items() if kept(name)}
        pieces = {name: times for name, times in saved.pieces.items() if kept(name)}
        saved = replace(saved, activities=activities, sequences=sequences, pieces=pieces)
        stored = with_case_schedule(stored, case.name, saved)
    return stored


def _may_mark_unsaved(difference: Difference) -> bool:
    """Whether it sets no_save, or brings declarations that have it."""
    values = difference.value if isinstance(difference.value, list) else [difference.value]
    return difference.path[-1:] == ("no_save",) or any(
        isinstance(each, dict) and each.get("no_save") for each in values
    )
