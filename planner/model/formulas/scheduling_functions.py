"""The functions on activities and resources, with the argument names that AIMMS gives them."""

from collections.abc import Callable
from functools import partial
from typing import Literal, get_args

from planner.model import expressions as ex
from planner.model.errors import BadValue
from planner.model.expressions import Expression, Part, TotalKind
from planner.model.formulas import values
from planner.model.formulas.bindings import compile_binding
from planner.model.formulas.context import Bound, Code, Compiler, Context, ResourceFacts
from planner.model.formulas.sets import Element
from planner.model.formulas.signatures import Function
from planner.model.formulas.syntax import Tree
from planner.model.formulas.values import Choice, Rules, Value
from planner.model.problem import Condition, Constraint, Distinct, Structure, Task, TaskSchedule
from planner.model.project import LinkKind, StructureKind

NeighbourPart = Part | Literal["group"]
_TIMES: tuple[Part, ...] = ("begin", "end", "length", "size")


def _activity(compiler: Compiler, tree: Tree) -> Callable[[Bound], int | None]:
    code = compiler.value(tree)
    return lambda bound: values.as_member(code(bound), "activity")


def _optional(compiler: Compiler, tree: Tree | None, default: int) -> Callable[[Bound], Expression]:
    return (lambda _: default) if tree is None else compiler.expression(tree)


def _link(kind: LinkKind, compiler: Compiler, first: Tree, second: Tree, delay_tree: Tree | None) -> Code:
    source, target = _activity(compiler, first), _activity(compiler, second)
    delay = _optional(compiler, delay_tree, 0)

    def run(bound: Bound) -> Expression:
        a, b = source(bound), target(bound)
        if a is None or b is None:
            return 1
        slots = delay(bound)
        return ex.LinkHolds(
            kind, a, b, slots if isinstance(slots, ex.Node) else values.as_integer(slots, compiler.timeline)
        )

    return run


def structure_rule(
    kind: StructureKind, parent: int | None, members: list[int | None], count: Expression, where: str
) -> Structure | Condition:
    """Members that their family leaves out are absent, and so is such a parent."""
    listed = tuple(dict.fromkeys(member for member in members if member is not None))
    if parent is not None:
        return Structure(kind, parent, listed, count, where)
    absent = [ex.negate(ex.Suffix(member, "present")) for member in listed if kind != "synchronize"]
    return Condition(ex.junction("and", absent), where)


def _structure(
    kind: StructureKind, compiler: Compiler, head: Tree, over: Tree, member_tree: Tree, count_tree: Tree | None = None
) -> Code:
    binding, inner = compile_binding(compiler, over)
    parent, member, count = (
        _activity(compiler, head),
        _activity(inner, member_tree),
        _optional(compiler, count_tree, 1),
    )

    def run(bound: Bound) -> Rules:
        members = [member(each) for _, each in binding.each(bound)]
        return Rules(kind.capitalize(), (structure_rule(kind, parent(bound), members, count(bound), ""),))

    return run


def _activity_part(part: Part, compiler: Compiler, tree: Tree, absent_tree: Tree | None) -> Code:
    activity, absent = _activity(compiler, tree), _optional(compiler, absent_tree, 0)

    def run(bound: Bound) -> Expression:
        index, otherwise = activity(bound), absent(bound)
        if index is None:
            return otherwise
        return ex.add(ex.Suffix(index, part), ex.if_else(ex.Suffix(index, "present"), 0, otherwise))

    return run


def _neighbour(
    part: NeighbourPart,
    following: bool,
    compiler: Compiler,
    resource_tree: Tree,
    activity_tree: Tree,
    *fallback_trees: Tree | None,
) -> Code:
    context, resource, activity = (compiler.context, compiler.value(resource_tree), _activity(compiler, activity_tree))
    fallbacks = [None if tree is None else compiler.value(tree) for tree in fallback_trees]

    def run(bound: Bound) -> Value:
        index, member = values.as_member(resource(bound), "resource"), activity(bound)
        if index is None:
            raise BadValue("This resource is left out by its 'for'.")
        facts = context.resource_facts(index)
        if not facts.sequential:
            raise BadValue(f"Only a sequential resource has neighbours, and {facts.name} is parallel.")
        if not facts.limited:
            raise BadValue(f"{facts.name} is not limited, so it has no order, and its activities no neighbours.")
        if member is not None:
            context.neighbours.append(member)
        if member is not None and member not in facts.activities:
            raise BadValue(f"{facts.name} does not list this activity, so it has no neighbour there.")
        groups = facts.groups if part == "group" else None
        if part == "group" and not groups:
            raise BadValue(f"{facts.name} has no groups. Give it a group_set.")
        given = [
            _default(context, facts, part, following, at_edge) if code is None else code(bound)
            for code, at_edge in zip(fallbacks, (True, False), strict=True)
        ]
        edge, absent = (
            values.as_code(v, groups) if groups else values.as_expression(v, context.timeline) for v in given
        )
        found = absent if member is None else ex.Neighbour(index, member, following, part, edge, absent)
        return values.decided(found, groups) if groups else found

    return run


