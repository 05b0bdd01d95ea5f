"""What the edits of a base and of a case can only do together, and how each such collision is settled.

Each kind has a function that finds its instances in any plan, and one that settles one. An instance is a collision
if the base does not have it by itself, and it was not typed in the case. Where one side must give way, the case does.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from msgspec.structs import replace

from planner.model.case_records import Difference
from planner.model.cases.fields import PLAN, Ends, Rows
from planner.model.cases.layout import NO_DURATION, Layout
from planner.model.cases.loops import Precedences, contains
from planner.model.edits.reading.expanded import head_of
from planner.model.edits.reading.records import (
    UNTIMED,
    appended,
    changed,
    has_duration,
    label_of,
    timing_of,
    with_item,
    without,
)
from planner.model.edits.reading.vocabulary import NAMED_SECTIONS, Vocabulary
from planner.model.edits.references.fields import Dropped, Holds, Walk
from planner.model.errors import BadValue, PlanError
from planner.model.expansion import timeline_of
from planner.model.formulas.compiler import FUNCTIONS
from planner.model.formulas.syntax import is_identifier
from planner.model.project import Activity, Link, Project, Resource, Slot, kind_of

Instance = tuple[str, ...]


@dataclass
class Merging:
    """A case's plan on its way to being sound. `earlier` is that plan before the base's edit, if it is known."""

    base: Layout
    earlier: Layout
    now: Layout
    usual_duration: Callable[[], int]
    implied: set[str]
    """The activities whose duration in the case only follows from its other changes."""
    notes: list[str] = field(default_factory=list)

    def take(self, plan: Project, note: str = "") -> None:
        self.now = Layout(plan)
        if note:
            self.notes.append(note)

    def label(self, name: str) -> str:
        sides = (side for side in (self.now, self.base, self.earlier) if name in side.activities)
        return next(sides, self.now).label(name)


def _unknown_activities(plan: Layout, base: Layout) -> Iterator[Instance]:
    heads: dict[str, None] = {}

    def visit(holds: Holds, value: Any, walk: Walk) -> Any:
        if holds is Holds.ACTIVITY and value not in plan.activities:
            heads[head_of(value)] = None
        return value

    Walk(visit).over(replace(plan.plan, activities=(), parameters=()))
    words = Vocabulary(plan.plan).words if heads else {}
    deleted = base.names.declared
    for head in heads:
        if head not in words and is_identifier(head) and (head not in FUNCTIONS or deleted(head)):
            yield (head,)


def _forget_activity(merging: Merging, head: str) -> None:
    name = merging.base.names.declared(head) or merging.earlier.names.declared(head) or head
    whole = Layout(appended(merging.now.plan, "activities", Activity(name)))
    options = [option for option in whole.options.get(name, ()) if whole.activities[option].optional]
    note = ""
    if name not in merging.base.activities and name not in merging.earlier.activities:
        note = f"The base has no activity '{name}', so what the case says about it is left out."
    merging.take(whole.without_activities([name, *options]), note)


def _options_without_resources(plan: Layout, _: Layout) -> Iterator[Instance]:
    for parent, options in plan.options.items():
        yield from ((parent, option) for option in options if option not in plan.uses)


def _drop_idle_option(merging: Merging, parent: str, option: str) -> None:
    note = f"{merging.label(option)} is no option, as its resource is deleted."
    if len(merging.now.options[parent]) > 1:
        merging.take(merging.now.without_activities([option]), note)


def _equal_options(plan: Layout, _: Layout) -> Iterator[Instance]:
    for options in plan.options.values():
        first: dict[tuple[str, ...], str] = {}
        for option in options:
            if (uses := tuple(plan.uses.get(option, ()))) and first.setdefault(uses, option) != option:
                yield tuple(sorted((first[uses], option)))


def _drop_own_twin(merging: Merging, *twins: str) -> None:
    if len(own := [name for name in twins if name not in merging.base.activities]) == 1:
        merging.take(merging.now.without_activities(own))


def _summaries_with_choices(plan: Layout, _: Layout) -> Iterator[Instance]:
    return ((name,) for name, options in plan.options.items() if options and plan.children.get(name))


def _keep_structure_of_base(merging: Merging, name: str) -> None:
    now, label = merging.now, merging.label(name)
    if name in merging.base.options:
        note = f"{label} is no longer a summary, as it has a choice of resources in the base."
        merging.take(now.without_members("span", name, now.children[name]), note)
    else:
        note = f"{label} has lost its choice of resources, as it is a summary in the base."
        merging.take(now.without_activities(now.options[name]), note)


def _children_of_several(plan: Layout, _: Layout) -> Iterator[Instance]:
    first: dict[str, str] = {}
    for parent, children in plan.children.items():
        yield from ((child,) for child in children if first.setdefault(child, parent) != parent)


def _keep_own_parent(merging: Merging, child: str) -> None:
    parents = [parent for parent, children in merging.now.children.items() if child in children]
    theirs = [parent for parent in parents if child in merging.base.children.get(parent, ())]
    if own := [parent for parent in parents if parent not in theirs]:
        for parent in theirs:
            note = f"{merging.label(child)} stays under {merging.label(own[0])}, and not {merging.label(parent)}."
            merging.take(merging.now.without_members("span", parent, [child]), note)


def _own_links(plan: Layout, base: Layout) -> dict[Instance, Link]:
    theirs = set(base.plan.links) if plan.plan.links is not base.plan.links else None
    return {
        (each.from_, each.to, each.kind): each for each in plan.plan.links if theirs is not None and each not in theirs
    }


def _links_on_loops(plan: Layout, base: Layout) -> Iterator[Instance]:
    if own := _own_links(plan, base):
        graph = Precedences(plan)
        looping = [instance for instance, link in own.items() if any(map(graph.is_on_loop, graph.of_link(link)))]
        if looping and not Precedences(base).is_impossible:
            yield from reversed(looping)


def _links_on_plain_loops(plan: Layout, base: Layout) -> Iterator[Instance]:
    """Those that the grid refuses: of finish-to-start links alone, or between a summary and what is under it."""
    links = tuple(link for link in plan.plan.links if link.kind == "end_before_begin")
    plain = list(_links_on_loops(Layout(replace(plan.plan, links=links, structures=())), base))
    for source, target, kind in _links_on_loops(plan, base):
        nested = source != target and (contains(plan, source, target) or contains(plan, target, source))
        if (source, target, kind) in plain or (nested and kind == "end_before_begin"):
            yield source, target, kind


def _drop_own_link(merging: Merging, source: str, target: str, kind: str) -> None:
    plan = merging.now.plan
    position = plan.links.index(_own_links(merging.now, merging.base)[source, target, kind])
    ends = f"from {merging.label(source)} to {merging.label(target)}"
    links, note = without(plan.links, [position]), f"The link {ends} is dropped, as it would close a loop."
    for link in merging.base.plan.links:
        if (link.from_, link.to) == (source, target) and link not in plan.links:
            links = with_item(plan.links, position, link)
            note = f"The link {ends} is as in the base again, as it would close a loop."
    merging.take(replace(plan, links=links), note)


def _children_on_loops(plan: Layout, base: Layout) -> Iterator[Instance]:
    theirs = {(parent, child) for parent, children in base.children.items() for child in children}
    if own := [
        (parent, c) for parent, children in plan.children.items() for c in children if (parent, c) not in theirs
    ]:
        graph = Precedences(plan)
        for parent, child in own:
            in_time = any(map(graph.is_on_loop, graph.of_child(parent, child))) and not Precedences(base).is_impossible
            if in_time or contains(plan, child, parent):
                yield parent, child


def _children_above_their_parents(plan: Layout, base: Layout) -> Iterator[Instance]:
    return ((parent, child) for parent, child in _children_on_loops(plan, base) if contains(plan, child, parent))


def _release_child(merging: Merging, parent: str, child: str) -> None:
    note = f"{merging.label(child)} is no longer under {merging.label(parent)}, as that would close a loop."
    merging.take(merging.now.without_members("span", parent, [child]), note)


def _machines_held_twice(plan: Layout, _: Layout) -> Iterator[Instance]:
    """A summary holds its machine throughout, so nothing under it can have that machine."""
    machines = {each.name for each in plan.plan.resources if each.usage == "sequential" and not each.for_}
    for summary in plan.children:
        for machine in sorted(machines.intersection(plan.uses.get(summary, ()))):
            for name in sorted(plan.below(summary)):
                ways = plan.options.get(name) or [name]
                if machine in plan.uses.get(name, ()) or all(machine in plan.uses.get(way, ()) for way in ways):
                    yield machine, summary, name


def _free_machine(merging: Merging, machine: str, summary: str, inner: str) -> None:
    """Drops the case's assignment, or else its indent. If it has neither, the summary gives up the machine."""
    now, base = merging.now, merging.base
    position = [each.name for each in now.plan.resources].index(machine)
    resource = now.plan.resources[position]
    cause = f"as {merging.label(summary)} and {merging.label(inner)} under it cannot both have {label_of(resource)}."
    holders = [name for name in (inner, summary) if machine in now.uses.get(name, ())]
    assigned = [name for name in holders if machine not in base.uses.get(name, ())]
    indented = [
        (parent, child)
        for parent in (summary, *sorted(now.below(summary)))
        for child in now.children.get(parent, ())
        if child not in base.children.get(parent, ()) and contains(now, child, inner)
    ]
    if indented and not assigned:
        parent, child = indented[0]
        note = f"{merging.label(child)} is no longer under {merging.label(parent)}, {cause}"
        merging.take(now.without_members("span", parent, [child]), note)
        return
    name = next(iter(assigned), summary)
    kept = tuple(entry for entry in resource.activities if now.names.outright(entry) != name)
    note = f"{merging.label(name)} no longer uses {label_of(resource)}, {cause}"
    merging.take(changed(now.plan, "resources", position, activities=kept), note)


