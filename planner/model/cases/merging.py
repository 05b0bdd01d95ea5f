"""Makes a case's plan from its differences and a base that has changed since they were taken."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from msgspec.structs import replace

from planner.model.case_records import Case, Difference
from planner.model.cases.collisions import Merging, settle_collisions
from planner.model.cases.identities import Path, as_json
from planner.model.cases.layout import Layout
from planner.model.cases.patching import Patch
from planner.model.cases.trial import are_harmless, settle_errors
from planner.model.edits.reading.sheet import UNSTYLED, Sheet
from planner.model.edits.reading.vocabulary import NAMED_SECTIONS, NameMaker, Vocabulary, names_declared_by
from planner.model.edits.references.deleting import usual_duration
from planner.model.edits.references.fields import Holds, Walk
from planner.model.edits.references.renaming import Mentions, rename
from planner.model.errors import BadValue, Finding
from planner.model.places import SECTION_NOUNS
from planner.model.project import Project


@dataclass(frozen=True)
class Merged:
    """`notes` are sentences about what collided, and how that was settled."""

    plan: Project
    overrides: dict[Path, Any]
    notes: tuple[str, ...] = ()


def merged(
    base: Project, case: Case, earlier: Project | None = None, edit: Sequence[Difference] | None = None
) -> Merged:
    """`edit` is what the base has just undergone, and `earlier` the case's plan before that, if they are known.

    A case that names no base was saved by the first release or written by hand. It cannot say what was intended,
    so it is read to the letter wherever that leaves a plan which can be solved.
    """
    literal = case.base is None
    patch = Patch(merges_additions=not literal)
    plan = _patched_with_names_apart(patch, replace(base, schedule=case.schedule), case)
    implied = {each.path[1] for each in case.differences if each.implied and each.path[2:] == ("duration",)}
    sides = Layout(base), Layout(earlier or Project()), Layout(plan)
    merging = Merging(*sides, lambda: usual_duration(Sheet(base, UNSTYLED)), implied)
    # Deleting a declaration asks first, and names the cases that this touches.
    asked = {each.path for each in edit or () if each.action == "remove" and each.path[0] in NAMED_SECTIONS}
    lost = [each for each in patch.lost if not each.implied and each.path[:2] not in asked]
    merging.notes += [_about_lost(merging, each) for each in lost]
    if orphans := merging.now.plain(patch.orphans):
        labels = ", ".join(map(merging.label, orphans))
        merging.take(merging.now.without_activities(orphans), f"The choice has ended, so this is no option: {labels}.")
    intended = set(case.intended)
    settle_collisions(merging, intended, literal, edit)
    if literal:
        deleted = Vocabulary(base).words.keys() - Vocabulary(merging.now.plan).words.keys()
        mended = bool(deleted) and settle_errors(merging, lambda plan, error: _mentions(plan, error, deleted))
    else:
        plan = merging.now.plan
        harmless = are_harmless(case.differences, plan) or (edit is not None and are_harmless(edit, plan))
        mended = not harmless and settle_errors(merging, lambda _plan, _error: True)
    if mended:
        settle_collisions(merging, intended, literal)
    return Merged(merging.now.plan, patch.overrides, tuple(dict.fromkeys(merging.notes)))


def _mentions(plan: Project, error: Finding, names: set[str]) -> bool:
    mentions, places = Mentions(plan, names), []

    def visit(holds: Holds, value: Any, walk: Walk) -> Any:
        if mentions.spans(holds, value, walk):
            places.append(walk.where)
        return value

    Walk(visit).over(plan)
    return any(f"{error.where}/".startswith(f"{place}/") for place in places)


def _about_lost(merging: Merging, difference: Difference) -> str:
    section, name, known = difference.path[0], difference.path[1], difference.of
    if section == "links" and known is not None:
        subject = f"The link from {merging.label(known['from'])} to {merging.label(known['to'])}"
    elif section == "structures" and known is not None:
        subject = f"The {known['kind']} of {merging.label(known['parent'])}"
    elif section == "activities":
        subject = merging.label(name)
    elif section in NAMED_SECTIONS and any(each.name == name for each in getattr(merging.base.plan, section)):
        subject = f"The {difference.path[2].replace('_', ' ')} of the {SECTION_NOUNS[section]} '{name}'"
    else:
        subject = f"The {SECTION_NOUNS.get(section, section)} '{name}'"
    return f"{subject} is deleted in the base, and the case's changes to it went with it."


def _patched_with_names_apart(patch: Patch, base: Project, case: Case) -> Project:
    """Where the base has since taken a name that the case declares, the case's declaration gets another.

    The base's steps aside while the differences are applied, so that each side's references stay with its own.
    """
    bare = replace(base, cases=(), schedule=None, baseline=None)
    vocabulary = Vocabulary(bare)
    clashes = {
        name: word.name
        for difference in case.differences
        if difference.action == "add"
        for name in names_declared_by(difference)
        if (word := vocabulary.words.get(name.casefold())) and not _is_one_thing(base, case, difference, name)
    }
    with suppress(BadValue):  # A name that is no identifier, which expansion reports.
        if clashes:
            maker = NameMaker(Vocabulary(base))
            fresh = {name: (maker.make(name), maker.make(f"{name} of the base")) for name in clashes}
            for name, theirs in clashes.items():
                bare = rename(bare, theirs, fresh[name][1])
            plan = replace(patch.plan(bare, case.differences), schedule=base.schedule)
            for name, theirs in clashes.items():
                plan = rename(rename(plan, name, fresh[name][0]), fresh[name][1], theirs)
            return replace(plan, cases=base.cases, baseline=base.baseline)
    return patch.plan(base, case.differences)


def _is_one_thing(base: Project, case: Case, addition: Difference, name: str) -> bool:
    """Whether what the case adds by this name is what the base has by it, or takes the place of that."""
    if any(each.action == "remove" and name in names_declared_by(each) for each in case.differences):
        return True
    section = addition.path[0]
    if section == "timeline":
        return base.timeline is not None and name in base.timeline.indices
    theirs = next((item for item in getattr(base, section) if item.name == addition.path[1]), None)
    if theirs is None:
        return False
    if len(addition.path) > 2:
        return name in theirs.indices
    return case.base is None or as_json(theirs) == addition.value