def _default(context: Context, facts: ResourceFacts, part: NeighbourPart, following: bool, at_edge: bool) -> Value:
    if part == "group" and facts.groups:
        return facts.groups.value(facts.groups.at(len(facts.groups) if following else 1))
    if part in ("length", "size"):
        return 0
    if not at_edge or not (domain := facts.domain()):
        return context.timeline.first
    context.reads_horizon |= following and domain.endless
    return domain.last if following else domain.first


def _task_schedule(compiler: Compiler, name: str, limits: list[Tree | None], over: Tree, parts: list[Tree]) -> Code:
    binding, inner = compile_binding(compiler, over)
    bounds = [None if tree is None else compiler.expression(tree) for tree in limits]
    fields = [inner.expression(part) for part in parts]

    def run(bound: Bound) -> Rules:
        tasks = tuple(Task(*(field(each) for field in fields)) for _, each in binding.each(bound))
        low, high = (None if code is None else code(bound) for code in bounds)
        return Rules(name, (TaskSchedule(tasks, low, high, ""),))

    return run


def _sequential_schedule(compiler: Compiler, over: Tree, *parts: Tree) -> Code:
    return _task_schedule(compiler, "SequentialSchedule", [None, None], over, list(parts))


def _parallel_schedule(compiler: Compiler, *arguments: Tree) -> Code:
    if len(arguments) > 7:
        raise BadValue("Too many arguments: ParallelSchedule takes 6, or 7 with a lower bound.")
    *limits, over, begin, duration, end, weight = arguments
    return _task_schedule(compiler, "ParallelSchedule", [None, *limits][-2:], over, [begin, duration, end, weight])


def _all_different(compiler: Compiler, over: Tree, tree: Tree) -> Code:
    binding, inner = compile_binding(compiler, over)
    code = inner.value(tree)

    def number(value: Value) -> Expression:
        if isinstance(value, Choice | Element):
            return values.as_code(value, value.home.root)
        return values.as_expression(value, compiler.timeline)

    def run(bound: Bound) -> Rules:
        rule: Constraint = Distinct(tuple(number(code(each)) for _, each in binding.each(bound)), "")
        return Rules("AllDifferent", (rule,))

    return run


def _total(kind: TotalKind, compiler: Compiler) -> Code:
    return lambda _: ex.Total(kind)


def _peak(compiler: Compiler, tree: Tree) -> Code:
    resource = compiler.value(tree)

    def run(bound: Bound) -> Expression:
        index = values.as_member(resource(bound), "resource")
        return 0 if index is None else ex.Peak(index)

    return run


def _optional_work(compiler: Compiler) -> Code:
    if (activities := compiler.context.optional_work) is None:
        raise BadValue("optional_work can only be used in an objective.")
    total = ex.add(*(ex.Suffix(activity, "present") for activity in activities))
    return lambda _: total


def _link_functions() -> list[Function]:
    names = [(kind.title().replace("_", ""), kind) for kind in get_args(LinkKind)] + [("EndAtStart", "end_at_begin")]
    return [
        Function(name, "firstActivity secondActivity delay?", "A link; true if either is absent", partial(_link, kind))
        for name, kind in names
    ]


def _neighbour_functions() -> list[Function]:
    parts: tuple[NeighbourPart, ...] = (*_TIMES, "group")
    return [
        Function(
            f"{part.title()}Of{side}",
            f"sequentialResource scheduledActivity {edge}Value? absentValue?",
            f"The {part} of the {side.lower()} activity on the resource",
            partial(_neighbour, part, side == "Next"),
        )
        for part in parts
        for side, edge in (("Next", "last"), ("Previous", "first"))
    ]


_STRUCTURE = "globalActivity activityBinding subActivity"
_JOBS = "jobBinding jobBegin jobDuration jobEnd"

SCHEDULING_FUNCTIONS = (
    *_link_functions(),
    *_neighbour_functions(),
    *(
        Function(
            f"Activity{part.title()}",
            "optionalActivity absentValue?",
            f"The activity's {part}, or absentValue if it is absent",
            partial(_activity_part, part),
        )
        for part in _TIMES
    ),
    Function("Span", _STRUCTURE, "The parent covers its members", partial(_structure, "span")),
    Function(
        "Alternative",
        f"{_STRUCTURE} noSelected?",
        "The parent is one of its members",
        partial(_structure, "alternative"),
    ),
    Function("Synchronize", _STRUCTURE, "The members run with the parent", partial(_structure, "synchronize")),
    Function("SequentialSchedule", _JOBS, "Jobs over variables do not overlap", _sequential_schedule),
    Function(
        "ParallelSchedule",
        f"resourceCapacity {_JOBS} jobWeight ...",
        "Jobs over variables share a capacity",
        _parallel_schedule,
    ),
    Function("AllDifferent", "valueBinding values", "No two values are equal", _all_different),
    Function("makespan", "", "From the first slot to the last End", partial(_total, "makespan")),
    Function("tardiness", "", "The sum of weight times lateness", partial(_total, "tardiness")),
    Function("transition_time", "", "All changeovers between direct neighbours", partial(_total, "transition_time")),
    Function("earliness", "", "The sum of weight times finishing before the due date", partial(_total, "earliness")),
    Function("cost", "", "All fixed costs, rates and changeover costs", partial(_total, "cost")),
    Function("peak", "resource", "The resource's highest level", _peak),
    Function("optional_work", "", "How many of the activities that may be left out are done", _optional_work),
)