def _empty_structures(plan: Layout, _: Layout) -> Iterator[Instance]:
    return ((each.kind, each.parent) for each in plan.plan.structures if not each.members)


def _drop_structure(merging: Merging, kind: str, parent: str) -> None:
    """Its parent is an ordinary activity again, with the duration that it had."""
    plan = merging.now.plan
    kept = tuple(each for each in plan.structures if each.members or (each.kind, each.parent) != (kind, parent))
    merging.take(replace(plan, structures=kept))
    now = merging.now
    for name in now.plain([parent]) if kind != "synchronize" else ():
        if name in now.children or name in now.options or has_duration(now.activities[name]):
            continue
        keys: dict[str, Any] = {"size": merging.usual_duration(), "calendar": plan.settings.calendar}
        note = f"Nothing is left under {now.label(name)}, so it has the duration of a new activity."
        for side in (merging.earlier, merging.base):
            for model in (*side.options.get(name, ())[:1], name):
                if side.duration(model) != NO_DURATION:
                    keys = side.duration(model) | {"calendar": side.activities[model].calendar}
                    note = ""
        merging.take(now.changed(name, **keys), note)


def _parents_with_durations(plan: Layout, _: Layout) -> Iterator[Instance]:
    return ((name,) for name in plan.children | plan.options if has_duration(plan.activities[name]))


def _parents_with_impossible_durations(plan: Layout, base: Layout) -> Iterator[Instance]:
    for (name,) in _parents_with_durations(plan, base):
        members = plan.children.get(name) or plan.options.get(name, [])
        own, theirs = plan.duration(name), [plan.duration(member) for member in members]
        for key, slots in own.items():
            given = [each[key] for each in theirs]
            if not given or not all(isinstance(each, int) for each in (slots, *given)):
                continue
            if name in plan.options or len(given) == 1:
                if slots not in given:
                    yield (name,)
            elif any(each > slots and not plan.activities[m].optional for each, m in zip(given, members, strict=True)):
                yield (name,)


def _pass_duration_down(merging: Merging, name: str) -> None:
    label, duration = merging.label(name), merging.now.duration(name)
    if (declared := merging.now.activities[name]).pieces != 1:
        duration = timing_of(declared)
    note = f"{label} is a summary, so its own duration is dropped: it lasts as long as what is under it."
    keys: dict[str, Any] = {"calendar": None}
    if name not in merging.now.children:
        note, keys = f"{label} has a choice of resources, so its duration now holds for each option.", {}
        for option in merging.now.options[name]:
            merging.take(merging.now.changed(option, **duration))
    if name in merging.implied:
        note = ""
    merging.take(merging.now.changed(name, **UNTIMED, **keys), note)


def _sizes_above_lengths(plan: Layout, _: Layout) -> Iterator[Instance]:
    for each in plan.plan.activities:
        if isinstance(each.size, int) and isinstance(each.length, int) and each.size > each.length:
            yield (each.name,)


def _keep_own_duration(merging: Merging, name: str) -> None:
    theirs = merging.base.duration(name)
    own = {key: value for key, value in merging.now.duration(name).items() if value != theirs[key]}
    merging.take(merging.now.changed(name, **NO_DURATION | own))


def _slot(plan: Project, written: Slot | None, last: bool = False) -> int | None:
    """None for a formula, too."""
    try:
        timeline = timeline_of(plan)
        if written is None or not (isinstance(written, int) or timeline.looks_like_slot(written)):
            return None
        return timeline.read_last(written) if last else timeline.read(written)
    except (BadValue, PlanError):
        return None


def _crossed_ends(plan: Layout, base: Layout) -> Iterator[Instance]:
    """Pairs that leave no room between their ends. Only those that differ from the base's are looked at."""
    for section in NAMED_SECTIONS:
        rows, items = PLAN.keys[section], getattr(plan.plan, section)
        assert isinstance(rows, Rows) and rows.record is not None
        theirs = {item.name: item for item in getattr(base.plan, section)}
        for key, ends in rows.record.keys.items():
            for item in items if isinstance(ends, Ends) else ():
                pair = getattr(item, key)
                if not isinstance(pair, tuple) or item.name not in theirs or pair == getattr(theirs[item.name], key):
                    continue
                low, high = pair
                if key == "window":
                    low, high = _slot(plan.plan, low), _slot(plan.plan, high, last=True)
                if isinstance(low, int | float) and isinstance(high, int | float) and high < low:
                    yield section, item.name, key


def _take_ends_of_base(merging: Merging, section: str, name: str, key: str) -> None:
    theirs = next(item for item in getattr(merging.base.plan, section) if item.name == name)
    position = [item.name for item in getattr(merging.now.plan, section)].index(name)
    note = f"The {key.replace('_', ' ')} of {label_of(theirs)} is as in the base again, as its ends would cross."
    merging.take(changed(merging.now.plan, section, position, **{key: getattr(theirs, key)}), note)


def _pins_outside_windows(plan: Layout, _: Layout) -> Iterator[Instance]:
    for pin in plan.plan.pins:
        window = pin.activity in plan.activities and plan.activities[pin.activity].window
        if window and (begin := _slot(plan.plan, pin.begin)) is not None:
            first, last = _slot(plan.plan, window[0]), _slot(plan.plan, window[1], last=True)
            if (first is not None and begin < first) or (last is not None and begin > last):
                yield (pin.activity,)


def _take_dates_of_base(merging: Merging, name: str) -> None:
    plan, base, label = merging.now.plan, merging.base, merging.label(name)
    if own := [at for at, pin in enumerate(plan.pins) if pin.activity == name and pin not in base.plan.pins]:
        theirs = tuple(pin for pin in base.plan.pins if pin.activity == name and pin not in plan.pins)
        note = f"The case's pin of {label} is dropped, as it lies outside the dates that the base allows."
        merging.take(replace(plan, pins=without(plan.pins, own) + theirs), note)
    elif name in base.activities:
        note = f"The window of {label} is as in the base again, as the base pins it outside the case's."
        merging.take(merging.now.changed(name, window=base.activities[name].window), note)


def _spelt_out_resources(plan: Layout) -> Iterator[tuple[Resource, list[str]]]:
    for resource in plan.plan.resources:
        if not resource.for_ and len(listed := plan.plain(resource.activities)) == len(resource.activities):
            yield resource, listed


def _rows_about_unlisted(plan: Layout, _: Layout) -> Iterator[Instance]:
    found: dict[Instance, None] = {}
    lists = {resource.name: set(listed) for resource, listed in _spelt_out_resources(plan)}

    def visit(holds: Holds, value: Any, walk: Walk) -> Any:
        if holds is Holds.ACTIVITY and value in plan.activities and value not in lists.get(walk.record.name, [value]):
            found[walk.record.name, value] = None
        return value

    Walk(visit).over(Project(resources=plan.plan.resources))
    return iter(found)


def _drop_rows(merging: Merging, resource: str, activity: str) -> None:
    def visit(holds: Holds, value: Any, walk: Walk) -> Any:
        if holds is Holds.ACTIVITY and value == activity and walk.record.name == resource:
            raise Dropped
        return value

    plan = merging.now.plan
    merging.take(replace(plan, resources=Walk(visit).over(Project(resources=plan.resources)).resources))


def _crews_without_amounts(plan: Layout, _: Layout) -> Iterator[Instance]:
    for resource, listed in _spelt_out_resources(plan):
        held = plan.plain(reference for reference, _ in resource.level_change)
        if kind_of(resource) == "crew" and len(held) == len(resource.level_change):
            yield from ((resource.name, name) for name in sorted(set(listed) - set(held)))


def _hold_one(merging: Merging, resource: str, activity: str) -> None:
    """One side gave it to a machine, of which the other has made a crew."""
    plan = merging.now.plan
    position = [each.name for each in plan.resources].index(resource)
    rows = (*plan.resources[position].level_change, (activity, 1))
    merging.take(changed(plan, "resources", position, level_change=rows))


_Find = Callable[[Layout, Layout], Iterator[Instance]]


@dataclass(frozen=True)
class _Kind:
    find: _Find
    settle: Callable[..., None]
    fatal: _Find | None = None
    """Finds those instances that nobody can have meant, as they cannot be solved and the grid refuses them."""
    against_base: bool = False
    """`find` gives only what the base does not have."""
    of_values: bool = False
    """An activity's duration or dates can bring it about."""


_KINDS = {
    "unknown activity": _Kind(_unknown_activities, _forget_activity, _unknown_activities),
    "option without resources": _Kind(_options_without_resources, _drop_idle_option),
    "equal options": _Kind(_equal_options, _drop_own_twin),
    "summary with a choice": _Kind(_summaries_with_choices, _keep_structure_of_base),
    "several summaries": _Kind(_children_of_several, _keep_own_parent),
    "link on a loop": _Kind(_links_on_loops, _drop_own_link, _links_on_plain_loops, against_base=True),
    "child on a loop": _Kind(_children_on_loops, _release_child, _children_above_their_parents, against_base=True),
    "machine held twice": _Kind(_machines_held_twice, _free_machine),
    "empty structure": _Kind(_empty_structures, _drop_structure, _empty_structures),
    "size above length": _Kind(_sizes_above_lengths, _keep_own_duration, _sizes_above_lengths, of_values=True),
    "parent with a duration": _Kind(
        _parents_with_durations, _pass_duration_down, _parents_with_impossible_durations, of_values=True
    ),
    "crossed ends": _Kind(_crossed_ends, _take_ends_of_base, against_base=True, of_values=True),
    "pin outside the window": _Kind(_pins_outside_windows, _take_dates_of_base, of_values=True),
    "row about an unlisted activity": _Kind(_rows_about_unlisted, _drop_rows),
    "crew without an amount": _Kind(_crews_without_amounts, _hold_one),
}
"""In the order in which they are settled: each may leave an instance of a later kind behind."""


def _beyond_base(kind: _Kind, plan: Layout, base: Layout) -> list[Instance]:
    found = list(dict.fromkeys(kind.find(plan, base)))
    theirs = set(kind.find(base, base)) if found and not kind.against_base else set()
    return [instance for instance in found if instance not in theirs]


def _kinds_after(edit: Sequence[Difference] | None) -> dict[str, _Kind]:
    """The kinds that an edit can bring about. Most edits only type a value for an activity, and need few searches."""
    if edit is not None and all(_is_of_a_value(each) for each in edit):
        return {name: kind for name, kind in _KINDS.items() if kind.of_values}
    return _KINDS


def _is_of_a_value(difference: Difference) -> bool:
    path = difference.path
    return path[0] == "activities" and len(path) > 2 and path[2] not in ("for", "optional")


def lookalikes(
    plan: Layout, base: Layout, known: Sequence[Instance], edit: Sequence[Difference] | None
) -> tuple[Instance, ...]:
    """All that would be taken for a collision in the plan, with its kind in front. `known` is that before `edit`."""
    kinds = _kinds_after(edit)
    found = [(name, *instance) for name, kind in kinds.items() for instance in _beyond_base(kind, plan, base)]
    return tuple(sorted([*found, *(each for each in known if each and each[0] not in kinds)]))


def settle_collisions(
    merging: Merging, intended: set[Instance], only_fatal: bool, edit: Sequence[Difference] | None = None
) -> None:
    """With `only_fatal`, whatever somebody could have meant is left as it is."""
    for name, kind in _kinds_after(edit).items():
        if only_fatal:
            if kind.fatal is None:
                continue
            kind = _Kind(kind.fatal, kind.settle, against_base=kind.against_base)
        done = set(intended)
        while True:
            found = [each for each in _beyond_base(kind, merging.now, merging.base) if (name, *each) not in done]
            if not found:
                break
            done.add((name, *found[0]))
            kind.settle(merging, *found[0])
